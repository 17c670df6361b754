"""Flows or distances as a from-to matrix: one name down the side, the other along the top."""

import re
from collections.abc import Collection

from facloc.basics import limits
from facloc.basics.words import count, quoted
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Sheet, Unreadable, cell_at, is_filled, text_of
from facloc.files.importing.cells import NO_VALUE, NumberColumn, number_columns, text_column
from facloc.files.importing.layout import TOTAL, Layout
from facloc.files.importing.numbers import looks_numeric
from facloc.files.importing.table_text import TableText
from facloc.scenario.columns import FLOWS, Table

# Charts cross out their diagonal.
_BLANKS = NO_VALUE | {"", "x", "×", "--", "."}
_MOST_COLUMNS = limits.EXISTING + limits.FACILITIES + 10
_ZERO = re.compile(r"0([.,]0*)?")


def read_matrix(
    sheet: Sheet, layout: Layout, table: Table, known_names: Collection[str], dialogue: Dialogue
) -> TableText:
    read, is_flows = TableText(table, sheet.name), table is FLOWS
    side = min((next(at for at, cell in enumerate(row) if is_filled(cell)) for _, row in layout.body), default=0)
    width = max((len(row) for _, row in layout.body), default=0)
    if max(width, len(layout.header)) > _MOST_COLUMNS:
        raise ScenarioError(Fault(f"has more than {_MOST_COLUMNS:,} columns, which is the limit.", sheet.name))
    titles = [layout.title(at) for at in range(width)]
    sources: list[Cell] = []
    targets: list[Cell] = []
    values: list[Cell] = []

    def is_total(name: str) -> bool:
        if found := bool(TOTAL.fullmatch(name)) and name not in known_names:
            dialogue.tell("The totals are left out.")
        return found

    skipped = {at for at, name in enumerate(layout.header) if is_total(name)}
    skipped |= {at for at in range(side + 1, len(titles)) if _is_remarks(layout, at, known_names, dialogue)}
    for number, row in layout.body:
        if is_total(source := text_of(row[side])):
            continue
        for at, cell in enumerate(row[side + 1 :], side + 1):
            if at in skipped or text_of(cell).casefold() in _BLANKS or (is_flows and _ZERO.fullmatch(text_of(cell))):
                continue
            if is_flows and source == cell_at(layout.header, at):
                dialogue.tell("Traffic from an item to itself covers no distance, so the diagonal is left out.")
                continue
            sources.append(row[side])
            targets.append(cell_at(layout.header, at))
            values.append(cell)
            read.row_numbers.append(number)
            read.matrix_headers.append(titles[at])
        if len(values) > table.most_rows:
            raise ScenarioError(Fault(f"has more than {table.most_rows:,} pairs, which is the limit.", sheet.name))
    amount = table.columns[2]
    columns = {"source": text_column(table["source"], sources), "target": text_column(table["target"], targets)}
    columns |= number_columns({amount.field: NumberColumn(amount, "the matrix", values)}, sheet, dialogue)
    spreads = columns[amount.field].spreads
    texts = [column.texts for column in columns.values()]
    if is_flows:
        texts.append([spreads.get(at, "") for at in range(len(values))])
    else:
        columns[amount.field].causes |= dict.fromkeys(spreads, "a distance cannot have a give or take.")
    read.rows = list(zip(*texts, strict=True))
    for field, column in columns.items():
        for at, cause in column.causes.items():
            read.refuse(at, field, cause)
    _refuse_unnamed_and_repeated(read)
    if is_flows and not read.faults:
        _settle_both_ways(read, dialogue)
    return read


def _is_remarks(layout: Layout, at: int, known_names: Collection[str], dialogue: Dialogue) -> bool:
    if cell_at(layout.header, at) in known_names:
        return False
    cells = [cell for _, row in layout.body[:50] if text_of(cell := cell_at(row, at)).casefold() not in _BLANKS]
    if found := bool(cells) and not any(isinstance(cell, Unreadable) or looks_numeric(cell) for cell in cells):
        dialogue.tell(f"Not used, because it holds no numbers: {layout.title(at)}.")
    return found


def _refuse_unnamed_and_repeated(read: TableText) -> None:
    seen = set()
    for at, (source, target, *_) in enumerate(read.rows):
        if not source or not target:
            cause = "this value's column has no name." if source else "this value's row has no name."
            read.refuse(at, "target" if source else "source", cause)
        elif (source, target) in seen:
            read.refuse(at, None, f"{quoted(source)} to {quoted(target)} is in the matrix twice.")
        seen.add((source, target))


def _settle_both_ways(read: TableText, dialogue: Dialogue) -> None:
    """Flows add up in both directions, but a mirrored chart may be saying the same thing twice."""
    places = {(source, target): at for at, (source, target, *_) in enumerate(read.rows)}
    mirrors = {at: first for (source, target), at in places.items() if (first := places.get((target, source), at)) < at}
    if not mirrors:
        return
    if any(read.rows[at][2:] != read.rows[first][2:] for at, first in mirrors.items()):
        dialogue.tell(f"The two directions add up, for {count(len(mirrors), 'pair')}.")
        return
    source, target, trips, _ = read.rows[next(iter(mirrors))]
    options = {"once": f"{trips} in all: count each pair once", "add": f"{trips} each way: add the two up"}
    text = f"The matrix is the same in both directions. How much runs between {quoted(source)} and {quoted(target)}?"
    if dialogue.ask("both_ways", text, options) == "once":
        read.keep([at for at in range(len(read.rows)) if at not in mirrors])
