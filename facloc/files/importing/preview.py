"""An import worked out in full without being carried out, so that a failed one changes nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from facloc.editing.draft import Draft, Rows
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet
from facloc.files.importing.links import all_names, names
from facloc.files.importing.merge import merge
from facloc.files.importing.tables import choose_sheet, read_table
from facloc.files.readers.source import Source
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, Table

SERVICES = {"nearest": "Each point is served by one facility", "flows": "Traffic runs between pairs, as in a workshop"}


@dataclass(frozen=True)
class Preview:
    """`draft` is the scenario after the import. It is None while there are faults or unanswered questions."""

    table: Table
    dialogue: Dialogue
    sheet: Sheet | None = None
    rows: Rows = ()
    faults: tuple[Fault, ...] = ()
    draft: Draft | None = None

    @property
    def is_fresh(self) -> bool:
        return self._answer("mode") == "fresh"

    @property
    def is_geographic(self) -> bool:
        return self._answer("coordinates") == "geographic"

    def _answer(self, key: str) -> str | None:
        return question.answer if (question := self.dialogue.questions.get(key)) else None

    @property
    def needs_facilities(self) -> bool:
        """Points without anything to place: the moment to ask how many."""
        return self.table is EXISTING and self.draft is not None and not names(self.draft, FACILITIES)


def preview_import(source: Source, table: Table, draft: Draft, answers: Mapping[str, str] | None = None) -> Preview:
    dialogue, sheet = Dialogue(answers), None
    is_pairs = table in (FLOWS, DISTANCES)
    known = all_names(draft) if is_pairs or dialogue.answers.get("mode") == "add" else set()
    try:
        sheet = choose_sheet(source.sheets(dialogue), table, known, dialogue)
        read = read_table(sheet, table, known, dialogue) if sheet else None
    except ScenarioError as error:
        return Preview(table, dialogue, sheet, faults=error.faults)
    if read is None:
        return Preview(table, dialogue, sheet)
    merged = merge(read, draft, dialogue) if read.rows else draft
    if not read.rows:
        read.faults.append(Fault(f"has no rows that {table.title} can use.", read.sheet_name))
    faults = tuple(sorted(read.faults, key=lambda fault: fault.row or 0))
    if faults or dialogue.unanswered:
        return Preview(table, dialogue, sheet, tuple(read.rows), faults)
    if table is EXISTING and not names(merged, FACILITIES):
        merged = _with_service(merged, dialogue)
    return Preview(table, dialogue, sheet, tuple(read.rows), draft=merged)


def _with_service(draft: Draft, dialogue: Dialogue) -> Draft:
    """Points on a map are nearly always demand to be served."""
    default = "nearest" if draft.is_geographic and not draft.flows else draft.service
    answer = dialogue.ask("service", "What kind of problem is this?", SERVICES, default)
    return replace(draft, service="nearest" if answer == "nearest" else "flows")
