"""What is wrong with an input, said so that the user can find it."""

from collections.abc import Iterable
from dataclasses import dataclass

SHOWN_FAULTS = 50


@dataclass(frozen=True)
class Fault:
    """One mistake. `table` and `column` are titles as the user sees them; `row` counts from 1."""

    cause: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    item: str | None = None

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}" + (f" ({self.item})" if self.item else "")
        place = ", ".join(part for part in (self.table, row, self.column) if part)
        return f"{place}: {self.cause}" if place else self.cause


class ScenarioError(ValueError):
    """Bad input. `faults` holds every mistake found, not only the first."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:SHOWN_FAULTS]]
        if len(self.faults) > SHOWN_FAULTS:
            lines.append(f"... and {len(self.faults) - SHOWN_FAULTS:,} more.")
        return "\n".join(lines)
