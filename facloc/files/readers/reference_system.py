"""What a GeoJSON file's numbers mean. Files older than RFC 7946, and many GIS programs, name a system in "crs"."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from facloc.basics.types import Coordinates, Floats
from facloc.basics.words import number, quoted
from facloc.files.dialogue import Dialogue

if TYPE_CHECKING:
    from pyproj import CRS

# National grids and UTM keep lengths to about a thousandth. Beyond this share, a map is not fit to measure on.
_TRUE_TO_SCALE = 0.01
_CODE = re.compile(r"(EPSG|ESRI)\b(?:.*\D)?(\d{4,6})\b|CRS:?(84|83|27)\b", re.IGNORECASE)
_WEB_MERCATOR = "EPSG:3857"
_OTHER_NAMES = {"EPSG:900913": _WEB_MERCATOR, "EPSG:102100": _WEB_MERCATOR, "EPSG:102113": _WEB_MERCATOR}
_SPELT_OUT = {
    # These lie within a few metres of each other.
    r"(GCS_)?(WGS|ETRS|NAD ?83|GDA|SIRGAS|CGCS|JGD)[ _\d-]*|\+proj=(longlat|latlong).*|.*CRS84h": "EPSG:4326",
    r".*(Pseudo|Web)[ _-]?Mercator.*|OSGEO:41001": _WEB_MERCATOR,
}
_QUESTION = "The positions are on a flat map. Use them"


@dataclass(frozen=True)
class Reading:
    coordinates: Coordinates
    to_degrees: Callable[[Floats], Floats] | None = None
    notes: tuple[str, ...] = ()


def reading_for(declared: Any, points: Floats, dialogue: Dialogue) -> Reading:
    name = _name(declared)
    code = _code(name)
    # A latitude of up to 180 may just be swapped with its longitude.
    may_be_degrees = bool((abs(points) <= (360, 180)).all())
    if not name or code in ("OGC:CRS84", "EPSG:4326"):
        return Reading("geographic") if may_be_degrees else _undeclared(dialogue)
    system = _system(code)
    if system is None or not (system.is_geographic or system.is_projected):
        note = f"The reference system {quoted(name)} is not known, so positions are read as plain x and y."
        return Reading("plane", notes=(note,))
    if system.is_projected:
        return _projected(system, points, dialogue)
    return _in_degrees(system) if may_be_degrees else _undeclared(dialogue)


def _name(declared: Any) -> str:
    """From {"type": "name", "properties": {"name": ...}}, {"type": "EPSG", "properties": {"code": ...}} or text."""
    properties = declared.get("properties") if isinstance(declared, dict) else None
    if isinstance(properties, dict):
        declared = properties.get("name") or properties.get("href") or properties.get("code")
    return f"EPSG:{declared}" if isinstance(declared, int) or str(declared).isdigit() else str(declared or "")[:200]


def _code(name: str) -> str:
    """Only a plain code reaches PROJ, whose other notations can name files to open."""
    # A compound system names that of its heights second.
    if not (match := _CODE.search(",".join(name.split(",crs:")[:2]))):
        return next((code for pattern, code in _SPELT_OUT.items() if re.fullmatch(pattern, name, re.IGNORECASE)), "")
    code = f"{match[1].upper()}:{match[2]}" if match[1] else f"OGC:CRS{match[3]}"
    return _OTHER_NAMES.get(code, code)


def _system(code: str) -> "CRS | None":
    import pyproj

    try:
        return pyproj.CRS(code).to_2d()
    except pyproj.exceptions.CRSError:
        return None


def _undeclared(dialogue: Dialogue) -> Reading:
    """Drawing programs and web maps both write metres without saying so."""
    options = {"plane": "As they are", "mercator": "As a web map's Mercator metres, turned into longitude and latitude"}
    if dialogue.ask("projection", _QUESTION, options, "plane") == "mercator" and (system := _system(_WEB_MERCATOR)):
        return _in_degrees(system)
    note = "The positions are not degrees, and the file does not say what they are. They are read as plain x and y."
    return Reading("plane", notes=(note,))


def _projected(system: "CRS", points: Floats, dialogue: Dialogue) -> Reading:
    reading = _in_degrees(system)
    if reading.to_degrees is None:
        return reading
    error = _scale_error(system, reading.to_degrees, points)
    operation = system.coordinate_operation
    is_mercator = bool(operation and re.match("Mercator|Popular Visualisation", operation.method_name))
    options = {"plane": "As they are", "degrees": "Turned into longitude and latitude"}
    default = "degrees" if is_mercator or error > _TRUE_TO_SCALE else "plane"
    if dialogue.ask("projection", _QUESTION, options, default) == "degrees":
        return reading
    unit = system.axis_info[0].unit_name
    note = f"The positions are in {system.name}, and are used as they are. Its unit is the {unit}."
    warning = f" Lengths on this map are off by up to {number(100 * error, 2)}%." * (error > _TRUE_TO_SCALE)
    return Reading("plane", notes=(note + warning,))


def _in_degrees(system: "CRS") -> Reading:
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(system, "OGC:CRS84", always_xy=True)
    except pyproj.exceptions.ProjError:
        note = f"{system.name} cannot be turned into longitude and latitude, so positions are read as plain x and y."
        return Reading("plane", notes=(note,))

    def to_degrees(points: Floats) -> Floats:
        # Nine decimals are a tenth of a millimetre. PROJ takes an array of one number for a bare number, so give lists.
        return np.column_stack(transformer.transform(*points.T.tolist())).round(9)

    note = f"The positions are in {system.name}, and were turned into longitude and latitude (WGS 84)."
    return Reading("geographic", to_degrees, (note,))


def _scale_error(system: "CRS", to_degrees: Callable[[Floats], Floats], points: Floats) -> float:
    """By what share a short step on the map differs from the same step on the ground, at worst."""
    import pyproj

    starts, step = np.tile(points[:: len(points) // 50 + 1], (2, 1)), 100.0
    ends = starts + step * np.repeat(np.eye(2), len(starts) // 2, axis=0)
    metres = pyproj.Geod(ellps="WGS84").inv(*to_degrees(starts).T, *to_degrees(ends).T)[2]
    errors = abs(metres / (step * system.axis_info[0].unit_conversion_factor) - 1)
    return float(errors[np.isfinite(errors)].max(initial=0))
