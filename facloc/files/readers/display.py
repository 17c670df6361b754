"""A workbook's sheet as its user sees it: merged cells, hidden rows and columns, and formulas without a result."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from facloc.basics.words import listing, quoted
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Cells, Sheet, cell_at, column_letters, is_filled, text_of, trimmed
from facloc.files.readers.survey import UNCALCULATED, Findings, Place
from facloc.files.sizes import check_cell_count

_HIDDEN_ROWS = {"read": "Read them with the rest", "skip": "Leave them out"}


def as_displayed(sheet: Sheet, found: Findings, awaits_calculation: bool) -> Sheet:
    """Libraries that cannot calculate store 0 for each formula, and most then ask to be calculated on opening."""
    doubtful = [place for place in found.zero_formulas if awaits_calculation or not found.calculated_columns]
    refused = {place for place in doubtful if awaits_calculation and place[1] not in found.calculated_columns}
    rows = _with_cells(sheet.rows, found.corrections | dict.fromkeys(refused, UNCALCULATED))
    spread, merged = _spread_merges(rows, found)
    rows = _with_cells(rows, spread)
    notes = [*_hidden_column_note(rows, found)]
    if merged:
        notes.append(f"A merged cell counts in every row that it spans: {listing(merged)}.")
    if zeros := [_reference(place) for place in doubtful if place not in refused]:
        notes.append(
            f"The formulas in {listing(zeros)} hold 0, as do formulas that were never calculated. If that is wrong, "
            "recalculate the workbook and save it again."
        )
    hidden = [at for at in _covered(found.hidden_rows, len(rows)) if rows[at]]
    return replace(sheet, rows=rows, notes=tuple(notes), hidden_rows=tuple(hidden))


def with_hidden_rows_settled(sheets: list[Sheet], dialogue: Dialogue) -> list[Sheet]:
    """A filter may be a choice or just a view, so the user decides, and each sheet says what was done."""
    if not any(sheet.hidden_rows for sheet in sheets):
        return sheets
    skips = dialogue.ask("hidden", "Some rows are hidden or filtered out.", _HIDDEN_ROWS, "read") == "skip"
    return [_settled(sheet, skips) if sheet.hidden_rows else sheet for sheet in sheets]


def _settled(sheet: Sheet, skips: bool) -> Sheet:
    numbers = listing(_runs([at + sheet.first_row for at in sheet.hidden_rows]))
    noun, verb = ("Rows", "are") if len(sheet.hidden_rows) > 1 else ("Row", "is")
    outcome = "and left out" if skips else "but read with the rest"
    note = f"{noun} {numbers} of {quoted(sheet.name)} {verb} hidden or filtered out, {outcome}."
    left_out = set(sheet.hidden_rows if skips else ())
    rows = [() if at in left_out else row for at, row in enumerate(sheet.rows)]
    return replace(sheet, rows=rows, notes=(*sheet.notes, note))


def _runs(numbers: list[int]) -> Iterator[str]:
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in pairs)
        yield f"{first} to {rest[-1]}" if rest else str(first)


def _with_cells(rows: Sequence[Cells], cells: dict[Place, Cell]) -> list[Cells]:
    changed = list(rows)
    for at, places in groupby(sorted(cells), lambda place: place[0]):
        changed += [()] * (at + 1 - len(changed))
        row = list(changed[at])
        for place in places:
            row += [""] * (place[1] + 1 - len(row))
            row[place[1]] = cells[place]
        changed[at] = trimmed(row)
    return changed


def _spread_merges(rows: list[Cells], found: Findings) -> tuple[dict[Place, Cell], list[str]]:
    """The cells that merges fill, and the merges that fill any.

    Rows and columns with nothing of their own only make room, and stay empty. So does the space beside merged text,
    which is a title or a header over several columns.
    """
    if not found.merges:
        return {}, []
    filled_rows = [at for at, row in enumerate(rows) if row]
    filled_columns = sorted({at for row in rows for at, cell in enumerate(row) if is_filled(cell)})
    cells: dict[Place, Cell] = {}
    merged, spanned = [], 0
    for down, across in found.merges:
        if down.start not in range(len(rows)) or not is_filled(value := cell_at(rows[down.start], across.start)):
            continue
        own_rows = _within(filled_rows, down)
        own_columns = _within(filled_columns, across[:1] if isinstance(value, str) else across)
        check_cell_count(spanned := spanned + len(own_rows) * len(own_columns))
        if len(own_rows) * len(own_columns) > 1:
            cells |= {(row, column): value for row in own_rows for column in own_columns}
            merged.append(f"{_reference((down[0], across[0]))}:{_reference((down[-1], across[-1]))}")
    return cells, merged


def _within(numbers: list[int], span: range) -> list[int]:
    return numbers[bisect_left(numbers, span.start) : bisect_left(numbers, span.stop)]


def _hidden_column_note(rows: list[Cells], found: Findings) -> Iterator[str]:
    titles = []
    for at in _covered(found.hidden_columns, found.width):
        if first := next((text for row in rows if (text := text_of(cell_at(row, at)))), None):
            titles.append(f"{column_letters(at)} ({quoted(first)})")
    if titles:
        yield f"Hidden columns are read like the others: {listing(titles)}."


def _covered(spans: list[range], end: int) -> Iterator[int]:
    """Each number below `end` once, in order, however far the spans reach or overlap."""
    reached = 0
    for span in sorted(spans, key=lambda span: span.start):
        yield from range(max(span.start, reached), min(span.stop, end))
        reached = max(reached, span.stop)


def _reference(place: Place) -> str:
    return f"{column_letters(place[1])}{place[0] + 1}"
