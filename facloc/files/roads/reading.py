"""A file's roads, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from facloc.basics import limits
from facloc.basics.words import quoted
from facloc.errors import ScenarioError
from facloc.files.roads.area import Area
from facloc.files.roads.container import ROAD_BYTES, check_unpacked_size, format_of, is_road_extract
from facloc.files.roads.extract import read_extract
from facloc.files.roads.lines import LineFile
from facloc.files.roads.ways import Ways, connected_roads
from facloc.files.sizes import check_upload_size
from facloc.rows import Path
from facloc.scenario.roads import Mode, Roads

__all__ = ["ROAD_BYTES", "Reading", "is_road_extract"]

_NEEDS_A_MAP = "These roads lie on a map, but your places are given as x and y. Give them longitudes and latitudes."


@dataclass(frozen=True)
class Drawn:
    """Lines for a scenario in the plane, which become rows of its `paths`."""

    paths: tuple[Path, ...]
    note: str


@dataclass(frozen=True)
class Reading:
    """A task that the app runs in a child process, so that no file can stall the server or use up its memory."""

    data: bytes
    name: str
    mode: Mode = "car"
    on_map: bool = True
    around: Area | None = None

    def __call__(self, report: Callable[[Roads | Drawn], None] | None = None) -> Roads | Drawn:
        check_upload_size(len(self.data), ROAD_BYTES)
        name = "".join(filter(str.isprintable, self.name))[: limits.NAME_LENGTH]
        if not (kind := format_of(self.data)):
            raise ScenarioError(
                f"{quoted(name)} holds no roads that can be read. Use an OpenStreetMap extract "
                "(.osm, .osm.gz or .osm.pbf), or GeoJSON with lines."
            )
        if kind != "geojson":
            if not self.on_map:
                raise ScenarioError(_NEEDS_A_MAP)
            check_unpacked_size(self.data, kind)
            return connected_roads(read_extract(self.data, kind, self.mode, self.around), name, self.mode, True)
        file = LineFile(self.data)
        ways = file.ways(self.mode)
        if not self.on_map:
            return _drawn(ways, name)
        _to_degrees(ways, file.system)
        return connected_roads(ways, name, self.mode, file.is_openstreetmap)


def _drawn(ways: Ways, name: str) -> Drawn:
    if not 0 < len(ways.counts) <= limits.PATHS:
        raise ScenarioError(f"{quoted(name)} has {len(ways.counts):,} usable lines; 1 to {limits.PATHS:,} are needed.")
    lines = ways.lines()
    rows = zip(np.split(lines.xy, np.cumsum(lines.counts)[:-1]), lines.one_way.tolist(), lines.speeds, strict=True)
    paths = tuple(
        Path(xy.tolist(), one_way=one_way, speed=float(speed) if speed > 0 else None) for xy, one_way, speed in rows
    )
    return Drawn(paths, f"Read {len(paths):,} lines from {name}.{ways.unused}")


def _to_degrees(ways: Ways, system: object) -> None:
    xy = np.frombuffer(ways.points).reshape(-1, 2)
    if isinstance(system, dict):
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            xy.T[:] = Transformer.from_crs(system["properties"]["name"], 4326, always_xy=True).transform(*xy.T)
        except (ProjError, LookupError, TypeError):
            raise ScenarioError("The lines' coordinate system is not known. Save them as WGS 84 (EPSG:4326).") from None
    if not (np.abs(xy) <= (360, 90)).all():
        raise ScenarioError(
            "Your places are on a map, but the lines are not in degrees. Save them as WGS 84 (EPSG:4326)."
        )
