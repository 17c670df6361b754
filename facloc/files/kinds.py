"""What kind of file was handed over. It is told from the content, since file names often lie."""

from pathlib import PurePath
from typing import Literal

from facloc.basics import limits
from facloc.files.cad.importing import is_drawing
from facloc.files.picture_upload import is_picture
from facloc.files.roads.reading import is_road_extract

Kind = Literal["drawing", "picture", "roads", "tables"]


def kind_of(data: bytes) -> Kind:
    if is_drawing(data):
        return "drawing"
    return "picture" if is_picture(data) else "roads" if is_road_extract(data) else "tables"


def stem_of(file_name: str) -> str:
    """A name for the scenario that the file begins."""
    return "".join(filter(str.isprintable, PurePath(file_name).stem))[: limits.NAME_LENGTH].strip()
