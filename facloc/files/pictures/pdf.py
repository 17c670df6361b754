"""A page of a PDF file.

PDFium is not thread-safe and cannot be interrupted, and a small file can keep it busy for hours. So it runs in a child
process, one at a time.
"""

import io
import subprocess
import sys
import threading

from PIL import Image

from facloc.errors import ScenarioError
from facloc.files.pictures import pdf_child
from facloc.files.pictures.shrinking import LONGEST_SIDE, shrunk

PDF_SECONDS = 20
_ONE_AT_A_TIME = threading.Lock()


def is_pdf(data: bytes) -> bool:
    """Readers allow other bytes before the mark."""
    return b"%PDF-" in data[:1024]


def pdf_page_count(data: bytes) -> int:
    return int(_ask_child(data))


def pdf_image(data: bytes, page: int) -> Image.Image:
    # Drawn larger and then shrunk, which keeps the thin lines of a scan inside it.
    return shrunk(Image.open(io.BytesIO(_ask_child(data, page, 3 * LONGEST_SIDE))))


def _ask_child(data: bytes, *arguments: int) -> bytes:
    # Run by its path, the child does not wait for the package to be imported.
    command = [sys.executable, "-P", pdf_child.__file__, *map(str, arguments)]
    try:
        with _ONE_AT_A_TIME:
            child = subprocess.run(command, input=data, capture_output=True, timeout=PDF_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        cause = f"takes more than {PDF_SECONDS} seconds to draw, which is the limit"
        raise ScenarioError(f"This PDF {cause}. Save the page as PNG or JPEG.") from None
    if child.returncode == pdf_child.LOCKED:
        raise ScenarioError("This PDF has a password. Save it without one, or save the page as PNG or JPEG.")
    if child.returncode:
        raise ScenarioError("This PDF is damaged, or too detailed to draw. Save it again, or save the page as PNG.")
    return child.stdout
