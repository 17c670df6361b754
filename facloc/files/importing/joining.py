"""The third step, for lists: putting their rows into a draft, which may not agree with them yet."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count as counting

from facloc.basics import limits
from facloc.basics.words import count, listing, quoted
from facloc.editing.draft import Draft, Row
from facloc.editing.edits import fresh_names
from facloc.errors import Fault
from facloc.files.dialogue import Dialogue
from facloc.files.headers import METRES
from facloc.files.importing.cells import converted, is_length, largest, unit_beside
from facloc.files.importing.checks import check_alone
from facloc.files.importing.keys import Key
from facloc.files.importing.links import loosely, names
from facloc.files.importing.table_text import POSITION_FIELDS, Context, TableText
from facloc.norms import Norm
from facloc.scenario.columns import EXISTING, FACILITIES, PATHS, REGIONS, SUPPLIERS, ZONES, Table

_COORDINATES = {"plane": "x and y on a floor plan", "geographic": "Longitude and latitude on a map"}
_PLACE_FIELDS = (*POSITION_FIELDS, "today_x", "today_y", "polygon", "points")
_PLACED = (EXISTING, REGIONS, ZONES, SUPPLIERS, PATHS, FACILITIES)
STEMS = {"existing": "Point", "regions": "Site", "zones": "Zone", "suppliers": "Supplier", "facilities": "Facility"}
_STAYING = {"stay": "They stay where they are", "move": "They may move", "close": "They stay, or may be closed"}
_WEIGHT_UNIT = re.compile(r"\b(tonne|ton|kg|lb|pallet|parcel|order|trip|load|litre)s?\)*$", re.IGNORECASE)


@dataclass
class Study:
    """The draft so far. `old` is what it held before this import; `repeated` are names that were numbered."""

    draft: Draft
    old: Draft
    keys: list[Key] = field(default_factory=list)
    repeated: set[str] = field(default_factory=set)


def has_places(read: TableText) -> bool:
    return any(any(read.cells(column.field)) for column in read.table.columns if column.field in _PLACE_FIELDS)


def placed_tables(draft: Draft) -> list[str]:
    return [table.title for table in _PLACED if has_places(TableText(table, "", list(draft.rows(table))))]


def join_list(read: TableText, study: Study, context: Context, dialogue: Dialogue) -> Draft:
    """The draft with the rows in it. Faults go to `read`; with any, the result is not to be used."""
    table, draft = read.table, study.draft
    if has_places(read):
        draft = _in_coordinates(read, draft, dialogue)
    draft = in_unit(read, draft, dialogue)
    if table is FACILITIES:
        draft = _with_movable(read, draft, dialogue)
    elif table is EXISTING:
        # Names that flows brought in before their positions were known.
        if placed := {row[0] for row in draft.facilities if is_bare(row)}.intersection(read.cells("name")):
            dialogue.tell(f"No longer new facilities, since they have a position now: {listing(sorted(placed))}.")
            draft = draft.with_rows(FACILITIES, (row for row in draft.facilities if row[0] not in placed))
        if unit := _WEIGHT_UNIT.search(read.headers.get("weight", "")):
            draft = replace(draft, weight_unit=unit[1].lower())
    if table is not PATHS:
        _name_rows(read, draft, study, dialogue)
    check_alone(read, draft.coordinates, context)
    refuse_excess(read, draft)
    return draft.with_rows(table, (*draft.rows(table), *read.rows))


def keys_of(read: TableText) -> list[Key]:
    named = list(zip(read.row_numbers, read.cells("name"), strict=True)) if read.keys else []
    whole = ((heading, values) for heading, values in read.keys.items() if len(set(values.values())) == len(values))
    return [
        Key(read.table, heading, {loosely(values[row]): name for row, name in named if values[row]}, read.unused)
        for heading, values in whole
    ]


def is_bare(row: Row) -> bool:
    return not any(row[1:])


def refuse_excess(read: TableText, draft: Draft) -> None:
    table = read.table
    if (rows := len(draft.rows(table)) + len(read.rows)) > table.most_rows:
        cause = f"{table.title} would have {rows:,} rows; the limit is {table.most_rows:,}."
        read.faults.append(Fault(cause, read.sheet_name))


def _in_coordinates(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    placed = placed_tables(draft)
    # Plain x and y that join a map may be degrees, or may be another study altogether.
    is_unclear = read.coordinates is None and draft.is_geographic and bool(placed) and could_be_degrees(read)
    answer = dialogue.ask(
        "coordinates", "The positions are", _COORDINATES, None if is_unclear else read.coordinates or "plane"
    )
    if answer in (None, draft.coordinates):
        return draft
    if placed:
        cause = f"has {answer} coordinates, but the other tables have {draft.coordinates} ones: {listing(placed)}."
        read.faults.append(
            Fault(f"{cause} If they are the same, say so under the question coordinates.", read.sheet_name)
        )
    if answer == "plane":
        return replace(draft, coordinates="plane", unit="")
    dialogue.tell("The positions are longitudes and latitudes, so this is a map.")
    return replace(draft, coordinates="geographic", unit="", norm=Norm("euclidean"))


def could_be_degrees(read: TableText) -> bool:
    fields = [column.field for column in read.table.columns if column.kind == "number"]
    return all(abs(float(text)) <= 360 for name in fields for text in read.cells(name) if text)


def in_unit(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    unit = read.unit
    if not unit or draft.is_geographic:
        return draft
    if draft.unit not in METRES:
        held = max(_largest_length(TableText(table, "", list(draft.rows(table)))) for table in _PLACED)
        draft = replace(draft, unit=unit_beside(unit, _largest_length(read), held, dialogue))
        dialogue.tell(f"Lengths are in {draft.unit}.")
    if unit == draft.unit:
        return draft
    dialogue.tell(f"Lengths are converted from {unit} to {draft.unit}, the scenario's unit.")
    for column in filter(is_length, read.table.columns):
        read.set_cells(column.field, [converted(column, text, unit, draft.unit) for text in read.cells(column.field)])
    read.unit = draft.unit
    return draft


def _largest_length(read: TableText) -> float:
    return largest(text for column in read.table.columns if is_length(column) for text in read.cells(column.field))


def _with_movable(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    """Facilities that have a place: in their own table, or as a machine of the same name under Existing."""
    if any(read.cells("x")):
        has_price = any(read.cells("moving_cost"))
        answer = dialogue.ask("stay", "The facilities that have a position", _STAYING, "move" if has_price else "stay")
        if answer == "move":
            for axis in "xy":
                pins, todays = read.cells(axis), read.cells(f"today_{axis}")
                read.set_cells(f"today_{axis}", [pin or today for pin, today in zip(pins, todays, strict=True)])
                read.set_cells(axis, [""] * len(read.rows))
        elif answer == "close":
            read.set_cells("optional", [x and "yes" for x in read.cells("x")])
        else:
            dialogue.tell("A facility with a position stays there; the others are planned around it.")
    records = Draft(facilities=tuple(read.rows)).records(FACILITIES)
    unplaced = {one["name"]: one for one in records if not one["x"] and not one["today_x"]}
    moving = [
        one for one in draft.records(EXISTING) if one["name"] in unplaced and one["x"] and not draft.is_geographic
    ]
    for machine in moving:
        own = unplaced[machine["name"]]
        own |= {"today_x": machine["x"], "today_y": machine["y"]}
        own |= {size: own[size] or machine[size] for size in ("width", "depth")}
    if gone := {machine["name"] for machine in moving}:
        dialogue.warn(f"Listed among the existing items too, so they may move from there: {listing(sorted(gone))}.")
        read.rows = list(Draft().with_records(FACILITIES, records).facilities)
    return draft.with_rows(EXISTING, (row for row in draft.existing if row[0] not in gone))


def _name_rows(read: TableText, draft: Draft, study: Study, dialogue: Dialogue) -> None:
    """Empty and repeated names are numbered. One that the open scenario has may be the same row twice."""
    sharing: tuple[Table, ...] = (EXISTING, FACILITIES) if read.table in (EXISTING, FACILITIES) else (read.table,)
    given, taken, stem = read.cells("name"), names(draft, *sharing), STEMS[read.table.key]
    old = {name: table for table in sharing for name in names(study.old, table) & names(draft, table)}
    spare = iter(fresh_names(stem, {*taken, *given}, given.count("")))
    reserved, uses, repeats, named = set(given), Counter[str](), [], []
    for at, name in enumerate(given):
        if name in old:
            read.refuse(at, "name", f"{quoted(name)} is already in the scenario, under {old[name].title}.")
        elif name in taken:
            repeats.append(name)
            numbered = (f"{name[: limits.NAME_LENGTH - 9]} ({number})" for number in counting(uses[name] + 2))
            uses[name] += 1
            name = next(one for one in numbered if one not in taken and one not in reserved)
        named.append(name or next(spare))
        taken.add(named[-1])
    read.set_cells("name", named)
    study.repeated.update(repeats)
    if repeats:
        dialogue.tell(f"Repeated names are numbered: {listing(map(quoted, dict.fromkeys(repeats)))}.")
    if "" in given:
        dialogue.tell(f"{count(given.count(''), 'row')} without a name: each is called {stem} with a number.")
