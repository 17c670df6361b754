"""Charts in their plain form: one column of names down the side, and the same names along the top."""

import re
from dataclasses import replace

from facloc.files.grid import Cells, Sheet, cell_at, column_letters, text_of, trimmed
from facloc.files.importing.layout import MOST_COLUMNS, names_columns, start_of, top_rows
from facloc.files.importing.links import loosely
from facloc.files.importing.matrix_signs import is_square, is_value
from facloc.files.importing.numbers import looks_numeric, rough_value

# Fewer items than this fit these patterns by chance.
_FEWEST_ITEMS = 3
# Titles, or a count of the items, may stand above a chart, and numbers or the word From before its names.
_MOST_MARGINS = 3
_DIRECTED = re.compile(r"^(?:(from|von)|(to|nach)):? (.+)", re.IGNORECASE)
_NUMBERED_NAME = re.compile(r"(\w{1,3})[.):\s-]+(.+)")


def plain_chart(sheet: Sheet) -> Sheet:
    """Any other table comes back as it is."""
    sheet = _without_directions(sheet)
    return _from_steps(sheet) or _with_all_names(sheet) or _with_one_side(sheet) or sheet


def _without_directions(sheet: Sheet) -> Sheet:
    """The names may read "From Saw" down the side and "To Saw" along the top."""
    cells = (cell for _, row in top_rows(sheet) for cell in row[:MOST_COLUMNS] if type(cell) is str)
    found = [match for cell in cells if (match := _DIRECTED.fullmatch(cell))]
    starts, ends = ({match[3] for match in found if match[group]} for group in (1, 2))
    if len(starts & ends) < _FEWEST_ITEMS:
        return sheet
    return replace(
        sheet, rows=[[_DIRECTED.sub(r"\3", cell) if type(cell) is str else cell for cell in row] for row in sheet.rows]
    )


def _from_steps(sheet: Sheet) -> Sheet | None:
    """Road atlases and closeness charts print each name at the end of its row, on the diagonal."""
    rows = [row for row in sheet.rows if row]
    if len(rows) < _FEWEST_ITEMS or any(len(row) != at or is_value(row[-1]) for at, row in enumerate(rows, 1)):
        return None
    if not all(is_value(cell) for row in rows for cell in row[:-1]):
        return None
    return _headed(sheet, 0, [row[-1] for row in rows], [row[:-1] for row in rows])


def _with_all_names(sheet: Sheet) -> Sheet | None:
    """A square of numbers with zeros down its diagonal, named along one side or not at all."""
    filled = [row for row in sheet.rows if row]
    for above in range(min(_MOST_MARGINS, len(filled) - _FEWEST_ITEMS) + 1):
        rows, header = filled[above:], filled[above - 1] if above else ()
        side = len(rows[0]) - len(rows)
        if side not in (0, 1) or len(header) not in (0, 1, len(rows)) or names_columns(header):
            continue
        is_hollow = all(len(row) == len(rows[0]) and rough_value(row[side + at]) == 0 for at, row in enumerate(rows))
        is_named = (
            [rough_value(cell) for cell in rows[0]] == [rough_value(row[0]) for row in rows] == [*range(len(rows))]
        )
        if not is_hollow or is_named or not all(map(is_value, rows[0][side:])):
            continue
        names: Cells = [row[0] for row in rows] if side else header
        if len(names) != len(rows):
            names = [str(number) for number in range(1, len(rows) + 1)]
            sheet = replace(
                sheet, notes=(*sheet.notes, "The matrix has no names, so its rows and columns are numbered.")
            )
        return _headed(sheet, above, names, [row[side:] for row in rows])
    return None


def _headed(sheet: Sheet, above: int, names: Cells, values: list[Cells]) -> Sheet:
    """`above` filled rows give way to the header."""
    start = [at for at, row in enumerate(sheet.rows) if row][above]
    rows = [("", *names), *((name, *row) for name, row in zip(names, values, strict=True))]
    return replace(sheet, rows=rows, first_row=sheet.first_row + start - 1)


def _with_one_side(sheet: Sheet) -> Sheet | None:
    """The names may follow other columns, and the header may give only their numbers."""
    top = top_rows(sheet)
    for at, (number, header) in enumerate(top[: _MOST_MARGINS + 2]):
        body = [row for _, row in top[at + 1 :]]
        first = min(map(start_of, body), default=0)
        for side in range(first, first + _MOST_MARGINS):
            if side > first and looks_numeric(cell_at(header, side)):
                break
            across = {loosely(text_of(cell)) for cell in header[side + 1 :]} - {""}
            labels = [_label(row, side, across) for row in body]
            found = {loosely(key) for key, _ in labels} & across
            if len(found) >= max(_FEWEST_ITEMS, min(len(across), len(body)) - _MOST_MARGINS) and len(header) > side + 2:
                is_plain = side == first and all(key == name for key, name in labels)
                renamed = None if is_plain else _renamed(sheet, number - sheet.first_row, side, across)
                return renamed if renamed and is_square(top_rows(renamed)) else None
    return None


def _label(row: Cells, side: int, across: set[str]) -> tuple[str, str]:
    """What the header calls this row's item, and its name."""
    key, following = text_of(cell_at(row, side)), cell_at(row, side + 1)
    if loosely(key) not in across and (match := _NUMBERED_NAME.fullmatch(key)) and loosely(match[1]) in across:
        return match[1], match[2]
    return key, text_of(following) if len(key) <= 3 and type(following) is str and not is_value(following) else key


def _renamed(sheet: Sheet, header_at: int, side: int, across: set[str]) -> Sheet:
    header, body = sheet.rows[header_at], sheet.rows[header_at + 1 :]
    labels = [_label(row, side, across) for row in body]
    names = {loosely(key): name for key, name in labels if key}
    corner = side + any(
        name == text_of(cell_at(row, side + 1)) != key for row, (key, name) in zip(body, labels, strict=True) if name
    )
    own = (names.get(loosely(text_of(cell)), cell) for cell in header[corner + 1 :])
    rows: list[Cells] = [(*[""] * corner, cell_at(header, corner), *own)]
    rows += [trimmed((*[""] * corner, name, *row[corner + 1 :])) for row, (_, name) in zip(body, labels, strict=True)]
    lost = (at for at in range(side) if len({cell_at(row, at) for row in body} - {""}) > 1)
    notes = (f"Not used as part of the matrix: column {column_letters(at)}." for at in lost)
    return replace(sheet, rows=[*sheet.rows[:header_at], *rows], notes=(*sheet.notes, *notes))
