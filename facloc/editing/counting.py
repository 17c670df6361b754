"""Changing the number of facilities."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from facloc.basics import limits
from facloc.editing.draft import Draft, RowReader, text_rows
from facloc.editing.edits import carry_names, names_shared_with
from facloc.errors import ScenarioError
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS, Table
from facloc.travel.trips import standing_count


def with_facility_count(draft: Draft, wanted: int, keep_one: bool = False) -> Draft:
    """Add copies of the last new facility and its flows, or remove new ones from the end. Those that stand stay.

    With `keep_one`, the first new facility is never removed, so that it can be the model for more.
    """
    records = draft.records(FACILITIES)
    named = [record for record in records if record["name"].strip()]
    new = [record for record in named if not record["x"] and not record["today_x"]]
    if (extra := wanted - len(named)) <= 0:
        dropped = new[max(len(new) + extra, keep_one) :]
        draft = draft.with_records(FACILITIES, (record for record in records if record not in dropped))
        return carry_names(draft, FACILITIES, {record["name"].strip(): None for record in dropped})
    model = new[-1] if new else {"name": "Facility 0", "capacity": named[-1]["capacity"] if named else ""}
    original = model["name"].strip()
    names = list(itertools.islice(_names_after(original, set(names_shared_with(draft, FACILITIES))), extra))
    flows = draft.records(FLOWS) if new else []
    ends = [(flow, end) for flow in flows for end in ("source", "target") if flow[end].strip() == original]
    if ends:
        draft = draft.with_records(FLOWS, [*flows, *(flow | {end: name} for name in names for flow, end in ends)])
    return draft.with_records(FACILITIES, [*records, *(model | {"name": name} for name in names)])


def least_count(scenario: Scenario) -> int:
    return max(1, standing_count(scenario))


def with_count(scenario: Scenario, count: int) -> Scenario:
    """`with_facility_count` for a checked scenario."""
    if not (least := least_count(scenario)) <= count <= limits.FACILITIES:
        raise ScenarioError(f"The number of facilities must be between {least} and {limits.FACILITIES}, not {count}.")
    # Of the other tables only the names matter, and they may be long.
    blank = ("",) * (len(EXISTING.columns) - 1)
    draft = Draft(existing=tuple((row.name, *blank) for row in scenario.existing))
    for table in (FACILITIES, FLOWS):
        draft = draft.with_rows(table, text_rows(table, getattr(scenario, table.key) or ()))
    draft = with_facility_count(draft, count)
    flows = None if scenario.flows is None else _rows(draft, FLOWS)
    return replace(scenario, facilities=_rows(draft, FACILITIES), flows=flows)


def _rows(draft: Draft, table: Table) -> tuple[Any, ...]:
    reader = RowReader(table, table.columns)
    return tuple(table.row_type(**reader.read(row)[0]) for row in draft.rows(table))


def _names_after(name: str, taken: set[str]) -> Iterator[str]:
    """Depot 2 is followed by Depot 3, and Depot by Depot 2."""
    name = name[: limits.NAME_LENGTH - 10]
    numbered = re.fullmatch(r"(.*?)([0-9]{1,6})", name)
    stem, first = (numbered[1], int(numbered[2]) + 1) if numbered else (f"{name} ", 2)
    return (fresh for at in itertools.count(first) if (fresh := f"{stem}{at}") not in taken)
