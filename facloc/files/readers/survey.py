"""One streaming pass over a workbook's XML, before calamine reads it.

Calamine allocates each sheet as a full rectangle and copies every repeated string, and it ends the whole process
when memory runs out, so sizes are added up here first. It also reports an error value or an uncalculated formula as
an empty cell, a number shown as 007 as 7 and one shown as 10% as 0.1, and hides nothing; the survey notes all that.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from facloc.basics import limits
from facloc.errors import ScenarioError
from facloc.files.grid import Cell, ErrorCell
from facloc.files.sizes import check_cell_count, check_row_count

Attributes = dict[str, str]
# A row and a column, counted from 0.
Place = tuple[int, int]
UNCALCULATED = ErrorCell(
    "holds a formula that was never calculated. Open the file in a spreadsheet program, recalculate it "
    "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it again."
)
_DEEPEST = 100
# In points. A row or a column that is dragged shut this far shows nothing, without being marked as hidden.
SHUT = 3


def error_cell(shown: str) -> ErrorCell:
    cell = ErrorCell(f"holds the error {shown[:20] or 'of a formula'}. Correct the formula.")
    cell.shown = shown[:20]
    return cell


@dataclass
class Findings:
    """Of one sheet. `merges` hold rows and columns; `zero_formulas` may or may not have been calculated."""

    height: int = 0
    width: int = 0
    filled_rows: int = 0
    corrections: dict[Place, Cell] = field(default_factory=dict)
    merges: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    zero_formulas: list[Place] = field(default_factory=list)
    calculated_columns: set[int] = field(default_factory=set)

    def note_formula(self, place: Place, result: str) -> None:
        if result.strip("0."):
            self.calculated_columns.add(place[1])
        elif result:
            self.zero_formulas.append(place)


class Survey(ABC):
    """Subclasses see each element open and close, named without its prefix; `text` gathers what lies between."""

    def __init__(self) -> None:
        self.sheets: dict[str, Findings] = defaultdict(Findings)
        self.awaits_calculation = False
        self.part = ""
        self.text: list[str] = []
        self._cells = self._characters = self._depth = self._elements = 0

    def scan(self, part: str, stream: IO[bytes]) -> None:
        self.part, self._depth = part, 0
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters_read
        parser.EntityDeclHandler = _refuse_entity
        while chunk := stream.read(2**20):
            parser.Parse(chunk)
        parser.Parse(b"", True)

    @abstractmethod
    def open(self, tag: str, attributes: Attributes) -> None: ...

    @abstractmethod
    def close(self, tag: str) -> None: ...

    @abstractmethod
    def findings(self, sheet_name: str) -> Findings: ...

    def reach(self, extent: Findings, height: int, width: int, new_rows: int = 1) -> None:
        """Note a filled cell. Sheets are measured from A1."""
        if height > extent.height or width > extent.width:
            extent.filled_rows += new_rows * (height > extent.height)
            self._cells -= extent.height * extent.width
            extent.height, extent.width = max(height, extent.height), max(width, extent.width)
            self._cells += extent.height * extent.width
            check_cell_count(self._cells)
            check_row_count(extent.filled_rows)

    def spend(self, characters: int) -> None:
        self._characters += characters
        if self._characters > limits.SHEET_CHARACTERS:
            raise ScenarioError(f"This workbook holds over {limits.SHEET_CHARACTERS:,} characters, which is the limit.")

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._depth += 1
        self._elements += 1
        if self._depth > _DEEPEST:
            raise expat.ExpatError("nested too deeply")
        if not self._elements % 4096:
            check_cell_count(self._elements // 3)
        self.open(tag.rpartition(":")[2], attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self.close(tag.rpartition(":")[2])

    def _characters_read(self, text: str) -> None:
        self.text.append(text)
        self.spend(len(text))


def _refuse_entity(*_: object) -> None:
    raise ScenarioError("This workbook defines XML entities, which spreadsheet programs never do, so it is not opened.")
