"""GeoJSON features as rows: their properties, then their position or their corners."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from facloc.basics import limits
from facloc.basics.types import Coordinates
from facloc.editing.cell_text import cell_text
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Sheet, Unreadable, trimmed
from facloc.files.headers import is_position_header
from facloc.files.readers.geometry import Shape, centre_of, corners_of, rejoined, shapes_of
from facloc.files.readers.reference_system import Reading, reading_for
from facloc.files.sizes import check_cell_count
from facloc.scenario.columns import EXISTING, FACILITIES, REGIONS, SUPPLIERS

_ROLES = {"existing": EXISTING.title, "area": REGIONS.title, "facility": FACILITIES.title, "supplier": SUPPLIERS.title}

Feature = tuple[dict[str, Any], list[Shape]]


def read_geojson(document: Any, name: str, dialogue: Dialogue) -> list[Sheet]:
    entries = _entries(document)
    own = document.get("facloc") if isinstance(document.get("facloc"), dict) else None
    groups = {name: entries}
    if own:
        groups = {
            title: [one for one in entries if _properties(one).get("role") == role] for role, title in _ROLES.items()
        }
    features = {title: _features(group) for title, group in groups.items() if group}
    shapes = [shape for group in features.values() for _, parts in group for shape in parts]
    points = shapely.get_coordinates([shape for shape in shapes if not isinstance(shape, Unreadable)])
    is_own_plane = own is not None and own.get("coordinates") == "plane"
    reading = Reading("plane") if is_own_plane else reading_for(document.get("crs"), points, dialogue)
    return [sheet for title, group in features.items() for sheet in _sheets(title, group, reading)]


def _entries(document: Any) -> list[Any]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        return list(document["features"])
    if kind == "Feature":
        return [document]
    if kind in ("Point", "Polygon", "MultiPolygon"):
        return [{"geometry": document}]
    if isinstance(document, dict) and "facilities" in document:
        raise ScenarioError("This is a whole scenario, not one table. Open it as a scenario file.")
    raise ScenarioError('This JSON is not GeoJSON: it needs "type": "FeatureCollection" and a list of "features".')


def _properties(entry: Any) -> dict[str, Any]:
    if not isinstance(entry, dict):
        return {}
    given = entry["properties"] if isinstance(entry.get("properties"), dict) else {}
    return {"id": entry["id"], **given} if "id" in entry else given


def _features(entries: list[Any]) -> list[Feature]:
    if len(entries) > limits.EXISTING:
        raise ScenarioError(f"This file has {len(entries):,} features; the limit is {limits.EXISTING:,}.")
    return [(_properties(one), shapes_of(one.get("geometry") if isinstance(one, dict) else None)) for one in entries]


def _sheets(name: str, features: list[Feature], reading: Reading) -> Iterator[Sheet]:
    features = [(properties, _placed(parts, reading)) for properties, parts in features]
    has_areas = any(len(parts) > 1 or isinstance(parts[0], shapely.Polygon) for _, parts in features)
    yield _sheet(name, features, reading.coordinates, has_areas, *reading.notes)
    if has_areas:
        centres = [(properties, [centre_of(parts)]) for properties, parts in features]
        notes = (*reading.notes, "Each polygon is taken as its centre point.")
        yield replace(_sheet(f"{name} (centres)", centres, reading.coordinates, False, *notes), is_alternative=True)


def _placed(parts: list[Shape], reading: Reading) -> list[Shape]:
    if any(isinstance(part, Unreadable) for part in parts):
        return [next(part for part in parts if isinstance(part, Unreadable))]
    if reading.to_degrees:
        parts = list(shapely.transform(parts, reading.to_degrees))
        if not np.isfinite(shapely.get_coordinates(parts)).all():
            return [Unreadable("its coordinates lie outside the file's own reference system.")]
    return rejoined(parts) if reading.coordinates == "geographic" else parts


def _sheet(name: str, features: list[Feature], coordinates: Coordinates, has_areas: bool, *notes: str) -> Sheet:
    all_keys = dict.fromkeys(key for properties, _ in features for key in properties)
    check_cell_count((len(all_keys) + 3) * sum(len(parts) for _, parts in features))
    keys = [key for key in all_keys if not is_position_header(key)]
    axes = [EXISTING[axis].title(coordinates == "geographic") for axis in "xy"]
    rows = [trimmed([*keys, *axes, "Corners" if has_areas else ""])]
    for properties, parts in features:
        for part, shape in enumerate(parts, 1):
            cells = {key: _cell(properties.get(key)) for key in keys}
            if len(parts) > 1:
                cells |= {key: f"{cell} ({part})" for key, cell in cells.items() if _is_label(key, cell)}
            rows.append(trimmed([*cells.values(), *_shape_cells(shape, coordinates)]))
    if len(rows) > len(features) + 1:
        notes = (*notes, "A shape in several pieces becomes one area for each piece.")
    return Sheet(name, rows, coordinates=coordinates, first_row=0, notes=notes)


def _is_label(key: str, cell: Cell) -> bool:
    return cell != "" and key.casefold().endswith(("name", "id", "label"))


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, str | float):
        return "" if value is None else value
    return str(value) if isinstance(value, int) else Unreadable("holds a list or an object, not one value.")


def _shape_cells(shape: Shape, coordinates: Coordinates) -> list[Cell]:
    if isinstance(shape, shapely.Polygon) and shape.interiors:
        shape = Unreadable("this polygon has a hole. Cut it into pieces without holes.")
    if isinstance(shape, Unreadable):
        return [shape, 0.0]
    corners = corners_of(shape, coordinates)
    return list(corners[0]) if len(corners) == 1 else ["", "", cell_text("polygon", corners)]
