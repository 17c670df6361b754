"""The third step, for pairs: fitting flows, gaps and distances to the names that the scenario has."""

import re
from dataclasses import replace

from facloc.basics import limits
from facloc.basics.words import count, listing, quoted, suggestion
from facloc.editing.cell_text import number_text
from facloc.editing.draft import Draft, Row
from facloc.files.dialogue import Dialogue
from facloc.files.importing.checks import check_pairs
from facloc.files.importing.joining import Study, is_bare, refuse_excess
from facloc.files.importing.links import end_names, is_reversed, linked, loosely, names, turned
from facloc.files.importing.table_text import APART, NOTHING, TableText
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, GAPS, REGIONS, SUPPLIERS

_NUMBERED = re.compile(r"Facility \d+")
_SUGGESTIONS = 10
_ENDS = ("source", "target")


def is_placeholder(facility: Row) -> bool:
    return not any(facility) or (bool(_NUMBERED.fullmatch(facility[0])) and is_bare(facility))


def join_pairs(read: TableText, study: Study, may_add: bool, dialogue: Dialogue) -> Draft:
    """The draft with the pairs in it. With `may_add`, names that it lacks are taken for the new facilities."""
    table, draft = read.table, study.draft
    if table is DISTANCES:
        _face_the_sites(read, draft, dialogue)
    else:
        draft = _with_suppliers_as_items(read, draft, dialogue)
    _refuse_repeated(read, study.repeated)
    _translate_keys(read, study, draft, dialogue)
    read.rows = linked(read.rows, table, draft, dialogue)
    check_pairs(read)
    if table is DISTANCES:
        draft = with_places_of(read.rows, draft, dialogue)
        listed = {row[:2] for row in draft.distances}
        for at in (at for at, row in enumerate(read.rows if listed else ()) if row[:2] in listed and row[2] != NOTHING):
            read.refuse(at, None, "the scenario already has a distance for this pair.")
    draft = _settle_strangers(read, draft, may_add, dialogue)
    refuse_excess(read, draft)
    rows = read.filled_rows
    if table is FLOWS:
        draft = replace(_with_gaps([row[:2] for row in rows if row[2] == APART], draft, dialogue), lists_flows=True)
        rows = [row for row in rows if row[2] not in (APART, "0")]
    return draft.with_rows(table, (*draft.rows(table), *rows))


def with_places_of(distances: list[Row], draft: Draft, dialogue: Dialogue) -> Draft:
    """Where no table lists the points or the sites, the distances do. A site at a point of its name stands there."""
    for end, table in enumerate((EXISTING, REGIONS)):
        if distances and all(map(is_bare, draft.rows(table))):
            taken = names(draft, table, *([SUPPLIERS] if table is EXISTING else []))
            new = [name for name in dict.fromkeys(row[end] for row in distances) if name and name not in taken]
            points = {one["name"]: one for one in draft.records(EXISTING) if table is REGIONS}
            places = (points.get(name, {"x": "", "y": ""}) for name in new)
            records = [{"name": name, "x_min": at["x"], "y_min": at["y"]} for name, at in zip(new, places, strict=True)]
            draft = draft.with_records(table, [*draft.records(table), *records])
            if new:
                what = count(len(new), "point" if table is EXISTING else "candidate site")
                dialogue.tell(f"The distances name {what}: {listing(new, 4)}.")
    return draft


def _face_the_sites(read: TableText, draft: Draft, dialogue: Dialogue) -> None:
    firsts, seconds = ({row[end] for row in read.rows} for end in (0, 1))
    is_known = any({*map(loosely, firsts | seconds)} & {*map(loosely, known)} for known in end_names(draft, DISTANCES))
    # With nothing else to go by, there are more points than sites.
    is_turned = is_reversed(read.rows, draft) if is_known else len(firsts) < len(seconds) and not read.matrix_headers
    options = {"points": "From the points to the sites", "sites": "From the sites to the points"}
    if (
        dialogue.ask("start", "The table runs", options, "sites" if is_turned else "points") == "sites"
        and not read.is_turned
    ):
        read.rows, read.is_turned = turned(read.rows), True
        other_end = dict(zip(_ENDS, _ENDS[::-1], strict=True))
        read.headers = {other_end.get(field, field): header for field, header in read.headers.items()}
        read.faulty_cells = {(at, field and other_end.get(field, field)) for at, field in read.faulty_cells}
        dialogue.tell("The table runs from the sites to the points, so it is read the other way round.")


def _with_suppliers_as_items(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    """A supplier with flows of its own is one more place that traffic runs to."""
    ends = {loosely(name) for name in {name for row in read.rows for name in row[:2]}} if draft.suppliers else set()
    moved = [one for one in draft.records(SUPPLIERS) if loosely(one["name"]) in ends]
    if not moved:
        return draft
    dialogue.tell(f"Suppliers with flows are listed under Existing: {listing(one['name'] for one in moved)}.")
    draft = draft.with_records(SUPPLIERS, (one for one in draft.records(SUPPLIERS) if one not in moved))
    return draft.with_records(EXISTING, [*draft.records(EXISTING), *moved])


def _refuse_repeated(read: TableText, repeated: set[str]) -> None:
    unseen = set(repeated)
    for at, row in enumerate(read.rows if unseen else ()):
        for name, field in zip(row, _ENDS, strict=False):
            if name in unseen:
                read.refuse(at, field, f"several rows are called {quoted(name)}. Give each a name of its own.")


def _translate_keys(read: TableText, study: Study, draft: Draft, dialogue: Dialogue) -> None:
    """Pairs may go by a customer's or a machine's number rather than by its name."""
    tables = [(EXISTING, SUPPLIERS), (REGIONS,)] if read.table is DISTANCES else [(EXISTING, FACILITIES)] * 2
    for field, known, allowed in zip(_ENDS, end_names(draft, read.table), tables, strict=True):
        keys = [key for key in study.keys if key.table in allowed]
        spelt = {name: loosely(name) for name in set(read.cells(field))} if keys else {}
        strangers = set(spelt.values()) - {*map(loosely, known if keys else ())}
        if 2 * len(strangers) <= len(spelt):
            continue
        best = [
            max((one for one in keys if one.table is table), key=lambda one: one.share_of(strangers), default=None)
            for table in allowed
        ]
        for key in (key for key in best if key and key.share_of(strangers)):
            renamed = {
                name: key.names[loose] for name, loose in spelt.items() if loose in strangers and loose in key.names
            }
            read.set_cells(field, [renamed.get(name, name) for name in read.cells(field)])
            key.mark_used()
            dialogue.tell(f"Rows of {key.table.title} are found by {quoted(key.heading)}.")


def _settle_strangers(read: TableText, draft: Draft, may_add: bool, dialogue: Dialogue) -> Draft:
    """Ends that the scenario does not know are added, left out, kept for later, or else are faults."""
    known = end_names(draft, read.table)
    strangers = list(dict.fromkeys(row[end] for row in read.rows for end in (0, 1) if row[end] not in known[end]))
    if not (strangers := [name for name in strangers if name]):
        return draft
    options = {"drop": "Leave those rows out", "keep": "Keep them; I will add the names afterwards"}
    is_idle = {name for row in read.filled_rows for name in row[:2]}.isdisjoint(strangers)
    default = "drop" if is_idle else None
    if read.table is not DISTANCES and len(strangers) <= limits.FACILITIES:
        options, default = {"add": "Add them as new facilities", **options}, "add" if may_add else default
    shown = listing(map(quoted, strangers), 4)
    answer = dialogue.ask("unknown", f"The scenario has nothing called {shown}.", options, default)
    if answer == "add":
        return _with_new_facilities(strangers, read, draft, dialogue)
    if answer == "drop":
        matching = [
            at for at, row in enumerate(read.rows) if all(row[end] in known[end] or not row[end] for end in (0, 1))
        ]
        dialogue.warn(f"Not used, because no other table has them: {shown}.")
        read.keep(matching)
    elif answer is None:
        _refuse_strangers(read, known)
    return draft


def _with_new_facilities(strangers: list[str], read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    dialogue.tell(f"Added as new facilities: {listing(map(quoted, strangers), 12)}.")
    existing = names(draft, EXISTING)
    for name in strangers[:_SUGGESTIONS]:
        # Lathe 2 beside Lathe 1 is no slip of the pen.
        hint = suggestion(name, (other for other in existing if abs(len(other) - len(name)) < 2))
        if hint and len(name) > 3 and not any(map(str.isdigit, name)):
            dialogue.warn(f"{quoted(name)} is taken for a new facility.{hint}")
    used = {name for row in (*read.rows, *draft.flows) for name in row[:2]}
    kept = [row for row in draft.facilities if row[0] in used or not is_placeholder(row)]
    new = Draft().with_records(FACILITIES, [{"name": name} for name in strangers])
    return draft.with_rows(FACILITIES, (*kept, *new.facilities))


def _refuse_strangers(read: TableText, known: tuple[set[str], set[str]]) -> None:
    """Each name once, at its first row."""
    kinds = (
        ("an existing point", "a candidate site") if read.table is DISTANCES else ("an existing or new facility",) * 2
    )
    seen = {""}
    for at, row in enumerate(read.rows):
        for end, field in enumerate(_ENDS):
            if row[end] not in known[end] and row[end] not in seen:
                hint = suggestion(row[end], known[end]) if len(seen) <= _SUGGESTIONS else ""
                read.refuse(at, field, f"{quoted(row[end])} is not {kinds[end]}.{hint}")
                seen.add(row[end])


def _with_gaps(pairs: list[Row], draft: Draft, dialogue: Dialogue) -> Draft:
    pairs = list({frozenset(pair): pair for pair in pairs}.values())
    if not pairs:
        return draft
    shown = listing((f"{first} and {second}" for first, second in pairs), 4, "and also")
    unit = f", in {draft.unit}" * bool(draft.unit)
    gap = dialogue.ask_amount("gap", f"X means keep apart: {shown}. How far apart{unit}? 0 lets them be.")
    if not gap:
        if gap == 0:
            dialogue.warn(f"Marked X but not kept apart: {shown}.")
        return draft
    dialogue.tell(f"Kept at least {number_text(gap)} apart: {shown}.")
    return draft.with_rows(GAPS, (*draft.gaps, *((*pair, number_text(gap)) for pair in pairs)))
