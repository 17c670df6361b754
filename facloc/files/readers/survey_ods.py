"""The survey of an OpenDocument spreadsheet, in which one element can stand for a million rows."""

import re

from facloc.files.grid import Cell, Percent
from facloc.files.readers.survey import SHUT, UNCALCULATED, Attributes, Findings, Survey, error_cell
from facloc.files.sizes import check_cell_count

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
_ZERO_PADDED = re.compile(r"0\d{1,19}(\.\d+)?")
_POINTS = {"pt": 1, "pc": 12, "px": 0.75, "in": 72, "cm": 28.35, "mm": 2.835}


class OdsSurvey(Survey):
    def __init__(self) -> None:
        super().__init__()
        self._found = Findings()
        self._row = self._column = self._spaces = self._declared_columns = 0
        self._rows_repeated = 1
        self._cell: Attributes = {}
        self._style, self._shut_styles = "", set[str]()

    def open(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self._cell, self._spaces = attributes, 0
            self.text.clear()
        elif tag == "table-row":
            self._column, self._rows_repeated = 0, _repeats(attributes, "table:number-rows-repeated")
            if self._is_hidden(attributes):
                self._found.hidden_rows.append(range(self._row, self._row + self._rows_repeated))
        elif tag == "table-column":
            first = self._declared_columns
            self._declared_columns += _repeats(attributes, "table:number-columns-repeated")
            if self._is_hidden(attributes):
                self._found.hidden_columns.append(range(first, self._declared_columns))
        elif tag == "s":
            self._spaces += (spaces := _repeats(attributes, "text:c"))
            self.spend(spaces)
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif size := attributes.get("style:row-height") or attributes.get("style:column-width"):
            if size[-2:] in _POINTS and float(size[:-2]) * _POINTS[size[-2:]] < SHUT:
                self._shut_styles.add(self._style)
        elif tag == "table":
            self._found = self.sheets[attributes.get("table:name", "")]
            self._row = self._declared_columns = 0
            if self._found.height:
                raise ValueError("two sheets share a name")

    def close(self, tag: str) -> None:
        if tag == "table-row":
            self._row += self._rows_repeated
        elif tag in _CELLS:
            columns = _repeats(self._cell, "table:number-columns-repeated")
            if "table:formula" in self._cell or any(f"office:{key}" in self._cell for key in _VALUES):
                self._filled(columns)
            self._column += columns
            check_cell_count(self._column)

    def _filled(self, columns: int) -> None:
        rows, shown = self._rows_repeated, "".join(self.text).strip()
        self.reach(self._found, self._row + rows, self._column + columns, rows)
        length = len(shown) + self._spaces + sum(map(len, self._cell.values())) // 10
        self.spend((rows * columns - 1) * (length + len(self._cell.get("office:string-value", ""))))
        down, across = (_repeats(self._cell, f"table:number-{axis}-spanned") for axis in ("rows", "columns"))
        if down * across > 1:
            self._found.merges.append((range(self._row, self._row + down), range(self._column, self._column + across)))
        if "table:formula" in self._cell:
            self._found.note_formula((self._row, self._column), self._cell.get("office:value", shown))
        if (correction := self._correction(shown)) != "":
            for row in range(self._row, self._row + rows):
                self._found.corrections |= {(row, self._column + at): correction for at in range(columns)}

    def _correction(self, shown: str) -> Cell:
        has_formula = "table:formula" in self._cell
        if self._cell.get("calcext:value-type") == "error" or (has_formula and shown.startswith(("#", "Err:"))):
            return error_cell(shown)
        kind, value = self._cell.get("office:value-type"), self._cell.get("office:value")
        # A program that calculates a formula also writes the result as it is shown.
        if has_formula and not shown and kind in (None, "float", "percentage", "currency") and not float(value or 0):
            return UNCALCULATED
        if value and (kind == "percentage" or shown.endswith("%")):
            return Percent(float(value) if kind == "percentage" else float(value) / 100)
        return shown if value and _ZERO_PADDED.fullmatch(shown) and float(shown) == float(value) else ""

    def findings(self, sheet_name: str) -> Findings:
        return self.sheets[sheet_name]

    def _is_hidden(self, attributes: Attributes) -> bool:
        is_shut = attributes.get("table:style-name") in self._shut_styles
        return is_shut or attributes.get("table:visibility") in ("collapse", "filter")


def _repeats(attributes: Attributes, key: str) -> int:
    if (repeats := int(attributes.get(key, 1))) < 0:
        raise ValueError("a negative number of repeats")
    return repeats
