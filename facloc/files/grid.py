"""A table as a file holds it, before any column has a meaning."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, zip_longest

from facloc.basics.types import Coordinates
from facloc.editing.cell_text import number_text

# A float is a number that the file marks as one, so no decimal mark has to be worked out. "" is an empty cell.
Cell = str | float
Cells = Sequence[Cell]

_FORMULA_START = re.compile(r"'*[=+\-@]")


class Unreadable(str):
    """A cell without a usable value, such as #N/A. Its text is the cause, which matters only if its column is used."""


class ErrorCell(Unreadable):
    """A formula without a result. A spreadsheet program displays its error value as `shown`."""

    shown = "="


class Percent(float):
    """A number formatted as per cent: 0.1 is shown as 10%."""


@dataclass(frozen=True)
class Sheet:
    """`rows[0]` is the row that the user knows as number `first_row`. Rows are `trimmed`.

    `hidden_rows` are filled rows, by their index in `rows`. A sheet that `is_alternative` repeats the one before it
    in another form, so nothing is lost by leaving it unread.
    """

    name: str
    rows: Sequence[Cells]
    separator: str | None = None
    coordinates: Coordinates | None = None
    padded_width: int = 0
    first_row: int = 1
    is_hidden: bool = False
    notes: tuple[str, ...] = ()
    hidden_rows: tuple[int, ...] = ()
    is_alternative: bool = False


def cell_at(row: Cells, at: int) -> Cell:
    return row[at] if at < len(row) else ""


def trimmed(row: Cells) -> Cells:
    """Without the empty cells at its end, so that an empty row is false."""
    end = len(row)
    while end and isinstance(last := row[end - 1], str) and not last.strip():
        end -= 1
    return tuple(row[:end])


def on_its_side(sheet: Sheet) -> Sheet:
    """Columns as rows, without the titles above them."""
    rows = list(dropwhile(lambda row: sum(map(is_filled, row)) < 2, sheet.rows))
    note = "This table is read on its side, so what is called a row here is a column in the file."
    columns = [trimmed(line) for line in zip_longest(*rows, fillvalue="")]
    return replace(sheet, rows=columns, first_row=1, padded_width=len(rows), notes=(*sheet.notes, note))


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else number_text(cell)


def is_filled(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def column_letters(at: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    return (column_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


def defused(text: str) -> str:
    """Text for a CSV cell that a spreadsheet program will not run as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def restored(text: str) -> str:
    """The inverse of `defused`."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
