"""CSV, TSV and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cells, Sheet, restored, trimmed
from facloc.files.headers import is_known_header
from facloc.files.sizes import check_cell_count, check_row_count

# In order of preference: a comma is the likeliest to be part of a number or a name.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_NUMBER = re.compile(r"[+-]?\d[\d.,]*([eE][+-]?\d+)?")


def read_delimited(text: str, name: str, dialogue: Dialogue) -> Sheet:
    text = _INVISIBLE.sub("", text)
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    named = [key for key, mark in SEPARATORS.items() if declared and declared[1] == mark]
    likeliest = named[0] if named else _likeliest_separator(text)
    options = {key: f"{key.capitalize()}s" for key in SEPARATORS}
    separator = SEPARATORS[dialogue.ask("separator", "Columns are separated by", options, likeliest) or likeliest]
    check_cell_count(text.count(separator) + max(text.count("\n"), text.count("\r")))
    try:
        rows = _rows(text, name, separator, csv.QUOTE_MINIMAL)
    except ScenarioError as error:
        if error.faults[0].row is None:
            raise
        if separator == "\t":
            # Spreadsheet programs copy a cell such as "Big" press to the clipboard without doubling its quotes.
            rows = _rows(text, name, separator, csv.QUOTE_NONE)
        else:
            unpadded = re.sub(rf'" +(?=[{separator}\r\n]|$)', '"', text) if separator != " " else text
            rows = _rows(unpadded, name, separator, csv.QUOTE_MINIMAL)
    widths = {len(record) for record in _sample(text, separator)}
    return Sheet(name, rows, separator, padded_width=widths.pop() if len(widths) == 1 else 0)


def _sample(text: str, separator: str) -> list[list[str]]:
    records: list[list[str]] = []
    with suppress(csv.Error):
        records.extend(islice(filter(any, _records(text[:200_000], separator)), 100))
    return records


def _records(text: str, separator: str, quoting: int = csv.QUOTE_MINIMAL, strict: bool = False) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, quoting=quoting, strict=strict)  # type: ignore[arg-type]


def _rows(text: str, name: str, separator: str, quoting: int) -> list[Cells]:
    rows: list[Cells] = []
    filled = 0
    has_escapes = "'" in text or "=" in text
    try:
        for record in _records(text, separator, quoting, strict=True):
            rows.append(row := trimmed([_unescaped(cell) for cell in record] if has_escapes else record))
            check_row_count(filled := filled + bool(row))
    except csv.Error as error:
        too_long = "field limit" in str(error)
        cause = "a cell is far too long, or " * too_long + 'a quotation mark (") opens a cell and does not close it.'
        raise ScenarioError(Fault(cause, name, len(rows) + 1)) from None
    return rows


def _unescaped(cell: str) -> str:
    """Exporters write ="007" to keep the zeros, and '=A1 to keep a formula from running."""
    return match[1] if (match := _TEXT_FORMULA.fullmatch(cell)) else restored(cell)


def _likeliest_separator(text: str) -> str:
    def score(key: str) -> tuple[int, int]:
        rows = _sample(text, SEPARATORS[key])
        if key == "space":
            # Names hold spaces too, so these separate columns only between numbers.
            return 0, int(2 * sum(sum(bool(_NUMBER.fullmatch(cell)) for cell in row) > 1 for row in rows) >= len(rows))
        headers = max((sum(map(is_known_header, row[:100])) for row in rows[:30]), default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return headers if headers > 1 else 0, max(widths.values(), default=0)

    return max(SEPARATORS, key=score)
