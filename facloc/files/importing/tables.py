"""Reading a sheet as one of the scenario's tables, whichever form it has."""

from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet
from facloc.files.importing.checks import refuse_missing
from facloc.files.importing.layout import find_layout, is_square, looks_like_matrix, top_rows
from facloc.files.importing.lists import read_list
from facloc.files.importing.matrix import read_matrix
from facloc.files.importing.routings import holds_routings, read_routings, routing_layout
from facloc.files.importing.table_text import Context, TableText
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
    return read


def likeliest_form(sheet: Sheet, table: Table, context: Context) -> str:
    top = top_rows(sheet)
    is_matrix = looks_like_matrix(top, table, context.names)
    if table is FLOWS and not (is_matrix and is_square(top)) and holds_routings(sheet, context.names):
        return "routings"
    return "matrix" if is_matrix else "list"
