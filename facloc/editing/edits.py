"""Edits to a draft that reach beyond one cell."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count, islice
from typing import Any

from facloc.basics.sphere import EARTH_RADIUS
from facloc.editing.cell_text import GIVE_OR_TAKE, cell_text, cell_value, number_text
from facloc.editing.draft import Draft, RowReader, Rows
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, GAPS, REGIONS, Table

_REFERENCES = {
    "existing": ((FLOWS, ("source", "target")), (GAPS, ("source", "target")), (DISTANCES, ("source",))),
    "facilities": ((FLOWS, ("source", "target")), (GAPS, ("source", "target"))),
    "suppliers": ((DISTANCES, ("source",)),),
    "regions": ((DISTANCES, ("target",)),),
}


def names_in(draft: Draft, table: Table) -> list[str]:
    return [name.strip() for name in draft.cells(table, "name")]


def names_shared_with(draft: Draft, table: Table) -> list[str]:
    """All names that one in this table must differ from."""
    tables = (EXISTING, FACILITIES) if table in (EXISTING, FACILITIES) else (table,)
    return [name for one in tables for name in names_in(draft, one)]


def fresh_names(stem: str, taken: Iterable[str], amount: int) -> list[str]:
    used = set(taken)
    return list(islice((name for number in count(1) if (name := f"{stem} {number}") not in used), amount))


def fresh_name(stem: str, taken: Iterable[str]) -> str:
    return fresh_names(stem, taken, 1)[0]


def carry_names(draft: Draft, table: Table, changes: Mapping[str, str | None]) -> Draft:
    """Follow renamed items, and those deleted (None), into every table that names them."""
    if not changes:
        return draft
    for other, fields in _REFERENCES.get(table.key, ()):
        ends = [other.columns.index(other[field]) for field in fields]
        rows = [
            tuple(changes.get(cell.strip()) or cell if at in ends else cell for at, cell in enumerate(row))
            for row in draft.rows(other)
            if all(changes.get(row[at].strip(), "") is not None for at in ends)
        ]
        draft = draft.with_rows(other, rows)
    if table is REGIONS:
        records = draft.records(FACILITIES)
        for record in records:
            allowed = cell_value("names", record["allowed_regions"])
            if changes.keys() & set(allowed):
                record["allowed_regions"] = cell_text("names", filter(None, (changes.get(n, n) for n in allowed)))
        draft = draft.with_records(FACILITIES, records)
    return draft


def with_cells(draft: Draft, table: Table, row: int, cells: Mapping[str, str]) -> Draft:
    records = draft.records(table)
    records[row] |= cells
    return draft.with_records(table, records)


def without_row(draft: Draft, table: Table, row: int) -> Draft:
    name, rows = names_in(draft, table)[row], draft.rows(table)
    draft = draft.with_rows(table, rows[:row] + rows[row + 1 :])
    return draft if name in names_shared_with(draft, table) else carry_names(draft, table, {name: None})


def with_flows(draft: Draft, rows: Rows) -> Draft:
    """Listing the first flow leaves the paper's default of linking everything; removing the last returns to it."""
    return replace(draft, flows=rows, lists_flows=any(map(any, rows)))


def with_pin(draft: Draft, facility: str, place: tuple[float, float] | None, turned: bool = False) -> Draft:
    """A pin knows no turning, so one that is pinned turned has its width and depth exchanged."""
    row = names_in(draft, FACILITIES).index(facility)
    x, y = ("", "") if place is None else map(number_text, place)
    before = draft.records(FACILITIES)[row]
    size = {"width": before["depth"], "depth": before["width"]} if turned else {}
    return with_cells(draft, FACILITIES, row, {"x": x, "y": y} | size)


def with_map_unit(draft: Draft, unit: str) -> Draft:
    """Kilometres to miles or back, with every setting that holds a length meaning what it did."""
    factor = EARTH_RADIUS[unit] / EARTH_RADIUS[draft.unit or "km"]
    factors = {"speed": factor}
    if draft.measure == "distance" and not draft.distances:
        factors |= {"radius": factor, "max_distance": factor} | ({"rate": 1 / factor} if draft.currency else {})
    values = {name: getattr(draft, name) for name in factors}
    changes: dict[str, Any] = {name: float(f"{value * factors[name]:.7g}") for name, value in values.items() if value}
    return replace(draft, unit=unit, **changes)


def with_all(draft: Draft, table: Table, field: str, text: str) -> Draft:
    """The same text in this column of every row."""
    return draft.with_records(
        table, (one | {field: text} if any(one.values()) else one for one in draft.records(table))
    )


def with_all_spreads(draft: Draft, position: float | None, edges: float | None, weight_share: float | None) -> Draft:
    """One give or take for every position, every edge and every weight. None leaves that kind as it is."""
    for table in (EXISTING, REGIONS, FLOWS):
        reader, records = RowReader(table, table.columns), draft.records(table)
        for row, record in zip(draft.rows(table), records, strict=True):
            for column in table.columns if any(row) else ():
                if column.spread_of is None:
                    continue
                amount = edges if table is REGIONS else weight_share if column.spread_of == "weight" else position
                if amount is None:
                    continue
                if column.spread_of == "weight":
                    weight = reader.read(row)[0].get("weight", 1) or 0
                    amount = min(float(f"{amount * weight:.10g}"), weight)
                elif table is REGIONS and (column.spread_of == "polygon") != bool(record["polygon"].strip()):
                    amount = 0
                record[column.field] = number_text(amount) if amount else ""
                record[column.spread_of] = GIVE_OR_TAKE.split(record[column.spread_of])[0].strip()
        draft = draft.with_records(table, records)
    return draft
