"""A result as a table and as GeoJSON."""

import csv
import io
import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from facloc.files.grid import Cell, defused
from facloc.plans.breakdown import left_out
from facloc.plans.phrases import unit_suffix
from facloc.regions import Region, continuous
from facloc.result import Placement, Plan, Result
from facloc.rows import Facility
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING
from facloc.travel.kinds import travel_of
from facloc.travel.trips import placed, stays, trip_ends, trips_of
from facloc.travel.words import credit


def result_table(scenario: Scenario, result: Result) -> list[list[Cell]]:
    """A header, a row for each facility and, where points are served, a row for each delivery or point left out."""
    x, y = (EXISTING[axis].title(scenario.is_geographic) for axis in "xy")
    rows: list[dict[str, Cell]] = []

    def row(name: str, role: str, place: Any, **more: Cell) -> None:
        rows.append(
            {"Name": name, "Role": role, **({} if place.x is None else {x: float(place.x), y: float(place.y)}), **more}
        )

    for _, facility, one in placed(scenario, Plan(result.placements)):
        row(one.facility, _role(facility, one), one, Area=one.region or "", **({"Turned": "yes"} if one.turned else {}))
    if plan := result.plan:
        built = {one.facility for one in plan.placements}
        rows += [
            {"Name": one.name, "Role": "Closed"} for one in scenario.facilities if one.home and one.name not in built
        ]
        trips, reasons = trips_of(scenario, plan), left_out(scenario, plan)
        for at, share in enumerate(trips.shares.tolist()):
            point, server = scenario.existing[trips.pairs.other[at]], scenario.facilities[trips.pairs.facility[at]]
            length = float(trips.distance[at])
            trip: dict[str, Cell] = {
                "Served by": server.name,
                f"Distance{unit_suffix(scenario)}": length if math.isfinite(length) else "",
            }
            trip |= {"Weight": float(point.weight), **({"Share": share} if scenario.split_demand else {})}
            row(
                point.name,
                "Existing",
                point,
                **trip,
                **({"Left out": reasons[point.name]} if point.name in reasons else {}),
            )
        for point in (scenario.existing[at] for at in trips.left_out):
            why: dict[str, Cell] = {"Left out": reasons.get(point.name, "")}
            row(point.name, "Existing", point, Weight=float(point.weight), **why)
    header = list(dict.fromkeys(["Name", "Role", x, y, "Area", *(key for one in rows for key in one)]))
    return [list(header), *([one.get(key, "") for key in header] for one in rows)]


def _role(facility: Facility, placement: Placement) -> str:
    return "Stays" if stays(facility, placement) else "Moved" if facility.home else "New facility"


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
    answer |= {"credit": roads} if (roads := credit(scenario)) else {}
    document = {
        "type": "FeatureCollection",
        "name": scenario.name or "facloc plan",
        "facloc": {"coordinates": scenario.coordinates, "unit": scenario.distance_unit, **answer},
        "features": list(_features(scenario, result)),
    }
    return json.dumps(document, ensure_ascii=False, default=lambda numpy_value: numpy_value.tolist()).encode()


def _features(scenario: Scenario, result: Result) -> Iterator[dict[str, Any]]:
    for region in (region for region in scenario.regions if region.has_position):
        shape = continuous(region) if scenario.is_geographic else region
        yield _feature(*_on_globe(scenario, *_outline(shape)), role="area", name=region.name, slots=region.slots)
    if result.plan and scenario.has_positions:
        trips, names = trips_of(scenario, result.plan), scenario.arrays.names
        starts, ends = trip_ends(trips.pairs, len(scenario.existing))
        routes = travel_of(scenario).routes(trips.ends[starts], trips.ends[ends])
        for start, end, route, weight, distance in zip(
            starts, ends, routes, trips.pairs.weight, trips.distance, strict=True
        ):
            if len(route) > 1 and math.isfinite(distance):
                between = {"from": names[start], "to": names[end]}
                yield _feature(
                    *_on_globe(scenario, "LineString", route), role="trip", **between, weight=weight, distance=distance
                )
    unserved = set(result.unserved)
    for point in (point for point in scenario.existing if point.x is not None):
        served: dict[str, Any] = {"served_by": result.assignments.get(point.name)} if result.assignments else {}
        served |= {"covered": point.name not in unserved} if scenario.objective == "coverage" else {}
        yield _feature("Point", (point.x, point.y), role="existing", name=point.name, weight=point.weight, **served)
    for supplier in (supplier for supplier in scenario.suppliers if supplier.x is not None):
        yield _feature("Point", (supplier.x, supplier.y), role="supplier", name=supplier.name)
    for one in (one for one in result.placements if one.x is not None):
        turned = {"turned": True} if one.turned else {}
        yield _feature("Point", (one.x, one.y), role="facility", name=one.facility, area=one.region, **turned)


def _on_globe(scenario: Scenario, kind: str, coordinates: Any) -> tuple[str, Any]:
    """A shape that crosses the date line is cut there, as RFC 7946 asks, so that it does not span the globe."""
    if not scenario.is_geographic or kind == "Point":
        return kind, coordinates
    corners = np.array(coordinates, float).reshape(-1, 2)
    corners[:, 0] = np.unwrap(corners[:, 0], period=360)
    if np.abs(corners[:, 0]).max() <= 180:
        return kind, coordinates
    shape = shapely.Polygon(corners) if kind == "Polygon" else shapely.LineString(corners)
    parts = []
    for turn in (0, -360, 360):
        for part in shapely.get_parts(shapely.clip_by_rect(shape, turn - 180, -91, turn + 180, 91)):
            if part.geom_type == kind and not part.is_empty:
                line = shapely.get_coordinates(shapely.orient_polygons(part)) - (turn, 0)
                parts.append([line] if kind == "Polygon" else line)
    return f"Multi{kind}", parts


def _outline(region: Region) -> tuple[str, Any]:
    corners = list(dict.fromkeys(map(tuple, region.corners.tolist())))
    if len(corners) < 3:
        return ("Point", corners[0]) if len(corners) == 1 else ("LineString", corners)
    ring = corners if shapely.LinearRing(corners).is_ccw else corners[::-1]
    return "Polygon", [[*ring, ring[0]]]


def _feature(kind: str, coordinates: Any, /, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
