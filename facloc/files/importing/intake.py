"""An import worked out in full without being carried out: find the tables, find each one's role, join them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from facloc.basics.words import count, listing, quoted
from facloc.editing.draft import Draft
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import text_of
from facloc.files.headers import METRES, parse_header
from facloc.files.importing import finishing
from facloc.files.importing.details import join_details
from facloc.files.importing.finding import titles_of
from facloc.files.importing.guessing import DETAILS, PAIR_ROLES
from facloc.files.importing.joining import (
    Study,
    could_be_degrees,
    has_places,
    is_bare,
    join_list,
    keys_of,
    placed_tables,
)
from facloc.files.importing.keys import name_keys
from facloc.files.importing.layout import top_rows
from facloc.files.importing.links import all_names, loosely, names, relinked, without_orphans
from facloc.files.importing.matching import warn_of_columns
from facloc.files.importing.pairs import is_placeholder, join_pairs, with_places_of
from facloc.files.importing.parts import Handed, Part, find_parts
from facloc.files.importing.roles import assign_roles
from facloc.files.importing.table_text import Context, TableText
from facloc.files.importing.tables import read_table
from facloc.files.kinds import stem_of
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, REGIONS, TABLES

# Tables of pairs name the rows of the others, so they come last.
_LIST_ROLES = ("existing", "regions", "suppliers", "facilities", "zones", "paths")
_MODES = {"fresh": "Start a new scenario", "replace": "Replace its tables of these kinds", "add": "Add to its tables"}
_MINUTES = re.compile(r"\b(min|mins|minutes?|minuten|minutos)\b", re.IGNORECASE)
# The checks of a scenario come in stages, so leaving out some rows can bring the faults of others to light.
_ROUNDS_OF_DROPPING = 3


@dataclass
class Intake:
    """`dialogue` and `faults` are about the whole. `draft` is the scenario afterwards; None while anything is open."""

    parts: list[Part]
    dialogue: Dialogue
    faults: list[Fault] = field(default_factory=list)
    draft: Draft | None = None
    is_fresh: bool = False
    asks_count: bool = False

    @property
    def is_blocked(self) -> bool:
        return bool(self.faults or self.dialogue.unanswered or any(part.is_blocked for part in self.parts))

    @property
    def warnings(self) -> list[str]:
        """What was not used or was assumed, to be shown beside the answer."""
        own = (f"{part.label}: {warning}" for part in self.parts for warning in part.dialogue.warnings)
        return [*own, *self.dialogue.warnings]

    def having(self, *roles: str) -> list[Part]:
        return [part for role in roles for part in self.parts if part.role == role]


def take_in(
    files: Sequence[Handed],
    draft: Draft,
    answers: Mapping[str, str],
    amount: int | None = None,
    usual_mode: str | None = None,
    usual_amount: int | None = None,
) -> Intake:
    """`answers` are keyed by question for the whole, and by "table.question" for a table, a file or a role.

    `amount` is how many new facilities to place, and `usual_amount` how many if the tables name none. `usual_mode`
    takes the place of the guess at what should happen to `draft`.
    """
    intake = Intake(find_parts(files, answers), Dialogue(answers))
    assign_roles(intake.parts, Draft() if answers.get("mode", usual_mode) == "fresh" else draft, answers)
    keeps_distances = bool(draft.distances) and answers.get("mode", usual_mode) != "fresh"
    context = Context(needs_positions=not intake.having("distances") and not keeps_distances)
    for part in intake.having(*_LIST_ROLES):
        _read(part, context)
    mode = _mode(intake, draft, usual_mode)
    before = Draft() if intake.is_fresh else draft
    study = Study(base := _cleared(before, intake, mode), base)
    _join(intake, study, context)
    finished = None
    if not intake.is_blocked:
        try:
            finished = _finished(intake, study.draft, before, amount, usual_amount)
        except ScenarioError as error:
            intake.faults += error.faults
    for part in intake.parts:
        warn_of_columns(part.read.unused if part.read else [], part.dialogue)
    if finished and not intake.is_blocked:
        intake.draft = replace(finished, unused=tuple(dict.fromkeys([*finished.unused, *intake.warnings])))
    return intake


def _read(part: Part, context: Context) -> None:
    sheet = part.centres if part.centres and part.role not in ("regions", "zones") else part.sheet
    try:
        part.read = read_table(sheet, TABLES[part.role or ""], context, part.dialogue)
    except ScenarioError as error:
        part.faults += error.faults
    if part.read and part.role in _LIST_ROLES and not part.read.unit and part.read.coordinates != "geographic":
        # As in the title "All sizes in mm", but not in "Shops within 5 km".
        units = (parse_header(title).unit for title in titles_of(sheet) if not re.search(r"\d", title))
        part.read.unit = next((unit for unit in units if unit in METRES), "")


def _mode(intake: Intake, draft: Draft, usual: str | None) -> str:
    held = [table.title for table in TABLES.values() if any(map(any, draft.rows(table)))]
    default = usual or ("fresh" if held and _is_another_study(intake, draft) else "replace")
    mode = (held and intake.dialogue.ask("mode", "The scenario you have open", _MODES, default)) or default
    intake.is_fresh = mode == "fresh"
    return mode


def _is_another_study(intake: Intake, draft: Draft) -> bool:
    reads = [part.read for part in intake.parts if part.read and has_places(part.read)]
    for read in reads if placed_tables(draft) else ():
        is_open = read.coordinates is None and draft.is_geographic and could_be_degrees(read)
        if (read.coordinates or "plane") != draft.coordinates and not is_open:
            return True
    if points := [read for read in reads if read.table is EXISTING]:
        old, new = names(draft, EXISTING), {name for read in points for name in read.cells("name")}
        old |= all_names(draft) if old and all(map(is_bare, draft.existing)) else set()
    elif intake.having("distances") and not reads:
        rows = (row for part in intake.having("distances") for _, row in top_rows(part.sheet))
        old, new = all_names(draft), {text_of(cell) for row in rows for cell in row}
    else:
        return False
    return bool(old) and {*map(loosely, old)}.isdisjoint(map(loosely, new))


def _cleared(draft: Draft, intake: Intake, mode: str) -> Draft:
    """Without the tables that are replaced, and without the names that only a table of distances supplied."""
    for table in TABLES.values():
        rows = tuple(filter(any, draft.rows(table)))
        is_replaced = mode == "replace" and bool(intake.having(table.key))
        is_derived = table in (EXISTING, REGIONS) and bool(draft.distances) and all(map(is_bare, rows))
        if is_replaced and rows and not is_derived:
            intake.dialogue.tell(f"This replaces the {count(len(rows), 'row')} in {table.title}.")
        if (
            is_replaced
            or intake.having(table.key)
            or (is_derived and intake.having("existing", "regions", "distances"))
        ):
            draft = draft.with_rows(table, () if is_replaced or is_derived else rows)
    return draft


def _join(intake: Intake, study: Study, context: Context) -> None:
    for part in intake.having(*_LIST_ROLES):
        if part.read and _joined(part, study, partial(join_list, part.read, study, context, part.dialogue)):
            study.keys += keys_of(part.read)
    if intake.is_blocked:
        return
    study.draft = relinked(study.draft, intake.dialogue)
    study.draft = with_places_of(list(study.draft.distances), study.draft, Dialogue())
    may_add = not any(one["name"] and not one["x"] for one in _unlike_placeholders(study.draft))
    for part in intake.having(*PAIR_ROLES):
        _read(part, Context(all_names(study.draft)))
        if part.read and _joined(part, study, partial(join_pairs, part.read, study, may_add, part.dialogue)):
            labels = " ".join([*part.titles, part.read.headers.get("distance", "")]).replace("_", " ")
            if part.read.table is DISTANCES and _MINUTES.search(labels):
                study.draft = replace(study.draft, measure="time")
    for part in intake.having(DETAILS) if not intake.is_blocked else ():
        try:
            study.draft = join_details(part.sheet, study.draft, [*study.keys, *name_keys(study.draft)], part.dialogue)
        except ScenarioError as error:
            part.faults += error.faults


def _unlike_placeholders(draft: Draft) -> list[dict[str, str]]:
    return [
        one for one, row in zip(draft.records(FACILITIES), draft.facilities, strict=True) if not is_placeholder(row)
    ]


def _joined(part: Part, study: Study, join: Callable[[], Draft]) -> bool:
    """Join a table, perhaps without its faulty rows. False if it cannot be."""
    read = part.read
    assert read is not None
    draft = join()
    for _ in range(_ROUNDS_OF_DROPPING):
        if read.faults and not part.dialogue.unanswered and _drops_faulty_rows(read, part.dialogue):
            draft = join()
    if not read.rows and not read.faults:
        read.faults.append(Fault(f"has no rows that {read.table.title} can use.", read.sheet_name))
    part.faults += sorted(dict.fromkeys(read.faults), key=lambda fault: fault.row or 0)
    if not part.is_blocked:
        study.draft = draft
    return not part.is_blocked


def _drops_faulty_rows(read: TableText, dialogue: Dialogue) -> bool:
    faulty = {at for at, _ in read.faulty_cells}
    if len(faulty) == len(read.rows) or any(fault.row is None for fault in read.faults):
        return False
    options = {"stop": "I will correct the file", "drop": "Import the rest without them"}
    if dialogue.ask("faults", "The rows with faults", options, "stop") == "stop":
        return False
    numbers = sorted({read.row_numbers[at] for at in faulty})
    what = "cells in row" if read.matrix_headers else "row"
    dialogue.warn(f"Not used, because of faults: {what} {listing(map(str, numbers), 12)}. {read.faults[0]}")
    read.keep([at for at in range(len(read.rows)) if at not in faulty])
    read.faults.clear()
    return True


def _finished(intake: Intake, draft: Draft, before: Draft, amount: int | None, usual_amount: int | None) -> Draft:
    dialogue = intake.dialogue
    used = intake.having(*_LIST_ROLES, *PAIR_ROLES, DETAILS)
    if intake.parts and not used:
        raise ScenarioError("None of these tables is used yet. Say what one of them holds.")
    draft = without_orphans(before, draft, dialogue)
    if intake.having("flows", "existing", "regions", "facilities"):
        lists = [part.read for part in intake.having("existing") if part.read]
        draft = finishing.with_todays_places(draft, lists, dialogue)
    if intake.having("flows"):
        finishing.warn_of_idle_places(draft, dialogue)
    draft = finishing.without_idle_gaps(draft, dialogue) if intake.having("flows", "gaps") else draft
    intake.asks_count = finishing.lacks_new_facilities(draft) and not (
        before.facilities and not intake.having("facilities")
    )
    amount = usual_amount if amount is None and intake.asks_count else amount
    if amount is not None:
        draft = finishing.with_new_count(draft, amount)
    is_undecided = not _unlike_placeholders(before) and (not before.facilities or bool(intake.having("flows")))
    if (is_undecided and (draft.existing or draft.flows)) or "service" in dialogue.answers:
        draft = finishing.with_service(draft, dialogue)
    elif intake.having("distances", "suppliers") and draft.service != "nearest":
        dialogue.tell("With distances or suppliers, each point is served by one facility.")
        draft = replace(draft, service="nearest")
    is_unweighted = not draft.flows and not any(draft.cells(EXISTING, "weight"))
    if is_unweighted and any(part.read and part.read.unused for part in intake.having("existing")):
        dialogue.tell("No column is taken as the weight, so every point counts the same.")
    for part in intake.having("existing") if not is_unweighted and not draft.flows else ():
        if part.read and "weight" not in part.read.headers and not intake.having(DETAILS):
            part.dialogue.warn("This table has no weights, as the others do, so each weight counts as 1.")
    finishing.compare_measures({where: label for part in used for where, label in part.amount_labels()}, dialogue)
    for table, column in finishing.idle_columns(draft):
        dialogue.warn(f"Not used in this kind of problem: {quoted(column.label)} in {table.title}.")
    if intake.having("paths") and draft.travel == "direct":
        dialogue.tell("Trips follow the aisles or roads.")
        draft = replace(draft, travel="network")
    name = stem_of(used[0].file.source.name) if used else ""
    return replace(draft, name=draft.name or name)
