"""One Excel workbook that holds a whole scenario, as docs/spreadsheets.md describes it."""

import io
from dataclasses import replace

from facloc.columns import TABLES
from facloc.draft import Draft
from facloc.errors import Fault, ScenarioError
from facloc.files.grid import Sheet, text_of
from facloc.files.workbook_settings import read_settings
from facloc.result import Result
from facloc.scenario import Scenario

RESULT_TITLE = "Result"
HELP_TITLE = "Help"
ATTACHMENTS_TITLE = "Attachments"


def write_workbook(scenario: Scenario | None = None, result: Result | None = None) -> bytes:
    """Without a scenario, the empty template."""
    from facloc.files.workbook_writer import WorkbookWriter

    return WorkbookWriter(scenario).write(result)


def read_workbook(data: bytes) -> Scenario:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    faults: list[Fault] = []
    draft = Draft(**read_settings(Sheet("Settings", book.get_sheet_by_name("Settings").to_python()), faults)[0])
    for table in TABLES.values():
        rows = book.get_sheet_by_name(table.title).to_python()[1:]
        draft = draft.with_rows(table, (tuple(map(text_of, row)) for row in rows))
    if faults:
        raise ScenarioError(faults)
    return replace(draft, lists_flows=draft.lists_flows or bool(draft.flows)).to_scenario()
