"""A scenario put together from a drawing, tables and roads, in that order."""

import argparse
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from facloc.cli.arguments import TABLE_FLAGS
from facloc.cli.questions import how_it_was_read, open_points, stray_answers
from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.disk import read_bytes
from facloc.files.importing.checks import StrictDraft
from facloc.files.importing.finishing import idle_columns
from facloc.files.importing.intake import take_in
from facloc.files.importing.parts import Handed, answers_for
from facloc.files.kinds import kind_of
from facloc.files.readers.source import Source
from facloc.files.roads.adding import add_roads
from facloc.files.roads.reading import ROAD_BYTES
from facloc.scenario import Scenario
from facloc.scenario.columns import TABLES


def assembled(
    opened: Scenario | None, paths: list[str], options: argparse.Namespace, settings: dict[str, Any], said: Dialogue
) -> Scenario:
    answers = _answers(options.answer, said)
    kinds = {path: kind_of(read_bytes(path)) for path in paths}
    floors, roads = (
        [*filter(None, [flagged]), *(path for path in paths if kinds[path] == kind)]
        for flagged, kind in ((options.floor, "drawing"), (options.roads, "roads"))
    )
    for several in (own for own in (floors, roads) if len(own) > 1):
        raise ScenarioError(f"Give one drawing and one road extract at most, not {' and '.join(several)}.")
    for path in (path for path in paths if kinds[path] == "picture"):
        said.warn(f"Not used: {Path(path).name}. A picture is only a backdrop, in the app.")
    draft = Draft.of(opened) if opened else Draft()
    draft = replace(draft, unit=settings.get("unit", draft.unit))
    if floors:
        # Tables join the drawing's machines, but still take the place of the scenario's own.
        for key in (key for key in TABLE_FLAGS if getattr(options, key)):
            draft = draft.with_rows(TABLES[key], ())
        draft = _with_floor(draft, floors[0], answers, said)
    whole = {"mode": "add" if floors else "replace"} | (
        {"service": settings["service"]} if "service" in settings else {}
    )
    if opened and "service" not in whole and not options.distances and not options.suppliers:
        whole["service"] = opened.service
    files = _handed([path for path in paths if kinds[path] == "tables"], options)
    count = None if opened and not options.facilities and options.count == len(opened.facilities) else options.count
    intake = take_in(files, draft, whole | answers, count)
    said.notes += how_it_was_read(intake)
    if faults := open_points(intake) or stray_answers(
        intake, [key for key in answers if not (floors and key.startswith("floor."))]
    ):
        raise ScenarioError(faults)
    assert intake.draft is not None
    said.warnings += intake.warnings
    draft = replace(intake.draft, **{key: value for key, value in settings.items() if key in ("unit", "speed")})
    if not draft.facilities:
        raise ScenarioError("Say how many new facilities to place, with --count N.")
    if roads:
        draft = add_roads(draft, read_bytes(roads[0], ROAD_BYTES), Path(roads[0]).name, said, options.by or "car")
    elif options.by:
        said.warn(f"Not used: --by {options.by}, because there is no --roads.")
    return _strictly(replace(draft, **settings)).to_scenario()


def _answers(given: list[tuple[str, str]], said: Dialogue) -> dict[str, str]:
    answers = dict(given)
    for key, value in (one for one in given if answers[one[0]] != one[1]):
        said.warn(f"Not used: --answer {key}={value}, because --answer {key}={answers[key]} follows it.")
    return answers


def _handed(paths: list[str], options: argparse.Namespace) -> list[Handed]:
    """A file that several flags name is read once."""
    flagged = [(path, key) for key in TABLE_FLAGS for path in getattr(options, key)]
    files = []
    for path in dict.fromkeys([*(path for path, _ in flagged), *paths]):
        tables = tuple(TABLES[key] for other, key in dict.fromkeys(flagged) if other == path)
        files.append(Handed(Source(read_bytes(path), Path(path).name), tables))
    return files


def _with_floor(draft: Draft, path: str, answers: dict[str, str], said: Dialogue) -> Draft:
    from facloc.files.cad.importing import import_floor

    dialogue, name = Dialogue(answers_for(answers, "floor")), Path(path).name
    draft = import_floor(read_bytes(path), name, draft, dialogue)
    for key, answer in dialogue.answers.items():
        question = dialogue.questions.get(key)
        if question is None or (question.options and dialogue.given(key, question.options) is None):
            choices = ", ".join(question.options if question else dialogue.questions)
            raise ScenarioError(f"--answer floor.{key}={answer} is not understood. Use one of: {choices}.")
    said.notes += [f"{name}:", *(f"  {note}" for note in dialogue.notes)]
    said.warnings += [f"{name}: {warning}" for warning in dialogue.warnings]
    return draft


def _strictly(draft: Draft) -> Draft:
    """Columns without a use have been named. A whole table or a setting without one is a mistake in the flags."""
    for table, column in idle_columns(draft):
        draft = draft.with_records(table, (record | {column.field: ""} for record in draft.records(table)))
    return StrictDraft(**{part.name: getattr(draft, part.name) for part in fields(draft)})
