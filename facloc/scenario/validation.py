"""Everything that makes a scenario invalid. All faults of one stage are reported together."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, get_args

import numpy as np
import shapely

from facloc.basics import limits
from facloc.basics.sphere import EARTH_RADIUS
from facloc.basics.types import Coordinates, Corners, Measure, Objective, Service, TravelKind
from facloc.basics.values import corners_fault, name_fault, number_fault, text_fault
from facloc.basics.words import listing, number, quoted, suggestion
from facloc.errors import SHOWN_FAULTS, Fault
from facloc.norms import Norm
from facloc.regions import SIDES, continuous
from facloc.rows import Picture, ZoneKind
from facloc.scenario.columns import (
    DISTANCES,
    EXISTING,
    FACILITIES,
    FLOWS,
    GAPS,
    PATHS,
    REGIONS,
    SETTINGS_TITLE,
    SUPPLIERS,
    TABLES,
    ZONES,
    Column,
    Table,
)
from facloc.scenario.conflicts import conflicts
from facloc.scenario.faults import row_fault
from facloc.scenario.fields import Fields
from facloc.scenario.roads import Roads

_XY = ("x", "y")
_CHOICES = {
    "service": Service,
    "objective": Objective,
    "coordinates": Coordinates,
    "travel": TravelKind,
    "measure": Measure,
}
_DATA_URL = re.compile(r"data:image/(png|jpeg);base64,[A-Za-z0-9+/]+={0,2}")


def find_faults(scenario: Fields) -> list[Fault]:
    # Each stage relies on what the stages before it have established.
    checks = _Checks(scenario)
    stages = (
        (checks.sizes,),
        (checks.settings, checks.positions, checks.cells),
        (
            checks.names,
            checks.weights,
            checks.shapes,
            checks.facilities,
            checks.paths,
            checks.pairs,
            checks.distances,
            checks.degrees,
        ),
        (partial(conflicts, scenario),),
    )
    for stage in stages:
        if faults := [fault for check in stage for fault in check()]:
            return faults
    return []


def cell_fault(column: Column, value: Any) -> str | None:
    if value is None:
        return "is missing."
    if column.kind == "name":
        return name_fault(value)
    if column.kind == "names":
        is_list = isinstance(value, tuple)
        return next(filter(None, map(name_fault, value)), None) if is_list else "must be a list of names."
    if column.kind == "polygon":
        return corners_fault(value, limits.PATH_POINTS if column.field == "points" else limits.POLYGON_CORNERS)
    if column.kind == "flag":
        return _flag_fault(value)
    if cause := number_fault(value):
        return cause
    if column.kind != "number" and value < 0:
        return f"{number(value)} is negative. Enter 0 or more."
    return f"{number(value)} is not a whole number." if column.kind == "count" and value % 1 else None


def _flag_fault(value: Any) -> str | None:
    return None if isinstance(value, bool | np.bool_) else f"{quoted(value)} must be true or false, without quotes."


def _positive_fault(value: Any) -> str | None:
    return number_fault(value) or (
        None if value > 0 else f"must be above 0, not {'-' * (value < 0)}{number(abs(value))}."
    )


def _polygon_fault(corners: Corners) -> str | None:
    if len(set(corners)) < 3:
        return "a polygon needs at least three different corners."
    shape = shapely.Polygon(corners)
    if shape.convex_hull.area <= 1e-12 * shape.length**2:
        return "the corners lie on one line, so they enclose no area."
    return None if shape.is_valid else "the outline crosses itself. List the corners in order around the area."


class _Checks:
    def __init__(self, scenario: Fields) -> None:
        self.scenario = scenario
        self._suggestions_left = SHOWN_FAULTS // 5

    def rows(self, table: Table) -> Sequence[Any]:
        return getattr(self.scenario, table.key) or ()

    def fault(self, table: Table, at: int, field: str | None, cause: str) -> Fault:
        return row_fault(self.scenario, table, at, field, cause)

    def unknown(self, name: str, known: set[str], what: str) -> str:
        # Searching 50,000 names for each of 500,000 rows would take hours.
        self._suggestions_left -= 1
        return f"{quoted(name)} is not {what}." + (suggestion(name, known) if self._suggestions_left >= 0 else "")

    def sizes(self) -> Iterator[Fault]:
        for table in TABLES.values():
            rows = self.rows(table)
            if len(rows) > table.most_rows:
                yield Fault(f"has {len(rows):,} rows; the limit is {table.most_rows:,}.", table.title)
            elif not all(isinstance(row, table.row_type) for row in rows):
                yield Fault(f"every row must be a facloc.{table.row_type.__name__}.", table.title)

    def settings(self) -> Iterator[Fault]:
        scenario = self.scenario
        causes = {
            "name": text_fault(scenario.name, limits.NAME_LENGTH),
            "notes": text_fault(scenario.notes, limits.NOTES_LENGTH),
            "unit": text_fault(scenario.unit, 20),
            "norm": None if isinstance(scenario.norm, Norm) else "must be a facloc.Norm.",
            "background": None if scenario.background is None else _picture_fault(scenario.background),
            "clearance": cell_fault(EXISTING["width"], scenario.clearance),
            "radius": None if scenario.radius is None else cell_fault(EXISTING["width"], scenario.radius),
            "kept": self._kept_fault(),
            "speed": None if scenario.speed is None else _positive_fault(scenario.speed),
            "detour": _positive_fault(scenario.detour),
            "split_demand": _flag_fault(scenario.split_demand),
            "max_distance": None if scenario.max_distance is None else cell_fault(GAPS["gap"], scenario.max_distance),
            "rate": _positive_fault(scenario.rate),
            "weight_unit": text_fault(scenario.weight_unit, 20),
            "drawing_unit": text_fault(scenario.drawing_unit, 20),
            "roads": None if isinstance(scenario.roads, Roads | None) else "must come from a file that facloc saved.",
            "currency": text_fault(scenario.currency, 20),
        }
        for key, choices in _CHOICES.items():
            if (value := getattr(scenario, key)) not in get_args(choices):
                causes[key] = f"{quoted(value)} is not a choice. Use {listing(get_args(choices), joiner='or')}."
        if scenario.is_geographic and scenario.unit not in ("", *EARTH_RADIUS):
            causes["unit"] = f'on a map the unit is "km" or "mi", not {quoted(scenario.unit)}.'
        yield from (Fault(cause, SETTINGS_TITLE, column=key) for key, cause in causes.items() if cause)
        if not scenario.facilities:
            yield Fault("add at least one facility to place.", FACILITIES.title)

    def _kept_fault(self) -> str | None:
        kept = self.scenario.kept
        if len(kept) > limits.KEPT_SCENARIOS:
            return f"{len(kept):,} scenarios are kept for comparison; the limit is {limits.KEPT_SCENARIOS}."
        if not all(isinstance(other, type(self.scenario)) and not other.kept for other in kept):
            return "each must be a scenario that keeps no others."
        return "two kept scenarios have the same name." if len({other.name for other in kept}) < len(kept) else None

    def cells(self) -> Iterator[Fault]:
        for table in TABLES.values():
            for column in table.columns:
                default = table.defaults.get(column.field, ...)
                for at, row in enumerate(self.rows(table)):
                    value = getattr(row, column.field)
                    is_empty = value is default or (isinstance(value, str) and value == default)
                    if not is_empty and (cause := cell_fault(column, value)):
                        yield self.fault(table, at, column.field, cause)

    def names(self) -> Iterator[Fault]:
        for tables in ((EXISTING, FACILITIES), (REGIONS,), (ZONES,), (SUPPLIERS,)):
            first_use: dict[str, tuple[Table, int]] = {}
            for table in tables:
                for at, row in enumerate(self.rows(table)):
                    first_table, first_at = first_use.setdefault(row.name, (table, at))
                    if first_table is not table or first_at != at:
                        cause = f"{quoted(row.name)} is already used in {first_table.title}, row {first_at + 1}."
                        yield self.fault(table, at, "name", cause)

    def weights(self) -> Iterator[Fault]:
        for table in (EXISTING, FLOWS):
            for at, row in enumerate(self.rows(table)):
                if row.weight_spread > row.weight:
                    cause = f"the spread {number(row.weight_spread)} is above the weight {number(row.weight)}"
                    yield self.fault(table, at, "weight_spread", f"{cause}, which would allow negative traffic.")

    def shapes(self) -> Iterator[Fault]:
        for at, region in enumerate(self.scenario.regions):
            missing = [side for side in SIDES if getattr(region, side) is None]
            if region.polygon is None and len(missing) == len(SIDES) and self.scenario.distances:
                continue
            if region.polygon is None and missing:
                yield from (self.fault(REGIONS, at, side, "is missing.") for side in missing)
                continue
            shape = continuous(region) if self.scenario.is_geographic and region.polygon != () else region
            if shape.polygon is None:
                for low, high in (SIDES[:2], SIDES[2:]):
                    start, end = getattr(shape, low), getattr(shape, high)
                    if start > end:
                        cause = f"the bounds are reversed: {number(start, 10)} is above {number(end, 10)}."
                        yield self.fault(REGIONS, at, low, cause)
            elif len(missing) < len(SIDES) or any(getattr(region, f"{side}_spread") for side in SIDES):
                yield self.fault(REGIONS, at, "polygon", "give either corners or a rectangle's sides, not both.")
            elif flaw := _polygon_fault(shape.polygon):
                yield self.fault(REGIONS, at, "polygon", flaw)
        for at, zone in enumerate(self.scenario.zones):
            if zone.kind not in get_args(ZoneKind):
                yield self.fault(ZONES, at, "kind", f'{quoted(zone.kind)} is not "outline", "no-go" or "wall".')
            if flaw := _polygon_fault(zone.polygon):
                yield self.fault(ZONES, at, "polygon", flaw)

    def facilities(self) -> Iterator[Fault]:
        regions = {region.name for region in self.scenario.regions}
        for at, facility in enumerate(self.scenario.facilities):
            for name in facility.allowed_regions:
                if name not in regions:
                    yield self.fault(FACILITIES, at, "allowed_regions", self.unknown(name, regions, "an allowed area"))

    def positions(self) -> Iterator[Fault]:
        for table, pair in ((EXISTING, _XY), (SUPPLIERS, _XY), (FACILITIES, _XY), (FACILITIES, ("today_x", "today_y"))):
            may_lack = table is FACILITIES or bool(self.scenario.distances)
            for at, row in enumerate(self.rows(table)):
                missing = [field for field in pair if getattr(row, field) is None]
                if len(missing) == 1 and may_lack:
                    yield self.fault(table, at, missing[0], "is missing. A place needs both coordinates.")
                elif not may_lack:
                    yield from (self.fault(table, at, field, "is missing.") for field in missing)

    def paths(self) -> Iterator[Fault]:
        for at, path in enumerate(self.scenario.paths):
            if len(set(path.points)) < 2:
                yield self.fault(PATHS, at, "points", "a path needs at least two different points.")
            if path.speed == 0:
                yield self.fault(PATHS, at, "speed", "must be above 0. Leave it empty for the scenario's speed.")

    def pairs(self) -> Iterator[Fault]:
        new = {row.name for row in self.scenario.facilities}
        known = new | {row.name for row in self.scenario.existing}
        for table in (FLOWS, GAPS):
            for at, row in enumerate(self.rows(table)):
                if row.source not in known or row.target not in known:
                    for field in ("source", "target"):
                        if (name := getattr(row, field)) not in known:
                            yield self.fault(table, at, field, self.unknown(name, known, "an existing or new facility"))
                elif row.source == row.target:
                    yield self.fault(table, at, "target", f"both ends are {quoted(row.source)}.")
                elif table is GAPS and row.source not in new and row.target not in new:
                    cause = f"{quoted(row.source)} and {quoted(row.target)} both exist already; one must be new."
                    yield self.fault(table, at, "target", cause)

    def distances(self) -> Iterator[Fault]:
        points = {row.name for row in self.scenario.existing} | {row.name for row in self.scenario.suppliers}
        sites = {row.name for row in self.scenario.regions}
        first_rows: dict[tuple[str, str], int] = {}
        for at, row in enumerate(self.scenario.distances):
            if row.source not in points:
                yield self.fault(DISTANCES, at, "source", self.unknown(row.source, points, "an existing point"))
            if row.target not in sites:
                yield self.fault(DISTANCES, at, "target", self.unknown(row.target, sites, "a candidate site"))
            if (first := first_rows.setdefault((row.source, row.target), at)) != at:
                yield self.fault(DISTANCES, at, None, f"this pair already has a distance in row {first + 1}.")

    def degrees(self) -> Iterator[Fault]:
        if not self.scenario.is_geographic:
            return
        for table in (EXISTING, FACILITIES, REGIONS, SUPPLIERS, PATHS):
            for at, row in enumerate(self.rows(table)):
                if cause := next(filter(None, (_degrees_fault(*place) for place in _places(table, row))), None):
                    yield self.fault(table, at, None, cause)


def _picture_fault(picture: Picture) -> str | None:
    if not isinstance(picture, Picture) or not isinstance(picture.image, str):
        return "must be a picture."
    if len(picture.image) > limits.PICTURE_CHARACTERS:
        return f"the picture is larger than {limits.PICTURE_CHARACTERS:,} characters."
    if not _DATA_URL.fullmatch(picture.image):
        return "the picture must be a PNG or JPEG data URL."
    if any(map(number_fault, (picture.x, picture.y, picture.width, picture.height))):
        return "the picture needs x, y, width and height as numbers."
    return None if min(picture.width, picture.height) > 0 else "the picture's width and height must be above 0."


def _places(table: Table, row: Any) -> Sequence[Any]:
    if table is REGIONS:
        return list(row.corners.reshape(-1, 2).tolist())
    if table is PATHS:
        return list(row.points)
    return [(row.x, row.y), (row.today_x, row.today_y)] if table is FACILITIES else [(row.x, row.y)]


def _degrees_fault(longitude: float | None, latitude: float | None) -> str | None:
    if longitude is None or latitude is None or math.isnan(longitude + latitude):
        return None
    if abs(latitude) > 90:
        swapped = abs(longitude) <= 90 and abs(latitude) <= 180
        hint = " Latitude and longitude look swapped." if swapped else ""
        return f"latitude {number(latitude)} is not between -90 and 90.{hint}"
    return None if -180 <= longitude <= 360 else f"longitude {number(longitude)} is not between -180 and 180."
