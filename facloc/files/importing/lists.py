"""A sheet with one row for each row of the table."""

from dataclasses import replace

from facloc.basics.words import count, listing
from facloc.editing.cell_text import number_text
from facloc.errors import Fault, ScenarioError
from facloc.files import vocabulary
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, cell_at, column_letters, is_filled, text_of
from facloc.files.headers import METRES, import_columns, parse_header
from facloc.files.importing.amounts import repeated_ratings, unmarked
from facloc.files.importing.cells import (
    ColumnText,
    NumberColumn,
    converted,
    is_length,
    largest,
    number_columns,
    text_column,
    tidy,
    unit_beside,
)
from facloc.files.importing.layout import Layout
from facloc.files.importing.marks import flag_value, is_flag, is_ruled_out
from facloc.files.importing.matching import match_columns, unused_columns
from facloc.files.importing.numbers import rough_value
from facloc.files.importing.places import with_positions, with_sizes, with_spreads
from facloc.files.importing.table_text import POSITION_FIELDS, Context, TableText
from facloc.files.importing.totals import without_total_rows
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS, REGIONS, SUPPLIERS, Column, Table

_AT_A_PLACE = (EXISTING, REGIONS, FACILITIES, SUPPLIERS)
# Totals and repeated headers do not count towards a table's limit.
_SPARE_ROWS = 1_000


def read_list(sheet: Sheet, layout: Layout, table: Table, context: Context, dialogue: Dialogue) -> TableText | None:
    """None while a question about the columns is open."""
    if len(layout.body) > table.most_rows + _SPARE_ROWS:
        raise _too_long(layout, table, sheet)
    overflowing = _overflowing(sheet, layout)
    layout = replace(layout, body=[(number, row) for number, row in layout.body if row != layout.header])
    layout, matches = with_positions(layout, table, context, dialogue) if table in _AT_A_PLACE else (layout, {})
    layout = with_sizes(layout) if table in (EXISTING, FACILITIES) else layout
    layout = with_spreads(layout)
    matched = match_columns(layout, table, context, dialogue)
    if dialogue.unanswered:
        return None
    layout = without_total_rows(_rows_in_use(layout, matched), matched, dialogue)
    if len(layout.body) > table.most_rows:
        raise _too_long(layout, table, sheet)
    read = TableText(table, sheet.name, coordinates=sheet.coordinates, matches=matches)
    read.row_numbers = [number for number, _ in layout.body]
    read.headers = {field: layout.title(at) for field, at in matched.items()}
    read.unused = unused_columns(layout, matched.values())
    read.keys = _keys(layout, matched) if table in _AT_A_PLACE else {}
    read.staying = _staying(layout, read.unused) if table is EXISTING else {}
    headers = {field: parse_header(layout.heading(at)) for field, at in matched.items()}
    columns = _columns(sheet, layout, table, matched, dialogue)
    positions = [field for field in columns if field in (*POSITION_FIELDS, "today_x", "today_y")]
    if positions and all(headers[field].is_in_degrees or columns[field].unit == "deg" for field in positions):
        read.coordinates = read.coordinates or "geographic"
    units = {field: columns[field].unit or headers[field].unit for field in columns}
    _resolve_shares(table, columns, {field for field, header in headers.items() if header.is_per_cent})
    _spread_out(read, columns, units)
    _unify_units(read, columns, units, dialogue)
    if table is REGIONS:
        _complete_rectangles(read, columns, dialogue)
        _settle_status(read, layout, matched, columns, dialogue)
    blank = ColumnText([""] * len(layout.body))
    read.rows = list(zip(*(columns.get(column.field, blank).texts for column in table.columns), strict=True))
    for at, number in enumerate(read.row_numbers if overflowing else ()):
        if number in overflowing:
            read.refuse(at, None, overflowing[number])
    for field, column in columns.items():
        for at, cause in column.causes.items():
            read.refuse(at, field, cause)
    _tell_of_defaults(read, columns, dialogue)
    return read


def _too_long(layout: Layout, table: Table, sheet: Sheet) -> ScenarioError:
    return ScenarioError(Fault(f"has {len(layout.body):,} rows; the limit is {table.most_rows:,}.", sheet.name))


def _rows_in_use(layout: Layout, matched: dict[str, int]) -> Layout:
    """Without the rows that have something only in unused columns."""
    used = list(matched.values())
    return replace(layout, body=[one for one in layout.body if any(is_filled(cell_at(one[1], at)) for at in used)])


def _keys(layout: Layout, matched: dict[str, int]) -> dict[str, dict[int, str]]:
    """The columns that tell the rows apart, such as a customer number."""
    keys = {}
    for at in range(layout.width):
        if at not in matched.values() and len(set(sample := layout.sample(at))) == len(sample) > 0:
            keys[layout.heading(at) or f"column {column_letters(at)}"] = {
                number: text_of(cell_at(row, at)) for number, row in layout.body
            }
    return keys


def _staying(layout: Layout, unused: list[str]) -> dict[str, set[int]]:
    for at in range(layout.width):
        header = parse_header(heading := layout.heading(at))
        stays, moves = header.mentions(vocabulary.IMMOVABLE), header.mentions(vocabulary.MOVABLE)
        if heading in unused and stays != moves:
            cells = {number: text_of(cell_at(row, at)) or "no" for number, row in layout.body}
            if all(is_flag("may_turn", text) for text in set(cells.values())):
                return {heading: {number for number, text in cells.items() if flag_value("may_turn", text) == stays}}
    return {}


def _columns(
    sheet: Sheet, layout: Layout, table: Table, matched: dict[str, int], dialogue: Dialogue
) -> dict[str, ColumnText]:
    texts, numbers, marks = {}, {}, dict[int, str]()
    for column in import_columns(table):
        if (at := matched.get(column.field)) is not None:
            cells = layout.cells(at)
            if "source" in matched and column is table.columns[2]:
                cells, marks = unmarked(table, cells, dialogue)
            if column.is_numeric:
                is_angle = column.kind == "number" and parse_header(layout.heading(at)).is_in_degrees
                numbers[column.field] = NumberColumn(column, layout.title(at), cells, is_angle)
            else:
                texts[column.field] = text_column(column, cells)
    marks |= repeated_ratings(layout, matched) if table is FLOWS else {}
    columns = texts | number_columns(numbers, sheet, dialogue)
    for at, mark in marks.items():
        columns[table.columns[2].field].texts[at] = mark
    return columns


def _overflowing(sheet: Sheet, layout: Layout) -> dict[int, str]:
    """An unquoted separator inside a cell pushes the rest of its row into the wrong columns."""
    if sheet.separator in (None, "\t") or not layout.header:
        return {}
    # Spreadsheet programs pad every row to one width, so a row sticks out only if something went wrong.
    width = max(len(layout.header), sheet.padded_width)
    advice = f'Put quotation marks round any cell that holds "{sheet.separator}".'
    return {at: f"has {len(row)} cells under {width} headers. {advice}" for at, row in layout.body if len(row) > width}


def _resolve_shares(table: Table, columns: dict[str, ColumnText], per_cent: set[str]) -> None:
    """A give or take in per cent, by its cell or by its header, is that share of the value beside it."""
    for column in table.columns:
        if column.spread_of not in (None, "polygon") and (spreads := columns.get(column.field)):
            values = columns.get(column.spread_of or "", ColumnText([""] * len(spreads.texts))).texts
            for at, text in enumerate(spreads.texts):
                if text and (at in spreads.shares or column.field in per_cent):
                    share = float(text) / (1 if at in spreads.shares else 100)
                    value = rough_value(values[at] or "1") or 0
                    spreads.texts[at] = number_text(tidy(share * abs(value)))


def _settle_status(
    read: TableText, layout: Layout, matched: dict[str, int], columns: dict[str, ColumnText], dialogue: Dialogue
) -> None:
    if "required" not in matched:
        return
    title, rows = layout.title(matched["required"]), read.row_numbers
    if closed := [at for at, cell in enumerate(layout.cells(matched["required"])) if is_ruled_out(text_of(cell))]:
        slots = columns.setdefault("slots", ColumnText([""] * len(rows)))
        for at in closed:
            slots.texts[at] = "0"
        dialogue.warn(f"Not used, because {title} rules them out: row {listing(str(rows[at]) for at in closed)}.")
    if required := [str(rows[at]) for at, text in enumerate(columns["required"].texts) if text]:
        dialogue.tell(f"By {title}, a facility must stand at {count(len(required), 'site')}: row {listing(required)}.")


def _spread_out(read: TableText, columns: dict[str, ColumnText], units: dict[str, str]) -> None:
    """Move the second half of "12 ± 0.5" to its own column."""
    spread_fields = {column.spread_of: column.field for column in read.table.columns}
    for field, column in list(columns.items()):
        if not column.spreads:
            continue
        if field not in spread_fields:
            column.causes |= dict.fromkeys(column.spreads, "this column cannot have a give or take.")
            continue
        target = columns.setdefault(spread_fields[field], ColumnText([""] * len(column.texts)))
        units.setdefault(spread_fields[field], units[field])
        for at, spread in column.spreads.items():
            if target.texts[at] not in ("", spread):
                column.causes[at] = "has a give or take both here and in a column of its own. Keep one."
            target.texts[at] = spread


def _unify_units(read: TableText, columns: dict[str, ColumnText], units: dict[str, str], dialogue: Dialogue) -> None:
    lengths: list[Column] = [one for one in import_columns(read.table) if is_length(one) and one.field in columns]
    if read.coordinates == "geographic":
        return
    units = {column.field: units[column.field] or units.get(column.spread_of or "", "") for column in lengths}
    marked, bare = ([field for field, unit in units.items() if (unit in METRES) == wanted] for wanted in (True, False))
    if marked and bare:
        own, others = (largest(text for field in fields for text in columns[field].texts) for fields in (marked, bare))
        read.unit, read.coordinates = unit_beside(units[marked[0]], own, others, dialogue), "plane"
    for column in lengths:
        unit = units[column.field]
        if unit in METRES and unit != (first := read.unit or unit):
            texts = [converted(column, text, unit, first) for text in columns[column.field].texts]
            columns[column.field] = replace(columns[column.field], texts=texts)
            dialogue.tell(f"{column.label} is converted from {unit} to {first}.")
        elif unit in METRES:
            read.unit, read.coordinates = unit, "plane"


def _complete_rectangles(read: TableText, columns: dict[str, ColumnText], dialogue: Dialogue) -> None:
    """Areas given as a position, perhaps with a width and a depth."""
    if columns.keys() & {"x_max", "y_max"} or not columns.keys() >= {"x_min", "y_min"}:
        return
    rows = len(read.row_numbers)
    sizes = [columns.get(field, ColumnText([""] * rows)).texts for field in ("width", "depth")]
    for axis in "xy":
        if f"{axis}_min_spread" in columns:
            columns.setdefault(f"{axis}_max_spread", ColumnText(columns[f"{axis}_min_spread"].texts))
    if not any(map(any, sizes)):
        return
    options = {"centre": "Its centre", "corner": "Its lower left corner"}
    before = 0.5 if dialogue.ask("anchor", "Which point of each area do x and y give?", options) == "centre" else 0.0
    for axis, lengths in zip("xy", sizes, strict=True):
        low, high = columns[f"{axis}_min"], columns.setdefault(f"{axis}_max", ColumnText([""] * rows))
        for at, (text, length) in enumerate(zip(low.texts, lengths, strict=True)):
            if text:
                sides = (float(text) + share * float(length or 0) for share in (-before, 1 - before))
                low.texts[at], high.texts[at] = (number_text(tidy(side)) for side in sides)


def _tell_of_defaults(read: TableText, columns: dict[str, ColumnText], dialogue: Dialogue) -> None:
    if read.table is EXISTING and "weight" in columns:
        weights = columns["weight"]
        empty = [
            str(read.row_numbers[at]) for at, text in enumerate(weights.texts) if not text and at not in weights.causes
        ]
        if 0 < len(empty) < len(weights.texts):
            dialogue.warn(f"An empty weight counts as 1, in {count(len(empty), 'row')}: {listing(empty)}.")
