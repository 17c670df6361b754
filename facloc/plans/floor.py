"""The floor's rules: footprints keep their clearance, stay on free floor and keep the listed gaps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Bools, Floats
from facloc.basics.words import listing, number
from facloc.result import Plan
from facloc.rows import Path, Zone
from facloc.scenario import Scenario
from facloc.travel.trips import placed, stays

# Sides this near, on top of what rounding does at large coordinates, are touching.
TOUCH = 2e-7


def has_floor(scenario: Scenario) -> bool:
    """Whether any of the floor's rules can bind."""
    if scenario.is_geographic or not scenario.has_positions:
        return False
    sized = any(row.width or row.depth for rows in (scenario.facilities, scenario.existing) for row in rows)
    return sized or bool(scenario.zones or scenario.gaps) or any(path.width for path in scenario.paths)


@dataclass(frozen=True, eq=False)
class Floor:
    """The outline, which is empty where the floor has no edge, and each named shape on which nothing may stand."""

    outline: shapely.Geometry
    obstacles: tuple[tuple[str, shapely.Geometry], ...]
    closed: shapely.Geometry  # the obstacles together


def floor_of(scenario: Scenario) -> Floor:
    return _floor(scenario.zones, tuple(path for path in scenario.paths if path.width))


@lru_cache(maxsize=16)
def _floor(zones: tuple[Zone, ...], aisles: tuple[Path, ...]) -> Floor:
    outline = shapely.union_all([shapely.Polygon(zone.polygon) for zone in zones if zone.kind == "outline"])
    obstacles = [(zone.name, shapely.Polygon(zone.polygon)) for zone in zones if zone.kind != "outline"]
    for path in aisles:
        strip = shapely.LineString(path.points).buffer(path.width / 2, cap_style="flat", join_style="mitre")
        obstacles.append((path.name or "an aisle", strip))
    return Floor(outline, tuple(obstacles), shapely.union_all([shape for _, shape in obstacles]))


def _slack(centres: Floats) -> float:
    return TOUCH + 8 * geometry.rounding_slack(centres)


def _boxes(centres: Floats, half: Floats) -> shapely.Geometry:
    # A point is a very small box, which shapely can tell from the seam between two shapes.
    half = np.maximum(half, _slack(centres) / 10)
    return shapely.box(*(centres - half).T, *(centres + half).T)


def on_free_floor(scenario: Scenario, centres: Floats, half: Floats) -> Bools:
    """For each centre: does a footprint of this half-size, with its clearance, keep inside and off the obstacles?"""
    floor, slack, boxes = floor_of(scenario), _slack(centres), _boxes(centres, half + scenario.clearance)
    # To a power of two, so that the plans of one floor share a shape.
    shape = _with_slack(floor, 2.0 ** np.ceil(np.log2(slack)))
    return np.asarray(~shapely.intersects(shape, boxes) if floor.outline.is_empty else shapely.covers(shape, boxes))


@lru_cache(maxsize=16)
def _with_slack(floor: Floor, slack: float) -> shapely.Geometry:
    """The free floor or, where it has no edge, what is closed."""
    if floor.outline.is_empty:
        return floor.closed.buffer(-slack, join_style="mitre")
    return floor.outline.difference(floor.closed).buffer(slack, join_style="mitre")


def floor_breaches(scenario: Scenario, plan: Plan) -> Iterator[tuple[str, bool]]:
    """Each breach as a sentence, and whether it binds. What stays is exempt, except from the listed gaps."""
    if not has_floor(scenario) or not plan.placements:
        return
    m, built = len(scenario.existing), placed(scenario, plan)
    names = [*scenario.arrays.names[:m], *(one.facility for one in plan.placements)]
    centres = np.vstack([scenario.points, [one.point for one in plan.placements]])
    sizes = [(row.width, row.depth) for row in scenario.existing] + [row.size(one.turned) for _, row, one in built]
    halves = np.array(sizes, float) / 2
    anew = np.array([False] * m + [not stays(row, one) for _, row, one in built])
    sized, slack = halves.any(axis=1), _slack(centres)
    on_floor = on_free_floor(scenario, centres[m:], halves[m:])
    for at, (_, facility, placement) in enumerate(built, m):
        if placement.turned and (facility.is_pinned or not facility.may_turn):
            yield f"{facility.name} is turned, but may not be.", True
        if not on_floor[at - m]:
            yield f"{facility.name} {_off_floor(scenario, centres[at], halves[at])}.", bool(anew[at])
        gaps = (np.abs(centres[:at] - centres[at]) - halves[:at] - halves[at]).max(axis=1)
        close = (gaps < scenario.clearance - slack) & (sized[:at] | sized[at])
        overlap, binding = gaps < -slack, anew[:at] | anew[at]
        for verb, kind in (("overlaps", overlap), (f"is within {number(scenario.clearance)} of", ~overlap)):
            for binds in (True, False):
                if others := listing(names[other] for other in np.flatnonzero(close & kind & (binding == binds))):
                    yield f"{facility.name} {verb} {others}.", binds
    row_of = {name: at for at, name in enumerate(names)} if scenario.gaps else {}
    for row in scenario.gaps:
        if row.source in row_of and row.target in row_of:
            a, b = row_of[row.source], row_of[row.target]
            if (gap := (np.abs(centres[a] - centres[b]) - halves[a] - halves[b]).max()) < row.gap - slack:
                yield (
                    f"{row.source} and {row.target} are {number(max(gap, 0))} apart, and must keep {number(row.gap)}.",
                    True,
                )


def _off_floor(scenario: Scenario, centre: Floats, half: Floats) -> str:
    floor, slack = floor_of(scenario), _slack(centre[None])
    for margin, on, outside in (
        (0.0, "stands on", "reaches outside the hall"),
        (scenario.clearance, "is too near", "is too near the hall's edge"),
    ):
        [box] = _boxes(centre[None], half + margin - slack)
        if names := listing(dict.fromkeys(name for name, shape in floor.obstacles if shape.intersects(box))):
            return f"{on} {names}"
        if not floor.outline.is_empty and not floor.outline.covers(box):
            return outside
    return "is not on free floor"
