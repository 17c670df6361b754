"""The lines of a GeoJSON file. Their properties are read as OpenStreetMap's tags, with a few other spellings."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from facloc.basics import limits
from facloc.basics.types import Floats
from facloc.errors import ScenarioError
from facloc.files.roads import tags
from facloc.files.roads.ways import TRAVELLERS, Ways
from facloc.files.safe_json import parse_json
from facloc.scenario.roads import Mode

# As Python objects a document takes about ten times its size.
GEOJSON_BYTES = 40 * 2**20
_OTHER_KEYS = {"fclass": "highway", "one_way": "oneway", "speed": "maxspeed"}
# Shapefiles made from OpenStreetMap write a direction as From, To or Both.
_OTHER_DIRECTIONS = {"F": "yes", "T": "-1", "B": "no"}
_OPENSTREETMAP_KEYS = {"highway", "osm_id", "@id"}


class LineFile:
    def __init__(self, data: bytes) -> None:
        document = parse_json(data, GEOJSON_BYTES)
        self.system = document.get("crs")
        self.features = document["features"] if isinstance(document.get("features"), list) else [document]
        self.is_openstreetmap = False

    def ways(self, mode: Mode) -> Ways:
        """In the file's own coordinates."""
        ways = Ways()
        for row, feature in enumerate(self.features, 1):
            lines = list(_lines(feature, row))
            if not lines:
                ways.left_out["whose shape is not a line"] += 1
                continue
            found = _tags(feature.get("properties"))
            self.is_openstreetmap |= not _OPENSTREETMAP_KEYS.isdisjoint(found)
            if not (uses := tags.uses(found.get, mode)):
                ways.left_out[f"not open to {TRAVELLERS[mode]}"] += 1
            for line in lines:
                ways.add(line.tobytes(), uses)
        return ways


def _lines(feature: Any, row: int) -> Iterator[Floats]:
    geometry = feature.get("geometry", feature) if isinstance(feature, dict) else None
    if not isinstance(geometry, dict) or geometry.get("type") not in ("LineString", "MultiLineString"):
        return
    given: Any = geometry.get("coordinates")
    try:
        for line in [given] if geometry["type"] == "LineString" else given:
            xy = np.array([position[:2] for position in line], np.float64)
            if xy.shape[1:] != (2,) or len(xy) < 2 or not (np.abs(xy) <= limits.MAGNITUDE).all():
                raise ValueError
            yield xy
    except (TypeError, ValueError, LookupError, OverflowError):
        raise ScenarioError(f"Feature {row}: a line needs two or more points, each a pair of numbers.") from None


def _tags(properties: Any) -> dict[str, str]:
    given = properties.items() if isinstance(properties, dict) else ()
    found = {_OTHER_KEYS.get(key.lower(), key.lower()): str(value) for key, value in given if value not in (None, "")}
    if direction := _OTHER_DIRECTIONS.get(found.get("oneway", "")):
        found["oneway"] = direction
    return found
