"""A result as a table and as GeoJSON."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

import shapely

from facloc.files.grid import Cell, defused
from facloc.plans.summary import unit_suffix
from facloc.regions import Region
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING
from facloc.travel.trips import trips_of


def result_table(scenario: Scenario, result: Result) -> list[list[Cell]]:
    """A header, a row for each new facility and, where points are served, a row for each point."""
    x, y = (EXISTING[axis].title(scenario.is_geographic) for axis in "xy")
    rows: list[list[Cell]] = [["Name", "Role", x, y, "Area"]]
    rows += [[one.facility, "New facility", *one.point.tolist(), one.region or ""] for one in result.placements]
    if result.plan is None or result.assignments is None:
        return rows
    unit = unit_suffix(scenario)
    rows = [rows[0] + ["Served by", f"Distance{unit}", "Weight"], *(row + [""] * 3 for row in rows[1:])]
    for point, distance in zip(scenario.existing, trips_of(scenario, result.plan).distance.tolist(), strict=False):
        trip: list[Cell] = [result.assignments[point.name], distance, float(point.weight)]
        rows.append([point.name, "Existing", float(point.x or 0), float(point.y or 0), "", *trip])
    return rows


def result_csv(scenario: Scenario, result: Result) -> bytes:
    text = io.StringIO()
    rows = (
        [defused(cell) if isinstance(cell, str) else cell for cell in row] for row in result_table(scenario, result)
    )
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    # Without the mark, Excel reads UTF-8 in the local code page.
    return text.getvalue().encode("utf-8-sig")


def result_geojson(scenario: Scenario, result: Result) -> bytes:
    """Areas, trips, existing points and new facilities, in drawing order, told apart by the property `role`."""
    answer = {"status": result.status, "message": result.message, "cost": result.cost}
    document = {
        "type": "FeatureCollection",
        "name": scenario.name or "facloc plan",
        "facloc": {"coordinates": scenario.coordinates, "unit": scenario.distance_unit, **answer},
        "features": list(_features(scenario, result)),
    }
    return json.dumps(document, ensure_ascii=False, default=lambda numpy_value: numpy_value.tolist()).encode()


def _features(scenario: Scenario, result: Result) -> Iterator[dict[str, Any]]:
    for region in scenario.regions:
        yield _feature(*_outline(region), role="area", name=region.name, slots=region.slots)
    if result.plan:
        trips, names, first_new = trips_of(scenario, result.plan), scenario.arrays.names, len(scenario.existing)
        pairs = trips.pairs
        for new, other, weight, distance in zip(pairs.facility, pairs.other, pairs.weight, trips.distance, strict=True):
            ends = {"from": names[first_new + new], "to": names[other]}
            line = trips.places[[first_new + new, other]]
            yield _feature("LineString", line, role="trip", **ends, weight=weight, distance=distance)
    for point in scenario.existing:
        served = {"served_by": result.assignments[point.name]} if result.assignments else {}
        yield _feature("Point", (point.x, point.y), role="existing", name=point.name, weight=point.weight, **served)
    for placed in result.placements:
        yield _feature("Point", (placed.x, placed.y), role="facility", name=placed.facility, area=placed.region)


def _outline(region: Region) -> tuple[str, Any]:
    corners = list(dict.fromkeys(map(tuple, region.corners.tolist())))
    if len(corners) < 3:
        return ("Point", corners[0]) if len(corners) == 1 else ("LineString", corners)
    ring = corners if shapely.LinearRing(corners).is_ccw else corners[::-1]
    return "Polygon", [[*ring, ring[0]]]


def _feature(kind: str, coordinates: Any, /, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
