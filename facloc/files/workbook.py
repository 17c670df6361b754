"""What the reader and the writer of the scenario workbook (docs/spreadsheets.md) agree on."""

from facloc.files.grid import Sheet
from facloc.scenario.columns import FACILITIES

RESULT_TITLE = "Result"
HELP_TITLE = "Help"
ATTACHMENTS_TITLE = "Attachments"
ZIP_START, OLD_EXCEL_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_book(data: bytes) -> bool:
    return data.startswith((ZIP_START, OLD_EXCEL_START))


def is_scenario_book(sheets: list[Sheet]) -> bool:
    return any(sheet.name.strip().casefold() in (FACILITIES.title.casefold(), FACILITIES.key) for sheet in sheets)
