"""Routings: each part's steps and its quantity. The way from one step to the next is a flow."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from facloc.basics.words import count, listing
from facloc.editing.cell_text import number_text
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cells, Sheet, cell_at, is_filled, on_its_side, text_of
from facloc.files.headers import LAST_RANK, first_headed, parse_header, rank_of
from facloc.files.importing.cells import NumberColumn, number_columns, text_column, tidy
from facloc.files.importing.layout import (
    MOST_COLUMNS,
    Layout,
    find_layout,
    has_figures,
    named_fields,
    names_columns,
    top_rows,
    width_of,
)
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import is_mark
from facloc.files.importing.matching import NO_COLUMN, ask_column, unused_columns, warn_of_columns
from facloc.files.importing.routing_forms import LOADS, MACHINES, STEPS, Routing, bare_steps, find_routings
from facloc.files.importing.table_text import Context, TableText
from facloc.files.importing.totals import is_total_label
from facloc.files.vocabulary import PARTS
from facloc.scenario.columns import FLOWS


def holds_routings(sheet: Sheet, names: Collection[str]) -> bool:
    top = top_rows(sheet)
    layout = routing_layout(replace(sheet, rows=sheet.rows[: top[-1][0] - sheet.first_row + 1]), Dialogue())
    named = named_fields(layout.header, FLOWS)
    if max(named.get("source", 9), named.get("target", 9)) <= 1 and first_headed(layout.header, "via über") is None:
        return False
    cells = [cell for _, row in top[1:] for cell in row[1:] if is_filled(cell)]
    if cells and all(map(is_mark, cells)):
        # A closeness chart, even if some machines are called A and E.
        return False
    routings, used = find_routings(layout, names)
    return bool(routings) and not any(layout.is_closeness(at) for at in range(layout.width) if at not in used)


def lacks_quantities(sheet: Sheet) -> bool:
    return not any(has_figures(row[1:]) for _, row in top_rows(sheet)) and holds_routings(sheet, ())


def with_quantities(sheet: Sheet, other: Sheet, label: str) -> Sheet | None:
    """Routings with the columns of the other table, if that lists their parts."""
    asked = Dialogue()
    own, theirs = routing_layout(sheet, asked), routing_layout(other, Dialogue())
    key, their_key = (first_headed(one.header, PARTS) for one in (own, theirs))
    if key is None or their_key is None or not any(map(theirs.is_numeric, range(their_key + 1, theirs.width))):
        return None
    rows = {loosely(text_of(cell_at(row, their_key))): row[their_key + 1 :] for _, row in theirs.body}
    names = {number: loosely(text_of(cell_at(row, key))) for number, row in own.body}
    if len(rows) < len(theirs.body) or rows.keys().isdisjoint(names.values()) or holds_routings(other, ()):
        return None
    added = {number: rows.get(name, ()) for number, name in names.items()}
    added[int(asked.questions["header"].answer or 0)] = theirs.header[their_key + 1 :]
    joined = [
        (*(cell_at(row, at) for at in range(own.width)), *added[number]) if added.get(number) else row
        for number, row in enumerate(sheet.rows, sheet.first_row)
    ]
    strays = listing(name for name in rows if name not in names.values() and not is_total_label(name))
    note = f"The figures for each part come from {label}." + f" Not used, having no routing: {strays}." * bool(strays)
    return replace(sheet, rows=joined, notes=(*sheet.notes, *other.notes, note))


def routing_layout(sheet: Sheet, dialogue: Dialogue) -> Layout:
    """The header is the first row that speaks of parts or steps. It may be shorter than the rows under it."""
    sheet = _by_rows(sheet, dialogue)
    top = top_rows(sheet)[:10]
    # Below any other header, "Parts store" or "Op 10" is a machine.
    last = next((number for number, row in top if names_columns(row)), top[-1][0])
    headed = (number for number, row in top if number <= last and width_of(row) > 1 and _speaks_of_routings(row))
    return find_layout(sheet, FLOWS, dialogue, header_row=next(headed, None))


def _by_rows(sheet: Sheet, dialogue: Dialogue) -> Sheet:
    """Each part may have a column, with the steps numbered down the side."""
    rows = [row for _, row in top_rows(sheet) if width_of(row) > 1]
    side = [parse_header(text_of(row[0])) for row in rows[:3]]
    is_numbered = [one.words[-1:] for one in side[1:]] == [("1",), ("2",)] and any(one.mentions(STEPS) for one in side)
    if not is_numbered or has_figures(rows[1][1:]) or first_headed(map(text_of, rows[0][1:]), MACHINES) is not None:
        return sheet
    dialogue.warn((sheet := on_its_side(sheet)).notes[-1])
    return sheet


def _speaks_of_routings(row: Cells) -> bool:
    headers = [parse_header(text_of(cell)) for cell in row[:MOST_COLUMNS]]
    return any(
        one.mentions(STEPS) or (one.mentions(PARTS) and one.words[-1].isalpha() and one.words[-1][1:])
        for one in headers
    )


def read_routings(sheet: Sheet, layout: Layout, context: Context, dialogue: Dialogue) -> TableText | None:
    routings, used = find_routings(layout, context.names)
    if bare := bare_steps(routings, context.names):
        routings = bare
        dialogue.warn("Not used: the numbers before the steps, or in brackets after them.")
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
    quantities = {number: text_of(cell_at(row, chosen["weight"])) for number, row in layout.body if "weight" in chosen}
    others = (
        row
        for first, steps in routings
        for row, _ in steps
        if quantities.get(row, "") not in ("", quantities.get(first))
    )
    if shown := listing(map(str, others)):
        dialogue.warn(f"A routing has the quantity of its first row. Not used: the other quantity in row {shown}.")
    if short := [str(number) for number, steps in routings if len(steps) < 2]:
        dialogue.warn(f"Not used, because a routing needs two steps: row {listing(short)}.")


def _load_column(layout: Layout, used: set[int]) -> int | None:
    headers = ((at, parse_header(layout.heading(at))) for at in range(layout.width) if at not in used)
    per_trip = re.compile(r"(units|pieces|pcs|parts|items|qty|quantity)(per)?(trip|load|pallet|container|move)$")
    fits = (at for at, one in headers if one.is_one_of(LOADS) or per_trip.match("".join(one.words)))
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
