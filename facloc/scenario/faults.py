"""A fault of one row, placed as the user sees it."""

from facloc.basics.values import name_fault
from facloc.errors import Fault
from facloc.scenario.columns import Table
from facloc.scenario.fields import Fields


def row_fault(scenario: Fields, table: Table, at: int, field: str | None, cause: str) -> Fault:
    row = getattr(scenario, table.key)[at]
    name = row.name if hasattr(row, "name") else f"{row.source or '?'} to {row.target or '?'}"
    title = table[field].title(scenario.is_geographic) if field else None
    return Fault(cause, table.title, at + 1, title, None if name_fault(name) else name)
