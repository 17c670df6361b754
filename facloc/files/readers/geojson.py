"""GeoJSON features as rows: their properties, then their position or their corners."""

from collections.abc import Iterator
from typing import Any

import shapely

from facloc.basics import limits
from facloc.basics.types import Coordinates, Corners
from facloc.basics.values import number_fault
from facloc.basics.words import quoted
from facloc.editing.cell_text import cell_text
from facloc.errors import ScenarioError
from facloc.files.grid import Cell, Sheet, Unreadable, trimmed
from facloc.files.headers import is_position_header
from facloc.files.sizes import check_cell_count
from facloc.scenario.columns import EXISTING, FACILITIES, REGIONS

_ROLES = {"existing": EXISTING.title, "area": REGIONS.title, "facility": FACILITIES.title}
_DEGREE_SYSTEMS = ("CRS84", "4326", "4269", "4258", "4283")

# A point is one corner.
Shape = Corners | Unreadable
Feature = tuple[dict[str, Any], list[Shape]]


def read_geojson(document: Any, name: str) -> list[Sheet]:
    entries = _entries(document)
    own = document.get("facloc") if isinstance(document.get("facloc"), dict) else None
    groups = {name: entries}
    if own:
        groups = {
            title: [one for one in entries if _properties(one).get("role") == role] for role, title in _ROLES.items()
        }
    system = str(document.get("crs") or "CRS84")
    is_plane = not any(code in system for code in _DEGREE_SYSTEMS) or (own or {}).get("coordinates") == "plane"
    return [sheet for title, group in groups.items() if group for sheet in _sheets(title, group, is_plane)]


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


def _sheets(name: str, entries: list[Any], is_plane: bool) -> Iterator[Sheet]:
    if len(entries) > limits.EXISTING:
        raise ScenarioError(f"This file has {len(entries):,} features; the limit is {limits.EXISTING:,}.")
    features = [(_properties(entry), _shapes(entry)) for entry in entries]
    shapes = [shape for _, parts in features for shape in parts if not isinstance(shape, Unreadable)]
    # Drawing programs write metres into GeoJSON without saying so. A latitude of up to 180 may just be swapped.
    is_plane = is_plane or any(abs(x) > 360 or abs(y) > 180 for shape in shapes for x, y in shape)
    coordinates: Coordinates = "plane" if is_plane else "geographic"
    has_areas = any(len(shape) > 1 for shape in shapes) or any(len(parts) > 1 for _, parts in features)
    yield _sheet(name, features, coordinates, has_areas)
    if has_areas:
        centres = [(properties, [_centre(parts)]) for properties, parts in features]
        yield _sheet(f"{name} (centres)", centres, coordinates, False, "Each polygon is taken as its centre point.")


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
                notes = ("A shape in several pieces becomes one area for each piece.",)
            rows.append(trimmed([*cells.values(), *_shape_cells(shape)]))
    return Sheet(name, rows, coordinates=coordinates, first_row=0, notes=notes)


def _is_label(key: str, cell: Cell) -> bool:
    return cell != "" and key.casefold().endswith(("name", "id", "label"))


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, str | float):
        return "" if value is None else value
    return str(value) if isinstance(value, int) else Unreadable("holds a list or an object, not one value.")


def _shape_cells(shape: Shape) -> list[Cell]:
    if isinstance(shape, Unreadable):
        return [shape, 0.0]
    return list(shape[0]) if len(shape) == 1 else ["", "", cell_text("polygon", shape)]


def _shapes(entry: Any) -> list[Shape]:
    geometry = entry.get("geometry") if isinstance(entry, dict) else None
    if not isinstance(geometry, dict):
        return [Unreadable("this feature has no geometry.")]
    kind, positions = geometry.get("type"), geometry.get("coordinates")
    try:
        if kind == "Point" or (kind == "MultiPoint" and len(positions) == 1):  # type: ignore[arg-type]
            return [_corners([positions] if kind == "Point" else positions)]
        if kind in ("Polygon", "MultiPolygon") and positions:
            return [_polygon(rings) for rings in ([positions] if kind == "Polygon" else positions)]
    except (TypeError, ValueError, LookupError):
        return [Unreadable("its coordinates are not finite numbers in pairs.")]
    return [Unreadable(f"its geometry is {quoted(kind)}; only single points and polygons can be used.")]


def _corners(positions: Any) -> Corners:
    if any(number_fault(position[0]) or number_fault(position[1]) for position in positions):
        raise ValueError
    return tuple((float(position[0]), float(position[1])) for position in positions)


def _polygon(rings: Any) -> Shape:
    corners = _corners(rings[0])
    if len(rings) > 1:
        return Unreadable("this polygon has a hole. Cut it into pieces without holes.")
    if len(set(corners)) < 3:
        return Unreadable("a polygon needs at least three different corners.")
    return corners[:-1] if corners[0] == corners[-1] else corners


def _centre(parts: list[Shape]) -> Shape:
    areas = [part for part in parts if not isinstance(part, Unreadable) and len(part) > 1]
    if len(areas) < len(parts):
        return next(part for part in parts if part not in areas)
    centre = shapely.MultiPolygon([shapely.Polygon(area) for area in areas]).centroid
    return ((centre.x, centre.y),)
