"""One Excel workbook that holds a whole scenario, as docs/spreadsheets.md describes it."""

from facloc.columns import FACILITIES
from facloc.files.grid import Sheet
from facloc.result import Result
from facloc.scenario import Scenario

RESULT_TITLE = "Result"
HELP_TITLE = "Help"
ATTACHMENTS_TITLE = "Attachments"
ZIP_START, OLD_EXCEL_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_book(data: bytes) -> bool:
    return data.startswith((ZIP_START, OLD_EXCEL_START))


def is_scenario_book(sheets: list[Sheet]) -> bool:
    return any(sheet.name.strip().casefold() in (FACILITIES.title.casefold(), FACILITIES.key) for sheet in sheets)


# The two halves are imported when needed: the solver's child process imports facloc and needs neither.
def write_workbook(scenario: Scenario | None = None, result: Result | None = None) -> bytes:
    """Without a scenario, the empty template."""
    from facloc.files.workbook_writer import WorkbookWriter

    return WorkbookWriter(scenario).write(result)


def read_workbook(data: bytes, notes: list[str] | None = None) -> Scenario:
    """Anything wrong with it raises `ScenarioError`, by sheet, row and column. What was assumed goes in `notes`."""
    from facloc.files.workbook_reader import read_scenario

    return read_scenario(data, [] if notes is None else notes)
