"""Refusals that every reader shares."""

from facloc.basics import limits
from facloc.basics.words import number
from facloc.errors import ScenarioError


def megabytes(size: int) -> str:
    return f"{number(size / 2**20, 3)} MB"


def check_upload_size(size: int, most: int = limits.UPLOAD_BYTES) -> None:
    if size > most:
        raise ScenarioError(f"This file is too large: the limit is {megabytes(most)}.")


def check_cell_count(cells: int) -> None:
    if cells > limits.SHEET_CELLS:
        raise ScenarioError(
            f"This file spans more than {limits.SHEET_CELLS:,} cells, which is the limit. Delete the rows and columns "
            "that are not needed, and any stray cell far below or beside the table."
        )


def check_row_count(filled_rows: int) -> None:
    """No table is longer than a list of pairs; titles and totals get some room."""
    if filled_rows > limits.PAIR_ROWS + 100:
        raise ScenarioError(f"This table has more than {limits.PAIR_ROWS:,} rows, which is the limit.")
