"""Writing the workbook: the result, the settings, a sheet for each table, and help."""

import io
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from facloc.editing.cell_text import cell_text, number_text
from facloc.files.grid import Cell, column_letters
from facloc.files.results import result_table
from facloc.files.scenario_file import kept_documents
from facloc.files.workbook import ATTACHMENTS_TITLE, HELP_TITLE, RESULT_TITLE
from facloc.files.workbook_settings import HEADER, SETTINGS, setting_cells
from facloc.plans.summary import cost_label
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.scenario.columns import DISTANCES, FLOWS, SETTINGS_TITLE, TABLES, Column, Table

# Excel's limit is 32,767 UTF-16 units a cell; this leaves room for escapes and for characters that take two.
_CELL_LENGTH = 16_000
# Readers take _x000D_ for an escape, and drop text that is only white space.
_NEEDS_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4})|[ \t\n](?=[ \t\n]*\Z)|\A[ \t\n]")
_HEADING = {"font": Font(bold=True, color="FFFFFF"), "fill": PatternFill("solid", fgColor="1F4E79")}
_BOLD = {"font": Font(bold=True), "alignment": Alignment(vertical="top")}
_WRAPPED = {"alignment": Alignment(wrap_text=True, vertical="top", horizontal="left")}
_TEXT = {"number_format": "@"}
_WIDTHS = {"name": 26, "names": 30, "polygon": 40}

Style = dict[str, Any]


def write_workbook(scenario: Scenario | None = None, result: Result | None = None) -> bytes:
    """Without a scenario, the empty template."""
    return _Writer(scenario).write(result)


class _Writer:
    def __init__(self, scenario: Scenario | None) -> None:
        self._scenario = scenario
        self._book = Workbook(write_only=True)
        self._long_cells: dict[str, str] = {}

    def write(self, result: Result | None) -> bytes:
        if self._scenario and result:
            self._result(self._scenario, result)
        self._settings()
        for table in TABLES.values():
            self._table(table)
        self._help()
        if self._scenario:
            self._attachments(self._scenario)
        self._book.properties.creator = "facloc"
        output = io.BytesIO()
        self._book.save(output)
        return output.getvalue()

    def _sheet(self, title: str, widths: Iterable[int], frozen_at: str | None = None) -> Any:
        sheet = self._book.create_sheet(title)
        sheet.freeze_panes = frozen_at
        for at, width in enumerate(widths):
            sheet.column_dimensions[column_letters(at)].width = width
        return sheet

    def _result(self, scenario: Scenario, result: Result) -> None:
        sheet = self._sheet(RESULT_TITLE, (26, 20, 14, 14, 22, 22, 14, 12))
        low, high = result.cost_range or (None, None)
        facts = {
            "Scenario": scenario.name or None,
            "Verdict": result.message,
            cost_label(scenario, result): result.cost,
            "Today": result.today_cost,
            "No plan does better than": result.lower_bound,
            "Least, with the give or take": None if low == high else low,
            "Most, with the give or take": None if low == high else high,
        }
        for label, value in [*facts.items(), *(("Note", notice) for notice in result.notices)]:
            if value is not None:
                style = {} if isinstance(value, str) else {"number_format": "#,##0.00##", **_WRAPPED}
                _append(sheet, (label, value), (_BOLD, style))
        if result.plan:
            header, *rows = result_table(scenario, result)
            sheet.append([])
            _append(sheet, header, [_HEADING] * len(header))
            for row in rows:
                _append(sheet, row)

    def _settings(self) -> None:
        sheet, cells = self._sheet(SETTINGS_TITLE, (28, 44, 80), "A2"), setting_cells(self._scenario)
        _append(sheet, HEADER, [_HEADING] * len(HEADER))
        for number, setting in enumerate(SETTINGS, 2):
            _append(sheet, (setting.label, cells.get(setting.key, ""), setting.help), (_BOLD, _WRAPPED, _WRAPPED))
            if setting.choices:
                choices = f'"{",".join(setting.choices)}"'
                sheet.data_validations.append(DataValidation("list", choices, allow_blank=True, sqref=f"B{number}"))

    def _table(self, table: Table) -> None:
        titles = [column.title(bool(self._scenario and self._scenario.is_geographic)) for column in table.columns]
        widths = [
            _WIDTHS.get(column.kind, max(13, len(title) + 3))
            for column, title in zip(table.columns, titles, strict=True)
        ]
        sheet = self._sheet(table.title, widths, "B2")
        for at, column in enumerate(table.columns):
            letters = column_letters(at)
            if not column.is_numeric:
                # Otherwise Excel turns a name typed as 007 into 7, and 1-2 into a date.
                sheet.column_dimensions[letters].number_format = "@"
            tip = DataValidation(showInputMessage=True, prompt=column.help[:255], sqref=f"{letters}1")
            sheet.data_validations.append(tip)
        _append(sheet, titles, [_HEADING] * len(titles))
        # Styling a cell is slow, and lists of pairs can be very long.
        styles = [{} if column.is_numeric or table in (FLOWS, DISTANCES) else _TEXT for column in table.columns]
        for row in getattr(self._scenario, table.key, None) or ():
            _append(sheet, [self._table_cell(table, column, row) for column in table.columns], styles)

    def _table_cell(self, table: Table, column: Column, row: Any) -> Cell:
        value = getattr(row, column.field)
        if value is None or (value == table.defaults.get(column.field) and column.field not in ("weight", "slots")):
            return ""
        if column.is_numeric:
            return float(value)
        text = cell_text(column.kind, value)
        if len(text) <= _CELL_LENGTH:
            return text
        stand_in = f"(too long for a cell: attachment {len(self._long_cells) + 1})"
        self._long_cells[stand_in] = text
        return stand_in

    def _help(self) -> None:
        sheet = self._sheet(HELP_TITLE, (18, 18, 100), "A2")
        _append(sheet, ("Sheet", "Column", "What to enter"), [_HEADING] * 3)
        general = (
            "Fill in Existing and New facilities; the other sheets and most columns may stay empty. "
            "Then open this workbook in facloc, under Start."
        )
        _append(sheet, ("All", "", general), (_BOLD, {}, _WRAPPED))
        for table in TABLES.values():
            for at, column in enumerate(table.columns):
                title = column.title(bool(self._scenario and self._scenario.is_geographic))
                _append(sheet, ("" if at else table.title, title, column.help), (_BOLD, _WRAPPED, _WRAPPED))

    def _attachments(self, scenario: Scenario) -> None:
        """What has no place in a table goes on a hidden sheet, as JSON cut into cells."""
        parts = {
            "background": scenario.background and asdict(scenario.background),
            "kept": kept_documents(scenario.kept, scenario.roads),
            "roads": scenario.roads and asdict(scenario.roads),
            "long_cells": self._long_cells,
        }
        if not any(parts.values()):
            return
        # Spreadsheet programs trim the spaces at the ends of a cell.
        text = json.dumps(parts, separators=(",", ":"), default=lambda value: value.item()).replace(" ", r"\u0020")
        sheet = self._sheet(ATTACHMENTS_TITLE, ())
        sheet.sheet_state = "hidden"
        for start in range(0, len(text), _CELL_LENGTH):
            _append(sheet, [text[start : start + _CELL_LENGTH]], [_TEXT])


def _append(sheet: Any, values: Sequence[Cell], styles: Sequence[Style] = ()) -> None:
    sheet.append([_cell(sheet, value, styles[at] if styles else {}) for at, value in enumerate(values)])


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _cell(sheet: Any, value: Cell, style: Style) -> Any:
    if value == "":
        return None
    # Left to itself, openpyxl rounds numbers to 16 digits and takes "=A1" for a formula and "#N/A" for an error.
    is_text = isinstance(value, str)
    is_safe = not value.startswith(("=", "#")) if isinstance(value, str) else float(f"{value:.16g}") == value
    if is_safe and not style:
        return _escaped(value) if isinstance(value, str) else value
    cell = WriteOnlyCell(sheet, _escaped(value) if isinstance(value, str) else number_text(value))
    cell.data_type = "s" if is_text else "n"
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell
