"""The first step: cutting a sheet into the tables on it. Each keeps its row numbers and column letters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from facloc.errors import Fault, ScenarioError
from facloc.files.grid import Cells, Sheet, cell_at, is_filled, on_its_side, text_of, trimmed
from facloc.files.importing.charts import plain_chart
from facloc.files.importing.layout import (
    MOST_COLUMNS,
    has_figures,
    named_fields,
    names_columns,
    start_of,
    top_rows,
    width_of,
)
from facloc.files.importing.marks import closeness_letter, is_mark
from facloc.files.importing.matrix_signs import is_square
from facloc.files.importing.numbers import looks_numeric, rough_value
from facloc.scenario.columns import EXISTING

MOST_TABLES = 60
_MOST_REMARKS = 20


def find_tables(sheet: Sheet) -> list[Sheet]:
    if sheet.coordinates:
        return [sheet]
    tables = [table for strip in _side_by_side(sheet) for stack in _stacked(strip) for table in _side_by_side(stack)]
    return [_upright(plain_chart(table)) for table in tables]


def _upright(sheet: Sheet) -> Sheet:
    """A list may have its headers down the side, and a column for each item."""
    rows = [row for _, row in top_rows(sheet) if width_of(row) > 1]
    if not 1 < len(rows) < _MOST_REMARKS or any(map(names_columns, rows)) or is_square(top_rows(sheet)):
        return sheet
    corner = min(map(start_of, rows))
    side = [text_of(row[corner]) for row in rows]
    # North and East may as well be districts.
    fields = {field for field, rank in named_fields(side, EXISTING).items() if rank < 2 or field == "depth"}
    is_list = {"x", "y"} <= fields or {"width", "depth"} <= fields
    return (
        on_its_side(sheet)
        if is_list and names_columns(side) and not named_fields(rows[0][corner + 1 :], EXISTING)
        else sheet
    )


def titles_of(sheet: Sheet) -> list[str]:
    """The lines above a table, nearest first."""
    titles: list[str] = []
    for _, row in top_rows(sheet):
        if width_of(row) > 1:
            return titles
        titles.insert(0, text_of(row[start_of(row)]))
    return []


def _stacked(sheet: Sheet) -> Iterator[Sheet]:
    """A new header begins a new table, together with the lone lines of text above it."""
    filled = [at for at, row in enumerate(sheet.rows) if row]
    starts, titles, follows_gap = [0], list[int](), False
    header: Cells = ()
    body: list[Cells] = []
    for before, at, after in zip([-1, *filled], filled, [*filled[1:], None], strict=False):
        row = sheet.rows[at]
        if at > before + 1 and not follows_gap:
            titles, follows_gap = [], True
        if not any(map(is_filled, row[:-1])):
            titles.append(at)
            continue
        following = () if after is None else sheet.rows[after]
        if not header or (not body and names_columns(row) and not names_columns(header)):
            header = row
        elif body and (
            (is_remark := follows_gap and _are_remarks(sheet.rows[at : at + _MOST_REMARKS], header))
            or (following and _is_new_header(row, header, body, following, follows_gap, bool(titles)))
        ):
            starts.append(titles[0] if titles else at)
            header, body = row, [row] * is_remark
            if len(starts) > MOST_TABLES:
                raise ScenarioError(Fault(f"has more than {MOST_TABLES} tables, which is the limit.", sheet.name))
        else:
            body.append(row)
        titles, follows_gap = [], False
    for start, end in pairwise([*starts, len(sheet.rows)]):
        yield replace(sheet, rows=sheet.rows[start:end], first_row=sheet.first_row + start)


def _are_remarks(rows: Sequence[Cells], header: Cells) -> bool:
    """Single figures under a wider table, each with its label: "Shifts, 2"."""
    remarks = list(takewhile(lambda row: width_of(row) <= 2, rows))
    if not remarks or width_of(header) < 3 or any(map(has_figures, rows[len(remarks) : len(remarks) + 1])):
        return False
    label, *rest = remarks[0][start_of(remarks[0]) :]
    return len(rest) == 1 and looks_numeric(rest[0]) and not looks_numeric(label) and label not in header


def _is_new_header(row: Cells, header: Cells, body: list[Cells], following: Cells, has_gap: bool, titled: bool) -> bool:
    if row[1:] == header[1:]:
        starts_again = following[start_of(following)] == body[0][start_of(body[0])]
        if has_figures(row[1:]):
            return starts_again and row[0] != body[0][0] and (has_gap or titled)
        # Printed reports repeat their header on each page.
        return row[0] != header[0] or starts_again or (titled and has_gap)
    if not has_gap and not titled:
        # Asked of every row, so the quick tests come first.
        if _has_digits(row) or is_mark(row[-1]) or (is_filled(row[0]) and row[0] in (body[-1][0], following[0])):
            return False
        return has_figures(body[-1]) and names_columns(row) and has_figures(following)
    if closeness_letter(row[0]) and closeness_letter(following[0]) and not closeness_letter(body[0][0]):
        # The legend under a closeness chart.
        return any(map(closeness_letter, body[0]))
    if has_figures(row):
        counts = [rough_value(cell) for cell in row[start_of(following) + 1 :]]
        return len(counts) > 2 and counts == list(range(1, len(counts) + 1)) and rough_value(following[0]) == 1
    words_for_figures = any(
        (looks_numeric(above) or closeness_letter(above)) and not is_mark(cell)
        for above, cell in zip(body[-1], row, strict=False)
    )
    if not has_figures(body[-1]) and not words_for_figures:
        return names_columns(row) or start_of(row) > start_of(following) or has_figures(following)
    return words_for_figures or names_columns(row) or (len(row) > len(header) and has_figures(following))


def _has_digits(row: Cells) -> bool:
    return any(not isinstance(cell, str) or cell[:1].isdigit() for cell in reversed(row))


def _side_by_side(sheet: Sheet) -> Iterator[Sheet]:
    """Empty columns part two tables if both sides have rows of their own; otherwise they only space out one."""
    top = [row for _, row in top_rows(sheet)]
    width = min(MOST_COLUMNS, max(map(len, top), default=0))
    used = [at for at in range(width) if any(is_filled(cell_at(row, at)) for row in top)]
    start = 0
    for left, right in pairwise(used):
        if right == left + 1 or any(is_filled(cell_at(row, left + 1)) for row in sheet.rows):
            continue
        if _stand_apart([trimmed(row[start:right]) for row in top], [trimmed(row[left + 1 :]) for row in top]):
            yield _columns(sheet, start, left + 1)
            start = left + 1
    yield _columns(sheet, start, None) if start else sheet


def _stand_apart(left: list[Cells], right: list[Cells]) -> bool:
    sides = [[row for row in rows if width_of(row) > 1] for rows in (left, right)]
    if min(map(len, sides)) < 2:
        return False
    if all(closeness_letter(row[start_of(row)]) and not is_mark(row[-1]) for row in sides[1][1:]):
        # The legend beside a closeness chart.
        return any(closeness_letter(row[-1]) for row in sides[0])
    if not all(any(map(has_figures, rows)) for rows in sides):
        return False
    (first, *_), (second, *body) = sides
    if {*map(text_of, first[1:])} & {*map(text_of, second)} - {""}:
        return True
    # A table of its own begins with a column of names, and its figures follow.
    corner = min(map(start_of, body))
    has_names = not any(looks_numeric(row[corner]) or not is_filled(row[corner]) for row in body)
    return has_names and (max(map(width_of, body)) > 2 or len(sides[0]) != len(sides[1]) or names_columns(second))


def _columns(sheet: Sheet, start: int, end: int | None) -> Sheet:
    return replace(sheet, rows=[trimmed((*[""] * start, *row[start:end])) for row in sheet.rows], padded_width=0)
