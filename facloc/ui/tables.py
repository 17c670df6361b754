"""The scenario's tables in the editor."""

from collections import Counter, deque
from functools import partial
from typing import Any, get_args

import streamlit as st

from facloc.basics.words import count, listing
from facloc.editing.draft import Draft
from facloc.editing.edits import carry_names, names_in, names_shared_with, with_flows
from facloc.editing.features import hidden_parts
from facloc.editing.flow_matrix import matrix_names, matrix_rows, with_matrix
from facloc.editing.sketch import with_fitting_travel
from facloc.regions import SIDES
from facloc.rows import ZoneKind
from facloc.scenario.columns import (
    DISTANCES,
    EXISTING,
    FACILITIES,
    FLOWS,
    GAPS,
    PATHS,
    REGIONS,
    SETTINGS_TITLE,
    SUPPLIERS,
    Column,
    Table,
)
from facloc.ui.grid import Edit, grid
from facloc.ui.inputs import travel_title
from facloc.ui.state import UNDO_STEPS, Workspace
from facloc.ui.text import show_faults

_MATRIX_CELLS = 50_000
_TABLE_HEIGHT = 333
_SWITCH_HEIGHT = 48
_HINTS = {
    "existing": "What is there already. Type in the first empty row to add one, or paste rows from a spreadsheet.",
    "regions": "New machines go only in these: a rectangle's sides or a polygon's corners. No rows means anywhere.",
    "facilities": "What is to be placed. Only the name is needed.",
    "distances": "Road distances or drive times to candidate sites, in place of measuring on the map.",
    "zones": "Every shape in the drawing is a row here. Without an outline, the floor has no edge.",
    "gaps": "Pairs that must not stand close, and the least room between their sides.",
    "paths": "Trips follow these, and machines keep off their width. They meet where they share a point.",
    "suppliers": "Each facility is supplied by the one that costs it least.",
}
_SERVICE_HINTS = {
    "existing": "The points to serve. Type in the first empty row to add one, or paste rows from a spreadsheet.",
    "regions": "For a single site, give only the first two numbers; for an area, all four. No rows means anywhere.",
    "facilities": "What is to be placed. For one that exists already, tick “Stays where it is” under Options.",
    "flows": "Traffic on top of the service itself, such as between two depots.",
}


def table_titles(work: Workspace) -> dict[str, str]:
    """The tables that this kind of problem and its features use, but for the floor's shapes."""
    draft, hidden = work.draft, hidden_parts(work.draft, work.asked)
    tables = [EXISTING, FACILITIES, FLOWS, REGIONS, GAPS, SUPPLIERS, DISTANCES]
    tables += [PATHS] if draft.is_geographic and draft.paths else []
    return {one.key: one.title for one in tables if (one is FLOWS or draft.uses(one)) and (one.key, "") not in hidden}


def table_editor(work: Workspace, table: Table, height: int = _TABLE_HEIGHT) -> None:
    """With every fault of the tables listed underneath, this table's first."""
    _flows(work, height) if table is FLOWS else _table(work, table, height)
    faults = [fault for fault in work.faults if fault.row or any(map(any, work.draft.facilities))]
    # Those of the settings come first in the answer.
    faults = [fault for fault in faults if fault.table != SETTINGS_TITLE]
    show_faults(sorted(faults, key=lambda fault: fault.table != table.title))
    st.caption(_hint(work.draft, table))


def _hint(draft: Draft, table: Table) -> str:
    if draft.service == "nearest" and table.key in _SERVICE_HINTS:
        return _SERVICE_HINTS[table.key]
    if table is not FLOWS:
        return _HINTS[table.key]
    if draft.lists_flows:
        return "Only these pairs cost anything. Traffic between two machines that cannot move is only drawn."
    return "With nothing listed, each new facility trades with each existing one at its Weight, and with the others."


def _flows(work: Workspace, height: int) -> None:
    names, views = matrix_names(work.draft), ["List", "From-to chart"]
    view = st.segmented_control(
        "View", views, default=views[0], required=True, key="flows-view", label_visibility="collapsed"
    )
    if view == views[0]:
        _table(work, FLOWS, height - _SWITCH_HEIGHT)
    elif len(names) ** 2 > _MATRIX_CELLS:
        st.info("There are too many pairs for a chart. Use the list.")
    else:
        config = {"item": st.column_config.TextColumn("From ↓  To →", disabled=True, pinned=True)}
        config |= {f"to-{at}": st.column_config.TextColumn(name, alignment="right") for at, name in enumerate(names)}

        def on_edit(edit: Edit) -> None:
            work.edit(with_matrix(work.draft, edit.rows))

        grid(
            "matrix", list(config), matrix_rows(work.draft), config, on_edit, height=height - _SWITCH_HEIGHT, fixed=True
        )


def _table(work: Workspace, table: Table, height: int) -> None:
    hidden = hidden_parts(work.draft, work.asked)
    columns = [one for one in table.columns if (table.key, one.field) not in hidden and _is_needed(work, table, one)]
    fields = [column.field for column in table.columns]
    # A candidate site is pasted as name, x, y. Each give or take stands beside its number.
    order = ["name", "x_min", "y_min", *fields] if work.draft.service == "nearest" else fields
    columns.sort(key=lambda column: order.index(column.spread_of or column.field))
    config = {
        column.field: _column_config(column, work.draft, len(columns) > 5 and column.field == "name")
        for column in columns
    }
    flags = [column.field for column in columns if column.kind == "flag"]
    grid(table.key, fields, work.draft.rows(table), config, partial(_apply, work, table), height=height, flags=flags)


def _is_needed(work: Workspace, table: Table, column: Column) -> bool:
    draft, nearest = work.draft, work.draft.service == "nearest"
    # A hidden cell that holds a mistake would be a dead end.
    if any((fault.table, fault.column) == (table.title, column.title(draft.is_geographic)) for fault in work.faults):
        return True
    if column.spread_of:
        needed = work.shows_spreads and _is_needed(work, table, table[column.spread_of])
    elif column.field in ("width", "depth"):
        needed = not draft.is_geographic
    elif table is EXISTING and column.field == "weight":
        needed = nearest or not draft.lists_flows
    elif table in (EXISTING, REGIONS) and column.field in ("x", "y", "polygon", *SIDES):
        needed = not (nearest and draft.distances) or any(draft.cells(table, column.field))
    else:
        needed = nearest or column.field != "demand"
    return needed and (table is FLOWS or draft.uses(table, column))


def _column_config(column: Column, draft: Draft, is_pinned: bool) -> Any:
    title = column.title(draft.is_geographic)
    if column.field == "kind":
        return st.column_config.SelectboxColumn(title, help=column.help, options=get_args(ZoneKind))
    if column.kind == "flag":
        return st.column_config.CheckboxColumn(title, help=column.help)
    return st.column_config.TextColumn(
        title, help=column.help, alignment="right" if column.is_numeric else "left", pinned=is_pinned
    )


def _apply(work: Workspace, table: Table, edit: Edit) -> None:
    before = work.draft
    if table is FLOWS:
        work.edit(with_flows(before, edit.rows))
        return
    draft = before.with_rows(table, edit.rows)
    if table in (EXISTING, FACILITIES, REGIONS, SUPPLIERS):
        draft = carry_names(draft, table, _name_changes(before, draft, table, edit.origins))
    work.edit(with_fitting_travel(before, draft))
    work.messages += side_effects(before, work.draft, table)


def _name_changes(before: Draft, after: Draft, table: Table, origins: list[int | None]) -> dict[str, str | None]:
    """A name that is blank or taken is not followed yet: the flows keep the last good one until it is fixed."""
    unfinished = st.session_state.setdefault("unfinished_names", deque(maxlen=UNDO_STEPS))
    known = next((names for rows, names in unfinished if rows == before.rows(table)), names_in(before, table))
    uses, names = Counter(names_shared_with(after, table)), names_in(after, table)
    formerly = set(known)
    changes: dict[str, str | None] = {known[at]: None for at in set(range(len(known))) - set(origins)}
    for at, origin in enumerate(origins):
        old = "" if origin is None else known[origin]
        if not names[at] or uses[names[at]] > 1:
            names[at] = old
        elif names[at] not in formerly:
            changes[old] = names[at]
    if names != names_in(after, table):
        unfinished.appendleft((after.rows(table), names))
    return {old: new for old, new in changes.items() if old and old not in uses}


def side_effects(before: Draft, after: Draft, table: Table) -> list[str]:
    """What an edit of one table did to the others, which the user cannot see from there."""
    messages = []
    for other, noun in ((FLOWS, "flow"), (GAPS, "gap"), (DISTANCES, "distance")):
        if other is not table and (gone := len(before.rows(other)) - len(after.rows(other))) > 0:
            messages.append(f"{count(gone, noun)} went with it. Undo brings everything back.")
    if table is REGIONS:
        allowed = (draft.cells(FACILITIES, "allowed_regions") for draft in (before, after))
        freed = [name for name, old, new in zip(names_in(after, FACILITIES), *allowed, strict=True) if old and not new]
        messages += [f"{listing(freed)} may now go in any area."] if freed else []
    if after.travel != before.travel:
        messages.append(f"Trips now go {travel_title(after, after.travel).lower()}. Change that under Distance.")
    return messages
