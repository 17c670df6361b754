"""What tells a matrix from a list, judged by the rows at its top."""

from collections.abc import Collection

from facloc.files.grid import Cell, Unreadable, cell_at, text_of
from facloc.files.headers import parse_header
from facloc.files.importing.layout import MOST_COLUMNS, Numbered, list_header, matrix_header, named_fields, start_of
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import is_mark
from facloc.files.importing.numbers import looks_numeric, rough_value
from facloc.scenario.columns import Table

_SAMPLED_COLUMNS = 40


def matrix_names(top: list[Numbered]) -> tuple[list[str], list[str]]:
    """The names down the side and along the top, if the table were a matrix."""
    number, header = matrix_header(top)
    body = [row for at, row in top if at > number]
    corner = min(map(start_of, body), default=0)
    side = [text for row in body if (text := text_of(row[corner]))]
    return side, [text for cell in header[corner + 1 :] if (text := text_of(cell))]


def is_square(top: list[Numbered]) -> bool:
    side, across = ({*map(loosely, names)} for names in matrix_names(top))
    if len(side & across) <= max(1, min(len(side), len(across)) / 2):
        return False
    # Routings may repeat their header down the side too, as parts 1, 2, 3 with steps 1, 2, 3 do. But they hold names.
    number, header = matrix_header(top)
    columns = [at for at, cell in enumerate(header[:MOST_COLUMNS]) if loosely(text_of(cell)) in side]
    body = [row for at, row in top if at > number]
    worded = sum(not all(is_value(cell_at(row, at)) for row in body) for at in columns[:_SAMPLED_COLUMNS])
    is_of_parts = parse_header(text_of(header[0])).is_one_of("part product job teil produkt")
    return not is_of_parts and (2 * worded <= len(columns[:_SAMPLED_COLUMNS]) or worded < 2)


def is_value(cell: Cell) -> bool:
    """What a chart may hold."""
    return looks_numeric(cell) or is_mark(cell) or isinstance(cell, Unreadable)


def looks_like_matrix(top: list[Numbered], table: Table, known_names: Collection[str]) -> bool:
    number, header = matrix_header(top)
    body = [row for at, row in top if at > number]
    if not body or len(header) < 2:
        return False
    corner = min(map(start_of, body))
    if looks_numeric(cell_at(header, corner)) and cell_at(header, corner) not in (0, "0"):
        return False
    second = [cell for row in body if not is_mark(cell := cell_at(row, corner + 1))]
    if 2 * sum(map(looks_numeric, second)) < len(second) or text_of(cell_at(header, corner)) in known_names:
        return False
    found = list_header(top, table)
    named = named_fields(found[1], table) if found else {}
    if {"source", "target", table.columns[2].field} <= named.keys():
        return is_square(top) and max(named.values()) > 1
    if is_square(top) or not {*map(loosely, known_names)}.isdisjoint(map(loosely, matrix_names(top)[1])):
        return True
    return not {"source", "target"} <= named.keys() and 0 not in named_fields(header[corner + 1 :], table).values()


def is_full(top: list[Numbered]) -> bool:
    """Every place lies some way from every other, but few machines trade with all the rest."""
    number, _ = matrix_header(top)
    rows = [row[start_of(row) + 1 :] for at, row in top if at > number]
    return all(sum(not rough_value(cell) for cell in row) <= 1 and len(row) >= len(rows) - 1 for row in rows)
