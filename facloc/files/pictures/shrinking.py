"""Making a picture smaller without losing its thin lines."""

import base64
import io
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from PIL import Image

from facloc.basics import limits

LONGEST_SIDE = 1_800
# Rows of the small picture that are made at a time, so that a large scan is never held twice.
_BAND = 64
# How far each pixel leans from the average of those it replaces to the one that stands out most from the paper.
_LEAN = 0.6
# Ink above this level of grey cannot be seen on white.
_LIGHT = 220


def shrunk(image: Image.Image, longest_side: int = LONGEST_SIDE) -> Image.Image:
    """In grey or RGB. An average alone fades a thin line to nothing, and picking pixels skips it."""
    scale = min(1, longest_side / max(image.size))
    columns, rows = (np.linspace(0, side, max(1, round(side * scale)) + 1).round().astype(int) for side in image.size)
    white, ground = _white_level(image), _ground(image)
    bands = []
    for first, last in pairwise([*range(0, len(rows) - 1, _BAND), len(rows) - 1]):
        band = _eight_bit(image.crop((0, rows[first], image.width, rows[last])), white, ground)
        mean = np.asarray(band.resize((len(columns) - 1, last - first), Image.Resampling.BOX))
        extremes = (
            pick.reduceat(pick.reduceat(np.asarray(band), rows[first:last] - rows[first]), columns[:-1], axis=1)
            for pick in (np.minimum, np.maximum)
        )
        bands.append((mean, *extremes))
    mean, darkest, lightest = map(np.concatenate, zip(*bands, strict=True))
    paper = np.median(mean[::8, ::8], axis=(0, 1)).astype(np.int16)
    ink = np.where(darkest.astype(np.int16) + lightest > 2 * paper, lightest, darkest)
    return Image.blend(Image.fromarray(mean), Image.fromarray(ink), _LEAN)


def _white_level(image: Image.Image) -> float | None:
    """Of a picture with more than eight bits a pixel. Scanners often use only twelve of sixteen."""
    if not image.mode.startswith(("I", "F")):
        return None
    return max(float(np.nan_to_num(np.asarray(band), posinf=0).max()) for band in _strips(image)) or 1.0


def _ground(image: Image.Image) -> str:
    """What shows through a transparent picture. CAD programs with a dark screen export white lines."""
    strips = (np.asarray(strip.convert("RGBA").convert("LA")) for strip in _strips(image))
    is_light = image.has_transparency_data and all(one[one[..., 1] > 0, 0].min(initial=255) > _LIGHT for one in strips)
    return "black" if is_light else "white"


def _strips(image: Image.Image) -> Iterator[Image.Image]:
    return (image.crop((0, top, image.width, min(top + 256, image.height))) for top in range(0, image.height, 256))


def _eight_bit(image: Image.Image, white: float | None, ground: str) -> Image.Image:
    if white is not None:
        levels = np.nan_to_num(np.asarray(image, np.float32) * (255 / white))
        return Image.fromarray(levels.clip(0, 255).round().astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, ground), image.convert("RGBA"))
    return image.convert("L" if image.mode in ("1", "L") else "RGB")


def data_url(image: Image.Image) -> str:
    """At most a third of the limit, which leaves room for the scenarios kept for comparison."""
    while len(url := min((_encoded(image, kind) for kind in ("png", "jpeg")), key=len)) > limits.PICTURE_CHARACTERS / 3:
        image = shrunk(image, int(0.8 * max(image.size)))
    return url


def _encoded(image: Image.Image, kind: str) -> str:
    encoded = io.BytesIO()
    image.save(encoded, kind)
    return f"data:image/{kind};base64,{base64.b64encode(encoded.getvalue()).decode()}"
