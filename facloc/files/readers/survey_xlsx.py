"""The survey of an Excel workbook."""

import re
from functools import lru_cache

from facloc.files.grid import Cell, Percent
from facloc.files.readers.survey import SHUT, UNCALCULATED, Attributes, Findings, Survey, error_cell
from facloc.files.sizes import check_cell_count

_ZERO_PADDED = re.compile(r"0{2,20}(\.0{1,9})?")
_DIGITS = "0123456789"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
# Text, escaped and padding characters, colours and conditions. A per cent sign among them does not scale the number.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_TRUE = ("1", "true")
# In points. Columns are measured in digits.
_DIGIT = 5.25


class XlsxSurvey(Survey):
    """Shared strings and styles must be scanned before the sheets."""

    def __init__(self) -> None:
        super().__init__()
        self._string_lengths: list[int] = []
        self._formats = dict(_BUILT_IN_FORMATS)
        self._styles: list[str] | None = None
        self._telling_formats: dict[str, str] = {}
        self._sheet_ids: dict[str, str] = {}
        self._targets: dict[str, str] = {}
        self._row = self._column = 0
        self._cell: Attributes = {}
        self._value: str | None = None
        self._has_formula = False

    def open(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._value, self._has_formula = attributes, None, False
            if reference := attributes.get("r"):
                self._row, self._column = _row_and_column(reference)
            else:
                self._column += 1
        elif tag in ("v", "is", "si"):
            self.text.clear()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            # Some libraries leave out a height of 0.
            height = float(attributes.get("ht") or SHUT * (attributes.get("customHeight") not in _TRUE))
            if attributes.get("hidden") in _TRUE or height < SHUT:
                self.sheets[self.part].hidden_rows.append(range(self._row - 1, self._row))
        elif tag == "f":
            self._has_formula = True
        elif tag != "t":
            self._open_rare(tag, attributes)

    def _open_rare(self, tag: str, attributes: Attributes) -> None:
        if tag == "sheetData":
            self._row = 0
            self.reach(self.sheets[self.part], 0, 0)
        elif tag == "col" and (
            attributes.get("hidden") in _TRUE or float(attributes.get("width") or 1) * _DIGIT < SHUT
        ):
            self.sheets[self.part].hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            (top, left), (bottom, right) = map(_row_and_column, attributes["ref"].replace("$", "").split(":"))
            self.sheets[self.part].merges.append((range(top - 1, bottom), range(left - 1, right)))
        elif tag == "calcPr":
            self.awaits_calculation = attributes.get("fullCalcOnLoad") in _TRUE
        elif tag == "sst":
            check_cell_count(int(attributes.get("uniqueCount", 0)))
        elif tag == "numFmt":
            self._formats[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif tag == "cellXfs":
            self._styles = []
        elif tag == "xf" and self._styles is not None:
            self._styles.append(self._formats.get(attributes.get("numFmtId", ""), ""))
        elif tag == "sheet":
            ids = (value for key, value in attributes.items() if key.endswith(":id"))
            self._sheet_ids[attributes.get("name", "")] = next(ids, "")
        elif tag == "Relationship" and self.part.endswith("workbook.xml.rels"):
            self._targets[attributes.get("Id", "")] = attributes.get("Target", "")

    def close(self, tag: str) -> None:
        if tag in ("v", "is"):
            self._value = "".join(self.text)
        elif tag == "c" and (self._value is not None or self._has_formula):
            self._close_cell(self._value or "")
        elif tag == "si":
            self._string_lengths.append(sum(map(len, self.text)))
        elif tag == "cellXfs":
            codes, self._styles = enumerate(self._styles or ()), None
            self._telling_formats = {str(at): code for at, code in codes if "%" in code or _ZERO_PADDED.fullmatch(code)}

    def _close_cell(self, value: str) -> None:
        if self._row < 1:
            raise ValueError("a cell lies above the first row")
        found, kind = self.sheets[self.part], self._cell.get("t", "n")
        self.reach(found, self._row, self._column)
        place = (self._row - 1, self._column - 1)
        if self._has_formula:
            found.note_formula(place, value)
        if kind == "s":
            self.spend(self._string_lengths[int(value or 0)])
        elif kind == "e":
            found.corrections[place] = error_cell(value)
        elif not value and self._has_formula and (kind != "str" or self._value is None):
            found.corrections[place] = UNCALCULATED
        elif kind == "n" and value and (code := self._telling_formats.get(self._cell.get("s", "0"))):
            found.corrections[place] = _as_shown(float(value), code)

    def findings(self, sheet_name: str) -> Findings:
        target = self._targets[self._sheet_ids[sheet_name]].casefold().removeprefix("/")
        part = target if target.startswith("xl/") else f"xl/{target}"
        if part not in self.sheets:
            raise ValueError("a sheet was not surveyed")
        return self.sheets[part]


def _as_shown(value: float, code: str) -> Cell:
    if "%" in code:
        return Percent(value if "%" in _LITERAL.sub("", code[:255]) else value / 100)
    shown = f"{value:0{len(code)}.{len(code.partition('.')[2])}f}"
    return shown if shown.startswith("0") and float(shown) == value else value


def _row_and_column(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]), _column_number(letters)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,7}", letters):
        raise ValueError("not a cell reference")
    return sum((ord(letter) - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(letters.upper())))
