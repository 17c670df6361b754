"""Where the table lies in a sheet: below which titles, under which header, and whether it is a matrix."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

from facloc.basics.words import quoted
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cells, Sheet, Unreadable, cell_at, column_letters, is_filled, text_of
from facloc.files.headers import LAST_RANK, import_columns, parse_header, rank_of
from facloc.files.importing.links import loosely
from facloc.files.importing.numbers import UNITS, looks_numeric
from facloc.scenario.columns import DISTANCES, FACILITIES, FLOWS, Table

MOST_COLUMNS = 300
TOTAL = re.compile(r"(grand |sub)?totals?:?|sum|summe|gesamt|σ", re.IGNORECASE)
_UNIT = re.compile(
    rf"|[:-]+|[(\[][^\d]{{0,20}}[)\]]|{UNITS}|°|%|deg|units?|trips|(?:\w+ ?/ ?|per )(?:h|d|day|week|year)"
)
_SEARCHED_ROWS = 40

Numbered = tuple[int, Cells]


@dataclass(frozen=True)
class Layout:
    """`body` holds the filled rows under the header, each with the number that the user knows it by."""

    header: tuple[str, ...]
    body: list[Numbered]
    is_matrix: bool = False
    has_letters: bool = True

    def title(self, at: int) -> str:
        """A column as it is named in a message."""
        header = " ".join(str(cell_at(self.header, at)).split())
        if not self.has_letters:
            return header[:40]
        return f"column {column_letters(at)}" + (f" ({header[:40]})" if header else "")


def top_rows(sheet: Sheet) -> list[Numbered]:
    return list(
        islice(((number, row) for number, row in enumerate(sheet.rows, sheet.first_row) if row), _SEARCHED_ROWS)
    )


def named_fields(row: Cells, table: Table) -> dict[str, int]:
    """The columns that this row would name if it were the header, each with its best rank."""
    ranks: dict[str, int] = {}
    for header in {parse_header(cell) for cell in row[:MOST_COLUMNS] if isinstance(cell, str) and cell}:
        found = [(rank_of(header, table, column), column.field) for column in import_columns(table)]
        for rank, field in sorted((rank, field) for rank, field in found if rank is not None)[:1]:
            ranks[field] = min(rank, ranks.get(field, rank))
    return ranks


def find_layout(sheet: Sheet, table: Table, known_names: Collection[str], dialogue: Dialogue) -> Layout:
    top = top_rows(sheet)
    found = list_header(top, table)
    is_matrix = False
    if table in (FLOWS, DISTANCES):
        options = {"list": "A list: one row for each pair", "matrix": "A from-to matrix"}
        default = "matrix" if looks_like_matrix(top, table, known_names) else "list"
        is_matrix = dialogue.ask("layout", "The table is", options, default) == "matrix"
    likeliest = _first_full_row(top)[0] if is_matrix else _unknown_header(top) if found is None else found[0]
    options = {str(number): f"Row {number}: {_excerpt(row)}" for number, row in top}
    options |= {} if is_matrix else {"none": "There is no header"}
    answer = dialogue.ask("header", "The header is in", options, "none" if likeliest is None else str(likeliest))
    number = None if answer in (None, "none") else int(answer or 0)
    start = 0 if number is None else number - sheet.first_row + 1
    cells = sheet.rows[start - 1] if start else ()
    header = tuple("" if isinstance(cell, Unreadable) else text_of(cell) for cell in cells)
    body = [(at, row) for at, row in enumerate(sheet.rows[start:], start + sheet.first_row) if row]
    # Only a facility needs no figures, so only there could such a row be data.
    if header and body and table is not FACILITIES and _is_units_row(body[0][1]):
        (units_number, units), body = body[0], body[1:]
        header = tuple(f"{text} ({unit})" if (unit := _unit_at(units, at)) else text for at, text in enumerate(header))
        dialogue.tell(f"Row {units_number} is taken as part of the header.")
    return Layout(header, _without_footnotes(body, header, dialogue), is_matrix, sheet.coordinates is None)


def _is_units_row(row: Cells) -> bool:
    """Such as ",m,m,kg", or the rule under the header of a Markdown table."""
    return len(row) > 1 and all(isinstance(cell, str) and _UNIT.fullmatch(cell.strip()) for cell in row)


def _unit_at(row: Cells, at: int) -> str:
    return str(cell_at(row, at)).strip("()[]:- ")


def list_header(top: list[Numbered], table: Table) -> Numbered | None:
    """The first row that names the most columns. One familiar word is not enough in a table of several columns."""

    def score(row: Cells) -> float:
        ranks = named_fields(row, table).values()
        is_alone = len(ranks) == 1 and (_width(row) < widest or LAST_RANK in ranks)
        figures = sum(map(looks_numeric, row[:MOST_COLUMNS]))
        return 0 if is_alone or figures > 4 * len(ranks) - 4 else sum(1 - rank / 10 for rank in ranks)

    widest = max(_width(row) for _, row in top)
    best = max(top, key=lambda numbered: score(numbered[1]))
    # Rows of figures above it would be data, which must not vanish as if they were titles.
    hides_data = len(named_fields(best[1], table)) < 2 and best[0] > _first_full_row(top)[0]
    return best if score(best[1]) and not hides_data else None


def looks_like_matrix(top: list[Numbered], table: Table, known_names: Collection[str]) -> bool:
    found = list_header(top, table)
    if found and {"source", "target"} <= named_fields(found[1], table).keys():
        return False
    number, header = _first_full_row(top)
    body = [row for at, row in top if at > number]
    if not body or len(header) < 2:
        return False
    corner = min(_start(row) for row in body)
    if any(rank == 0 for rank in named_fields(header[corner + 1 :], table).values()):
        return False
    if looks_numeric(cell_at(header, corner)) or text_of(cell_at(header, corner)) in known_names:
        return False
    second = [cell for row in body if len(text_of(cell := cell_at(row, corner + 1))) > 1 or looks_numeric(cell)]
    if 2 * sum(map(looks_numeric, second)) < len(second):
        return False
    if found is None or found[0] != number:
        return True
    return not {*map(loosely, known_names)}.isdisjoint(loosely(text_of(cell)) for cell in header[corner + 1 :])


def _width(row: Cells) -> int:
    return sum(map(is_filled, row))


def _start(row: Cells) -> int:
    return next(at for at, cell in enumerate(row) if is_filled(cell))


def _first_full_row(top: list[Numbered]) -> Numbered:
    """Titles are shorter than the table. A matrix's header may lack its corner."""
    longest, widest = max(len(row) for _, row in top), max(_width(row) for _, row in top)
    full = (one for one in top if len(one[1]) == longest and _width(one[1]) >= widest - 1)
    return next(full, max(top, key=lambda one: _width(one[1])))


def _unknown_header(top: list[Numbered]) -> int | None:
    """A row of words above rows with figures is a header, even in an unknown language."""
    number, row = _first_full_row(top)
    figures_follow = any(looks_numeric(cell) for at, later in top if at > number for cell in later[:MOST_COLUMNS])
    return number if figures_follow and len(row) > 1 and not any(map(looks_numeric, row[:MOST_COLUMNS])) else None


def _without_footnotes(body: list[Numbered], header: tuple[str, ...], dialogue: Dialogue) -> list[Numbered]:
    """Lone lines of text after a gap below the table."""
    start = len(body)
    while start and _width(body[start - 1][1]) == 1 and len(body) - start < 10:
        start -= 1
    gaps = (at for at in range(max(start, 1), len(body)) if body[at][0] > body[at - 1][0] + 1)
    first = next(gaps, None)
    if first is None or start == 0 or _width(header) < 3 or len(text_of(body[first][1][-1]).split()) < 3:
        return body
    dialogue.tell(f"The text below the table is left out, from row {body[first][0]}: {_excerpt(body[first][1])}.")
    return body[:first]


def _excerpt(row: Cells) -> str:
    return quoted(", ".join(filter(None, map(text_of, row[:12]))))
