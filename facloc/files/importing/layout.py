"""Where the table lies in a sheet: below which titles and under which header."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from operator import itemgetter

from facloc.basics.words import listing, quoted
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Cells, ErrorCell, Sheet, Unreadable, cell_at, column_letters, is_filled, text_of
from facloc.files.headers import LAST_RANK, import_columns, is_known_header, parse_header, rank_of
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import closeness_letter, is_mark, is_no_route
from facloc.files.importing.numbers import UNITS, looks_numeric, rough_value
from facloc.scenario.columns import FACILITIES, Table

MOST_COLUMNS = 300
_UNIT = re.compile(
    rf"|[:-]+|[(\[][^\d]{{0,20}}[)\]]|{UNITS}|°|%|deg|units?|trips|(?:\w+ ?/ ?|per )(?:h|d|day|week|year)"
)
_SEARCHED_ROWS = 40
_SAMPLE_ROWS = 200

Numbered = tuple[int, Cells]


@dataclass(frozen=True)
class Layout:
    """`body` holds the filled rows under the header, each with the number that the user knows it by.

    `origins` names, for a column that was worked out, the one that it came from. `spent` columns went into it.
    """

    header: tuple[str, ...]
    body: list[Numbered]
    is_matrix: bool = False
    has_letters: bool = True
    origins: Mapping[int, int] = field(default_factory=dict)
    spent: frozenset[int] = frozenset()

    @property
    def width(self) -> int:
        return min(MOST_COLUMNS, max(map(len, [self.header, *(row for _, row in self.body[:_SAMPLE_ROWS])])))

    def heading(self, at: int) -> str:
        return str(cell_at(self.header, at))

    def cells(self, at: int) -> list[Cell]:
        return [cell_at(row, at) for _, row in self.body]

    def sample(self, at: int) -> list[str]:
        """The filled cells near the top of a column."""
        return [text for _, row in self.body[:_SAMPLE_ROWS] if (text := text_of(cell_at(row, at)))]

    def is_numeric(self, at: int) -> bool:
        """A formula without a result was meant to be a number, and must be refused as one."""
        column = (cell_at(row, at) for _, row in self.body[:_SAMPLE_ROWS])
        cells = list(islice((cell for cell in column if type(cell) is not str or not is_no_route(cell)), 20))
        return 2 * sum(isinstance(cell, ErrorCell) or looks_numeric(text_of(cell)) for cell in cells) > len(cells)

    def is_closeness(self, at: int) -> bool:
        return bool(self.sample(at)) and all(map(closeness_letter, self.sample(at)))

    def title(self, at: int) -> str:
        """A column as it is named in a message."""
        at = self.origins.get(at, at)
        header = " ".join(self.heading(at).split())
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
    titles = (cell for cell in row[:MOST_COLUMNS] if isinstance(cell, str) and any(map(str.isalpha, cell)))
    for header in set(map(parse_header, titles)):
        found = [(rank_of(header, table, column), column.field) for column in import_columns(table)]
        for rank, name in sorted(((rank, name) for rank, name in found if rank is not None), key=itemgetter(0))[:1]:
            ranks[name] = min(rank, ranks.get(name, rank))
    return ranks


def find_layout(
    sheet: Sheet, table: Table, dialogue: Dialogue, is_matrix: bool = False, header_row: int | None = None
) -> Layout:
    top = top_rows(sheet)
    found = list_header(top, table)
    likeliest = matrix_header(top)[0] if is_matrix else _unknown_header(top) if found is None else found[0]
    likeliest = likeliest if header_row is None else header_row
    options = {str(number): f"Row {number}: {excerpt(row)}" for number, row in top}
    options |= {} if is_matrix else {"none": "There is no header"}
    answer = dialogue.ask("header", "The header is in", options, "none" if likeliest is None else str(likeliest))
    number = None if answer in (None, "none") else int(answer or 0)
    start = 0 if number is None else number - sheet.first_row + 1
    cells = sheet.rows[start - 1] if start else ()
    if above := [
        (at, row) for at, row in top if at < (number or 0) and width_of(row) > 1 and re.search(r"\d", excerpt(row))
    ]:
        dialogue.warn(
            f"Not used, being above the header: row {listing(f'{at} ({excerpt(row)})' for at, row in above)}."
        )
    header = tuple("" if isinstance(cell, Unreadable) else text_of(cell) for cell in cells)
    body = [(at, row) for at, row in enumerate(sheet.rows[start:], start + sheet.first_row) if row]
    if header and not is_matrix:
        header, body = _with_other_line(header, [row for at, row in top if at + 1 == number], body, table, dialogue)
    if header and body and not is_matrix and _is_units_row(units := _unmerged(body[0][1], header), table):
        units_number, body = body[0][0], body[1:]
        header = tuple(f"{text} ({unit})" if (unit := _unit_at(units, at)) else text for at, text in enumerate(header))
        dialogue.tell(f"Row {units_number} is taken as part of the header.")
    return Layout(header, _without_footnotes(body, header, dialogue), is_matrix, sheet.coordinates is None)


def _with_other_line(
    header: tuple[str, ...], above: list[Cells], body: list[Numbered], table: Table, dialogue: Dialogue
) -> tuple[tuple[str, ...], list[Numbered]]:
    """A header may have two lines, such as Position over x and y, with gaps in each."""
    below = [(header, row, body[1:]) for _, row in body[:1] if not is_filled(row[0])]
    for upper, lower, rest in [*below, *((row, header, body) for row in above if width_of(row) > 1)]:
        both = tuple(text_of(second) or text_of(first) for first, second in zip_longest(upper, lower, fillvalue=""))
        if not has_figures([*upper, *lower]) and len(named_fields(both, table)) > len(named_fields(header, table)):
            dialogue.tell("The header has two lines.")
            return both, rest
    return header, body


def _unmerged(row: Cells, header: tuple[str, ...]) -> Cells:
    """A header that is merged down repeats itself in the row of units."""
    return ["" if cell == cell_at(header, at) else cell for at, cell in enumerate(row)]


def _is_units_row(row: Cells, table: Table) -> bool:
    """Such as ",m,m,kg", or the rule under the header of a Markdown table."""
    # A facility needs no figures, so there a row with a name is data.
    if table is FACILITIES and is_filled(row[0]) and not all("---" in str(cell) for cell in row if cell):
        return False
    return len(row) > 1 and all(isinstance(cell, str) and _UNIT.fullmatch(cell.strip()) for cell in row)


def _unit_at(row: Cells, at: int) -> str:
    return str(cell_at(row, at)).strip("()[]:- ")


def list_header(top: list[Numbered], table: Table) -> Numbered | None:
    """The first row that names the most columns. One familiar word is not enough in a table of several columns."""

    def score(row: Cells) -> float:
        if not (ranks := named_fields(row, table).values()):
            return 0
        is_alone = len(ranks) == 1 and (width_of(row) < widest or LAST_RANK in ranks)
        figures = sum(map(looks_numeric, row[:MOST_COLUMNS]))
        return 0 if is_alone or figures > 4 * len(ranks) - 4 else sum(1 - rank / 10 for rank in ranks)

    widest = max(width_of(row) for _, row in top)
    best = max(top, key=lambda numbered: score(numbered[1]))
    # Rows of figures above it would be data, which must not vanish as if they were titles.
    hides_data = len(named_fields(best[1], table)) < 2 and best[0] > _first_full_row(top)[0]
    return best if score(best[1]) and not hides_data else None


def matrix_header(top: list[Numbered]) -> Numbered:
    """The row that repeats the names down the side, or else the first full one."""
    labels = [loosely(text_of(row[start_of(row)])) for _, row in top]
    for at, (number, row) in enumerate(top[:10]):
        across = {loosely(text_of(cell)) for cell in row[1:]} - {""}
        below = labels[at + 1 :]
        if not rough_value(row[0]) and len(across.intersection(below)) > max(1, min(len(across), len(below)) / 2):
            return number, row
    return _first_full_row(top)


def has_figures(row: Cells) -> bool:
    return any(map(looks_numeric, row[:MOST_COLUMNS]))


def names_columns(row: Cells) -> bool:
    known = sum(isinstance(cell, str) and is_known_header(cell) for cell in row[:MOST_COLUMNS])
    return known > max(1, (width_of(row) - 1) / 2) and not has_figures(row)


def width_of(row: Cells) -> int:
    return sum(map(is_filled, row))


def start_of(row: Cells) -> int:
    return next((at for at, cell in enumerate(row) if is_filled(cell)), 0)


def _first_full_row(top: list[Numbered]) -> Numbered:
    """Titles are shorter than the table. A matrix's header may lack its corner."""
    longest, widest = max(len(row) for _, row in top), max(width_of(row) for _, row in top)
    full = (one for one in top if len(one[1]) == longest and width_of(one[1]) >= widest - 1)
    return next(full, max(top, key=lambda one: width_of(one[1])))


def _unknown_header(top: list[Numbered]) -> int | None:
    """A row of words above rows with figures is a header, even in an unknown language."""
    number, row = _first_full_row(top)
    figures_follow = any(has_figures(later) or closeness_letter(later[-1]) for at, later in top if at > number)
    if sum(is_known_header(text_of(cell)) for cell in row[:MOST_COLUMNS]) * 2 > width_of(row):
        return number
    return number if figures_follow and len(row) > 1 and not has_figures(row) and not is_mark(row[-1]) else None


def _without_footnotes(body: list[Numbered], header: tuple[str, ...], dialogue: Dialogue) -> list[Numbered]:
    """Lone lines of text after a gap below the table."""
    start = len(body)
    while start and width_of(body[start - 1][1]) == 1 and len(body) - start < 10:
        start -= 1
    gaps = (at for at in range(max(start, 1), len(body)) if body[at][0] > body[at - 1][0] + 1)
    first = next(gaps, None)
    if first is None or start == 0 or width_of(header) < 3 or len(text_of(body[first][1][-1]).split()) < 3:
        return body
    dialogue.warn(f"The text below the table is left out, from row {body[first][0]}: {excerpt(body[first][1])}.")
    return body[:first]


def excerpt(row: Cells) -> str:
    return quoted(", ".join(filter(None, map(text_of, row[:12]))))
