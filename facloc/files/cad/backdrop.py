"""What no role uses, drawn as the picture under the floor plan."""

import math
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from facloc.basics.types import Floats
from facloc.files.cad.drawing import Stroke, Text
from facloc.files.pictures.shrinking import LONGEST_SIDE, data_url
from facloc.rows import Picture

_INK, _PAPER = 70, 255
# In pixels. Smaller text is only a smudge, and larger is a sheet's title or a watermark.
_TEXT_HEIGHTS = (4, 120)
_MOST_TEXTS = 2_000
# A font's size over the height of its capitals, which is what a drawing gives.
_EM = 1.3


def backdrop(strokes: list[Stroke], texts: list[Text], window: Floats, scale: float) -> Picture | None:
    """`window` holds two corners in the drawing's units, and `scale` turns those into the scenario's."""
    size = window[1] - window[0]
    if not (strokes or texts) or not size.min() * scale > 0:
        return None
    zoom = LONGEST_SIDE / size.max()
    image = Image.new("L", tuple(np.maximum(1, (size * zoom).round()).astype(int).tolist()), _PAPER)

    def pixels(points: Floats) -> Floats:
        return (points - (window[0, 0], window[1, 1])) * (zoom, -zoom)

    pen = ImageDraw.Draw(image)
    for stroke in strokes:
        # Pillow walks every pixel of a line, on the picture or not.
        if abs(points := pixels(stroke.points)).max() < 20 * LONGEST_SIDE:
            pen.line(points.ravel().tolist(), _INK, 2)
    legible = (text for text in texts if _TEXT_HEIGHTS[0] <= text.height * zoom <= _TEXT_HEIGHTS[1])
    for text in sorted(legible, key=lambda text: -text.height)[:_MOST_TEXTS]:
        if abs(centre := pixels(text.points[0])).max() < 2 * LONGEST_SIDE:
            _write(image, text, centre, round(_EM * text.height * zoom))
    if image.getextrema()[0] == _PAPER:
        return None
    return Picture(data_url(image), *(window[0] * scale).tolist(), *(size * scale).tolist())


def _write(image: Image.Image, text: Text, centre: Floats, size: int) -> None:
    font, words = _font(size), text.text if len(text.text) <= 40 else f"{text.text[:39]}…"
    mask = Image.new("L", (math.ceil(font.getlength(words)) + 2, 2 * size))
    ImageDraw.Draw(mask).text((mask.width / 2, size), words, 255, font, anchor="mm")
    mask = mask.rotate(math.degrees(math.atan2(-text.up[0], text.up[1])), Image.Resampling.BILINEAR, expand=True)
    x, y = (centre - np.array(mask.size) / 2).round().astype(int).tolist()
    image.paste(_INK, (x, y), mask)


@lru_cache(maxsize=32)
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own font has only Western letters."""
    try:
        return ImageFont.truetype("DejaVuSans.ttf", size)
    except OSError:
        return ImageFont.load_default(size)
