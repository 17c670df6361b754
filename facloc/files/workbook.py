"""What the reader and the writer of the scenario workbook (docs/spreadsheets.md) agree on."""

from facloc.errors import ScenarioError
from facloc.files.grid import Sheet
from facloc.scenario.columns import EXISTING, FACILITIES, SETTINGS_TITLE, TABLES, Table

RESULT_TITLE = "Result"
HELP_TITLE = "Help"
ATTACHMENTS_TITLE = "Attachments"
ZIP_START, OLD_EXCEL_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class NotAScenario(ScenarioError):
    """The file may be sound, but is to be imported rather than opened."""


def is_book(data: bytes) -> bool:
    return data.startswith((ZIP_START, OLD_EXCEL_START))


def sheet_for(table: Table, sheets: list[Sheet]) -> Sheet | None:
    titled = {sheet.name.strip().casefold(): sheet for sheet in sheets}
    return titled.get(table.title.casefold()) or titled.get(table.key)


def foreign_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """Those that hold something and are no part of the format."""
    own = [sheet_for(table, sheets) for table in TABLES.values()]
    others = map(str.casefold, (SETTINGS_TITLE, RESULT_TITLE, HELP_TITLE, ATTACHMENTS_TITLE))
    titles = {*others, *(sheet.name.strip().casefold() for sheet in own if sheet)}
    return [sheet for sheet in sheets if any(sheet.rows) and sheet.name.strip().casefold() not in titles]


def is_scenario_book(sheets: list[Sheet]) -> bool:
    """A planner's own study may have a sheet called Facilities too, beside one called Customers."""
    has_other_tables = any(len(row) > 1 for sheet in foreign_sheets(sheets) for row in sheet.rows)
    is_whole = sheet_for(EXISTING, sheets) is not None or (len(sheets) > 1 and not has_other_tables)
    return sheet_for(FACILITIES, sheets) is not None and is_whole
