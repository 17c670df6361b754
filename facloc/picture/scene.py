"""What a picture is made of, in the scenario's coordinates. Widths and radii are in pixels."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from facloc.basics.types import Floats
from facloc.rows import Picture

Colour = tuple[int, int, int, int]
Symbol = Literal["square", "dot", "ring", "line", "outline"]

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE: Colour = (0, 114, 178, 255)
ORANGE: Colour = (230, 159, 0, 255)
GREEN: Colour = (0, 158, 115, 255)
VERMILION: Colour = (213, 94, 0, 255)
PURPLE: Colour = (204, 121, 167, 255)
SKY: Colour = (86, 180, 233, 255)
GREY: Colour = (125, 131, 140, 255)
CLEAR: Colour = (0, 0, 0, 0)
SERIES: tuple[Colour, ...] = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY, (200, 190, 40, 255), GREY)


def faded(colour: Colour, opacity: float) -> Colour:
    return (*colour[:3], round(255 * opacity))


def css(colour: Colour) -> str:
    return "rgba({},{},{},{:.2f})".format(*colour[:3], colour[3] / 255)


@dataclass(frozen=True)
class Theme:
    ink: Colour
    paper: Colour
    area_ink: Colour


LIGHT = Theme(ink=(35, 39, 47, 255), paper=(255, 255, 255, 255), area_ink=BLUE)
DARK = Theme(ink=(235, 237, 240, 255), paper=(26, 25, 24, 255), area_ink=SKY)


@dataclass(frozen=True)
class Shape:
    corners: Floats
    fill: Colour
    stroke: Colour
    tip: str = ""
    width: float = 1.0


@dataclass(frozen=True)
class Line:
    start: Floats
    end: Floats
    colour: Colour
    width: float
    tip: str = ""


@dataclass(frozen=True)
class Strokes:
    """Many alike lines without tooltips, such as roads: `ends` is (k, 2, 2)."""

    ends: Floats
    colour: Colour
    width: float


@dataclass(frozen=True)
class Dot:
    at: Floats
    radius: float
    fill: Colour
    stroke: Colour
    tip: str = ""


@dataclass(frozen=True)
class Label:
    """Names the thing that covers `corners` and is drawn at least `radius` pixels big."""

    text: str
    corners: Floats
    kind: Literal["new", "area", "existing", "town"]
    radius: float = 0.0


@dataclass
class Scene:
    theme: Theme
    is_map: bool
    unit: str
    background: Picture | None = None
    areas: list[Shape] = field(default_factory=list)
    reach: list[Shape] = field(default_factory=list)
    strokes: list[Strokes] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    machines: list[Shape] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    legend: dict[str, tuple[Symbol, Colour]] = field(default_factory=dict)
    credits: list[str] = field(default_factory=list)
    # The places that must be in view. Coverage outlines may run off the edge.
    extent: list[Floats] = field(default_factory=list)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        places = np.vstack(self.extent or [np.zeros(2)])
        return places.min(axis=0), places.max(axis=0)
