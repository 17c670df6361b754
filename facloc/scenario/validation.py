"""Everything that makes a scenario invalid. All faults of one stage are reported together."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np
import shapely

from facloc.basics import limits
from facloc.basics.sphere import EARTH_RADIUS
from facloc.basics.types import Coordinates, Corners, Objective, Service
from facloc.basics.values import corners_fault, name_fault, number_fault, text_fault
from facloc.basics.words import listing, number, quoted, suggestion
from facloc.errors import SHOWN_FAULTS, Fault
from facloc.norms import Norm
from facloc.regions import SIDES, continuous
from facloc.rows import Picture, ZoneKind
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS, TABLES, ZONES, Column, Table
from facloc.scenario.fields import Fields

SETTINGS_TITLE = "Settings"
_DATA_URL = re.compile(r"data:image/(png|jpeg);base64,[A-Za-z0-9+/]+={0,2}")
_DISTANCE_TABLE_CELLS = 10_000_000


def find_faults(scenario: Fields) -> list[Fault]:
    # Each stage relies on what the stages before it have established.
    checks = _Checks(scenario)
    stages = (
        (checks.sizes,),
        (checks.settings, checks.cells),
        (
            checks.names,
            checks.weights,
            checks.shapes,
            checks.facilities,
            checks.flows,
            checks.distances,
            checks.degrees,
        ),
        (checks.combinations,),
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
        return corners_fault(value, limits.POLYGON_CORNERS)
    if cause := number_fault(value):
        return cause
    if column.kind != "number" and value < 0:
        return f"{number(value)} is negative. Enter 0 or more."
    return f"{number(value)} is not a whole number." if column.kind == "count" and value % 1 else None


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
        row = self.rows(table)[at]
        name = row.name if hasattr(row, "name") else f"{row.source or '?'} to {row.target or '?'}"
        title = table[field].title(self.scenario.is_geographic) if field else None
        return Fault(cause, table.title, at + 1, title, None if name_fault(name) else name)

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
        }
        for key, choices in (("service", Service), ("objective", Objective), ("coordinates", Coordinates)):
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
                    if value is not default and (cause := cell_fault(column, value)):
                        yield self.fault(table, at, column.field, cause)

    def names(self) -> Iterator[Fault]:
        for tables in ((EXISTING, FACILITIES), (REGIONS,), (ZONES,)):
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
                yield self.fault(ZONES, at, "kind", f'{quoted(zone.kind)} is neither "outline" nor "no-go".')
            if flaw := _polygon_fault(zone.polygon):
                yield self.fault(ZONES, at, "polygon", flaw)

    def facilities(self) -> Iterator[Fault]:
        regions = {region.name for region in self.scenario.regions}
        for at, facility in enumerate(self.scenario.facilities):
            for name in facility.allowed_regions:
                if name not in regions:
                    yield self.fault(FACILITIES, at, "allowed_regions", self.unknown(name, regions, "an allowed area"))
            if (facility.x is None) != (facility.y is None):
                cause = "is missing. A facility that stays in one place needs both coordinates."
                yield self.fault(FACILITIES, at, "x" if facility.x is None else "y", cause)

    def flows(self) -> Iterator[Fault]:
        new = {row.name for row in self.scenario.facilities}
        known = new | {row.name for row in self.scenario.existing}
        for at, flow in enumerate(self.rows(FLOWS)):
            if flow.source not in known or flow.target not in known:
                for field in ("source", "target"):
                    if (name := getattr(flow, field)) not in known:
                        yield self.fault(FLOWS, at, field, self.unknown(name, known, "an existing or new facility"))
            elif flow.source == flow.target:
                yield self.fault(FLOWS, at, "target", f"both ends are {quoted(flow.source)}.")
            elif flow.source not in new and flow.target not in new:
                cause = f"{quoted(flow.source)} and {quoted(flow.target)} both exist already; one end must be new."
                yield self.fault(FLOWS, at, "target", cause)

    def distances(self) -> Iterator[Fault]:
        points = {row.name for row in self.scenario.existing}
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
        for table in (EXISTING, FACILITIES, REGIONS):
            for at, row in enumerate(self.rows(table)):
                places = row.corners.reshape(-1, 2).tolist() if table is REGIONS else [(row.x, row.y)]
                if cause := next(filter(None, (_degrees_fault(*place) for place in places)), None):
                    yield self.fault(table, at, None, cause)

    def combinations(self) -> Iterator[Fault]:
        """Valid parts that cannot be solved together. They are refused, never solved as something else."""
        scenario = self.scenario
        nearest = scenario.service == "nearest"
        needs_nearest = 'needs each point to be served by one facility ("service": "nearest").'
        if scenario.objective == "coverage":
            if not nearest:
                yield Fault(f"coverage {needs_nearest}", SETTINGS_TITLE, column="objective")
            elif scenario.radius is None:
                yield Fault("is missing. Coverage needs a radius.", SETTINGS_TITLE, column="radius")
            elif scenario.flows:
                yield Fault("flows cannot be combined with the coverage objective.", FLOWS.title)
        if nearest and not scenario.existing:
            yield Fault("add at least one point to serve.", EXISTING.title)
        for at, facility in enumerate(scenario.facilities):
            if facility.capacity is not None and not nearest:
                yield self.fault(FACILITIES, at, "capacity", f"a capacity {needs_nearest}")
            if scenario.is_geographic and (facility.width or facility.depth):
                yield self.fault(FACILITIES, at, "width", "a width and depth cannot be combined with a map.")
        pairs = len(scenario.existing) * len(scenario.facilities)
        if not nearest and scenario.flows is None and pairs > limits.IMPLIED_PAIRS:
            cause = f"every facility linked to every point makes {pairs:,} flows, which is too large for memory"
            yield Fault(f"{cause}; the limit is {limits.IMPLIED_PAIRS:,}. List the flows that matter.", FLOWS.title)
        if scenario.distances:
            causes = self._table_conflicts() if nearest else [needs_nearest]
            yield from (Fault(f"a table of distances {cause}", DISTANCES.title) for cause in causes)

    def _table_conflicts(self) -> Iterator[str]:
        scenario = self.scenario
        if areas := [region.name for region in scenario.regions if not region.is_point or region.is_uncertain]:
            yield f"needs every allowed area to be one exact point, unlike {listing(areas)}."
        if scenario.flows:
            yield "cannot be combined with flows, because it has no distances between facilities."
        if vague := [row.name for row in scenario.existing if row.x_spread or row.y_spread]:
            yield f"cannot be combined with a give or take on positions, which {listing(vague)} has."
        if (cells := len(scenario.existing) * len(scenario.regions)) > _DISTANCE_TABLE_CELLS:
            yield f"for {cells:,} point-site pairs is too large for memory; the limit is {_DISTANCE_TABLE_CELLS:,}."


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


def _degrees_fault(longitude: float | None, latitude: float | None) -> str | None:
    if longitude is None or latitude is None or np.isnan(longitude + latitude):
        return None
    if abs(latitude) > 90:
        swapped = abs(longitude) <= 90 and abs(latitude) <= 180
        hint = " Latitude and longitude look swapped." if swapped else ""
        return f"latitude {number(latitude)} is not between -90 and 90.{hint}"
    return None if -180 <= longitude <= 360 else f"longitude {number(longitude)} is not between -180 and 180."
