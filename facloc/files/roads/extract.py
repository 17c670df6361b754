"""The ways of an OpenStreetMap extract, read with osmium. Nodes are read first, wherever they stand in the file."""

import codecs
import math
import struct
import sys
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from facloc.basics.words import quoted
from facloc.errors import ScenarioError
from facloc.files.roads import tags
from facloc.files.roads.area import Area
from facloc.files.roads.container import CUT_OFF, ROAD_BYTES, Format
from facloc.files.roads.ways import TRAVELLERS, Ways, too_many_points
from facloc.scenario.roads import ROAD_POINTS, Mode

_POINT = struct.Struct("=dd")
_WKB_HEADER_DIGITS = 18


def read_extract(data: bytes, kind: Format, mode: Mode, around: Area | None) -> Ways:
    """If the extract holds more roads than the limit, only those `around` the scenario are read."""
    import osmium

    try:
        # From a buffer osmium moves all the bytes that are left after each block, which takes a minute for 100 MB.
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (file := Path(folder, "extract")).write_bytes(data)
            return _Reader(osmium, file, kind, mode).read(around)
    except ScenarioError:
        raise
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        if "encoding" in str(error) or ("invalid token" in str(error) and _is_in_a_code_page(data, kind)):
            raise ScenarioError("This extract is not UTF-8 text. Save it as UTF-8, or download it again.") from None
        raise ScenarioError(f"{CUT_OFF} The reader said {quoted(error)}.") from None


def _is_in_a_code_page(data: bytes, kind: Format) -> bool:
    text = zlib.decompressobj(31).decompress(data, ROAD_BYTES) if kind == "osm.gz" else data
    try:
        # Text that merely stops within a letter is cut off.
        codecs.getincrementaldecoder("utf-8")().decode(text)
    except UnicodeDecodeError:
        return True
    return False


class _Reader:
    def __init__(self, osmium: Any, file: Path, kind: Format, mode: Mode) -> None:
        self._osmium, self._file, self._kind, self._mode = osmium, file, kind, mode
        self._pool = osmium.io.ThreadPool(1, 2)
        self._of_a_class = osmium.filter.TagFilter(*(("highway", name) for name in tags.CLASSES[mode]))
        self._wkb = osmium.geom.WKBFactory()
        self._new_nodes: dict[int, tuple[float, float]] | None = None

    def _each(self, entities: Any, *filters: Any) -> Any:
        source = self._osmium.io.File(self._file, self._kind)
        processor = self._osmium.FileProcessor(source, entities, self._pool)
        for one in filters:
            processor.with_filter(one)
        return processor

    def read(self, around: Area | None) -> Ways:
        osmium, ways = self._osmium, Ways()
        if not self._is_too_large():
            around = None
        elif around is None:
            raise too_many_points()
        # A mapped array grows in place, where one in ordinary memory is copied. Only Linux has it.
        store = osmium.index.create_map("sparse_mmap_array" if sys.platform == "linux" else "sparse_mem_array")
        locations = osmium.NodeLocationsForWays(store)
        locations.ignore_errors()
        for node in self._each(osmium.osm.NODE, locations, osmium.filter.KeyFilter("barrier")):
            if node.location.valid() and tags.blocks(node.tags.get, self._mode):
                ways.barriers.append((node.lon, node.lat))
        for way in self._each(osmium.osm.WAY, self._of_a_class, locations):
            if way.deleted or len(way.nodes) < 2:
                continue
            points, is_whole = self._points(way)
            if around and not any(around.holds(*_POINT.unpack_from(points, end)) for end in (0, -_POINT.size)):
                ways.left_out[f"outside the {around} around your places, as the whole extract is too large"] += 1
            elif uses := tags.uses(way.tags.get, self._mode):
                ways.add(points, uses)
                if not is_whole:
                    ways.left_out["in part, where the extract lacks their points"] += 1
            else:
                ways.left_out[f"not open to {TRAVELLERS[self._mode]}"] += 1
        return ways

    def _is_too_large(self) -> bool:
        """Counted before any node is stored. XML takes so many bytes a point that a small file needs no count."""
        if self._file.stat().st_size < ROAD_POINTS * {"pbf": 1, "osm.gz": 4, "osm": 40}[self._kind]:
            return False
        points = 0
        for way in self._each(self._osmium.osm.WAY, self._of_a_class):
            if self._mode == "walking" or way.tags["highway"] in tags.CAR_KMH:
                points += len(way.nodes)
            if points > ROAD_POINTS:
                return True
        return False

    def _points(self, way: Any) -> tuple[bytes, bool]:
        try:
            line = self._wkb.create_linestring(way.nodes, self._osmium.geom.ALL)
            return bytes.fromhex(line[_WKB_HEADER_DIGITS:]), True
        except self._osmium.InvalidLocationError:
            points = [(node.lon, node.lat) if node.location.valid() else self._new(node.ref) for node in way.nodes]
            return b"".join(_POINT.pack(*point) for point in points), not any(math.isnan(x) for x, _ in points)

    def _new(self, number: int) -> tuple[float, float]:
        """An editor numbers the nodes of a road that is only planned from -1 down, and osmium does not store those."""
        if number < 0 and self._new_nodes is None:
            nodes = self._each(self._osmium.osm.NODE)
            self._new_nodes = {node.id: (node.lon, node.lat) for node in nodes if node.id < 0 and node.location.valid()}
        return (self._new_nodes or {}).get(number, (math.nan, math.nan))
