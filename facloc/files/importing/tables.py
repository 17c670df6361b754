"""Reading a sheet as one of the scenario's tables, whichever form it has."""

from facloc.editing.draft import Row
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet
from facloc.files.importing.checks import refuse_missing
from facloc.files.importing.layout import find_layout, top_rows
from facloc.files.importing.lists import read_list
from facloc.files.importing.matrix import read_matrix
from facloc.files.importing.matrix_signs import is_square, looks_like_matrix
from facloc.files.importing.routings import holds_routings, read_routings, routing_layout
from facloc.files.importing.table_text import NOTHING, Context, TableText
from facloc.scenario.columns import DISTANCES, FLOWS, GAPS, Table

PAIR_TABLES = (FLOWS, GAPS, DISTANCES)
_FORMS = {"list": "A list: one row for each pair", "matrix": "A from-to matrix", "routings": "Routings of parts"}


def read_table(sheet: Sheet, table: Table, context: Context, dialogue: Dialogue) -> TableText | None:
    """None while a question about the columns is open."""
    for note in sheet.notes:
        dialogue.warn(note)
    form: str | None = "list"
    if table in PAIR_TABLES:
        options = {key: wording for key, wording in _FORMS.items() if key != "routings" or table is FLOWS}
        form = dialogue.ask("layout", "The table is", options, likeliest_form(sheet, table, context))
    if form == "routings":
        read = read_routings(sheet, routing_layout(sheet, dialogue), context, dialogue)
    else:
        layout = find_layout(sheet, table, dialogue, form == "matrix")
        read = (read_matrix if layout.is_matrix else read_list)(sheet, layout, table, context, dialogue)
    if read:
        refuse_missing(read, context)
        if table is DISTANCES and not read.faults and not context.is_exact:
            _complete_square(read, dialogue)
    return read


def _complete_square(read: TableText, dialogue: Dialogue) -> None:
    """A mileage chart gives each pair of places once, and a list leaves out the way from a place to itself."""
    given = {row[:2]: at for at, row in enumerate(read.rows) if row[2] != NOTHING}
    items = dict.fromkeys(name for row in read.rows for name in row[:2])
    trips, pairs = [pair for pair in given if pair[0] != pair[1]], len(items) * (len(items) - 1)
    is_half = 2 * len(trips) == pairs and not any(pair[::-1] in given for pair in trips)
    if len(items) < 3 or not (is_half or len(trips) == pairs == len(read.rows)):
        return
    if is_half:
        dialogue.tell("Each pair of places is given once, so its distance counts in both directions.")
    cells = [(start, end, given.get((start, end), given.get((end, start)))) for start in items for end in items]
    rows: list[Row] = [(start, end, "0" if at is None else read.rows[at][2]) for start, end, at in cells]
    read.keep([at or 0 for _, _, at in cells])
    read.rows = rows


def likeliest_form(sheet: Sheet, table: Table, context: Context) -> str:
    top = top_rows(sheet)
    is_matrix = looks_like_matrix(top, table, context.names)
    if table is FLOWS and not (is_matrix and is_square(top)) and holds_routings(sheet, context.names):
        return "routings"
    return "matrix" if is_matrix else "list"
