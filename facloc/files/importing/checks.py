"""The scenario's own checks, run on imported rows and reported by their place in the sheet."""

import re
from collections.abc import Mapping
from dataclasses import replace

from facloc.basics.types import Coordinates
from facloc.basics.words import quoted
from facloc.editing.draft import Draft, Row
from facloc.errors import Fault, ScenarioError
from facloc.files.importing.table_text import APART, NOTHING, POSITION_FIELDS, Context, TableText
from facloc.scenario.columns import DISTANCES, FACILITIES, FLOWS, REGIONS, Column, Table

_EARLIER_ROW = re.compile(r"(?:in (?P<table>[A-Za-z ]+), |in )row (?P<row>\d+)\.$")
_STAND_INS = {"polygon": "0 0; 1 0; 0 1", "points": "0 0; 1 0", "kind": "outline"}


class StrictDraft(Draft):
    """In a file, a cell that the kind of problem cannot use is a mistake to report, not something to set aside."""

    def uses(self, table: Table, column: Column | None = None) -> bool:
        return table is not FLOWS or self.lists_flows


def refuse_missing(read: TableText, context: Context) -> None:
    for column in read.table.columns:
        # Rows without a name are numbered.
        may_lack = column.field == "name" or (column.field in POSITION_FIELDS and not context.needs_positions)
        if read.table.expects(column.field) and not may_lack:
            for at, text in enumerate(read.cells(column.field)):
                if not text:
                    read.refuse(at, column.field, "is missing.")


def check_alone(read: TableText, coordinates: Coordinates, context: Context) -> None:
    """Whatever is wrong with these rows whichever scenario they join."""
    rows = checkable_rows(read)
    draft: Draft = StrictDraft(coordinates=coordinates, service="nearest")
    if read.table is FACILITIES:
        draft = draft.with_rows(FACILITIES, ((row[0], "", *row[2:]) for row in rows))
    else:
        draft = draft.with_records(FACILITIES, [{"name": "\ue000"}]).with_rows(read.table, rows)
    if not context.needs_positions:
        # Any table of distances will do to let positions be missing.
        draft = draft.with_rows(DISTANCES, [("\ue000", "\ue000", "0")])
    if isinstance(draft.checked, ScenarioError):
        blame(draft.checked.faults, {read.table.title: read})


def checkable_rows(read: TableText) -> list[Row]:
    """With a harmless value in each cell that has a fault, so that the later checks still run on the rest."""
    rows, fields = list(read.rows), [column.field for column in read.table.columns]
    for at, field in read.faulty_cells:
        if field in fields and read.table.expects(field):
            stand_in = _STAND_INS.get(field, "0" if read.table[field].is_numeric else f"\ue000{read.table.key} {at}")
            rows[at] = tuple(stand_in if name == field else text for name, text in zip(fields, rows[at], strict=True))
    return rows


def blame(faults: tuple[Fault, ...], reads: Mapping[str, TableText]) -> list[Fault]:
    """Hand each fault of a row to the table that was read. Returns the others."""
    spoilt = {title: {at for at, _ in read.faulty_cells} for title, read in reads.items()}
    others = []
    for fault in faults:
        read = reads.get(fault.table or "")
        if read is None or fault.row is None:
            others.append(fault)
            continue
        fields = (one.field for one in read.table.columns if fault.column in (one.label, one.map_label or one.label))
        field = next(fields, None)
        if read.table is REGIONS and field in ("x_max", "y_max") and field not in read.headers:
            field = field.replace("max", "min")
            if fault.cause.startswith("is missing"):
                # A site has no second side. The first, if that is missing, has a fault of its own.
                continue
        if fault.row - 1 not in spoilt[read.table.title] or field == "name":
            read.refuse(fault.row - 1, field, _renumbered(fault, reads).cause)
    return others


def _renumbered(fault: Fault, reads: Mapping[str, TableText]) -> Fault:
    """A cause that points at another row must use that row's number in the sheet."""
    match = _EARLIER_ROW.search(fault.cause)
    read = reads.get(match["table"] or fault.table or "") if match else None
    if match is None or read is None:
        return fault
    sheet = "" if read.table.title == fault.table else f"{read.sheet_name}, "
    return replace(
        fault, cause=f"{fault.cause[: match.start()]}in {sheet}row {read.row_numbers[int(match['row']) - 1]}."
    )


def check_pairs(read: TableText) -> None:
    first_rows: dict[Row, int] = {}
    for at, row in enumerate(read.rows):
        if not all(row[:3]) or row[2] == NOTHING:
            continue
        if read.table is DISTANCES:
            if (first := first_rows.setdefault(row[:2], at)) != at:
                read.refuse(at, None, f"this pair already has a distance in row {read.row_numbers[first]}.")
        elif row[0] == row[1]:
            read.refuse(at, "target", f"both ends are {quoted(row[0])}.")
        elif read.table is FLOWS and row[2] != APART and float(row[3] or 0) > float(row[2]):
            read.refuse(at, "weight_spread", f"the give or take {row[3]} is above the traffic {row[2]}.")
