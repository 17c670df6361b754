"""An import's notes and questions as lines of text, with the `--answer` that settles each."""

import re
from collections.abc import Iterator

from facloc.basics.words import count, listing, quoted
from facloc.errors import Fault
from facloc.files.dialogue import Dialogue, Question
from facloc.files.importing.intake import Intake
from facloc.files.importing.matching import NO_COLUMN
from facloc.files.importing.parts import Part

_LISTED_OPTIONS = 30
# These are asked only of some files, so an answer may go unused.
_OPTIONAL = ("decimal", "encoding", "hidden", "faults", "sheet", "A", "E", "I", "O", "U")


def how_it_was_read(intake: Intake) -> Iterator[str]:
    for part in intake.parts:
        if part.read and not part.is_blocked:
            asked = (one for one in part.dialogue.questions.values() if one.label and one.answer != NO_COLUMN)
            columns = listing((f"{one.key} = {quoted(one.answer)}" for one in asked), 20)
            how = f", with {columns}" if columns else ", from a matrix" * bool(part.read.matrix_headers)
            yield f"{part.label}: {count(len(part.read.filled_rows), 'row')} for {part.read.table.title}{how}."
        elif part.dialogue.notes:
            yield f"{part.label}:"
        yield from (f"  {note}" for note in part.dialogue.notes)
        yield from (f"  Row {row}: {place}" for row, place in (part.read.matches if part.read else {}).items())
    yield from intake.dialogue.notes


def open_points(intake: Intake) -> list[Fault]:
    """Everything that holds the import back."""
    faults = list(intake.faults)
    for part in intake.parts:
        faults += part.faults
        faults += [
            _how_to_answer(one, _key(part, key, intake), part.label)
            for key, one in _unclear(part.dialogue, part, intake)
        ]
        if part.faults and "faults" in part.dialogue.questions:
            faults.append(
                Fault(f"To go on without these rows, add --answer {_argument(_key(part, 'faults', intake), 'drop')}")
            )
    return faults + [_how_to_answer(one, key, None) for key, one in _unclear(intake.dialogue, None, intake)]


def stray_answers(intake: Intake, keys: list[str]) -> list[Fault]:
    faults = []
    for key in keys:
        scope, _, name = key.rpartition(".")
        parts = [part for part in intake.parts if scope.casefold() in map(str.casefold, _scopes(part))]
        asked = [one for part in parts for one in part.dialogue.questions] if scope else list(intake.dialogue.questions)
        if not parts and name not in asked:
            faults.append(Fault(f"--answer {key}: begin with one of the tables given, as in existing.weight=Volume."))
        elif name not in asked and name not in _OPTIONAL:
            faults.append(Fault(f"there is no such question. Use {listing(dict.fromkeys(asked), 40, 'or')}.", key))
    return faults


def _scopes(part: Part) -> list[str]:
    return [part.label, part.name, part.file.source.name, part.role or "", *(table.key for table in part.file.tables)]


def _unclear(dialogue: Dialogue, part: Part | None, intake: Intake) -> Iterator[tuple[str, Question]]:
    """Open questions, and those whose answer fits no table that it is meant for."""
    peers = [other.dialogue for other in intake.parts if part and other.role == part.role] or [dialogue]
    for key, question in dialogue.questions.items():
        asked = (peer for peer in peers if key in peer.questions)
        is_wrong = key in dialogue.answers and bool(question.options)
        if question.answer is None or (
            is_wrong and not any(one.given(key, one.questions[key].options) for one in asked)
        ):
            yield key, question


def _key(part: Part, question: str, intake: Intake) -> str:
    """The shortest way to address the question."""
    if "." in question:
        return question
    flags = [table.key for table in part.file.tables]
    if len(flags) == 1 and (question == "sheet" or question in part.scopes):
        return f"{flags[0]}.{question}"
    is_only = question != "role" and question not in part.scopes and len(intake.having(part.role or "")) == 1
    return f"{part.role}.{question}" if is_only else part.answer_key(question)


def _argument(key: str, answer: str) -> str:
    argument = f"{key}={answer}"
    return argument if re.fullmatch(r"[\w.=-]+", argument) else f'"{argument}"'


def _how_to_answer(question: Question, key: str, label: str | None) -> Fault:
    options = list(question.options.items())[:_LISTED_OPTIONS] or [("N", "where N is a number of 0 or more")]
    lines = "".join(f"\n  --answer {_argument(key, option):<36} {wording}" for option, wording in options)
    return Fault(f"{question.text} Add one of:{lines}", label)
