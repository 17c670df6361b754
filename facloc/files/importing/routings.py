"""Routings: each part's steps and its quantity. The way from one step to the next is a flow."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise, zip_longest

from facloc.basics.words import count, listing
from facloc.editing.cell_text import number_text
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Cells, Sheet, cell_at, text_of, trimmed
from facloc.files.headers import LAST_RANK, first_headed, parse_header, rank_of
from facloc.files.importing.cells import NumberColumn, number_columns, text_column, tidy
from facloc.files.importing.layout import (
    MOST_COLUMNS,
    Layout,
    find_layout,
    has_figures,
    named_fields,
    top_rows,
    width_of,
)
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import BLANKS
from facloc.files.importing.matching import NO_COLUMN, ask_column, unused_columns, warn_of_columns
from facloc.files.importing.numbers import rough_value
from facloc.files.importing.table_text import Context, TableText
from facloc.files.importing.totals import is_total_label
from facloc.scenario.columns import FLOWS

_PARTS = "part product item sku job article order family teil artikel produkt pièce produit pieza producto 零件 产品"
_STEPS = (
    "routing route sequence seq process path operations operation op steps step stage stop arbeitsplan arbeitsfolge "
    "arbeitsgang schritt ablauf gamme étape ruta paso secuencia roteiro маршрут 工序 工艺路线 工程"
)
_MACHINES = (
    "machine workcentre workcenter workstation station department dept resource maschine arbeitsplatz poste 设备"
)
_LOADS = "batch batchsize lot lotsize loadsize unitload pertrip perload perpallet unitspertrip unitsperload losgröße"
_ARROW = r"\s*(?:[-=–]*[>＞]+|[→⇒➔➜⟶»]| (?:to|then) )\s*"
# In order of preference: a dash or a space is the likeliest to be part of a name.
_SEPARATORS = (_ARROW, r"\s*;\s*", r"\s*\|\s*", r"\s*[,，、]\s*", r"\s+[-–—]+\s+", r"\s*/\s*", r"[-–—－]", r"\s+")

_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d|\d\d?[-/]\d\d?[-/]\d{4}")

# The row that holds a part's quantity, and its steps with the row of each.
Routing = tuple[int, list[tuple[int, Cell]]]


def holds_routings(sheet: Sheet, names: Collection[str]) -> bool:
    top = top_rows(sheet)
    layout = routing_layout(replace(sheet, rows=sheet.rows[: top[-1][0] - sheet.first_row + 1]), Dialogue())
    named = named_fields(layout.header, FLOWS)
    if max(named.get("source", 9), named.get("target", 9)) <= 1 and first_headed(layout.header, "via über") is None:
        return False
    routings, used = _routings(layout, names)
    return bool(routings) and not any(layout.is_closeness(at) for at in range(layout.width) if at not in used)


def routing_layout(sheet: Sheet, dialogue: Dialogue) -> Layout:
    """The header is the first row that speaks of parts or steps. It may be shorter than the rows under it."""
    sheet = _by_rows(sheet, dialogue)
    headed = (number for number, row in top_rows(sheet)[:10] if width_of(row) > 1 and _speaks_of_routings(row))
    return find_layout(sheet, FLOWS, dialogue, header_row=next(headed, None))


def _by_rows(sheet: Sheet, dialogue: Dialogue) -> Sheet:
    """Each part may have a column, with the steps numbered down the side."""
    rows = [row for _, row in top_rows(sheet) if width_of(row) > 1]
    side = [parse_header(text_of(row[0])) for row in rows[:3]]
    is_numbered = [one.words[-1:] for one in side[1:]] == [("1",), ("2",)] and any(one.mentions(_STEPS) for one in side)
    if not is_numbered or has_figures(rows[1][1:]) or first_headed(map(text_of, rows[0][1:]), _MACHINES) is not None:
        return sheet
    dialogue.warn("Each column is read as one routing, so what is called a row here is a column in the file.")
    lines = [row for row in sheet.rows if width_of(row) > 1]
    return replace(sheet, rows=[trimmed(line) for line in zip_longest(*lines, fillvalue="")], first_row=1)


def _speaks_of_routings(row: Cells) -> bool:
    headers = [parse_header(text_of(cell)) for cell in row[:MOST_COLUMNS]]
    return any(
        one.mentions(_STEPS) or (one.mentions(_PARTS) and one.words[-1].isalpha() and one.words[-1][1:])
        for one in headers
    )


def read_routings(sheet: Sheet, layout: Layout, context: Context, dialogue: Dialogue) -> TableText | None:
    routings, used = _routings(layout, context.names)
    load = ask_column(layout, "load", "Units per trip", _load_column(layout, used), dialogue)
    quantity = _quantity_column(layout, {*used, *([] if load is None else [load])}, dialogue)
    if dialogue.unanswered:
        return None
    chosen = {key: at for key, at in (("weight", quantity), ("load", load)) if at is not None}
    warn_of_columns(unused_columns(layout, {*used, *chosen.values()}), dialogue)
    rows = dict(layout.body)
    figures = {
        key: NumberColumn(FLOWS["weight"], layout.title(at), [cell_at(rows[number], at) for number, _ in routings])
        for key, at in chosen.items()
    }
    columns = number_columns(figures, sheet, dialogue)
    read = TableText(FLOWS, sheet.name, headers={"weight": layout.title(quantity)} if quantity is not None else {})
    for at, (number, steps) in enumerate(routings):
        names = text_column(FLOWS["source"], [cell for _, cell in steps])
        amount, per_trip = (columns[key].texts[at] if key in columns else "1" for key in ("weight", "load"))
        per_trip_value = float(per_trip or 1) or 1
        spread = columns["weight"].spreads.get(at, "") if quantity is not None else ""
        trips = [text and number_text(tidy(float(text) / per_trip_value)) for text in (amount, spread)]
        causes = [*names.causes.values(), *(column.causes[at] for column in columns.values() if at in column.causes)]
        for (_, source), (row, target) in pairwise(zip((row for row, _ in steps), names.texts, strict=True)):
            if loosely(source) != loosely(target):
                read.rows.append((source, target, *trips))
                read.row_numbers.append(row if amount else number)
                if causes:
                    read.refuse(len(read.rows) - 1, "weight", causes[0])
    _tell(routings, chosen, layout, dialogue)
    return read


def _tell(routings: list[Routing], chosen: dict[str, int], layout: Layout, dialogue: Dialogue) -> None:
    dialogue.tell(f"Each step to the next is a flow, in {count(len(routings), 'routing')}.")
    if "weight" not in chosen:
        dialogue.warn("No column holds a quantity, so each routing counts once.")
    elif "load" in chosen:
        dialogue.warn(f"Trips are {layout.title(chosen['weight'])} divided by {layout.title(chosen['load'])}.")
    if short := [str(number) for number, steps in routings if len(steps) < 2]:
        dialogue.warn(f"Not used, because a routing needs two steps: row {listing(short)}.")


def _load_column(layout: Layout, used: set[int]) -> int | None:
    headers = ((at, parse_header(layout.heading(at))) for at in range(layout.width) if at not in used)
    per_trip = re.compile(r"(units|pieces|pcs|parts|items|qty|quantity)(per)?(trip|load|pallet|container|move)$")
    fits = (at for at, one in headers if one.is_one_of(_LOADS) or per_trip.match("".join(one.words)))
    has_trips = first_headed(layout.header, "trips loads moves") is not None
    figures = sum(layout.is_numeric(at) for at in range(layout.width) if at not in used)
    return None if has_trips or figures < 2 else next(fits, None)


def _quantity_column(layout: Layout, used: set[int], dialogue: Dialogue) -> int | None:
    figures = [at for at in range(layout.width) if at not in used and layout.is_numeric(at)]
    ranks = {at: rank_of(parse_header(layout.heading(at)), FLOWS, FLOWS["weight"]) for at in figures}
    # Beside a quantity, a weight is that of one piece.
    ranks |= {at: LAST_RANK + 1 for at in figures if parse_header(layout.heading(at)).is_one_of("weight gewicht kg")}
    best = min((rank for rank in ranks.values() if rank is not None), default=None)
    fits = [at for at in figures if ranks[at] == best]
    trips = [at for at in fits if parse_header(layout.heading(at)).mentions("trips loads moves")]
    fits = trips or fits
    chosen = ask_column(layout, "weight", "Quantity", fits[0] if len(fits) == 1 else None, dialogue)
    if len(fits) > 1:
        question = dialogue.questions["weight"]
        dialogue.ask("weight", question.text, question.options, None, question.label)
    return None if dialogue.questions["weight"].answer == NO_COLUMN else chosen


def _routings(layout: Layout, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    """The routings in whichever of their four forms the table has, and the columns that they come from."""
    part = first_headed(layout.header, _PARTS)
    body = [(number, row) for number, row in layout.body if not is_total_label(text_of(row[0]))]
    layout = Layout(layout.header, body)
    for form in (_in_a_cell, _one_step_a_row, _in_columns, _as_step_numbers):
        routings, used = form(layout, part, names)
        if any(len(steps) > 1 for _, steps in routings):
            return routings, used if part is None and layout.is_numeric(0) else used | {part or 0}
    return [], set()


def _in_a_cell(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    for at in range(layout.width):
        sample, is_headed = layout.sample(at), parse_header(layout.heading(at)).mentions(_STEPS)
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
                return [
                    (number, [(number, step) for step in _split(text, separator, known)])
                    for number, text in cells
                    if text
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


def _step_columns(layout: Layout, part: int | None) -> list[int]:
    """Columns headed Step 1, Step 2 and so on, or just 1, 2; or one heading over several columns."""
    headers = [parse_header(layout.heading(at)) for at in range(layout.width)]
    stems = [tuple(word for word in one.words if not re.match(r"\d", word)) for one in headers]
    runs: dict[tuple[str, ...], list[int]] = {}
    for at, header in enumerate(headers):
        if at != part and (stems[at] != header.words or header.mentions(_STEPS)):
            runs.setdefault(stems[at], []).append(at)
        elif not header.words and (run := next((run for run in runs.values() if run[-1] == at - 1), None)):
            run.append(at)
    fits = [run for run in runs.values() if len(run) > 1 and not layout.is_numeric(run[0])]
    fits = fits or [run for run in runs.values() if len(run) > 1 and headers[run[0]].mentions(f"{_STEPS} {_MACHINES}")]
    numbers = [[int(word) for word in one.words if word.isdecimal()] for one in headers]
    run = max(fits, key=len, default=[])
    return sorted(run, key=numbers.__getitem__) if all(numbers[at] for at in run) else run


def _in_columns(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    columns = _step_columns(layout, part)
    if not columns:
        known = {*map(loosely, names)}
        columns = [at for at in range(layout.width) if not layout.is_numeric(at)]
        columns = [at for at in columns if at != part and not known.isdisjoint(map(loosely, layout.sample(at)))]
        is_spread = len(columns) > 1 and columns[-1] - columns[0] > (part is None)
        columns = [at for at in range(columns[0], columns[-1] + 1) if not layout.is_numeric(at)] if is_spread else []
    elif (
        columns
        and layout.is_numeric(columns[0])
        and _as_step_numbers(layout, part, names)[0]
        and not _is_step(layout, columns[0])
    ):
        return [], set()
    return [
        (number, [(number, cell) for at in columns if text_of(cell := cell_at(row, at)).casefold() not in BLANKS])
        for number, row in (layout.body if columns else ())
    ], set(columns)


def _is_step(layout: Layout, at: int) -> bool:
    return parse_header(layout.heading(at)).mentions(_STEPS)


def _one_step_a_row(layout: Layout, part: int | None, names: Collection[str]) -> tuple[list[Routing], set[int]]:
    """As a planning system exports them. A part's name and quantity may stand only in its first row."""
    others = [at for at in range(layout.width) if at != part]
    order = next((at for at in others if _is_step(layout, at) and layout.is_numeric(at)), None)
    titles = [layout.heading(at) if at in others and at != order else "" for at in range(layout.width)]
    machine = first_headed(titles, _MACHINES)
    machine = first_headed(titles, _STEPS) if machine is None else machine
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
    columns = [at for at in columns if not headers[at].is_one_of(_LOADS)]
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
