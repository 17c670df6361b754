"""Putting an imported table into a draft, which may not agree with it yet."""

from dataclasses import replace

from facloc.basics.types import Coordinates
from facloc.basics.words import count, listing, quoted
from facloc.editing.draft import Draft
from facloc.errors import Fault
from facloc.files.dialogue import Dialogue
from facloc.files.headers import METRES
from facloc.files.importing.cells import converted, is_length
from facloc.files.importing.checks import check_alone
from facloc.files.importing.links import loosely, names, relinked, without_orphans
from facloc.files.importing.pairs import align_pairs, leave_out_fixed_flows, settle_strangers
from facloc.files.importing.table_text import TableText
from facloc.norms import Norm
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS, TABLES, ZONES, Table

_PLACED = (EXISTING, REGIONS, ZONES)
_COORDINATES = {"plane": "x and y on a floor plan", "geographic": "Longitude and latitude on a map"}


def merge(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    """The draft with the table in it. Faults go to `read`; with any, the result is not to be used."""
    table = read.table
    coordinates = _coordinates(read, draft, dialogue)
    mode = _mode(read, draft, coordinates, dialogue)
    before = Draft() if mode == "fresh" else draft
    base = before.with_rows(table, filter(any, before.rows(table)) if mode == "add" else ())
    if table in (FLOWS, DISTANCES):
        align_pairs(read, base, dialogue)
        check_alone(read, base.coordinates)
        base = settle_strangers(read, base, dialogue)
        if table is FLOWS:
            leave_out_fixed_flows(read, base, dialogue)
        base = _ready_for_pairs(base, table, dialogue)
    else:
        base = in_unit(read, _with_coordinates(base, coordinates or base.coordinates, dialogue), dialogue)
        check_alone(read, base.coordinates)
    _refuse_clashes(read, base)
    after = base.with_rows(table, (*base.rows(table), *read.rows))
    if table in (FLOWS, DISTANCES):
        return after
    if table is FACILITIES and any(read.cells("capacity")) and after.service != "nearest":
        dialogue.tell("Capacities count only when each point is served by one facility.")
    return without_orphans(before, relinked(after, dialogue), dialogue)


def _coordinates(read: TableText, draft: Draft, dialogue: Dialogue) -> Coordinates | None:
    """None for a table without positions."""
    if read.table not in _PLACED and not (read.table is FACILITIES and any(read.cells("x"))):
        return None
    default = read.coordinates or "plane"
    # Plain x and y that join a map may be degrees, or may be another study altogether.
    is_unclear = read.coordinates is None and draft.is_geographic and _could_be_degrees(read)
    answer = dialogue.ask("coordinates", "The positions are", _COORDINATES, None if is_unclear else default)
    return "geographic" if answer == "geographic" else "plane"


def _could_be_degrees(read: TableText) -> bool:
    fields = [column.field for column in read.table.columns if column.kind == "number"]
    return all(abs(float(text)) <= 360 for field in fields for text in read.cells(field) if text)


def _mode(read: TableText, draft: Draft, coordinates: Coordinates | None, dialogue: Dialogue) -> str:
    table = read.table
    held = {one.title: rows for one in TABLES.values() if (rows := sum(map(any, draft.rows(one))))}
    if not held:
        return "replace"
    options = {"replace": f"Replace the {table.title} table" if table.title in held else "Add it to this scenario"}
    options |= {"add": f"Add to the {table.title} table"} if table.title in held else {}
    options |= {"fresh": "Start a fresh scenario"}
    default = "fresh" if _is_another_study(read, draft, coordinates) else "replace"
    mode = dialogue.ask("mode", "What should happen to the scenario you have open?", options, default) or default
    if mode == "fresh":
        dialogue.tell(f"The scenario you have open is cleared first: {listing(held)}.")
    elif mode == "replace" and table.title in held:
        dialogue.tell(f"This replaces the {count(held[table.title], 'row')} in {table.title}.")
    return mode


def _is_another_study(read: TableText, draft: Draft, coordinates: Coordinates | None) -> bool:
    if coordinates not in (None, draft.coordinates) and names(draft, *_PLACED):
        return True
    if read.table is EXISTING:
        old, new = names(draft, EXISTING), set(read.cells("name"))
    elif read.table is DISTANCES:
        old, new = names(draft, EXISTING, REGIONS), {name for row in read.rows for name in row[:2]}
    else:
        return False
    return bool(old) and {*map(loosely, old)}.isdisjoint(map(loosely, new))


def _with_coordinates(draft: Draft, coordinates: Coordinates, dialogue: Dialogue) -> Draft:
    if coordinates == draft.coordinates:
        return draft
    if left := [table.title for table in _PLACED if names(draft, table)]:
        dialogue.tell(f"The positions already in {listing(left)} are not converted. Replace them too.")
    if coordinates == "plane":
        dialogue.tell("The positions are x and y, so the scenario moves from a map to a floor plan.")
        return replace(draft, coordinates=coordinates, unit="")
    dialogue.tell("The positions are longitudes and latitudes, so this is a map with straight-line distances in km.")
    return replace(draft, coordinates=coordinates, unit="", norm=Norm("euclidean"))


def in_unit(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    if not read.unit or draft.is_geographic or read.unit == draft.unit:
        return draft
    if draft.unit not in METRES or not names(draft, *_PLACED):
        dialogue.tell(f"Lengths are in {read.unit}.")
        return replace(draft, unit=read.unit)
    dialogue.tell(f"Lengths are converted from {read.unit} to {draft.unit}, the scenario's unit.")
    read.rows = [
        tuple(
            converted(column, text, read.unit, draft.unit) if is_length(column) else text
            for column, text in zip(read.table.columns, row, strict=True)
        )
        for row in read.rows
    ]
    return draft


def _ready_for_pairs(draft: Draft, table: Table, dialogue: Dialogue) -> Draft:
    if table is FLOWS:
        return replace(draft, lists_flows=True)
    if draft.service != "nearest":
        dialogue.tell("With a table of distances, each point is served by one facility.")
    return replace(draft, service="nearest")


def _refuse_clashes(read: TableText, draft: Draft) -> None:
    table = read.table
    if (rows := len(draft.rows(table)) + len(read.rows)) > table.most_rows:
        cause = f"{table.title} would have {rows:,} rows; the limit is {table.most_rows:,}."
        read.faults.append(Fault(cause, read.sheet_name))
    if table is DISTANCES:
        listed = {row[:2] for row in draft.distances}
        for at in (at for at, row in enumerate(read.rows) if row[:2] in listed):
            read.refuse(at, None, "the scenario already has a distance for this pair.")
    elif table is not FLOWS:
        for other in (EXISTING, FACILITIES) if table in (EXISTING, FACILITIES) else (table,):
            taken = names(draft, other)
            for at, name in enumerate(read.cells("name")):
                if name in taken:
                    read.refuse(at, "name", f"{quoted(name)} is already in the scenario, under {other.title}.")
