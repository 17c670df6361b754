"""The second step: each table's role. What the user says comes first, and a real doubt becomes a question."""

from collections.abc import Mapping, Sequence

from facloc.basics.words import count
from facloc.editing.draft import Draft
from facloc.files.dialogue import Dialogue
from facloc.files.grid import text_of
from facloc.files.importing.guessing import DETAILS, PAIR_ROLES, PLACE_ROLES, UNUSED, Guess, guess_roles
from facloc.files.importing.layout import excerpt, start_of, top_rows
from facloc.files.importing.links import loosely
from facloc.files.importing.matrix_signs import is_full, is_square
from facloc.files.importing.parts import Part, answers_for
from facloc.scenario.columns import Table

ROLES = {
    "existing": "Machines or demand points",
    "regions": "Candidate sites or allowed areas",
    "facilities": "New machines, or depots that exist",
    "suppliers": "Suppliers",
    DETAILS: "Demand or other figures, joined by a key",
    "flows": "Flows, routings or closeness",
    "distances": "Distances or drive times",
    "gaps": "Pairs to keep apart",
    "zones": "Floor: outline, walls, no-go zones",
    "paths": "Aisles or roads",
    UNUSED: "Not used",
}
_ALL = "all"


def assign_roles(parts: Sequence[Part], draft: Draft, answers: Mapping[str, str]) -> None:
    readable = [part for part in parts if not part.faults]
    guesses = guess_roles(readable, draft)
    usual: dict[Part, str | None] = {}
    for file in dict.fromkeys(part.file for part in readable):
        own = [part for part in readable if part.file is file]
        for table in file.tables:
            free = [part for part in own if part not in usual]
            usual |= {
                part: _flagged_role(table, guesses[part], parts)
                for part in _choose(table, free or own, guesses, answers)
            }
    for part in sorted(readable, key=lambda part: (not guesses[part].is_sure, _is_mileage(part))):
        if part not in usual:
            usual[part] = _usual_role(part, guesses, usual)
    if "flows" in usual.values():
        # A chart of today's distances often lies beside the chart of trips, but facloc measures them itself.
        idle = (part for part, role in usual.items() if role == "distances" and not part.file.tables)
        usual |= {part: UNUSED for part in idle if is_square(top_rows(part.sheet))}
    for part in readable:
        part.role = part.dialogue.ask("role", f"What does {part.label} hold?", ROLES, usual[part])
        flags = [table.key for table in part.file.tables if len(part.file.tables) == 1 and part.role != DETAILS]
        part.dialogue.answers = answers_for(answers, *flags, part.role or "") | part.dialogue.answers
        if part.role == UNUSED and not any("sheet" in one.key for other in parts for one in other.dialogue.unanswered):
            rows = [row for row in part.sheet.rows if row]
            hidden = "hidden, " * part.sheet.is_hidden
            part.dialogue.warn(f"Not used ({hidden}{count(len(rows), 'row')}, beginning {excerpt(rows[0])}).")


def _is_mileage(part: Part) -> bool:
    return is_square(top := top_rows(part.sheet)) and is_full(top)


def _flagged_role(table: Table, guess: Guess, parts: Sequence[Part]) -> str:
    flagged = {other.key for part in parts for other in part.file.tables}
    if guess.role == DETAILS and table.key in ("existing", "regions"):
        return DETAILS
    holds_distances = guess.role == "distances" and guess.is_sure and "distances" not in flagged
    return (
        "distances"
        if table.key == "flows" and holds_distances and "regions" in flagged and "existing" in flagged
        else table.key
    )


def _choose(table: Table, parts: list[Part], guesses: dict[Part, Guess], answers: Mapping[str, str]) -> list[Part]:
    """Which of a file's tables a flag such as --existing means."""
    if len(parts) == 1:
        return parts
    shown = [part for part in parts if not part.sheet.is_hidden and not part.is_margin] or parts
    fitting = [part for part in shown if table.key in (guesses[part].role, *guesses[part].others)]
    sure = [part for part in fitting if guesses[part].role == table.key and guesses[part].is_sure]
    unclaimed = [part for part in fitting if not guesses[part].is_sure]
    if table.key in PAIR_ROLES:
        unclaimed.sort(key=lambda part: _is_mileage(part) != (table.key == "distances"))
    placed = [part for part in fitting if guesses[part].role != DETAILS]
    first, *others = fits = (
        sure or unclaimed or placed or fitting or sorted(shown, key=lambda part: -len(part.layout.body))
    )
    is_one_sheet = all(part.sheet.name == first.sheet.name for part in others)
    usual = [first, *(part for part in others if _continues(part, first))]
    dialogue = Dialogue(answers_for(answers, table.key, first.file.source.name))
    options = {part.name: part.name for part in parts} | {_ALL: "All that fit, joined"}
    options |= {part.sheet.name: part.sheet.name for part in fits}
    default = (first.name if len(usual) == 1 else _ALL) if is_one_sheet else None
    answer = dialogue.ask("sheet", "Which sheet?", options, default)
    key = "sheet" if len(first.file.tables) == 1 else f"{table.key}.sheet"
    first.dialogue.questions[key] = dialogue.questions["sheet"]
    if answer == _ALL:
        return fits if "sheet" in dialogue.answers else usual
    return [part for part in parts if part.name == answer] or [part for part in fits if part.sheet.name == answer][:1]


def _continues(part: Part, first: Part) -> bool:
    """The same columns, and other rows."""
    return part.layout.header == first.layout.header != () and not _repeats(part, first)


def _repeats(part: Part, other: Part) -> bool:
    """Two versions of one table, such as last year's and this year's."""
    mine, theirs = ({loosely(text_of(row[start_of(row)])) for _, row in one.layout.body} for one in (part, other))
    return 2 * len(mine & theirs) > len(mine)


def _usual_role(part: Part, guesses: dict[Part, Guess], settled: dict[Part, str | None]) -> str | None:
    guess = guesses[part]
    rivals = [other for other, role in settled.items() if role == guess.role]
    is_alone = not any(other.file is part.file and other is not part for other in guesses)
    if part.sheet.is_hidden and not is_alone:
        return UNUSED
    if part.file.tables:
        return guess.role if guess.role == DETAILS or (part.is_margin and not rivals) else UNUSED
    if guess.role == UNUSED and not guess.is_sure and is_alone:
        return "existing" if len(guesses) == 1 else None
    if guess.role is None:
        return "existing" if len(guesses) == 1 and guess.others == PAIR_ROLES else None
    if guess.role != DETAILS and any(other.file is part.file and _repeats(part, other) for other in rivals):
        return UNUSED if guess.role in PAIR_ROLES else None
    if guess.role in PLACE_ROLES and rivals and not guess.is_sure:
        # A second list of places could be more points, or the sites. Flows or a like header with weights settle it.
        has_flows = any(other.role == "flows" for other in guesses.values())
        is_alike = part.layout.header == rivals[0].layout.header and len(part.layout.header) > 3
        return guess.role if has_flows or is_alike else None
    return guess.role
