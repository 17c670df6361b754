"""Which format an extract is in, judged by its bytes, and whether it is whole and of a size that can be read."""

import re
import zlib
from collections.abc import Iterator
from typing import Literal

from facloc.errors import ScenarioError
from facloc.files.roads.ways import SMALLER_EXTRACT
from facloc.files.sizes import megabytes

# The names are osmium's, but for GeoJSON.
Format = Literal["osm", "osm.gz", "pbf", "geojson"]

ROAD_BYTES = 100 * 2**20
# 100 MB of PBF unpacks to about 230 MB. XML says the same in many times the bytes, and is read at 50 MB a second.
UNPACKED_BYTES: dict[Format, int] = {"pbf": 320 * 2**20, "osm.gz": 1200 * 2**20}
CUT_OFF = "This extract is cut off or damaged. Download it again."
_HEAD_BYTES = 2**16
_LINES, _OTHER_SHAPES = re.compile(rb'"(Multi)?LineString"'), re.compile(rb'"(Multi)?(Point|Polygon)"')


def format_of(data: bytes) -> Format | None:
    head = data[:_HEAD_BYTES]
    if head[4:15] == b"\x0a\x09OSMHeader":
        return "pbf"
    if head.startswith(b"\x1f\x8b"):
        try:
            return "osm.gz" if _is_osm_xml(zlib.decompressobj(31).decompress(head, _HEAD_BYTES)) else None
        except zlib.error:
            return None
    if _is_osm_xml(head):
        return "osm"
    is_object = _narrow(head).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    return "geojson" if is_object and _LINES.search(_narrow(data)) else None


def _narrow(text: bytes) -> bytes:
    """UTF-16, as PowerShell writes it, with its ASCII letters as single bytes."""
    return text[2:].replace(b"\0", b"") if text.startswith((b"\xff\xfe", b"\xfe\xff")) else text


def _is_osm_xml(head: bytes) -> bool:
    root = re.search(rb"<(\w+)", re.sub(rb"(?s)<!--.*?(-->|$)", b"", head))
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and root is not None and root[1] == b"osm"


def is_road_extract(data: bytes) -> bool:
    """GeoJSON counts if it has lines and nothing else: with points or polygons it is a table of places."""
    kind = format_of(data)
    return kind is not None and not (kind == "geojson" and _OTHER_SHAPES.search(_narrow(data)))


def check_unpacked_size(data: bytes, kind: Format) -> None:
    """Without holding what is unpacked. A file that stops short is refused here too, before any road is read."""
    if kind == "osm" and b"</osm>" not in data[-_HEAD_BYTES:] and len(data) > _HEAD_BYTES:
        raise ScenarioError(CUT_OFF)
    if kind not in UNPACKED_BYTES:
        return
    total = 0
    try:
        for size in _block_sizes(data) if kind == "pbf" else _gzip_sizes(data):
            if (total := total + size) > UNPACKED_BYTES[kind]:
                limit = megabytes(UNPACKED_BYTES[kind])
                raise ScenarioError(f"This extract unpacks to more than {limit}, which is the limit. {SMALLER_EXTRACT}")
    except (zlib.error, LookupError, EOFError):
        raise ScenarioError(CUT_OFF) from None


def _gzip_sizes(data: bytes) -> Iterator[int]:
    stream = zlib.decompressobj(31)
    for at in range(0, len(data), _HEAD_BYTES // 4):
        yield len(stream.decompress(data[at : at + _HEAD_BYTES // 4]))
        if stream.eof:
            return
    raise EOFError


def _block_sizes(data: bytes) -> Iterator[int]:
    """A PBF file is a run of: four bytes of length, a header whose field 3 is the blob's size, and the blob."""
    at = 0
    while at < len(data):
        blob = at + 4 + int.from_bytes(data[at : at + 4])
        at = blob + _numbers(data, at + 4, blob)[3]
        yield _numbers(data, blob, at).get(2, at - blob)


def _numbers(data: bytes, at: int, end: int) -> dict[int, int]:
    """The whole-number fields of a Protocol Buffers message whose other fields are strings of bytes."""
    numbers: dict[int, int] = {}
    for _ in range(8):
        if at == end <= len(data):
            return numbers
        key, at = _varint(data, at)
        value, at = _varint(data, at)
        if key & 7:
            at += value
        else:
            numbers[key >> 3] = value
    raise EOFError


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(10):
        value |= (data[at + place] & 127) << (7 * place)
        if data[at + place] < 128:
            return value, at + place + 1
    raise EOFError
