"""What a visitor has uploaded or pasted and not yet imported, with their answers so far."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import streamlit as st

from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.disk import open_scenario
from facloc.files.importing.intake import Intake, take_in
from facloc.files.importing.parts import Handed
from facloc.files.kinds import kind_of
from facloc.files.readers.source import Source
from facloc.scenario import Scenario

PASTED = "Pasted cells"
MOST_FILES = 12
# Tables name a drawing's machines, and roads are cut to the places in the tables.
_ORDER = ("scenario", "drawing", "tables", "roads", "picture")


@dataclass(eq=False)
class Pending:
    handed: Handed
    kind: str

    @classmethod
    def of(cls, source: Source) -> "Pending":
        pending = cls(Handed(source), kind_of(source.data) if isinstance(source.data, bytes) else "tables")
        # A file that cannot be read says why in its preview.
        with suppress(ScenarioError):
            pending.kind = "scenario" if pending.kind == "tables" and source.is_scenario else pending.kind
        return pending

    @property
    def name(self) -> str:
        return self.handed.source.name

    @property
    def data(self) -> bytes:
        data = self.handed.source.data
        return data if isinstance(data, bytes) else data.encode(errors="replace")

    @cached_property
    def opened(self) -> tuple[Scenario | ScenarioError, Dialogue]:
        said = Dialogue()
        try:
            return open_scenario(self.data, said), said
        except ScenarioError as error:
            return error, said


@dataclass
class Queue:
    """`round` is part of the widgets' keys: Streamlit empties an uploader only when its key changes."""

    round: int = 0
    pending: list[Pending] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    amount: int | None = None
    # What the files before these have made of the open scenario, so that the tables join it.
    usual_mode: str | None = None
    _last: tuple[Draft, tuple[object, ...], Intake] | None = None

    def add(self, sources: list[Source]) -> list[str]:
        """A file takes the place of an earlier one of its name. Returns the names that there was no room for."""
        self.round += 1
        names = {source.name for source in sources} - {PASTED}
        self.pending = [one for one in self.pending if one.name not in names]
        room = MOST_FILES - len(self.pending)
        self.pending += map(Pending.of, sources[:room])
        return [source.name for source in sources[room:]]

    @property
    def next(self) -> list[Pending]:
        """All the tables together, or else one file."""
        first = min(self.pending, key=lambda one: _ORDER.index(one.kind))
        return [one for one in self.pending if one is first or one.kind == first.kind == "tables"]

    def remove(self, done: list[Pending]) -> None:
        self.pending, self._last = [one for one in self.pending if one not in done], None
        if not self.pending:
            self.answers, self.amount, self.usual_mode = {}, None, None

    def intake(self, draft: Draft, is_example: bool) -> Intake:
        """Worked out again only when the draft, the files or an answer has changed."""
        files = [one.handed for one in self.next]
        choices = (*files, self.amount, *sorted(self.answers.items()))
        if self._last is None or self._last[0] is not draft or self._last[1] != choices:
            mode = self.usual_mode or ("fresh" if is_example else None)
            self._last = (draft, choices, take_in(files, draft, self.answers, self.amount, mode, usual_amount=1))
        return self._last[2]


def queue() -> Queue:
    waiting: Queue = st.session_state.setdefault("import_queue", Queue())
    return waiting
