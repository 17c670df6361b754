"""A drawing as plain lines and text, in its own coordinates, before any layer has a meaning."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from facloc.basics.types import Floats


@dataclass(frozen=True, eq=False)
class Block:
    """One placing of a block. `label` is what its attributes call it."""

    name: str
    layer: str
    label: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Stroke:
    """A line, or the edge of a hatch if `is_filled`. `blocks` are those that hold it, the outermost first."""

    layer: str
    points: Floats
    blocks: tuple[Block, ...] = ()
    width: float = 0.0
    is_filled: bool = False
    is_annotation: bool = False

    @property
    def is_closed(self) -> bool:
        return len(self.points) > 3 and bool((self.points[0] == self.points[-1]).all())


@dataclass(frozen=True, slots=True, eq=False)
class Text:
    """`points` are its centre, the point it is attached by, and its centre moved up by its height."""

    layer: str
    points: Floats
    text: str
    blocks: tuple[Block, ...] = ()
    is_annotation: bool = False

    @property
    def up(self) -> Floats:
        return self.points[2] - self.points[0]

    @property
    def height(self) -> float:
        return float(np.hypot(*self.up))


@dataclass(frozen=True, eq=False)
class Drawing:
    """`unit` is as declared, or empty. `skipped` counts what could not be turned into lines, by a plural noun."""

    strokes: list[Stroke]
    texts: list[Text]
    unit: str = ""
    is_imperial: bool = False
    hidden_layers: frozenset[str] = frozenset()
    skipped: Counter[str] = field(default_factory=Counter)

    @cached_property
    def layers(self) -> dict[str, list[Stroke]]:
        """Each layer in use with its own strokes, which are none if it holds only text or places blocks."""
        names = {mark.layer for marks in (self.strokes, self.texts) for mark in marks}
        names |= {block.layer for stroke in self.strokes for block in stroke.blocks}
        layers: dict[str, list[Stroke]] = {name: [] for name in sorted(names, key=lambda name: (name.casefold(), name))}
        for stroke in self.strokes:
            layers[stroke.layer].append(stroke)
        return layers


def own_name(name: str) -> str:
    """A layer's or a block's name without that of the drawing it was brought in from."""
    return name.rpartition("|")[2].rpartition("$0$")[2] or name


def bounds_of(strokes: list[Stroke]) -> Floats:
    """The lower left and the upper right corner."""
    points = np.vstack([stroke.points for stroke in strokes])
    return np.array([points.min(axis=0), points.max(axis=0)])


def lines_of(strokes: list[Stroke], scale: float = 1.0) -> list[shapely.LineString]:
    return [shapely.linestrings(stroke.points * scale) for stroke in strokes if len(stroke.points) > 1]
