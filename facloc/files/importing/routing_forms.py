"""The four ways in which a table lists each part's steps."""

import re
from collections.abc import Collection

from facloc.files.grid import Cell, cell_at, text_of
from facloc.files.headers import first_headed, parse_header, rank_of
from facloc.files.importing.layout import Layout
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import BLANKS
from facloc.files.importing.matrix_signs import is_value
from facloc.files.importing.numbers import rough_value
from facloc.files.importing.totals import is_total_label
from facloc.files.vocabulary import PARTS
from facloc.scenario.columns import FLOWS

STEPS = (
    "routing route sequence seq process path operations operation op steps step stage stop arbeitsplan arbeitsfolge "
    "arbeitsgang schritt ablauf gamme étape ruta paso secuencia roteiro маршрут 工序 工艺路线 工程 vorgang sıra "
    "rota операция операции 공정"
)
MACHINES = (
    "machine workcentre workcenter workstation station department dept resource maschine arbeitsplatz poste máquina "
    "macchina makine станок оборудование 设备 設備 機械 설비"
)
LOADS = "batch batchsize lot lotsize loadsize unitload pertrip perload perpallet unitspertrip unitsperload losgröße"
_ARROW = r"\s*(?:[-=–]*[>＞]+|[→⇒➔➜⟶»]| (?:to|then) )\s*"
# In order of preference: a dash or a space is the likeliest to be part of a name.
_SEPARATORS = (
    _ARROW,
    r"\s*;\s*",
    r"\s*\|\s*",
    r"\s*[,，、]\s*",
    r"\s+[-–—+_]+\s+",
    r"\s*[/\\:]\s*",
    r"[-–—－]",
    r"\s+",
)

# A step's number before it, or its time after it.
_DRESSING = re.compile(r"^\d+[.)]\s+|\s*\(\d[\d.,]* ?\w*\)$")
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d|\d\d?[-/]\d\d?[-/]\d{4}")

# The row that holds a part's quantity, and its steps with the row of each.
Routing = tuple[int, list[tuple[int, Cell]]]


def find_routings(layout: Layout, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    """The routings in whichever of their four forms the table has, and the columns that they come from."""
    part = first_headed(layout.header, PARTS)
    body = [(number, row) for number, row in layout.body if not is_total_label(text_of(row[0]))]
    layout = Layout(layout.header, body)
    for form in (_in_a_cell, _one_step_a_row, _in_columns, _as_step_numbers):
        routings, used = form(layout, part, names)
        if any(len(steps) > 1 for _, steps in routings):
            return routings, used if part is None and layout.is_numeric(0) else used | {part or 0}
    return [], set()


def _in_a_cell(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    for at in range(layout.width):
        sample, is_headed = layout.sample(at), parse_header(layout.heading(at)).mentions(STEPS)
        known = {*map(loosely, names)} if sample and not layout.is_numeric(at) else set()
        if sum(loosely(text) in known for text in sample) * 2 > len(sample) or (at == part and not is_headed):
            continue
        if all(map(_DATE.match, sample)) and not is_headed:
            continue
        for separator in _SEPARATORS:
            pieces = [re.split(separator, text) for text in sample]
            steps = [loosely(step) for split in pieces for step in split]
            is_likely = separator == _ARROW or 2 * sum(step in known for step in steps) >= len(steps)
            is_alone = (
                is_headed and not _step_columns(layout, part) and (separator != r"\s+" or len(steps) > 2 * len(sample))
            )
            if 2 * sum(len(split) > 1 for split in pieces) >= len(sample) > 0 and (is_likely or is_alone):
                cells = ((number, text_of(cell_at(row, at))) for number, row in layout.body)
                split = {number: _split(text, separator, known) for number, text in cells if text}
                seen = known | {loosely(step) for own in split.values() if len(own) > 1 for step in own}
                return [
                    (number, [(number, part) for step in own for part in _resplit(step, known, seen)])
                    for number, own in split.items()
                ], {at}
    return [], set()


def _split(text: str, separator: str, known: set[str]) -> list[str]:
    """At each separator that is not inside a known name."""
    pieces, steps, start = re.split(f"({separator})", text)[:400], [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + 7), start, -1)
        end = next(
            (end for end in ends if (end - start) % 2 and loosely("".join(pieces[start:end])) in known), start + 1
        )
        steps.append("".join(pieces[start:end]).strip())
        start = end + 1
    return [bare for step in steps if (bare := step.strip("[]'\" "))]


def _resplit(step: str, known: set[str], seen: set[str]) -> list[str]:
    """One row may use another separator than the rest."""
    splits = (re.split(separator, step) for separator in _SEPARATORS[:-1] if loosely(step) not in known)
    return next((parts for parts in splits if len(parts) > 1 and {*map(loosely, parts)} <= seen), [step])


def bare_steps(routings: list[Routing], names: Collection[str]) -> list[Routing] | None:
    """Without the numbers in "1. Saw" and "Saw (4.5)", if that brings known names to light."""
    known, steps = {*map(loosely, names)}, {cell for _, own in routings for _, cell in own if type(cell) is str}
    bare: dict[Cell, str] = {step: _DRESSING.sub("", step) for step in steps if loosely(step) not in known}
    if known.isdisjoint(map(loosely, bare.values())):
        return None
    return [(number, [(row, bare.get(cell, cell)) for row, cell in own]) for number, own in routings]


def _step_columns(layout: Layout, part: int | None) -> list[int]:
    """Columns headed Step 1, Step 2 and so on, or just 1, 2; or one heading over several columns."""
    headers = [parse_header(layout.heading(at)) for at in range(layout.width)]
    stems = [tuple(word for word in one.words if not re.match(r"\d", word)) for one in headers]
    runs: dict[tuple[str, ...], list[int]] = {}
    for at, header in enumerate(headers):
        if at != part and (stems[at] != header.words or header.mentions(STEPS)):
            runs.setdefault(stems[at], []).append(at)
        elif not header.words and (run := next((run for run in runs.values() if run[-1] == at - 1), None)):
            run.append(at)
    fits = [run for run in runs.values() if len(run) > 1 and not layout.is_numeric(run[0])]
    fits = fits or [run for run in runs.values() if len(run) > 1 and headers[run[0]].mentions(f"{STEPS} {MACHINES}")]
    numbers = [[int(word) for word in one.words if word.isdecimal()] for one in headers]
    run = max(fits, key=len, default=[])
    return sorted(run, key=numbers.__getitem__) if all(numbers[at] for at in run) else run


def _in_columns(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    columns, known = _step_columns(layout, part), {*map(loosely, names)}
    if columns and all(is_value(text) for at in columns for text in layout.sample(at)):
        # Figures or letters under "Machine 1" and "Machine 2" are a chart's, or the numbers of steps.
        is_named = not known.isdisjoint(map(loosely, [*layout.header, *layout.sample(0) * (not layout.is_numeric(0))]))
        is_chart = part is None and (not layout.heading(0) or (is_named and 0 not in columns))
        if is_chart or (_as_step_numbers(layout, part, names)[0] and not _is_step(layout, columns[0])):
            return [], set()
    if not columns and part is not None and known.isdisjoint(map(loosely, layout.header)):
        # Steps that are only numbered, at machines that are only numbered.
        numbered = [at for at in range(layout.width) if layout.heading(at).isdecimal()]
        columns = numbered if any(loosely(text) in known for at in numbered for text in layout.sample(at)) else []
    if not columns:
        columns = [at for at in range(layout.width) if not layout.is_numeric(at)]
        columns = [at for at in columns if at != part and not known.isdisjoint(map(loosely, layout.sample(at)))]
        is_spread = len(columns) > 1 and columns[-1] - columns[0] > (part is None)
        columns = [at for at in range(columns[0], columns[-1] + 1) if not layout.is_numeric(at)] if is_spread else []
    return [
        (number, [(number, cell) for at in columns if text_of(cell := cell_at(row, at)).casefold() not in BLANKS])
        for number, row in (layout.body if columns else ())
    ], set(columns)


def _is_step(layout: Layout, at: int) -> bool:
    return parse_header(layout.heading(at)).mentions(STEPS)


def _one_step_a_row(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    """As a planning system exports them. A part's name and quantity may stand only in its first row."""
    others = [at for at in range(layout.width) if at != part]
    order = next((at for at in others if _is_step(layout, at) and layout.is_numeric(at)), None)
    titles = [layout.heading(at) if at in others and at != order else "" for at in range(layout.width)]
    machine = first_headed(titles, MACHINES)
    machine = first_headed(titles, STEPS) if machine is None else machine
    if part is None or machine is None or _step_columns(layout, part) or first_headed(titles, "from to") is not None:
        return [], set()
    groups: dict[str, list[tuple[float, int, Cell]]] = {}
    name = ""
    for number, row in layout.body:
        name = text_of(cell_at(row, part)) or name
        rank = 0.0 if order is None else rough_value(cell_at(row, order)) or 0.0
        groups.setdefault(name, []).append((rank, number, cell_at(row, machine)))
    routings = [
        (steps[0][1], [step[1:] for step in sorted(steps, key=lambda step: step[:2])]) for steps in groups.values()
    ]
    return routings, {machine, part if order is None else order}


def _as_step_numbers(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    """Parts down the side, machines along the top, and in each cell the number of the step."""
    headers = {at: parse_header(layout.heading(at)) for at in range(layout.width) if part is not None and at > part}
    columns = [at for at, one in headers.items() if rank_of(one, FLOWS, FLOWS["weight"]) is None]
    columns = [at for at in columns if not headers[at].is_one_of(LOADS)]
    routings: list[Routing] = []
    for number, row in layout.body if columns else ():
        cells = ((at, text) for at in columns for text in re.split("[,;/ ]+", text_of(cell_at(row, at))))
        steps = sorted((rough_value(text) or -1, at) for at, text in cells if text not in BLANKS and text != "0")
        if [rank / steps[0][0] for rank, _ in steps] != list(range(1, len(steps) + 1)) or (
            steps and steps[0][0] not in (1, 10)
        ):
            return [], set()
        routings.append((number, [(number, layout.heading(at)) for _, at in steps]))
    return routings, set(columns)
