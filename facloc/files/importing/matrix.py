"""Pairs as a from-to matrix: one name down the side, the other along the top."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from facloc.basics import limits
from facloc.basics.words import count, listing, number, quoted
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Sheet, Unreadable, cell_at, is_filled, text_of
from facloc.files.headers import parse_header, spellings_of
from facloc.files.importing.amounts import CLOSENESS, unmarked
from facloc.files.importing.cells import NumberColumn, number_columns, text_column
from facloc.files.importing.layout import Layout, start_of
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import BLANKS, CROSSES, is_mark, is_no_route
from facloc.files.importing.numbers import looks_numeric, rough_value
from facloc.files.importing.table_text import NOTHING, Context, TableText
from facloc.files.importing.totals import total_lines
from facloc.files.vocabulary import LATITUDES, LONGITUDES
from facloc.scenario.columns import DISTANCES, FLOWS, Table

_MOST_COLUMNS = limits.EXISTING + limits.FACILITIES + 10
_ZERO = re.compile(r"0([.,]0*)?")
_MARGINS = f"x y width depth length calls orders households people residents {LONGITUDES} {LATITUDES}"
_FIGURES = (("existing", "weight"), ("existing", "demand"), ("regions", "capacity"), ("regions", "fixed_cost"))


class _Entry(NamedTuple):
    """`value` is None for a pair that is listed only so that its names are not lost."""

    row: int
    column: int
    source: Cell
    value: Cell | None


def read_matrix(sheet: Sheet, layout: Layout, table: Table, context: Context, dialogue: Dialogue) -> TableText:
    width = max(len(layout.header), *(len(row) for _, row in layout.body), 0)
    if width > _MOST_COLUMNS:
        raise ScenarioError(Fault(f"has more than {_MOST_COLUMNS:,} columns, which is the limit.", sheet.name))
    # Counted before any cell is read. Names, sums and the diagonal take up a few lines.
    is_pair = is_filled if table is DISTANCES else _is_traffic
    if sum(sum(map(is_pair, row)) for _, row in layout.body) > table.most_rows + 4 * (len(layout.body) + width):
        raise ScenarioError(Fault(f"has more than {table.most_rows:,} pairs, which is the limit.", sheet.name))
    entries = list(_entries(layout, table, width, context, dialogue))
    entries = _without_filled_half(entries, layout, table, dialogue)
    entries = _without_barred_diagonal(entries, layout, dialogue) if table is DISTANCES else entries
    read = _as_text(entries, sheet, layout, table, dialogue)
    _refuse_unnamed_and_repeated(read)
    if not read.faults and table is FLOWS:
        _settle_both_ways(read, dialogue)
    return read


def _is_traffic(cell: Cell) -> bool:
    return bool(cell.strip("0.,-– ") if isinstance(cell, str) else cell)


def _entries(layout: Layout, table: Table, width: int, context: Context, dialogue: Dialogue) -> Iterator[_Entry]:
    side = min((start_of(row) for _, row in layout.body), default=0)
    total_rows, total_columns = total_lines(layout, side, context.names, dialogue)
    body = [one for at, one in enumerate(layout.body) if at not in total_rows]
    down = {loosely(text_of(row[side])) for _, row in body}
    across = {at: loosely(layout.heading(at)) for at in range(side + 1, width) if at not in total_columns}
    if margins := [at for at in across if across[at] not in down and _is_margin(layout, at, context)]:
        dialogue.warn(f"Not used as part of the matrix: {listing(map(layout.title, margins))}.")
    across = {at: name for at, name in across.items() if at not in margins}
    unseen = {at for at, name in across.items() if name}
    _warn_of_one_sided([text_of(row[side]) for _, row in body], [*map(layout.heading, across)], context, dialogue)
    for row_number, row in body:
        source, is_seen = loosely(text_of(row[side])), False
        for at, target in across.items():
            cell = cell_at(row, at)
            text = text_of(cell).casefold()
            is_blank = text in BLANKS or (table is not DISTANCES and bool(_ZERO.fullmatch(text)))
            if source == target != "" and table is DISTANCES:
                cell = 0.0 if is_no_route(cell) else cell
            elif source == target != "":
                if not is_blank and looks_numeric(cell):
                    dialogue.warn("Traffic from an item to itself covers no distance, so the diagonal is not used.")
                continue
            elif is_blank:
                # An item without a single value is still an item, unless it is just a line of text.
                is_item = source and target and (len(row) > side + 1 or source in across.values())
                if not is_item or (is_seen and at not in unseen):
                    continue
                is_seen = True
                unseen.discard(at)
                yield _Entry(row_number, at, row[side], None)
                continue
            is_seen = True
            unseen.discard(at)
            yield _Entry(row_number, at, row[side], cell)


def _warn_of_one_sided(down: list[str], across: list[str], context: Context, dialogue: Dialogue) -> None:
    """A line beyond a square of the same names may be a dock that only receives, or may be no item at all."""
    short, long = sorted((down, across), key=len)
    extra = listing(quoted(name) for name in long[len(short) :] if name and name not in context.names)
    if extra and len(short) > 2 and long[: len(short)] == short:
        dialogue.warn(f"Named on only one side of the matrix, but read like the rest: {extra}.")


def is_margin_header(text: str) -> bool:
    header = parse_header(text)
    ranks = (spellings_of(*column).get(spelling, 2) for column in _FIGURES for spelling in header.spellings)
    return header.is_one_of(_MARGINS) or min(ranks) < 2


def _is_margin(layout: Layout, at: int, context: Context) -> bool:
    """Remarks, or figures about each row's item."""
    if layout.heading(at) in context.names:
        return False
    if layout.heading(at) not in ("X", "Y") and is_margin_header(layout.heading(at)):
        return True
    cells = [cell for _, row in layout.body[:50] if text_of(cell := cell_at(row, at)).casefold() not in BLANKS]
    return bool(cells) and not any(
        isinstance(cell, Unreadable) or looks_numeric(cell) or is_mark(cell) for cell in cells
    )


def _without_filled_half(entries: list[_Entry], layout: Layout, table: Table, dialogue: Dialogue) -> list[_Entry]:
    """A chart that gives each pair once may fill its other half with crosses or, for distances, with zeros."""
    fillers = {"0", "0.0", "0,0", "0.00", "0,00"} if table is DISTANCES else CROSSES
    order = {name: at for at, name in enumerate(layout.header)}
    square = [entry for entry in entries if order.get(text_of(entry.source), entry.column) != entry.column]
    crosses = [entry for entry in square if entry.value is not None and text_of(entry.value).casefold() in fillers]
    items = len({text_of(entry.source) for entry in square} | {layout.heading(entry.column) for entry in square})
    halves = {order[text_of(entry.source)] < entry.column for entry in crosses}
    if items < 3 or len(halves) != 1 or len(crosses) != items * (items - 1) // 2:
        return entries
    dialogue.tell(f"Half of the chart is filled with {quoted(text_of(crosses[0].value or 0.0))}, and is read as empty.")
    crossed = set(crosses)
    return [entry._replace(value=None) if entry in crossed else entry for entry in entries]


def _without_barred_diagonal(entries: list[_Entry], layout: Layout, dialogue: Dialogue) -> list[_Entry]:
    """Tables made for planning tours bar the way from a place to itself with one huge number."""
    diagonal = {entry for entry in entries if text_of(entry.source) == layout.heading(entry.column)}
    values = {rough_value(entry.value or 0.0) for entry in diagonal}
    if len(diagonal) < 2 or len(values) > 1 or not (bar := values.pop()):
        return entries
    if any((rough_value(entry.value or 0.0) or 0) > bar for entry in entries):
        return entries
    dialogue.warn(f"The diagonal holds {number(bar)} throughout, which no other distance is above. It is read as 0.")
    return [entry._replace(value=0.0) if entry in diagonal else entry for entry in entries]


def _as_text(entries: list[_Entry], sheet: Sheet, layout: Layout, table: Table, dialogue: Dialogue) -> TableText:
    read, amount = TableText(table, sheet.name), table.columns[2]
    titles = {at: layout.title(at) for at in {entry.column for entry in entries}}
    read.row_numbers = [entry.row for entry in entries]
    read.matrix_headers = [titles[entry.column] for entry in entries]
    cells, marks = unmarked(table, ["" if entry.value is None else entry.value for entry in entries], dialogue)
    marks |= {at: NOTHING for at, entry in enumerate(entries) if entry.value is None}
    columns = {
        "source": text_column(table["source"], [entry.source for entry in entries]),
        "target": text_column(table["target"], [layout.heading(entry.column) for entry in entries]),
        **number_columns({amount.field: NumberColumn(amount, "the matrix", cells)}, sheet, dialogue),
    }
    amounts = columns[amount.field]
    amounts.texts = [marks.get(at, text) for at, text in enumerate(amounts.texts)]
    texts = [column.texts for column in columns.values()]
    if table is FLOWS:
        texts.append([amounts.spreads.get(at, "") for at in range(len(entries))])
    else:
        amounts.causes |= dict.fromkeys(amounts.spreads, f"a {amount.field} cannot have a give or take.")
    read.rows = list(zip(*texts, strict=True))
    for field, column in columns.items():
        for at, cause in column.causes.items():
            read.refuse(at, field, cause)
    return read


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
    places = {row[:2]: at for at, row in enumerate(read.rows) if row[2] != NOTHING}
    mirrors = {at: first for (source, target), at in places.items() if (first := places.get((target, source), at)) < at}
    if not mirrors:
        return
    unlike = {at for at, first in mirrors.items() if read.rows[at][2:] != read.rows[first][2:]}
    # Closeness has no direction, and neither has keeping apart.
    if dialogue.questions.keys() & CLOSENESS or not any(looks_numeric(read.rows[at][2]) for at in mirrors):
        if shown := listing((" and ".join(read.rows[at][:2]) for at in sorted(unlike)), 4, "and also"):
            dialogue.warn(f"Rated differently in the two directions, so both ratings count: {shown}.")
        read.keep([at for at in range(len(read.rows)) if at not in mirrors or at in unlike])
        return
    if unlike:
        dialogue.tell(f"The two directions add up, for {count(len(mirrors), 'pair')}.")
        return
    source, target, trips, _ = read.rows[next(iter(mirrors))]
    options = {"once": f"{trips} in all: count each pair once", "add": f"{trips} each way: add the two up"}
    text = f"The matrix is the same in both directions. How much runs between {quoted(source)} and {quoted(target)}?"
    if dialogue.ask("both_ways", text, options) == "once":
        read.keep([at for at in range(len(read.rows)) if at not in mirrors])
