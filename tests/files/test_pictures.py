"""Scans, photographs and PDF pages as the floor's picture."""

import base64
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some
from PIL import Image

from facloc import ScenarioError
from facloc.files.picture_upload import is_picture, page_count, read_picture
from facloc.files.pictures import pdf
from tests.files.damage import edited, edits, quickly

pytestmark = pytest.mark.filterwarnings("ignore:::PIL")


def encoded(image, kind="png", **options):
    output = io.BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def pixels(data, page=1):
    url = read_picture(data, 10, page).image
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("L"))


def scan(paper=255, ink=0, dtype=np.uint8):
    """Forty upright lines, one pixel wide."""
    levels = np.full((200, 7000), paper, dtype)
    levels[:, 87::173] = ink
    return Image.fromarray(levels)


def lines_in(levels):
    row = levels[len(levels) // 2].astype(int)
    return int((np.diff((abs(row - np.median(row)) > 50).astype(int)) == 1).sum())


SCANS = {
    "1-bit": lambda: encoded(scan().convert("1")),
    "palette": lambda: encoded(scan().convert("P")),
    "16-bit": lambda: encoded(scan(65_535, 9_000, np.uint16)),
    "12 of 16 bits": lambda: encoded(scan(4_095, 300, np.uint16), "tiff"),
    "fax": lambda: encoded(scan().convert("1"), "tiff", compression="group4"),
    "white on black": lambda: encoded(scan(0, 255)),
    "transparent": lambda: encoded(Image.merge("LA", (scan(0, 0), scan(0, 255)))),
    "white on transparent": lambda: encoded(Image.merge("LA", (scan(255, 255), scan(0, 255)))),
    "on dark paper": lambda: encoded(scan(98, 0)),
    "in a PDF": lambda: encoded(scan().convert("1"), "pdf", resolution=300),
}


@pytest.mark.parametrize("kind", SCANS)
def test_every_thin_line_of_a_large_scan_survives(kind):
    data = SCANS[kind]()
    assert is_picture(data)
    assert lines_in(pixels(data)) == 40


def test_a_fax_keeps_its_proportions():
    assert read_picture(encoded(Image.new("1", (200, 50)), "tiff", dpi=(200, 100)), 10).height == 5


def photograph(kind, orientation=6):
    exif = Image.Exif()
    exif[0x0112] = orientation
    return encoded(Image.new("RGB", (40, 20), "grey"), kind, exif=exif)


def test_a_photograph_is_turned_upright():
    assert read_picture(photograph("jpeg"), 10).height == 20


@pytest.mark.parametrize("kind", ["jpeg", "png", "webp"])
@pytest.mark.parametrize("damage", [b"XX\0*", b"MM\0*\xff\xff\xff\xff", b"MM\0*\0\0\0\x08\xff\xff\x01\x12\0\x02"])
def test_a_damaged_exif_block_does_not_refuse_the_picture(kind, damage):
    data = photograph(kind)
    at = data.index(b"MM\0*")
    data = data[:at] + damage + data[at + len(damage) :]
    assert page_count(data) == 1
    assert read_picture(data, 10).height == 5


def document(kind):
    first, second = Image.new("L", (400, 20), 255), Image.new("L", (400, 40), 0)
    return encoded(first, kind, save_all=True, append_images=[second])


@pytest.mark.parametrize("kind", ["pdf", "tiff"])
def test_the_page_is_chosen(kind):
    data = document(kind)
    assert page_count(data) == 2
    assert read_picture(data, 10).height == 0.5
    assert pixels(data, 2).mean() < 10
    with pytest.raises(ScenarioError, match="no page 3: this file has 2 pages"):
        read_picture(data, 10, 3)


def test_a_pdf_that_takes_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(pdf, "PDF_SECONDS", 0)
    with pytest.raises(ScenarioError, match="seconds to draw, which is the limit"):
        read_picture(document("pdf"), 10)


@pytest.mark.parametrize("size", [(9_000, 9_000), (31_000, 1)])
def test_too_many_pixels_are_refused_before_they_are_read(size):
    header_only = encoded(Image.new("1", size))[:100]
    with pytest.raises(ScenarioError, match="The limits are"):
        read_picture(header_only, 10)


def assert_read_or_refused(data):
    try:
        assert page_count(data) >= 1
        assert read_picture(data, 10).height > 0
    except ScenarioError as error:
        assert "Save" in str(error)


@quickly
@given(some.sampled_from([photograph(kind) for kind in ("png", "jpeg", "webp", "tiff", "gif", "bmp")]), edits)
def test_a_damaged_picture_gives_only_a_message(data, changes):
    assert_read_or_refused(edited(data, changes))


@settings(quickly, max_examples=6)
@given(edits, some.integers(0, 900))
def test_a_damaged_pdf_gives_only_a_message(changes, cut):
    data = edited(document("pdf"), changes)
    assert_read_or_refused(data[: len(data) - cut])
