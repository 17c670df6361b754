"""Rows and columns that only add up the others, whatever they are called."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from facloc.basics.words import listing, quoted
from facloc.files import vocabulary
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, cell_at, is_filled, text_of
from facloc.files.headers import parse_header
from facloc.files.importing.layout import Layout, start_of
from facloc.files.importing.links import loosely
from facloc.files.importing.numbers import rough_value

_SUMMARIES = f"{vocabulary.TOTALS} average avg mean max min share rank tcr"
_MARGINALS = "in out inflow outflow inbound outbound incoming outgoing sent received all flow trips eingang ausgang"
_ENDS = ("x", "x_min", "polygon", "points", "source", "target")
# Sums are often shown with fewer decimals than their parts.
_ROUNDING = 2e-3
# A sum stands first, or among the last few lines.
_LAST_LINES = 4
# A list with more rows that lack a position than this has faults, not subtotals.
_MOST_SUBTOTALS = 100


def is_total_label(text: str) -> bool:
    label = parse_header(text)
    return len(label.words) <= 3 and label.mentions(vocabulary.TOTALS)


def without_total_rows(layout: Layout, matched: dict[str, int], dialogue: Dialogue) -> Layout:
    """A filling station may be called Total too. A real total lacks a position or an end, or comes last."""
    body, ends = layout.body, [at for field, at in matched.items() if field in _ENDS]
    is_placed = any if "polygon" in matched else all
    lacking = [at for at, (_, row) in enumerate(body) if not is_placed([is_filled(cell_at(row, end)) for end in ends])]
    lacking = lacking[-_MOST_SUBTOTALS:]
    totals = {at for at in lacking if is_total_label(_label(layout, at))}
    if len(body) > 2 and parse_header(_label(layout, -1)).is_one_of(f"{vocabulary.TOTALS} grandtotal average avg mean"):
        totals.add(len(body) - 1)
    for at in {0, len(body) - 1}.intersection(lacking) - totals if len(body) > 2 else ():
        others = [row for other, (_, row) in enumerate(body) if other not in lacking]
        amounts = [column for field, column in matched.items() if field not in ("name", "width", "depth", *_ENDS)]
        columns = ((cell_at(body[at][1], column), [cell_at(row, column) for row in others]) for column in amounts)
        if any(_number(cell) and _adds_up(cell, parts) for cell, parts in columns):
            totals.add(at)
    if not totals or not _leaves_out(f"row {listing(str(body[at][0]) for at in sorted(totals))}", dialogue):
        return layout
    return replace(layout, body=[one for at, one in enumerate(body) if at not in totals])


def total_lines(
    layout: Layout, side: int, known_names: Collection[str], dialogue: Dialogue
) -> tuple[set[int], set[int]]:
    """A matrix's rows of sums, by position in its body, and its columns of sums."""
    columns = range(side + 1, max(map(len, [layout.header, *(row for _, row in layout.body)])))
    down = [text_of(cell_at(row, side)) for _, row in layout.body]
    across = [layout.heading(at) for at in columns]
    rows = [[cell_at(row, at) for at in columns] for _, row in layout.body]
    known = {*map(loosely, known_names)}
    ends = [(down, rows, across), (across, [*map(list, zip(*rows, strict=True))], down)]
    row_sums, column_sums = (_sums(*end, known) for end in ends)
    could = [bool(lines) and loosely(own[-1]) not in known and _is_sum(lines[-1], lines[:-1]) for own, lines, _ in ends]
    # In a sparse chart a line adds up the others by chance, so something else has to speak for it too.
    is_framed = all(could) and (down[-1] != across[-1] or bool(_number(rows[-1][-1])))
    for (own, lines, opposite), sums, adds_up in zip(ends, (row_sums, column_sums), could, strict=True):
        is_extra = len(own) > 3 and own[:-1] == opposite
        is_only_stranger = {*map(loosely, own[:-1])} <= known and sum(any(map(_number, one)) for one in lines[:-1]) > 1
        if adds_up and (is_framed or is_extra or is_only_stranger or parse_header(own[-1]).is_one_of(_MARGINALS)):
            sums.add(len(own) - 1)
        elif is_extra and _is_sum(lines[-1], [*lines[:-1], *zip(*lines[:-1], strict=True)]):
            # What arrives and what leaves, together.
            sums.add(len(own) - 1)
        elif adds_up and len(own) - 1 not in sums and own[-1] not in opposite:
            dialogue.warn(f"{quoted(own[-1])} has the traffic of the rest together. It is read as an item, not a sum.")
    # A name on both axes is an item, unless both of its lines are sums.
    both = {loosely(down[at]) for at in row_sums} & {loosely(across[at]) for at in column_sums}
    items = ({*map(loosely, down)} & {*map(loosely, across)}) - both - {""}
    row_sums = {at for at in row_sums if loosely(down[at]) not in items}
    column_sums = {at for at in column_sums if loosely(across[at]) not in items}
    names = [f"row {layout.body[at][0]}" + f" ({down[at]})" * bool(down[at]) for at in sorted(row_sums)]
    names += [layout.title(columns[at]) for at in sorted(column_sums)]
    if not names or not _leaves_out(listing(names), dialogue):
        return set(), set()
    return row_sums, {columns[at] for at in column_sums}


def _sums(labels: list[str], lines: Sequence[Sequence[Cell]], opposite: list[str], known: set[str]) -> set[int]:
    strangers = {at for at, label in enumerate(labels) if loosely(label) not in known}
    found = {at for at in strangers if is_total_label(labels[at]) or parse_header(labels[at]).is_per_cent}
    last = min((at for at in found if at >= len(lines) - _LAST_LINES), default=len(lines))
    for at in sorted(strangers & {0, *range(len(lines) - _LAST_LINES, len(lines))}, key=lambda at: at or math.inf):
        parts = [lines[other] for other in range(at or last) if other != at and other not in found]
        if at not in found and _is_telling(lines[at], parts) and _is_sum(lines[at], parts):
            found.add(at)
            last = min(last, at or last)
    # What follows the sums, such as shares or averages, is worked out from them.
    named = {*map(loosely, opposite)}
    found |= {at for at in strangers if at > last and loosely(labels[at]) not in named}
    return found | {at for at in strangers if at == len(lines) - 1 and parse_header(labels[at]).is_one_of(_SUMMARIES)}


def _is_sum(line: Sequence[Cell], parts: Sequence[Sequence[Cell]]) -> bool:
    # The corner under a column of sums is often left empty.
    cells = line[:-1] if line and not is_filled(line[-1]) else line
    return any(map(_number, cells)) and all(_adds_up(cell, (one[at] for one in parts)) for at, cell in enumerate(cells))


def _is_telling(line: Sequence[Cell], parts: Sequence[Sequence[Cell]]) -> bool:
    """A line that merely repeats one other, as two machines with the same traffic do, adds up nothing."""
    return sum(map(bool, map(_number, line))) > 1 and sum(any(map(_number, part)) for part in parts) > 1


def _number(cell: Cell) -> float:
    value = rough_value(cell) if cell != "" else None
    return value if value is not None and math.isfinite(value) else 0.0


def _adds_up(cell: Cell, parts: Iterable[Cell]) -> bool:
    return math.isclose(_number(cell), sum(map(_number, parts)), rel_tol=_ROUNDING)


def _label(layout: Layout, at: int) -> str:
    row = layout.body[at][1]
    return text_of(row[start_of(row)])


def _leaves_out(where: str, dialogue: Dialogue) -> bool:
    options = {"drop": "Leave them out", "keep": "Import them"}
    if dialogue.ask("totals", f"The totals in {where}", options, "drop") == "keep":
        return False
    dialogue.warn(f"Not used, because they add up the rest: {where}.")
    return True
