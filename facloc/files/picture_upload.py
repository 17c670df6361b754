"""An uploaded picture of the floor, or a page of a PDF, made small enough to travel inside the scenario."""

from facloc.basics.words import count
from facloc.errors import ScenarioError
from facloc.files.pictures.pdf import is_pdf, pdf_image, pdf_page_count
from facloc.files.pictures.raster import frame_count, is_raster, raster_image
from facloc.files.pictures.shrinking import data_url
from facloc.files.sizes import check_upload_size
from facloc.rows import Picture

PICTURE_TYPES = ("pdf", "png", "jpg", "jpeg", "tif", "tiff", "webp", "gif", "bmp")


def is_picture(data: bytes) -> bool:
    return is_raster(data) or is_pdf(data)


def page_count(data: bytes) -> int:
    check_upload_size(len(data))
    return pdf_page_count(data) if _is_document(data) else frame_count(data)


def read_picture(data: bytes, width: float, page: int = 1) -> Picture:
    """With its lower left corner at 0, 0. `width` holds until the user marks a known length. Pages count from 1."""
    check_upload_size(len(data))
    if page != 1 and not 1 <= page <= (pages := page_count(data)):
        raise ScenarioError(f"There is no page {page}: this file has {count(pages, 'page')}.")
    image = pdf_image(data, page) if _is_document(data) else raster_image(data, page)
    return Picture(data_url(image), 0.0, 0.0, width, width * image.height / image.width)


def _is_document(data: bytes) -> bool:
    return is_pdf(data) and not is_raster(data)
