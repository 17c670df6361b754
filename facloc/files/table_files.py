"""A scenario put together from table files, as `facloc solve --existing ...` does it."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from facloc.basics import limits
from facloc.basics.words import count, listing, quoted
from facloc.editing.counting import with_facility_count
from facloc.editing.draft import Draft
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue, Question
from facloc.files.disk import read_bytes
from facloc.files.headers import import_columns
from facloc.files.importing.links import names
from facloc.files.importing.matching import NO_COLUMN
from facloc.files.importing.preview import Preview, preview_import
from facloc.files.importing.tables import holds_distances
from facloc.files.readers.source import Source
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS, TABLES

# The command line has flags for these, or no use for them.
_NOT_ASKED = ("mode", "service")


def import_files(
    draft: Draft, paths: Mapping[str, str], answers: Mapping[str, str], tell: Callable[[str], None]
) -> Draft:
    """`paths` is keyed by table, and `answers` by "table.question". Each table replaces the draft's."""
    if stray := [key for key in answers if key.partition(".")[0] not in paths]:
        raise ScenarioError(f"--answer {stray[0]}: begin with one of the tables given, as in existing.weight=Volume.")
    for key in paths:
        draft = draft.with_rows(TABLES[key], ())
    for key in (key for key in TABLES if key in paths):
        source = Source(read_bytes(paths[key]), Path(paths[key]).name)
        own = {name.partition(".")[2]: value for name, value in answers.items() if name.startswith(f"{key}.")}
        table = TABLES[key]
        if table is FLOWS and DISTANCES.key not in paths and _holds_distances(source, draft, own):
            table = DISTANCES
        preview = preview_import(source, table, draft, own | {"mode": "replace"})
        if faults := _faults(preview, key, own):
            raise ScenarioError(faults)
        assert preview.draft is not None
        if preview.draft.coordinates != draft.coordinates and names(draft, EXISTING, REGIONS):
            raise ScenarioError(
                f"{source.name} has {preview.draft.coordinates} coordinates, but the other tables have "
                f"{draft.coordinates} ones. If it has the same, add --answer {key}.coordinates={draft.coordinates}"
            )
        tell(f"{source.name}: {count(len(preview.rows), 'row')} for {table.title}{_matches(preview)}.")
        for note in preview.dialogue.notes:
            tell(f"  {note}")
        draft = preview.draft
    return draft


def with_count_flag(draft: Draft, amount: int | None) -> Draft:
    """Facilities that flows refer to cannot be renumbered; identical ones can."""
    present = draft.cells(FACILITIES, "name")
    if amount is None and not present:
        raise ScenarioError("Say how many new facilities to place, with --count N.")
    if amount is not None and not 1 <= amount <= limits.FACILITIES:
        raise ScenarioError(f"--count must be from 1 to {limits.FACILITIES}, the limit for new facilities.")
    if amount is None or amount == len(present):
        return draft
    if draft.flows or len({row[1:] for row in draft.facilities}) > 1:
        shown = listing(map(quoted, sorted(names(draft, FACILITIES))))
        raise ScenarioError(f"--count is {amount}, but the new facilities are named already: {shown}.")
    return with_facility_count(draft, amount)


def _holds_distances(source: Source, draft: Draft, answers: Mapping[str, str]) -> bool:
    sheets = source.sheets(Dialogue(answers))
    return bool(draft.regions) and len(sheets) == 1 and holds_distances(sheets[0], draft)


def _faults(preview: Preview, flag: str, answers: Mapping[str, str]) -> list[Fault]:
    asked = {key: question for key, question in preview.dialogue.questions.items() if key not in _NOT_ASKED}
    unclear = [
        question
        for key, question in asked.items()
        if question.answer is None or (key in answers and preview.dialogue.given(key, question.options) is None)
    ]
    faults = [*preview.faults, *(Fault(_how_to_answer(question, flag), f"--{flag}") for question in unclear)]
    if not faults:
        unasked = (key for key in answers if key not in asked and key not in ("decimal", "encoding"))
        faults = [
            Fault(f"there is no such question. Use {listing(asked, 30, 'or')}.", f"{flag}.{key}") for key in unasked
        ]
    return faults


def _how_to_answer(question: Question, flag: str) -> str:
    def line(option: str, wording: str) -> str:
        argument = f"{flag}.{question.key}={option}"
        argument = argument if re.fullmatch(r"[\w.=-]+", argument) else f'"{argument}"'
        return f"\n  --answer {argument:<36} {wording}"

    return question.text + " Add one of:" + "".join(line(*item) for item in list(question.options.items())[:30])


def _matches(preview: Preview) -> str:
    asked = ((column, preview.dialogue.questions.get(column.key)) for column in import_columns(preview.table))
    pairs = [f"{column.key} = {quoted(one.answer)}" for column, one in asked if one and one.answer != NO_COLUMN]
    return f", with {listing(pairs, 20)}" if pairs else ", from a matrix"
