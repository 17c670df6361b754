"""An uploaded picture of the floor, made small enough to travel inside the scenario."""

import base64
import io

from PIL import Image, ImageOps

from facloc.basics import limits
from facloc.errors import ScenarioError
from facloc.files.sizes import check_upload_size
from facloc.rows import Picture

MOST_PIXELS = 40_000_000
_LONGEST_SIDE = 1_800


def read_picture(data: bytes, width: float) -> Picture:
    """With its lower left corner at 0, 0. `width` holds until the user marks a known length."""
    check_upload_size(len(data))
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP", "GIF", "BMP")) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            opened.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
            upright = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise ScenarioError(f"This picture has more than {MOST_PIXELS:,} pixels. Save it smaller.") from None
    except (OSError, ValueError, SyntaxError):
        raise ScenarioError("This file is not a picture that can be read. Save it as PNG or JPEG.") from None
    image = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
    height = width * image.height / image.width
    while (
        len(url := min((_data_url(image, kind) for kind in ("png", "jpeg")), key=len)) > limits.PICTURE_CHARACTERS / 3
    ):
        image = ImageOps.scale(image, 0.8)
    return Picture(url, 0.0, 0.0, width, height)


def _data_url(image: Image.Image, kind: str) -> str:
    encoded = io.BytesIO()
    image.save(encoded, kind)
    return f"data:image/{kind};base64,{base64.b64encode(encoded.getvalue()).decode()}"
