"""A sheet with one row for each row of the table."""

from collections.abc import Collection
from dataclasses import replace

from facloc.basics.words import count, listing
from facloc.editing.cell_text import number_text
from facloc.editing.edits import fresh_names
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, cell_at, is_filled, text_of
from facloc.files.headers import METRES, import_columns, parse_header
from facloc.files.importing.cells import ColumnText, NumberColumn, converted, is_length, number_columns, text_column
from facloc.files.importing.layout import TOTAL, Layout, Numbered
from facloc.files.importing.matching import match_columns
from facloc.files.importing.table_text import TableText
from facloc.scenario.columns import EXISTING, FACILITIES, REGIONS, Column, Table

_ITEM_NAMES = {"existing": "Point", "regions": "Site", "zones": "Zone"}


def read_list(
    sheet: Sheet, layout: Layout, table: Table, known_names: Collection[str], dialogue: Dialogue
) -> TableText | None:
    """None while a question about the columns is open."""
    matched = match_columns(layout, table, known_names, dialogue)
    if dialogue.unanswered:
        return None
    body = _data_rows(layout, matched, dialogue)
    if len(body) > table.most_rows:
        raise ScenarioError(Fault(f"has {len(body):,} rows; the limit is {table.most_rows:,}.", sheet.name))
    read = TableText(table, sheet.name, row_numbers=[number for number, _ in body], coordinates=sheet.coordinates)
    read.headers = {field: layout.title(at) for field, at in matched.items()}
    headers = {field: parse_header(str(cell_at(layout.header, at))) for field, at in matched.items()}
    columns = _columns(sheet, layout, table, matched, body, dialogue)
    positions = [field for field in columns if field in ("x", "y", "x_min", "y_min")]
    if positions and all(headers[field].is_in_degrees or columns[field].unit == "deg" for field in positions):
        read.coordinates = read.coordinates or "geographic"
    _refuse_overflow(read, sheet, layout, body)
    units = {field: columns[field].unit or headers[field].unit for field in columns}
    _spread_out(read, columns, units)
    _unify_units(read, columns, units, dialogue)
    if table is REGIONS:
        _complete_rectangles(read, columns, dialogue)
    if "name" not in columns and table.key in _ITEM_NAMES:
        columns["name"] = ColumnText(fresh_names(_ITEM_NAMES[table.key], known_names, len(body)))
        dialogue.tell(f"No column holds names, so the rows are called {_ITEM_NAMES[table.key]} with a number.")
    blank = ColumnText([""] * len(body))
    read.rows = list(zip(*(columns.get(column.field, blank).texts for column in table.columns), strict=True))
    for field, column in columns.items():
        for at, cause in column.causes.items():
            read.refuse(at, field, cause)
    _tell_of_defaults(read, columns, dialogue)
    return read


def _data_rows(layout: Layout, matched: dict[str, int], dialogue: Dialogue) -> list[Numbered]:
    """Without totals, repeats of the header, and rows that have something only in unused columns."""
    used = list(matched.values())
    rows = [
        (number, row)
        for number, row in layout.body
        if row != layout.header and any(is_filled(cell_at(row, at)) for at in used)
    ]
    labelled = [at for at, (_, row) in enumerate(rows) if TOTAL.fullmatch(next(filter(None, map(text_of, row))))]
    totals = {rows[at][0] for at in labelled[:100] if _is_total(rows, at, matched)}
    if not totals:
        return rows
    where = f"row {listing(map(str, sorted(totals)))}"
    if dialogue.ask("totals", f"The total in {where}", {"drop": "Leave it out", "keep": "Import it"}, "drop") == "keep":
        return rows
    dialogue.tell(f"The total in {where} is left out.")
    return [(number, row) for number, row in rows if number not in totals]


def _is_total(rows: list[Numbered], at: int, matched: dict[str, int]) -> bool:
    """A filling station may be called Total too. A real total lacks a position or an end, or comes last."""
    needed = [column for field, column in matched.items() if field in ("x", "x_min", "polygon", "source", "target")]
    filled = [is_filled(cell_at(rows[at][1], column)) for column in needed]
    return (at == len(rows) - 1 and at > 1) or not (any(filled) if "polygon" in matched else all(filled))


def _columns(
    sheet: Sheet, layout: Layout, table: Table, matched: dict[str, int], body: list[Numbered], dialogue: Dialogue
) -> dict[str, ColumnText]:
    texts, numbers = {}, {}
    for column in import_columns(table):
        if (at := matched.get(column.field)) is not None:
            cells = [cell_at(row, at) for _, row in body]
            if column.is_numeric:
                is_angle = parse_header(str(cell_at(layout.header, at))).is_in_degrees
                numbers[column.field] = NumberColumn(column, layout.title(at), cells, is_angle)
            else:
                texts[column.field] = text_column(column, cells)
    return texts | number_columns(numbers, sheet, dialogue)


def _refuse_overflow(read: TableText, sheet: Sheet, layout: Layout, body: list[Numbered]) -> None:
    """An unquoted separator inside a cell pushes the rest of its row into the wrong columns."""
    if sheet.separator in (None, "\t") or not layout.header:
        return
    # Spreadsheet programs pad every row to one width, so a row sticks out only if something went wrong.
    width = max(len(layout.header), sheet.padded_width)
    for at, (_, row) in enumerate(body):
        if len(row) > width:
            cause = f"has {len(row)} cells under {width} headers."
            read.refuse(at, None, f'{cause} Put quotation marks round any cell that holds "{sheet.separator}".')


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
    for column in lengths:
        unit = units[column.field] or units.get(column.spread_of or "", "")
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
                low.texts[at], high.texts[at] = (number_text(float(f"{side:.14g}")) for side in sides)


def _tell_of_defaults(read: TableText, columns: dict[str, ColumnText], dialogue: Dialogue) -> None:
    if read.table is EXISTING and "weight" in columns:
        weights = columns["weight"]
        empty = [
            str(read.row_numbers[at]) for at, text in enumerate(weights.texts) if not text and at not in weights.causes
        ]
        if 0 < len(empty) < len(weights.texts):
            dialogue.tell(f"An empty weight counts as 1, in {count(len(empty), 'row')}: {listing(empty)}.")
    if read.table is FACILITIES and "x" in columns and all(columns["x"].texts):
        dialogue.tell("A facility with a position stays there; the others are planned around it.")
