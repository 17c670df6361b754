"""A table of figures about the rows of another, such as orders by customer number. They are joined and added up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from facloc.basics.words import count, listing, quoted
from facloc.editing.cell_text import number_text
from facloc.editing.draft import Draft
from facloc.errors import Fault, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, on_its_side, text_of
from facloc.files.headers import METRES, parse_header, rank_of
from facloc.files.importing.cells import NumberColumn, converted, is_length, number_columns, tidy
from facloc.files.importing.keys import Key, shared_key
from facloc.files.importing.layout import Layout, find_layout, matrix_header, top_rows
from facloc.files.importing.links import loosely
from facloc.files.importing.matching import (
    NO_COLUMN,
    ask_column,
    column_keys,
    column_options,
    unused_columns,
    warn_of_columns,
)
from facloc.files.importing.matrix_signs import matrix_names
from facloc.files.importing.numbers import looks_numeric
from facloc.files.importing.totals import is_total_label
from facloc.files.vocabulary import CALENDAR, PERIODS
from facloc.scenario.columns import EXISTING, Column, Table

_JOINED = ("weight", "capacity", "fixed_cost", "moving_cost", "factor", "width", "depth")
_ALL = "all"
PERIODS_OF_A_YEAR = " ".join([CALENDAR, PERIODS["week"], PERIODS["month"]])
_NOT_AMOUNTS = "id no nr year month week day date period code zip postcode"


def named_figures(layout: Layout, table: Table, key_column: int) -> dict[str, list[int]]:
    """For each of the table's figures, the columns whose headers name it best."""
    found = {}
    free = [at for at in range(layout.width) if at != key_column and layout.is_numeric(at)]
    for column in (column for column in table.columns if column.field in _JOINED):
        ranks = {at: rank_of(parse_header(layout.heading(at)), table, column) for at in free}
        if (best := min((rank for rank in ranks.values() if rank is not None), default=None)) is not None:
            found[column.field] = [at for at in free if ranks[at] == best]
            free = [at for at in free if ranks[at] != best]
    return found


def are_periods(layout: Layout, columns: list[int]) -> bool:
    return len(columns) > 1 and all(parse_header(layout.heading(at)).mentions(PERIODS_OF_A_YEAR) for at in columns)


def heads_columns(sheet: Sheet, keys: Sequence[Key]) -> bool:
    """Whether the points' names run along the top, and no table's names down the side."""
    top = top_rows(sheet)
    header, side = matrix_header(top)[1], {*map(loosely, matrix_names(top)[0])}
    across = {loosely(text_of(cell)) for cell in header[1:]} - {""}
    is_headed = any(key.table is EXISTING and key.share_of(across) >= 0.5 for key in keys)
    # Weeks are numbered as customers are, so numbers down the side count only against numbers along the top.
    side = side if all(map(looks_numeric, across)) else {name for name in side if not looks_numeric(name)}
    return is_headed and not any(key.share_of(side) for key in keys)


def _by_rows(sheet: Sheet, keys: Sequence[Key]) -> Sheet:
    """With a header, which a lone row of figures under the names lacks."""
    sheet = on_its_side(sheet)
    rows = [row for row in sheet.rows if row]
    is_bare = any(loosely(text_of(rows[0][0])) in key.names for key in keys)
    return replace(sheet, rows=[("Name", *map(str, range(1, len(rows[0]))))] * is_bare + rows)


def join_details(sheet: Sheet, draft: Draft, keys: Sequence[Key], dialogue: Dialogue) -> Draft:
    if is_wide := heads_columns(sheet, keys):
        sheet = _by_rows(sheet, keys)
    for note in sheet.notes:
        dialogue.warn(note)
    layout = find_layout(sheet, EXISTING, dialogue, header_row=1 if is_wide else None)
    # Points and sites may share their names, but not their figures.
    keys = sorted(keys, key=lambda key: not named_figures(layout, key.table, -1))
    likeliest = shared_key(layout, keys)
    at = ask_column(layout, "key", "Name or number", likeliest[0] if likeliest else None, dialogue)
    if at is None or not (shared := shared_key(layout, keys, at)):
        raise ScenarioError(Fault("has no column with the names or numbers of another table's rows.", sheet.name))
    key = shared[1]
    chosen = _chosen_columns(layout, key.table, at, is_wide, draft, dialogue)
    if dialogue.unanswered:
        return draft
    warn_of_columns(unused_columns(layout, {at, *(one for columns in chosen.values() for one in columns)}), dialogue)
    key.mark_used()
    values = [text_of(cell) for cell in layout.cells(at)]
    owners = [key.names.get(loosely(value)) for value in values]
    strays = [one for one, owner in enumerate(owners) if not owner and not is_total_label(values[one])]
    if strays and chosen:
        shown = listing(f"{layout.body[one][0]} ({values[one][:20] or 'empty'})" for one in strays)
        dialogue.warn(f"Not used, because {key.table.title} has no such {layout.heading(at) or 'name'}: row {shown}.")
    records = draft.records(key.table)
    for field, columns in chosen.items():
        column = key.table[field]
        sums = _sums(sheet, layout, column, columns, owners, draft.unit, dialogue)
        for record in records:
            record[field] = sums.get(record["name"], (record[field] or "0") if field == "weight" else record[field])
        source = listing(quoted(layout.heading(one)) for one in columns)
        dialogue.tell(
            f"{column.label} in {key.table.title} is {source}, added up by {quoted(layout.heading(at) or 'name')}."
        )
        if field == "weight" and (
            idle := [one["name"] for one in records if one[field] == "0" and one["name"] not in sums]
        ):
            dialogue.warn(f"No row gives a weight to {count(len(idle), 'point')}, so it is 0: {listing(idle)}.")
    return draft.with_records(key.table, records)


def _chosen_columns(
    layout: Layout, table: Table, key_column: int, is_wide: bool, draft: Draft, dialogue: Dialogue
) -> dict[str, list[int]]:
    named, positions = named_figures(layout, table, key_column), column_keys(layout)
    figures = [at for at in range(layout.width) if at != key_column and layout.is_numeric(at)]
    figures = [at for at in figures if not parse_header(layout.heading(at)).is_one_of(_NOT_AMOUNTS)]
    # Months or weeks make up a whole, and so do the rows of a table with a column for each point.
    adds_up = is_wide or are_periods(layout, figures)
    if table is EXISTING and not named:
        named["weight"] = [at for at in figures if is_total_label(layout.heading(at))][:1] or figures
    chosen = {}
    for column in (column for column in table.columns if column.field in _JOINED):
        fits, options = named.get(column.field, []), column_options(layout) | {NO_COLUMN: "None"}
        default = next((name for name, at in positions.items() if at in fits), NO_COLUMN)
        if len(fits) > 1:
            options |= {_ALL: f"{listing((layout.heading(at) for at in fits), 3)}, added up"}
        is_taken = all(draft.cells(table, column.field))
        usual = NO_COLUMN if is_taken else default if len(fits) < 2 else _ALL if adds_up else None
        answer = dialogue.ask(column.key, f"Which column holds {quoted(column.label)}?", options, usual, column.label)
        if answer not in (None, NO_COLUMN):
            chosen[column.field] = [positions[answer]] if answer in positions else fits
        elif is_taken and fits:
            dialogue.tell(f"{table.title} has its own {quoted(column.label)} already.")
    return chosen


def _sums(
    sheet: Sheet,
    layout: Layout,
    column: Column,
    columns: list[int],
    owners: list[str | None],
    unit: str,
    dialogue: Dialogue,
) -> dict[str, str]:
    figures = {str(at): NumberColumn(column, layout.title(at), layout.cells(at)) for at in columns}
    sums, faults = defaultdict[str, float](float), []
    for at, read in number_columns(figures, sheet, dialogue).items():
        own_unit = read.unit or parse_header(layout.heading(int(at))).unit
        is_converted = is_length(column) and own_unit in METRES and unit in METRES
        for row, (owner, text) in enumerate(zip(owners, read.texts, strict=True)):
            if owner and row in read.causes:
                faults.append(Fault(read.causes[row], sheet.name, layout.body[row][0], layout.title(int(at))))
            elif owner and text:
                value = float(converted(column, text, own_unit, unit) if is_converted else text)
                sums[owner] = value if is_length(column) else sums[owner] + value
        if read.spreads:
            dialogue.warn(f"The give or take in {layout.title(int(at))} is not used.")
    if faults:
        raise ScenarioError(faults)
    return {name: number_text(tidy(value)) for name, value in sums.items()}
