"""PNG, JPEG, TIFF, WebP, GIF and BMP."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from PIL import ExifTags, Image, ImageSequence

from facloc.errors import ScenarioError
from facloc.files.pictures.shrinking import shrunk

# Pillow holds four bytes for a pixel in colour, and at most two for one in grey or from a palette.
MOST_COLOUR_PIXELS = 40_000_000
MOST_GREY_PIXELS = 80_000_000
LONGEST_RASTER_SIDE = 30_000
MOST_FRAMES = 500
# Pixels said to be more oblong than this are a fault in the file.
_MOST_STRETCH = 4.5
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "GIF", "BMP")
_START = re.compile(rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|RIFF....WEBP|GIF8[79]a|BM....\0\0\0\0", re.DOTALL)
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def is_raster(data: bytes) -> bool:
    return bool(_START.match(data))


def frame_count(data: bytes) -> int:
    """Only a TIFF file's frames are pages."""
    if not data.startswith((b"II", b"MM")):
        return 1
    with _opened(data) as image:
        return sum(1 for _ in islice(ImageSequence.Iterator(image), MOST_FRAMES))


def raster_image(data: bytes, page: int) -> Image.Image:
    """Shrunk and upright."""
    try:
        return _upright(data, page)
    except ScenarioError:
        if (bare := _without_exif(data)) == data:
            raise
        return _upright(bare, page)


def _upright(data: bytes, page: int) -> Image.Image:
    with _opened(data) as image:
        if page > 1:
            image.seek(page - 1)
        most = MOST_GREY_PIXELS if image.mode in ("1", "L", "P", "I;16", "I;16B") else MOST_COLOUR_PIXELS
        if image.width * image.height > most or max(image.size) > LONGEST_RASTER_SIDE:
            raise Image.DecompressionBombError
        image.load()
        small, turn = _with_square_pixels(shrunk(image), image.info.get("dpi")), _turn(image)
    return small if turn is None else small.transpose(turn)


def _with_square_pixels(image: Image.Image, dpi: tuple[float, float] | None) -> Image.Image:
    """A fax has half as many dots to the inch down the page as across it."""
    stretch = float(dpi[0]) / float(dpi[1]) if dpi and dpi[1] else 1
    if not 1 / _MOST_STRETCH < stretch < _MOST_STRETCH or stretch == 1:
        return image
    return shrunk(image.resize((round(image.width * max(1, 1 / stretch)), round(image.height * max(1, stretch)))))


@contextmanager
def _opened(data: bytes) -> Iterator[Image.Image]:
    try:
        with Image.open(io.BytesIO(data), formats=_FORMATS) as image:
            yield image
    except Image.DecompressionBombError:
        raise ScenarioError(
            f"This picture is too large. The limits are {MOST_COLOUR_PIXELS:,} pixels in colour, {MOST_GREY_PIXELS:,} "
            f"in grey, and {LONGEST_RASTER_SIDE:,} along a side. Save it smaller."
        ) from None
    except Exception:
        # Each of Pillow's decoders has its own ways to fail.
        raise ScenarioError("This file is not a picture that can be read. Save it as PNG, JPEG or PDF.") from None


def _turn(image: Image.Image) -> Image.Transpose | None:
    try:
        return _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:
        # The pixels are whole even if the camera's notes are not.
        return None


def _without_exif(data: bytes) -> bytes:
    if data.startswith(b"\x89PNG") and (at := data.find(b"eXIf")) > 0:
        return data[: at - 4] + data[at + 8 + int.from_bytes(data[at - 4 : at]) :]
    return data.replace(b"Exif\0\0", bytes(6), 1) if data.startswith(b"\xff\xd8") else data
