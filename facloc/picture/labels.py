"""Greedy label placement: the important labels first, each in the first spot that hides nothing."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats
from facloc.picture.scene import GREY, Colour, Label, Scene, faded
from facloc.picture.view import View

# Up to this many, every new facility is labelled, even if that hides something else.
FEW_FACILITIES = 12
MOST_LABELS = 45
_SIZES = {"new": 13, "existing": 11, "area": 11, "town": 11}
_LETTER_WIDTH = 0.56
_LONGEST = 26
_AROUND = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])
_WITHIN = np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)])


@dataclass(frozen=True)
class Text:
    """Centred `offset` pixels right of and below `at`."""

    text: str
    at: Floats
    offset: Floats
    size: int
    colour: Colour
    is_bold: bool = False


def placed_texts(scene: Scene, view: View) -> list[Text]:
    """The labels that fit, with the grid's numbers and the scale bar's caption. The rest are in the tooltips."""
    _, bar_end, caption = view.scale_bar(scene.unit)
    texts = [Text(caption, bar_end, np.array([_half_size(caption, 11)[0] + 5, 0]), 11, scene.theme.ink)]
    for start, end, numeral in view.grid():
        offset = np.array([0, 9] if start[0] == end[0] else [_half_size(numeral, 10)[0] + 1, 0])
        if (np.abs(view.pixels(start) - 12) > 18).any() and view.pixels(start)[1] < view.size[1] - 24:
            texts.append(Text(numeral, start, offset, 10, faded(scene.theme.ink, 0.6)))
    taken = [(view.pixels(text.at) + text.offset, _half_size(text.text, text.size)) for text in texts]
    taken += [_box(label, view) for label in scene.labels if label.kind != "area" or label.radius]
    is_crowded = sum(label.kind == "new" for label in scene.labels) > FEW_FACILITIES
    for label in sorted(scene.labels, key=lambda label: list(_SIZES).index(label.kind)):
        words = label.text if len(label.text) <= _LONGEST else label.text[: _LONGEST - 1] + "…"
        half = _half_size(words, _SIZES[label.kind] + (label.kind == "new"))
        centre, reach = _box(label, view)
        spots = centre + _offsets(label, reach, half)
        hidden = _hidden_area(spots, half, np.array(taken), view)
        if label.kind != "area" and len(label.corners) > 1 and (half <= reach + 1).all():
            spots, hidden = centre[None], np.zeros(1)
        if hidden.min() > 0.4 * half.prod() and (label.kind != "new" or is_crowded):
            continue
        spot = spots[hidden.argmin()]
        taken.append((spot, half))
        colour = {"area": scene.theme.area_ink, "town": GREY}.get(label.kind, scene.theme.ink)
        texts.append(Text(words, view.place(*centre), spot - centre, _SIZES[label.kind], colour, label.kind == "new"))
    return texts


def _half_size(words: str, size: int) -> Floats:
    return np.array([len(words) * size * _LETTER_WIDTH / 2 + 1, size / 2 + 1])


def _box(label: Label, view: View) -> tuple[Floats, Floats]:
    corners = view.pixels(label.corners)
    low, high = corners.min(axis=0), corners.max(axis=0)
    return (low + high) / 2, np.maximum((high - low) / 2, label.radius)


def _offsets(label: Label, reach: Floats, half: Floats) -> Floats:
    outside = _AROUND * (reach + half + 1)
    if label.kind != "area" or (half + 2 > reach).any():
        return outside
    # A polygon may not reach the corners of its bounding box.
    is_rectangle = len({*label.corners[:, 0]}) == len({*label.corners[:, 1]}) == 2
    return np.vstack([_WITHIN * (reach - half - 2) if is_rectangle else np.zeros((1, 2)), outside])


def _hidden_area(spots: Floats, half: Floats, taken: Floats, view: View) -> Floats:
    centres, halves = taken[:, 0], taken[:, 1]
    low, high = spots[:, None] - half, spots[:, None] + half
    overlap = np.clip(np.minimum(high, centres + halves) - np.maximum(low, centres - halves), 0, None)
    visible = np.clip(np.minimum(high, view.size) - np.maximum(low, 0), 0, None)
    return np.round(overlap.prod(axis=2).sum(axis=1) + 4 * half.prod() - visible.prod(axis=2)[:, 0])
