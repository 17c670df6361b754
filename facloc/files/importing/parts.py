"""The tables in the files that were handed over, each with its own questions."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from facloc.errors import Fault, ScenarioError
from facloc.files import vocabulary
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, cell_at, column_letters, on_its_side, text_of, trimmed
from facloc.files.headers import parse_header
from facloc.files.importing.finding import MOST_TABLES, find_tables, titles_of
from facloc.files.importing.hints import hinted_roles
from facloc.files.importing.layout import Layout, find_layout, matrix_header, named_fields, start_of, top_rows
from facloc.files.importing.links import loosely
from facloc.files.importing.matching import NO_COLUMN
from facloc.files.importing.matrix import is_margin_header
from facloc.files.importing.matrix_signs import is_square, matrix_names
from facloc.files.importing.routings import lacks_quantities, with_quantities
from facloc.files.importing.table_text import TableText
from facloc.files.readers.source import Source
from facloc.scenario.columns import DISTANCES, EXISTING, Table

_MOST_KINDS = 6
# Figures about a matrix's columns stand among this many rows at its top or bottom.
_MARGIN_ROWS = 4


@dataclass(frozen=True, eq=False)
class Handed:
    """A file, and the tables that the user says it holds. With none, each of its tables is worked out."""

    source: Source
    tables: tuple[Table, ...] = ()


@dataclass(eq=False)
class Part:
    """One table of a file. `name` tells it from the file's others, and `label` from all others.

    `titles` are what it is called, the most telling first. `centres` is the same table with points for shapes.
    """

    file: Handed
    name: str
    sheet: Sheet
    titles: list[str]
    centres: Sheet | None = None
    is_margin: bool = False
    label: str = ""
    dialogue: Dialogue = field(default_factory=Dialogue)
    scopes: dict[str, str] = field(default_factory=dict)
    role: str | None = None
    read: TableText | None = None
    faults: list[Fault] = field(default_factory=list)

    @cached_property
    def layout(self) -> Layout:
        """As a list, before its role is known."""
        return find_layout(self.sheet, EXISTING, Dialogue(self.dialogue.answers))

    def amount_labels(self) -> Iterator[tuple[str, str]]:
        """Where each of its amounts stands, and what it is called there."""
        if self.read and self.role == "flows" and self.read.matrix_headers:
            header = matrix_header(top_rows(self.sheet))[1]
            yield self.label, " ".join([text_of(header[0]), *self.titles])
        for key, question in self.dialogue.questions.items():
            if key in ("weight", "demand", "capacity", "fixed_cost") and question.answer not in (None, NO_COLUMN):
                yield f"{self.label} ({question.answer})", question.answer or ""

    def answer_key(self, question: str) -> str:
        return f"{self.scopes.get(question, self.label)}.{question}"

    @property
    def is_blocked(self) -> bool:
        return bool(self.faults or self.dialogue.unanswered)


def answers_for(answers: Mapping[str, str], *scopes: str) -> dict[str, str]:
    """From answers keyed "scope.question", those for these scopes. A later scope overrules an earlier one."""
    return {
        key[len(scope) + 1 :]: answer
        for scope in scopes
        for key, answer in answers.items()
        if key.casefold().startswith(f"{scope.casefold()}.")
    }


def find_parts(files: Sequence[Handed], answers: Mapping[str, str]) -> list[Part]:
    """A file that cannot be read is one part without rows, and with the fault."""
    parts, used = [], Counter[str]()
    for file in files:
        used[file.source.name] += 1
        name = file.source.name + f" ({used[file.source.name]})" * (used[file.source.name] > 1)
        dialogue = Dialogue(answers_for(answers, *(table.key for table in file.tables), name))
        try:
            found = _parts_of(file, dialogue)
        except ScenarioError as error:
            found = [Part(file, name, Sheet(name, ()), [], faults=list(error.faults))]
        for part in found:
            part.label = name if len(found) == 1 else f"{name}, {part.name}".replace(f"{name}, {name}", name)
            part.dialogue.answers = answers_for(answers, name, part.name, part.label)
        # What was asked and told about the file as a whole stands with its first table.
        first = found[0].dialogue
        first.questions, first.notes, first.warnings = dialogue.questions, dialogue.notes, dialogue.warnings
        found[0].scopes = dict.fromkeys(dialogue.questions, name)
        parts += found
    return _with_quantities(parts)


def _with_quantities(parts: list[Part]) -> list[Part]:
    """Routings without figures take them from a table that lists the same parts."""
    shown, spent = [part for part in parts if not part.faults and not part.sheet.is_hidden], set()
    for routed in (part for part in shown if lacks_quantities(part.sheet)):
        for other in shown:
            if sheet := with_quantities(routed.sheet, other.sheet, other.label):
                routed.sheet = sheet
                spent.add(other)
                break
    return [part for part in parts if part not in spent]


def _parts_of(file: Handed, dialogue: Dialogue) -> list[Part]:
    sheets, parts = file.source.sheets(dialogue), list[Part]()
    for sheet in sheets:
        if sheet.is_alternative and parts:
            parts[-1].centres = sheet
            continue
        tables = find_tables(sheet)
        for table in tables:
            top = top_rows(table)
            where = f" from row {top[0][0]}" if len(tables) > 1 else ""
            where += f", column {column_letters(min(start_of(row) for _, row in top))}" * any(
                part.name == sheet.name + where for part in parts
            )
            own = [sheet.name] if sheet.name != file.source.name else []
            part = Part(file, sheet.name + where, table, [*titles_of(table), *own])
            parts += (one for split in _beside_a_chart(part) for one in _by_kind(split))
        if len(parts) > MOST_TABLES:
            raise ScenarioError(f"{file.source.name} has more than {MOST_TABLES} tables, which is the limit.")
    if len(parts) == 1:
        parts[0].titles.append(PurePath(file.source.name).stem)
    return parts


def _beside_a_chart(part: Part) -> Iterator[Part]:
    """A matrix may carry columns and rows about its items, such as where they stand or how many live there."""
    sheet, top = part.sheet, top_rows(part.sheet)
    (number, header), (side, across) = matrix_header(top), matrix_names(top)
    corner, start = min(start_of(row) for _, row in top), number - sheet.first_row
    columns = [at for at, cell in enumerate(header) if at > corner and cell not in side and is_margin_header(str(cell))]
    ends = {*range(start + 1, len(sheet.rows))[:_MARGIN_ROWS], *range(start + 1, len(sheet.rows))[-_MARGIN_ROWS:]}
    labels = {at: text_of(cell_at(sheet.rows[at], corner)) for at in sorted(ends)}
    rows = [at for at, label in labels.items() if label not in across and len(label) > 1 and is_margin_header(label)]
    is_tableau = bool(rows) and len(across) > len(columns) + 1 and (columns or part.file.tables == (DISTANCES,))
    is_tableau = is_tableau and not {"x", "y"} <= named_fields(header, EXISTING).keys()
    items = [cell for at, cell in enumerate(header) if at > corner and at not in columns]
    is_chart = is_square(top) and not {*map(loosely, side)}.isdisjoint(loosely(text_of(cell)) for cell in items)
    if not (columns or rows) or not (is_chart or is_tableau):
        yield part
        return
    rest = replace(sheet, rows=[() if at in rows else row for at, row in enumerate(sheet.rows)])
    others = [at for at in range(max(map(len, sheet.rows))) if at not in columns]
    chart = _only_columns(rest, others)
    # The side that has the demand is the points'.
    is_turned = not is_square(top) and named_fields([labels[at] for at in rows], EXISTING).keys() & {"weight", "demand"}
    yield replace(part, sheet=on_its_side(chart) if is_turned else chart)
    if columns:
        beside = _only_columns(rest, [corner, *columns])
        yield Part(part.file, f"{part.name} beside the matrix", beside, [], is_margin=True)
    if rows:
        lines = replace(sheet, rows=[sheet.rows[at] for at in (start, *rows)])
        under = on_its_side(_only_columns(lines, others))
        yield Part(part.file, f"{part.name} under the matrix", under, [], is_margin=True)


def _by_kind(part: Part) -> Iterator[Part]:
    """One list may hold customers, sites and depots, told apart by a column."""
    # In a list of sites, existing and new say which of them must be used.
    is_told = len(part.file.tables) == 1 or hinted_roles(*part.titles, PurePath(part.name).stem)[:1] == ["regions"]
    layout = Layout((), []) if is_told or part.sheet.coordinates else part.layout
    for at in (at for at, title in enumerate(layout.header) if parse_header(title).mentions(vocabulary.KINDS)):
        kinds = {number: text_of(cell_at(row, at)).casefold() for number, row in layout.body}
        if len(set(kinds.values())) <= _MOST_KINDS and _are_roles(list(dict.fromkeys(kinds.values()))):
            whole = _only_columns(part.sheet, [other for other in range(layout.width) if other != at])
            for kind in dict.fromkeys(kinds.values()):
                numbered = enumerate(whole.rows, whole.first_row)
                rows = [row if kinds.get(number, kind) == kind else () for number, row in numbered]
                yield Part(part.file, f"{part.name} ({kind})", replace(whole, rows=rows), [kind])
            return
    yield part


def _are_roles(kinds: list[str]) -> bool:
    """Supply and demand alone are the weighted points of a centre of gravity; existing and candidate are sites."""
    roles = [hinted_roles(kind) for kind in kinds]
    firsts = {found[0] for found in roles if found}
    has_customers = any(parse_header(kind).mentions(vocabulary.CUSTOMERS) for kind in kinds)
    is_mixed = firsts == {"existing", "facilities"} or (has_customers and bool(firsts - {"existing", "suppliers"}))
    return all(roles) and is_mixed


def _only_columns(sheet: Sheet, columns: list[int]) -> Sheet:
    kept = set(columns)
    return replace(
        sheet, rows=[trimmed([cell if at in kept else "" for at, cell in enumerate(row)]) for row in sheet.rows]
    )
