"""Why a floor is impossible, with numbers."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.basics.words import count, listing, number
from facloc.plans.floor import floor_of
from facloc.regions import usable_parts
from facloc.rows import Facility
from facloc.solver import carving
from facloc.solver.centres import MOST_CARVED, turns
from facloc.solver.feasibility import vanished_regions
from facloc.solver.floor.hall import Hall

# Halvings that find the widest footprint with room to five digits.
_BISECTIONS = 18


def plain_cause(hall: Hall) -> str | None:
    """One that needs no search to be certain."""
    return next(chain(_pins_too_near(hall), _without_room(hall), _gaps_too_wide(hall), _too_little_floor(hall)), None)


def proven_cause(hall: Hall) -> str:
    """For a floor on which a proof found no plan."""
    scenario, rows = hall.scenario, np.flatnonzero(~hall.pinned & ~hall.optional)
    names = listing(f"{scenario.facilities[at].name}{_size(scenario.facilities[at])}" for at in rows)
    limits = [f"the clearance of {number(scenario.clearance)}"] * bool(scenario.clearance)
    limits += [f"the {count(len(scenario.gaps), 'listed gap')}"] * bool(scenario.gaps)
    limits += ["the allowed areas"] * bool(scenario.regions)
    limits += [f"at most {count(hall.most_moves, 'move')}"] * bool(hall.most_moves < hall.counts_as_move.sum())
    if scenario.service == "nearest":
        limits += ["the capacities"] * scenario.arrays.has_capacities
        limits += [f"trips of at most {number(scenario.max_distance or 0)}"] * (scenario.max_distance is not None)
    given = f", given {listing(limits)}" if limits else ""
    sentence = f"No arrangement has room for {names or 'the facilities'}{' together' * (len(rows) > 1)}{given}."
    needed, free = _floor_areas(hall)[1:]
    if len(rows) < 2 or not needed:
        return sentence
    return (
        f"{sentence} Each fits alone, and they need {number(needed, 4)} of {number(free, 4)}{_square(hall)} of floor."
    )


def _size(facility: Facility) -> str:
    return f" ({number(facility.width)} by {number(facility.depth)})" if any(facility.size()) else ""


def _square(hall: Hall) -> str:
    return f" {hall.scenario.unit}²" if hall.scenario.unit else ""


def _pins_too_near(hall: Hall) -> Iterator[str]:
    scenario = hall.scenario
    fixed = {row.name: (row.x, row.y, row.width, row.depth) for row in scenario.existing} if scenario.gaps else {}
    fixed |= {
        row.name: (row.x, row.y, *row.size()) for row in scenario.facilities if row.is_pinned and not row.optional
    }
    for row in scenario.gaps:
        if row.source in fixed and row.target in fixed:
            a, b = np.array([fixed[row.source], fixed[row.target]], float)
            if (gap := (np.abs(a - b)[:2] - (a + b)[2:] / 2).max()) < row.gap - hall.slack:
                yield (
                    f"{row.source} and {row.target} must keep a gap of {number(row.gap)}, "
                    f"but they are {number(max(gap, 0))} apart and neither may move."
                )


def _has_room(hall: Hall, at: int, size: tuple[float, float]) -> bool:
    """True also where there are too many obstacles to be sure."""
    room, regions = hall.rooms.for_size(at, size), hall.scenario.regions
    if len(room.boxes) > MOST_CARVED:
        return True
    if not regions:
        return bool(room.cells())
    parts = (
        part for index in np.flatnonzero(hall.allowed[at]) for part in usable_parts(regions[index], hall.grow, *size)
    )
    return any(room.cells(part) for part in parts)


def _without_room(hall: Hall) -> Iterator[str]:
    scenario = hall.scenario
    for at, facility in enumerate(scenario.facilities):
        if facility.is_pinned or facility.optional or hall.may_stay[at]:
            continue
        if any(_has_room(hall, at, facility.size(turned)) for turned in turns(facility)):
            continue
        areas = listing(facility.allowed_regions or (region.name for region in scenario.regions), joiner="or")
        limits = [f"a clearance of {number(scenario.clearance)}"] * bool(scenario.clearance)
        for row in scenario.gaps:
            if facility.name in (row.source, row.target):
                limits.append(
                    f"a gap of {number(row.gap)} to {row.source if row.target == facility.name else row.target}"
                )
        where = f"has no room in {areas}" if areas else "fits nowhere on the free floor"
        sentence = f"{facility.name}{_size(facility)} {where}{f' with {listing(limits)}' if limits else ''}"
        if vanished := vanished_regions(scenario, hall.grow):
            yield f"{sentence}; t{vanished[1:]}"
        elif _has_room(hall, at, facility.size(turned=True)):
            yield f"{sentence}. It fits only if turned, so let it turn."
        else:
            yield f"{sentence}.{_largest_that_fits(hall, at)}"


def _largest_that_fits(hall: Hall, at: int) -> str:
    size = np.array(hall.scenario.facilities[at].size(), float)
    if not size.any() or not _has_room(hall, at, (1e-4 * size[0], 1e-4 * size[1])):
        return ""
    fits, fails = 0.0, 1.0
    for _ in range(_BISECTIONS):
        width, depth = size * (share := (fits + fails) / 2)
        fits, fails = (share, fails) if _has_room(hall, at, (width, depth)) else (fits, share)
    return f" The largest of its shape that fits is about {' by '.join(number(side, 3) for side in size * fits)}."


def _gaps_too_wide(hall: Hall) -> Iterator[str]:
    def edges(at: int) -> Floats:
        """Over all its places: how low its east and north sides can be, and how high its west and south sides."""
        ways = [(area.bounds, hall.half(at, area.turned)) for area in hall.areas(at)]
        ways += [(np.tile(hall.homes[at], 2), hall.halves[at])] * bool(hall.may_stay[at])
        sides = np.array([bounds + np.append(half, -half) for bounds, half in ways]).reshape(-1, 4)
        return np.array([sides[:, :2].min(axis=0, initial=np.inf), sides[:, 2:].max(axis=0, initial=-np.inf)])

    rows = hall.scenario.facilities
    for a, b in np.argwhere(np.triu((hall.listed_gaps > 0) & ~hall.optional & ~hall.optional[:, None])).tolist():
        first, second = edges(a), edges(b)
        widest = max((first[1] - second[0]).max(), (second[1] - first[0]).max())
        if widest < hall.listed_gaps[a, b] - 2 * hall.slack:
            yield (
                f"{rows[a].name} and {rows[b].name} must keep a gap of {number(hall.listed_gaps[a, b])}, "
                f"but the floor lets them be at most {number(max(widest, 0))} apart."
            )


def _too_little_floor(hall: Hall) -> Iterator[str]:
    names, needed, free = _floor_areas(hall)
    if needed > free * (1 + 1e-6):
        clearance = " with their clearance" * bool(hall.scenario.clearance)
        yield (
            f"{listing(names)} need {number(needed, 4)}{_square(hall)} of floor{clearance}, "
            f"but only {number(free, 4)}{_square(hall)} is free."
        )


def _floor_areas(hall: Hall) -> tuple[list[str], float, float]:
    """Who must be placed anew, the area they need, and the most there is. Each owns half the clearance round it."""
    scenario, margin, floor = hall.scenario, hall.scenario.clearance / 2, floor_of(hall.scenario)
    rows = np.flatnonzero(~hall.may_stay & ~hall.optional & ~hall.pinned & hall.halves.any(axis=1)).tolist()
    reach = {area: hall.half(at, area.turned) + margin for at in rows for area in hall.areas(at)}
    swept = [(area.corners[:, None] + half * geometry.BOX_CORNERS).reshape(-1, 2) for area, half in reach.items()]
    free = shapely.union_all([shapely.multipoints(corners).convex_hull for corners in swept])
    if not floor.outline.is_empty:
        free = free.intersection(floor.outline.buffer(-margin))
    fixed = [(row.x, row.y, row.width, row.depth) for row in scenario.existing[:MOST_CARVED]]
    fixed += [(row.x, row.y, *row.size()) for row in scenario.facilities if row.is_pinned and not row.optional]
    places = np.array(fixed, float).reshape(-1, 4)
    boxes = np.tile(places[:, :2], 2) + carving.OUTWARDS * np.tile(places[:, 2:] / 2 + margin, 2)
    closed = shapely.union_all(
        [floor.closed.buffer(margin), *shapely.box(*boxes[(boxes[:, 2:] > boxes[:, :2]).all(axis=1)].T)]
    )
    needed = float((2 * hall.halves[rows] + 2 * margin).prod(axis=1).sum())
    return [scenario.facilities[at].name for at in rows], needed, float(free.difference(closed).area)
