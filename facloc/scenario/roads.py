"""Roads of a map, packed as one short text so that a scenario with a million of their points stays quick to edit.

The text is Base64 of a zlib stream: two counts, then five columns of 32-bit integers (docs/travel.md).
"""

import base64
import hashlib
import struct
import zlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from facloc.basics import limits
from facloc.basics.types import Bools, Floats, Ints
from facloc.basics.values import text_fault
from facloc.basics.words import quoted
from facloc.errors import Fault, ScenarioError

Mode = Literal["car", "walking"]

ROADS_TITLE = "Roads"
# At this size the text still fits a scenario file, and the network a Community Cloud container.
ROAD_POINTS = 2_500_000
STEPS_PER_DEGREE = 1e6  # 11 cm
_STEPS_PER_KMH = 1e3
_COUNTS = struct.Struct("<II")


@dataclass(frozen=True)
class Lines:
    """Paths as arrays. `xy` holds the points of one line after another, and the rest have a value for each line."""

    xy: Floats
    counts: Ints
    one_way: Bools
    speeds: Floats  # NaN where the scenario's speed holds


@dataclass(frozen=True, repr=False)
class Roads:
    """Roads in longitude and latitude, with speeds in km/h. They count as rows of `paths` do."""

    packed: str
    source: str = ""  # a file's name, or the service that was asked
    mode: Mode = "car"
    openstreetmap: bool = False  # whether its credit is due
    note: str = ""  # what was left out when they were read

    def __post_init__(self) -> None:
        if cause := self._fault():
            raise ScenarioError(Fault(cause, ROADS_TITLE))

    def _fault(self) -> str | None:
        for key in ("source", "note"):
            if cause := text_fault(getattr(self, key), limits.NOTES_LENGTH):
                return f"{key} {cause}"
        if self.mode not in get_args(Mode):
            return f'{quoted(self.mode)} is not a way to travel. Use "car" or "walking".'
        if not isinstance(self.openstreetmap, bool):
            return "openstreetmap must be true or false, without quotes."
        try:
            self.unpack()
        except (ValueError, TypeError, zlib.error, struct.error):
            return "the saved roads are damaged or cut off. Load them again from their extract."
        return None

    @classmethod
    def pack(
        cls, lines: Lines, source: str = "", mode: Mode = "car", openstreetmap: bool = False, note: str = ""
    ) -> "Roads":
        steps = np.diff(np.round(lines.xy * STEPS_PER_DEGREE).astype(np.int64), axis=0, prepend=0)
        speeds = np.round(np.nan_to_num(lines.speeds) * _STEPS_PER_KMH)
        columns = (lines.counts, lines.one_way, speeds, *steps.T)
        data = _COUNTS.pack(len(lines.counts), len(lines.xy)) + b"".join(map(_column_bytes, columns))
        return cls(base64.b64encode(zlib.compress(data)).decode(), source, mode, openstreetmap, note)

    def unpack(self) -> Lines:
        stream = zlib.decompressobj()
        lines, points = _COUNTS.unpack(stream.decompress(base64.b64decode(self.packed, validate=True), _COUNTS.size))
        if not 0 < 2 * lines <= points <= ROAD_POINTS:
            raise ValueError("impossible counts")
        ends = 4 * np.cumsum([lines, lines, lines, points, points])
        data = np.frombuffer(stream.decompress(stream.unconsumed_tail, int(ends[-1]) + 1), np.uint8)
        if len(data) != ends[-1] or not stream.eof:
            raise ValueError("wrong size")
        counts, one_way, speeds, *steps = map(_column, np.split(data, ends[:-1]))
        xy = np.cumsum(np.column_stack(steps), axis=0) / STEPS_PER_DEGREE
        if counts.min() < 2 or counts.sum() != points or speeds.min() < 0 or (np.abs(xy) > (360, 90)).any():
            raise ValueError("impossible values")
        if not np.delete(steps[0] | steps[1], np.cumsum(counts) - counts).any():
            raise ValueError("no length")
        return Lines(xy, counts, one_way > 0, np.where(speeds > 0, speeds / _STEPS_PER_KMH, np.nan))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.packed.encode()).hexdigest()

    def __repr__(self) -> str:
        """Short, and different for different roads: a scenario's fingerprint is made from it."""
        rest = ", ".join(repr(getattr(self, part.name)) for part in fields(self)[1:])
        return f"Roads({self.digest}, {rest})"


def _column_bytes(values: np.ndarray) -> bytes:
    """Signs folded into the lowest bit, and bytes of equal rank together: small numbers then compress to little."""
    signed = values.astype(np.int64)
    return ((signed << 1) ^ (signed >> 63)).astype("<u4").view(np.uint8).reshape(-1, 4).T.tobytes()


def _column(data: np.ndarray) -> Ints:
    folded = np.ascontiguousarray(data.reshape(4, -1).T).view("<u4").ravel().astype(np.intp)
    return (folded >> 1) ^ -(folded & 1)
