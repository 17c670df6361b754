"""The amount of each pair, in a list or a matrix: a number, a closeness letter, or a mark for no route."""

from collections.abc import Sequence

from facloc.basics import limits
from facloc.basics.words import count, listing, number, quoted
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, ErrorCell, text_of
from facloc.files.importing.layout import Layout
from facloc.files.importing.marks import BLANKS, closeness_letter, is_no_route
from facloc.files.importing.table_text import APART, NOTHING
from facloc.scenario.columns import DISTANCES, FLOWS, Table

CLOSENESS = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0}


def unmarked(table: Table, cells: Sequence[Cell], dialogue: Dialogue) -> tuple[list[Cell], dict[int, str]]:
    """The cells with numbers in place of letters, and by position the marks that stand for no number."""
    if table is DISTANCES:
        return _without_routes(cells, dialogue)
    return _weighed(cells, dialogue) if table is FLOWS else (list(cells), {})


def repeated_ratings(layout: Layout, matched: dict[str, int]) -> dict[int, str]:
    """Closeness has no direction, so a letter that a list gives for both counts once."""
    first_rows: dict[tuple[frozenset[Cell], str], int] = {}
    rows = enumerate(zip(*(layout.cells(matched[field]) for field in ("source", "target", "weight")), strict=True))
    rated = ((at, frozenset(ends), letter) for at, (*ends, cell) in rows if (letter := closeness_letter(cell)))
    return {at: NOTHING for at, ends, letter in rated if first_rows.setdefault((ends, letter), at) != at}


def _without_routes(cells: Sequence[Cell], dialogue: Dialogue) -> tuple[list[Cell], dict[int, str]]:
    # NaN differs from itself, so it cannot be looked up by value.
    is_marked = [is_no_route(cell) if not _is_plain(cell) else False for cell in cells]
    marked = [cell for cell, has_mark in zip(cells, is_marked, strict=True) if has_mark]
    written = [cell.shown if isinstance(cell, ErrorCell) else text_of(cell) for cell in marked]
    if written := [text for text in written if text not in BLANKS]:
        shown = listing(map(quoted, dict.fromkeys(written)))
        dialogue.tell(f"There is no route for {count(len(written), 'pair')}, marked {shown}.")
    kept = ["" if has_mark else cell for cell, has_mark in zip(cells, is_marked, strict=True)]
    return kept, {at: NOTHING for at, has_mark in enumerate(is_marked) if has_mark}


def _is_plain(cell: Cell) -> bool:
    return cell.replace(".", "").isdigit() if isinstance(cell, str) else 0 <= cell < limits.MAGNITUDE


def _weighed(cells: Sequence[Cell], dialogue: Dialogue) -> tuple[list[Cell], dict[int, str]]:
    letters = {cell: letter for cell in dict.fromkeys(cells) if (letter := closeness_letter(cell))}
    weights = {
        letter: dialogue.ask_amount(letter, f"The weight of {letter}", usual) or 0.0
        for letter, usual in CLOSENESS.items()
        if letter in letters.values()
    }
    if weights:
        dialogue.warn(
            f"Closeness letters count as {listing(f'{key} = {number(one)}' for key, one in weights.items())}."
        )
    marks = {at: APART for at, cell in enumerate(cells) if letters.get(cell) == APART}
    return [weights.get(letters[cell], "") if cell in letters else cell for cell in cells], marks
