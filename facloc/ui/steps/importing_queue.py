"""What a visitor has uploaded or pasted and not yet imported, with their answers so far."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import streamlit as st

from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.disk import open_scenario
from facloc.files.importing.preview import Preview, preview_import
from facloc.files.importing.tables import likeliest_table
from facloc.files.readers.source import Source
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING, TABLES, Table

PASTED = "Pasted text"
MOST_FILES = 6


@dataclass
class Pending:
    source: Source
    table: Table = EXISTING
    is_scenario: bool = False
    answers: dict[str, str] = field(default_factory=dict)
    _last: tuple[Draft, tuple[object, ...], Preview] | None = None

    @classmethod
    def of(cls, source: Source, draft: Draft) -> "Pending":
        pending = cls(source)
        # A file that cannot be read says why in its preview.
        with suppress(ScenarioError):
            pending.is_scenario = source.is_scenario
            if not pending.is_scenario:
                pending.table = likeliest_table(source.sheets(Dialogue()), draft)
        return pending

    def choose_table(self, key: str) -> None:
        self.table = TABLES[key]
        self.answers = {name: answer for name, answer in self.answers.items() if name in ("encoding", "separator")}

    def preview(self, draft: Draft) -> Preview:
        """Worked out again only when the draft or an answer has changed."""
        choices = (self.table.key, *sorted(self.answers.items()))
        if self._last is None or self._last[0] is not draft or self._last[1] != choices:
            self._last = (draft, choices, preview_import(self.source, self.table, draft, self.answers))
        return self._last[2]

    @cached_property
    def opened(self) -> tuple[Scenario | ScenarioError, list[str]]:
        data, notes = self.source.data, list[str]()
        try:
            return open_scenario(data if isinstance(data, bytes) else data.encode(errors="replace"), notes), notes
        except ScenarioError as error:
            return error, notes


@dataclass
class Queue:
    """`round` is part of the widgets' keys: Streamlit empties an uploader only when its key changes."""

    round: int = 0
    pending: dict[str, Pending] = field(default_factory=dict)
    finished: set[str] = field(default_factory=set)
    # What was last imported, for as long as that draft is the current one.
    receipt: tuple[Draft, list[str]] | None = None

    def update(self, sources: dict[str, Source], draft: Draft) -> None:
        waiting = [key for key in sources if key not in self.finished][:MOST_FILES]
        pending = {key: self.pending.get(key) or Pending.of(sources[key], draft) for key in waiting}
        if pending.keys() != self.pending.keys():
            # Tables of pairs name the rows of the others, so they come last.
            order = list(TABLES.values())
            turns = sorted(pending, key=lambda key: -1 if pending[key].is_scenario else order.index(pending[key].table))
            self.pending = {key: pending[key] for key in turns}

    def finish_first(self) -> None:
        self.finished.add(key := next(iter(self.pending)))
        del self.pending[key]
        if not self.pending:
            self.round += 1
            self.finished.clear()


def queue() -> Queue:
    waiting: Queue = st.session_state.setdefault("import_queue", Queue())
    return waiting
