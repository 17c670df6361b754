"""Reading the workbook. Its tables go through the importer, since people fill the template in by hand."""

from dataclasses import replace
from typing import Any

from facloc.basics import limits
from facloc.basics.words import listing, quoted
from facloc.editing.draft import Draft
from facloc.editing.edits import fresh_names
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, text_of
from facloc.files.importing.checks import StrictDraft, blame, checkable_rows
from facloc.files.importing.joining import STEMS, in_unit
from facloc.files.importing.links import all_names
from facloc.files.importing.matching import warn_of_columns
from facloc.files.importing.table_text import APART, NOTHING, Context, TableText
from facloc.files.importing.tables import PAIR_TABLES, read_table
from facloc.files.readers.book import read_book
from facloc.files.readers.display import with_hidden_rows_settled
from facloc.files.safe_json import parse_json
from facloc.files.scenario_file import read_kept, read_picture, read_roads
from facloc.files.workbook import ATTACHMENTS_TITLE, NotAScenario, foreign_sheets, is_scenario_book, sheet_for
from facloc.files.workbook_settings import LABELS, read_settings
from facloc.norms import Norm
from facloc.scenario import Scenario
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, GAPS, PATHS, SETTINGS_TITLE, TABLES, Table


def read_workbook(data: bytes, said: Dialogue | None = None) -> Scenario:
    """Anything wrong with it raises `ScenarioError`, by sheet, row and column. What was assumed is told in `said`."""
    said = said or Dialogue()
    book = with_hidden_rows_settled(read_book(data), Dialogue())
    if not is_scenario_book(book):
        raise NotAScenario(
            f"This workbook is not a whole scenario, which has sheets called {quoted(EXISTING.title)} and "
            f"{quoted(FACILITIES.title)}. It has {listing(quoted(sheet.name) for sheet in book)}: import it as tables."
        )
    if foreign := foreign_sheets(book):
        said.warn(f"Not used: the sheet {listing((quoted(sheet.name) for sheet in foreign), 30)}.")
    sheets = {sheet.name.strip().casefold(): sheet for sheet in book}
    faults: list[Fault] = []
    settings, setting_rows = read_settings(sheets.get(SETTINGS_TITLE.casefold(), Sheet("", ())), faults)
    attached, long_cells = _attachments(sheets.get(ATTACHMENTS_TITLE.casefold()))
    draft: Draft = StrictDraft(**settings, **attached)
    reads: dict[str, TableText] = {}
    has_distances = sum(map(bool, (sheet_for(DISTANCES, book) or Sheet("", ())).rows)) > 1
    for table in TABLES.values():
        sheet, dialogue = sheet_for(table, book), Dialogue()
        # In the rows that facloc writes, Total is a name like any other.
        is_own = sheet is not None and _has_own_header(sheet, table, draft)
        dialogue.answers = {"totals": "keep"} if is_own else {}
        context = Context(all_names(draft) if table in PAIR_TABLES else (), not has_distances, is_own)
        if sheet and (read := _table(sheet, table, context, long_cells, faults, dialogue)):
            reads[table.title] = read
            if read.coordinates == "geographic" and not draft.is_geographic:
                draft = _on_a_map(draft, read, setting_rows, faults)
            draft = in_unit(read, draft, dialogue).with_rows(table, checkable_rows(read))
            for note in dialogue.notes:
                (said.warn if note in dialogue.warnings else said.tell)(f"{sheet.name}: {note}")
    checked = None if faults else replace(draft, lists_flows=draft.lists_flows or bool(draft.flows)).checked
    if isinstance(checked, ScenarioError):
        faults += (_in_settings(fault, setting_rows) for fault in blame(checked.faults, reads))
    faults += (fault for read in reads.values() for fault in sorted(read.faults, key=lambda fault: fault.row or 0))
    if faults or not isinstance(checked, Scenario):
        raise ScenarioError(faults)
    return checked


def _has_own_header(sheet: Sheet, table: Table, draft: Draft) -> bool:
    titles = {column.title(draft.is_geographic) for column in table.columns[:3]}
    # Older workbooks have another title over the trips.
    return bool(sheet.rows) and any(own <= {*sheet.rows[0]} for own in (titles, {"From", "To", "Trips per day"}))


def _table(
    sheet: Sheet, table: Table, context: Context, long_cells: dict[str, str], faults: list[Fault], dialogue: Dialogue
) -> TableText | None:
    if not any(sheet.rows):
        return None
    if long_cells and table not in PAIR_TABLES:
        rows = [
            tuple(long_cells.get(cell, cell) if isinstance(cell, str) else cell for cell in row) for row in sheet.rows
        ]
        sheet = replace(sheet, rows=rows)
    read = read_table(sheet, table, context, dialogue)
    if read:
        warn_of_columns(read.unused, dialogue)
    if read and table in PAIR_TABLES:
        for at in (at for at, row in enumerate(read.rows) if row[2] == APART):
            read.refuse(at, table.columns[2].field, f"X means keep apart. List the pair on the sheet {GAPS.title}.")
        read.keep([at for at, row in enumerate(read.rows) if row[2] != NOTHING])
    elif read and table is not PATHS:
        blanks = read.cells("name").count("")
        spare = iter(fresh_names(STEMS[table.key], read.cells("name"), blanks))
        read.set_cells("name", [name or next(spare) for name in read.cells("name")])
    for question in dialogue.unanswered:
        advice = "Make it clear in the sheet, or import the workbook as tables and answer there."
        faults.append(Fault(f"{question.text} {advice}", sheet.name))
    return read if read and read.rows else None


def _on_a_map(draft: Draft, read: TableText, setting_rows: dict[str, int], faults: list[Fault]) -> Draft:
    """Degrees must not be solved as if they were metres."""
    if "coordinates" in setting_rows:
        cause = f"is plane, but {read.sheet_name} has longitudes and latitudes. Change it to geographic."
        faults.append(Fault(cause, SETTINGS_TITLE, setting_rows["coordinates"], LABELS["coordinates"]))
    return replace(draft, coordinates="geographic", norm=draft.norm if "norm" in setting_rows else Norm("euclidean"))


def _in_settings(fault: Fault, setting_rows: dict[str, int]) -> Fault:
    if fault.table != SETTINGS_TITLE or fault.column not in LABELS:
        return fault
    return replace(fault, row=setting_rows.get(fault.column or ""), column=LABELS[fault.column or ""])


def _attachments(sheet: Sheet | None) -> tuple[dict[str, Any], dict[str, str]]:
    """The picture and the kept scenarios as fields of a draft, and the text of cells that were too long."""
    if sheet is None or not sheet.rows or not sheet.rows[0] or not text_of(sheet.rows[0][0]).startswith("{"):
        return {}, {}
    try:
        parts = parse_json("".join(text_of(row[0]) for row in sheet.rows if row), limits.SHEET_CHARACTERS)
        picture = parts["background"] and read_picture(parts["background"])
        long_cells = {stand_in: text + "" for stand_in, text in parts["long_cells"].items()}
        roads = read_roads(parts["roads"]) if parts.get("roads") else None
        return {
            "background": picture or None,
            "roads": roads,
            "kept": tuple(read_kept(parts["kept"], roads)),
        }, long_cells
    except (ScenarioError, LookupError, TypeError, AttributeError):
        cause = "this hidden sheet is damaged. Delete it to open the rest, without the picture and the kept scenarios."
        raise ScenarioError(Fault(cause, sheet.name)) from None
