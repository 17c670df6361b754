"""Fitting imported flows or distances to the names that the scenario has."""

import re
from dataclasses import replace

from facloc.basics import limits
from facloc.basics.words import count, listing, quoted, suggestion
from facloc.editing.draft import Draft, Row
from facloc.files.dialogue import Dialogue
from facloc.files.importing.links import end_names, is_reversed, linked, names, turned
from facloc.files.importing.table_text import TableText
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS

_NUMBERED = re.compile(r"Facility \d+")
_SUGGESTIONS = 10


def is_placeholder(facility: Row) -> bool:
    return not any(facility) or (bool(_NUMBERED.fullmatch(facility[0])) and not any(facility[1:]))


def align_pairs(read: TableText, draft: Draft, dialogue: Dialogue) -> None:
    if read.table is DISTANCES and is_reversed(read.rows, draft):
        read.rows = turned(read.rows)
        other_end = {"source": "target", "target": "source"}
        read.headers = {other_end.get(field, field): header for field, header in read.headers.items()}
        read.faulty_cells = {(at, field and other_end.get(field, field)) for at, field in read.faulty_cells}
        dialogue.tell("The table runs from the sites to the points, so it is read the other way round.")
    read.rows = linked(read.rows, read.table, draft, dialogue)


def settle_strangers(read: TableText, draft: Draft, dialogue: Dialogue) -> Draft:
    """Ends that the scenario does not know are added, left out, kept for later, or else are faults."""
    known = end_names(draft, read.table)
    strangers = list(dict.fromkeys(row[end] for row in read.rows for end in (0, 1) if row[end] not in known[end]))
    strangers = [name for name in strangers if name]
    if not strangers:
        return draft
    options = {"drop": "Leave those rows out", "keep": "Keep them; I will add the names afterwards"}
    default = None
    if read.table is DISTANCES:
        is_early = all(not allowed or {row[end] for row in read.rows} <= allowed for end, allowed in enumerate(known))
        default = "keep" if is_early else None
    elif len(strangers) <= limits.FACILITIES:
        options = {"add": "Add them as new facilities", **options}
        default = "add" if all(map(is_placeholder, draft.facilities)) and names(draft, EXISTING, REGIONS) else None
    shown = listing(map(quoted, strangers), 4)
    answer = dialogue.ask("unknown", f"The scenario has nothing called {shown}.", options, default)
    if answer == "add":
        dialogue.tell(f"Added as new facilities: {shown}.")
        used = {name for row in (*read.rows, *draft.flows) for name in row[:2]}
        kept = [row for row in draft.facilities if row[0] in used or not is_placeholder(row)]
        return replace(
            draft, facilities=(*kept, *Draft().with_records(FACILITIES, [{"name": n} for n in strangers]).facilities)
        )
    if answer == "drop" and not read.faults:
        matching = [at for at, row in enumerate(read.rows) if row[0] in known[0] and row[1] in known[1]]
        dialogue.tell(f"Left out: {count(len(read.rows) - len(matching), 'row')} with unknown names.")
        read.keep(matching)
    elif answer is None:
        _refuse_strangers(read, known)
    return draft


def _refuse_strangers(read: TableText, known: tuple[set[str], set[str]]) -> None:
    """Each name once, at its first row."""
    kinds = ("an existing or new facility",) * 2 if read.table is FLOWS else ("an existing point", "a candidate site")
    seen = {""}
    for at, row in enumerate(read.rows):
        for end, field in enumerate(("source", "target")):
            if row[end] not in known[end] and row[end] not in seen:
                hint = suggestion(row[end], known[end]) if len(seen) <= _SUGGESTIONS else ""
                read.refuse(at, field, f"{quoted(row[end])} is not {kinds[end]}.{hint}")
                seen.add(row[end])


def leave_out_fixed_flows(read: TableText, draft: Draft, dialogue: Dialogue) -> None:
    """A whole plant's from-to chart also has traffic between machines that stay where they are."""
    fixed = names(draft, EXISTING)
    moving = [at for at, row in enumerate(read.rows) if row[0] not in fixed or row[1] not in fixed]
    if len(moving) < len(read.rows) and not read.faults:
        left_out = count(len(read.rows) - len(moving), "flow")
        dialogue.tell(f"Left out: {left_out} between existing items, which no plan can change.")
        read.keep(moving)
