"""Reading the workbook. Its tables go through the importer, since people fill the template in by hand."""

from dataclasses import replace
from typing import Any

from facloc.basics import limits
from facloc.basics.words import listing, quoted
from facloc.editing.draft import Draft
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, text_of
from facloc.files.importing.checks import StrictDraft, blame, checkable_rows
from facloc.files.importing.links import all_names
from facloc.files.importing.merge import in_unit
from facloc.files.importing.table_text import TableText
from facloc.files.importing.tables import read_table
from facloc.files.readers.book import read_book
from facloc.files.safe_json import parse_json
from facloc.files.scenario_file import read_kept, read_picture
from facloc.files.workbook import ATTACHMENTS_TITLE, is_scenario_book
from facloc.files.workbook_settings import LABELS, read_settings
from facloc.norms import Norm
from facloc.scenario import Scenario
from facloc.scenario.columns import DISTANCES, FACILITIES, FLOWS, SETTINGS_TITLE, TABLES, Table


def read_workbook(data: bytes, notes: list[str] | None = None) -> Scenario:
    """Anything wrong with it raises `ScenarioError`, by sheet, row and column. What was assumed goes in `notes`."""
    notes = [] if notes is None else notes
    book = read_book(data)
    sheets = {sheet.name.strip().casefold(): sheet for sheet in book}
    faults: list[Fault] = []
    settings, setting_rows = read_settings(sheets.get(SETTINGS_TITLE.casefold(), Sheet("", ())), faults)
    if not is_scenario_book(book):
        raise ScenarioError(
            f"This workbook is not a whole scenario: it has no sheet called {quoted(FACILITIES.title)}, only "
            f"{listing(quoted(sheet.name) for sheet in book)}. Import its tables one by one."
        )
    attached, long_cells = _attachments(sheets.get(ATTACHMENTS_TITLE.casefold()))
    draft: Draft = StrictDraft(**settings, **attached)
    reads: dict[str, TableText] = {}
    for table in TABLES.values():
        sheet = sheets.get(table.title.casefold()) or sheets.get(table.key)
        dialogue = Dialogue({"totals": "keep"})
        if sheet and (read := _table(sheet, table, draft, long_cells, faults, dialogue)):
            reads[table.title] = read
            if read.coordinates == "geographic" and not draft.is_geographic:
                draft = _on_a_map(draft, read, setting_rows, faults)
            draft = in_unit(read, draft, dialogue).with_rows(table, checkable_rows(read))
            notes += (f"{sheet.name}: {note}" for note in dialogue.notes)
    checked = None if faults else replace(draft, lists_flows=draft.lists_flows or bool(draft.flows)).checked
    if isinstance(checked, ScenarioError):
        faults += (_in_settings(fault, setting_rows) for fault in blame(checked.faults, reads))
    faults += (fault for read in reads.values() for fault in sorted(read.faults, key=lambda fault: fault.row or 0))
    if faults or not isinstance(checked, Scenario):
        raise ScenarioError(faults)
    return checked


def _table(
    sheet: Sheet, table: Table, draft: Draft, long_cells: dict[str, str], faults: list[Fault], dialogue: Dialogue
) -> TableText | None:
    if not any(sheet.rows):
        return None
    if long_cells and table not in (FLOWS, DISTANCES):
        rows = [
            tuple(long_cells.get(cell, cell) if isinstance(cell, str) else cell for cell in row) for row in sheet.rows
        ]
        sheet = replace(sheet, rows=rows)
    read = read_table(sheet, table, all_names(draft) if table in (FLOWS, DISTANCES) else (), dialogue)
    for question in dialogue.unanswered:
        advice = "Make it clear in the sheet, or import this sheet as a table and answer there."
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
        return {"background": picture or None, "kept": tuple(read_kept(parts["kept"]))}, long_cells
    except (ScenarioError, LookupError, TypeError, AttributeError):
        cause = "this hidden sheet is damaged. Delete it to open the rest, without the picture and the kept scenarios."
        raise ScenarioError(Fault(cause, sheet.name)) from None
