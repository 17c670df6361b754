"""The last step: what the joined tables mean together, and which of their cells the problem cannot use."""

import re
from collections.abc import Sequence
from dataclasses import replace

from facloc.basics import limits
from facloc.basics.words import listing, quoted
from facloc.editing.counting import with_facility_count
from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files import vocabulary
from facloc.files.dialogue import Dialogue
from facloc.files.headers import parse_header
from facloc.files.importing.links import loosely, names
from facloc.files.importing.pairs import is_placeholder
from facloc.files.importing.table_text import TableText
from facloc.plans.summary import SERVICES
from facloc.scenario.columns import EXISTING, FACILITIES, GAPS, REGIONS, TABLES, Column, Table


def with_todays_places(draft: Draft, lists: Sequence[TableText], dialogue: Dialogue) -> Draft:
    """A chart over today's layout asks for a better one."""
    ends = {name for row in draft.flows for name in row[:2]}
    if ends and ends <= names(draft, EXISTING) and all(map(is_placeholder, draft.facilities)):
        return _rearranged(draft, ends, lists, dialogue)
    sites = {loosely(one["name"]): one for one in draft.records(REGIONS) if one["x_min"] and not one["x_max"]}
    records = draft.records(FACILITIES)
    if ends and not draft.regions and len(records) > 1 and all(one["today_x"] and not one["width"] for one in records):
        dialogue.warn("The machines have no sizes, so they may trade places.")
        return _with_sites_at(records, draft)
    homeless = [one for one in records if not one["x"] and not one["today_x"] and loosely(one["name"]) in sites]
    if not ends or not homeless:
        return draft
    for record in homeless:
        site = sites[loosely(record["name"])]
        record |= {"today_x": site["x_min"], "today_y": site["y_min"]}
    dialogue.tell(f"These stand today at the site of their name: {listing(one['name'] for one in homeless)}.")
    return draft.with_records(FACILITIES, records)


def _rearranged(draft: Draft, ends: set[str], lists: Sequence[TableText], dialogue: Dialogue) -> Draft:
    staying = {
        name
        for read in lists
        for rows in read.staying.values()
        for number, name in zip(read.row_numbers, read.cells("name"), strict=True)
        if number in rows
    }
    ends = ends - staying
    moving = [one for one in draft.records(EXISTING) if one["name"] in ends]
    if not 0 < len(moving) <= limits.FACILITIES_WITH_FLOWS:
        return draft
    is_sized = not draft.is_geographic and any(one["width"] or one["depth"] for one in moving)
    moves = "Let them all move" if is_sized else "Let them trade places"
    options = {"all": moves, "none": "They stay; I will add what is new"}
    if dialogue.ask("moves", "Everything in the flows has a place already.", options, "all") == "none":
        return draft
    dialogue.warn(f"Nothing in the flows is new, so the machines may {'move' if is_sized else 'trade places'}.")
    for read in lists:
        for heading in read.staying:
            read.unused.remove(heading)
            dialogue.tell(f"By {quoted(heading)}, these stay where they are: {listing(sorted(staying)) or 'none'}.")
    kept = ("name", "width", "depth")
    facilities = [{key: one[key] for key in kept} | {"today_x": one["x"], "today_y": one["y"]} for one in moving]
    draft = draft.with_rows(EXISTING, (row for row in draft.existing if row[0] not in ends))
    draft = draft.with_records(FACILITIES, facilities)
    return draft if is_sized else _with_sites_at(facilities, draft)


def _with_sites_at(facilities: list[dict[str, str]], draft: Draft) -> Draft:
    sites = [
        {"name": f"{one['name'][:180]}'s place", "x_min": one["today_x"], "y_min": one["today_y"]} for one in facilities
    ]
    return draft.with_records(REGIONS, [*draft.records(REGIONS), *sites])


def warn_of_idle_places(draft: Draft, dialogue: Dialogue) -> None:
    """The chart and the layout may call the same machines by other names."""
    fixed = names(draft, EXISTING)
    if (
        draft.flows
        and fixed
        and not draft.distances
        and fixed.isdisjoint(name for row in draft.flows for name in row[:2])
    ):
        dialogue.warn(f"No flow names any of the existing items: {listing(sorted(fixed))}. Check the names.")


def without_idle_gaps(draft: Draft, dialogue: Dialogue) -> Draft:
    fixed = names(draft, EXISTING)
    if idle := [row for row in draft.gaps if row[0] in fixed and row[1] in fixed]:
        shown = listing((f"{row[0]} and {row[1]}" for row in idle), 4, "and also")
        dialogue.warn(f"Not kept apart, because neither can move: {shown}.")
    return draft.with_rows(GAPS, (row for row in draft.gaps if row[0] not in fixed or row[1] not in fixed))


def lacks_new_facilities(draft: Draft) -> bool:
    """Points with nothing to place among them: the moment to ask how many."""
    is_placed = all(one["x"] or not one["name"] for one in draft.records(FACILITIES))
    return bool(draft.existing) and not draft.flows and is_placed


def with_new_count(draft: Draft, amount: int) -> Draft:
    """Those that have a position stay. Facilities that flows refer to cannot be renumbered; alike ones can."""
    records = [one for one in draft.records(FACILITIES) if one["name"]]
    new = [one for one in records if not one["x"] and not one["today_x"]]
    standing = len(records) - len(new)
    if amount == len(new) or (draft.flows and amount == len(records)):
        return draft
    if not (least := int(not standing)) <= amount <= limits.FACILITIES - standing:
        raise ScenarioError(
            f"The count must be from {least} to {limits.FACILITIES - standing}, the limit for new facilities."
        )
    if (new and draft.flows) or len({tuple(one.values())[1:] for one in new}) > 1:
        shown = listing(quoted(one["name"]) for one in new)
        raise ScenarioError(f"The count is {amount}, but the new facilities are named already: {shown}.")
    return with_facility_count(draft, standing + amount)


def with_service(draft: Draft, dialogue: Dialogue) -> Draft:
    """For a study whose kind nobody has chosen yet."""
    records = draft.records(FACILITIES)
    has_capacities = any(any(draft.cells(table, "capacity")) for table in (REGIONS, FACILITIES))
    is_depots = draft.is_geographic or has_capacities or any(one["optional"] or one["x"] for one in records)
    # Linked to every point and to each other, alike facilities would all stand on one spot.
    would_coincide = len(records) > 1 and not draft.regions and not any(one["width"] for one in records)
    is_nearest = draft.distances or (not draft.flows and (draft.suppliers or is_depots or would_coincide))
    answer = dialogue.ask("service", "What is being placed?", SERVICES, "nearest" if is_nearest else "flows")
    if "service" not in dialogue.answers and not (draft.flows or draft.distances) and len(records) > 1:
        (dialogue.tell if is_depots else dialogue.warn)(
            "There are no flows, so each point is served by its nearest facility."
            if is_nearest
            else "There are no flows, so every facility serves every point. For depots, choose nearest service."
        )
    return replace(draft, service="nearest" if answer == "nearest" else "flows")


def compare_measures(labels: dict[str, str], dialogue: Dialogue) -> None:
    """`labels` are the headers or titles of the amounts, by where each stands. Amounts are used as they are given."""
    for what, kinds in (("periods", vocabulary.PERIODS), ("units", vocabulary.MASSES)):
        stated: dict[str, str] = {}
        for where, label in labels.items():
            header = parse_header(re.sub(r"[()\[\]]", " ", label))
            if len(fits := [kind for kind, listed in kinds.items() if header.mentions(listed)]) == 1:
                stated[where] = fits[0]
        if len(set(stated.values())) > 1:
            shown = listing(f"{kind} in {where}" for where, kind in stated.items())
            dialogue.warn(f"The amounts are in different {what}, and are not converted: {shown}.")
        elif stated and kinds is vocabulary.PERIODS:
            dialogue.tell(f"The amounts are per {next(iter(stated.values()))}, and so is the cost.")


def idle_columns(draft: Draft) -> list[tuple[Table, Column]]:
    """Those that hold something which this kind of problem cannot use."""
    return [
        (table, column)
        for table in TABLES.values()
        for column in table.columns
        if Draft.uses(draft, table) and not Draft.uses(draft, table, column) and any(draft.cells(table, column.field))
    ]
