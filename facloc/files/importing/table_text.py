"""A table that has been read from a sheet, and remembers where each cell came from."""

from collections.abc import Collection
from dataclasses import dataclass, field

from facloc.basics.types import Coordinates
from facloc.editing.draft import Row
from facloc.errors import Fault
from facloc.scenario.columns import Table

MOST_FAULTS = 1_000
POSITION_FIELDS = ("x", "y", "x_min", "y_min")
# In place of a pair's amount until its names are settled: the two keep apart, or nothing runs between them.
APART, NOTHING = "X", "-"


@dataclass(frozen=True)
class Context:
    """What reading one table needs to know of the others. Beside a table of distances, positions may be missing.

    A table that `is_exact` was written by facloc, so a pair that it lacks is meant to be missing.
    """

    names: Collection[str] = ()
    needs_positions: bool = True
    is_exact: bool = False


@dataclass
class TableText:
    """`coordinates` and `unit` are what the sheet says about itself, if anything.

    A cell that could not be read is empty in `rows` and has a fault. `keys` holds, by row number, the columns that
    other tables may refer to a row by. `matches` says what each place that was looked up was taken for. `staying`
    holds the rows that a column such as "Fixed?" keeps in place, by its header.
    """

    table: Table
    sheet_name: str
    rows: list[Row] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    matrix_headers: list[str] = field(default_factory=list)
    coordinates: Coordinates | None = None
    unit: str = ""
    unused: list[str] = field(default_factory=list)
    is_turned: bool = False
    keys: dict[str, dict[int, str]] = field(default_factory=dict)
    matches: dict[int, str] = field(default_factory=dict)
    staying: dict[str, set[int]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    faulty_cells: set[tuple[int, str | None]] = field(default_factory=set)

    @property
    def filled_rows(self) -> list[Row]:
        """Without the pairs that are listed only for their names."""
        return [row for row in self.rows if row[2] != NOTHING]

    def refuse(self, at: int, column_field: str | None, cause: str) -> None:
        """Blame a cell of `rows[at]`, by the place that it has in the sheet. One cause a cell is enough."""
        if (at, column_field) in self.faulty_cells:
            return
        self.faulty_cells.add((at, column_field))
        if len(self.faults) < MOST_FAULTS:
            header = self.matrix_headers[at] if self.matrix_headers else self.headers.get(column_field or "")
            if header is None and column_field:
                header = self.headers.get(self.table[column_field].spread_of or "", self.table[column_field].label)
            self.faults.append(Fault(cause, self.sheet_name, self.row_numbers[at], header))

    def cells(self, column_field: str) -> list[str]:
        at = self.table.columns.index(self.table[column_field])
        return [row[at] for row in self.rows]

    def set_cells(self, column_field: str, texts: list[str]) -> None:
        at = self.table.columns.index(self.table[column_field])
        self.rows = [(*row[:at], text, *row[at + 1 :]) for row, text in zip(self.rows, texts, strict=True)]

    def keep(self, positions: list[int]) -> None:
        self.rows = [self.rows[at] for at in positions]
        self.row_numbers = [self.row_numbers[at] for at in positions]
        self.matrix_headers = [self.matrix_headers[at] for at in positions] if self.matrix_headers else []
        if self.faulty_cells:
            moved = {old: new for new, old in enumerate(positions)}
            self.faulty_cells = {(moved[at], name) for at, name in self.faulty_cells if at in moved}
