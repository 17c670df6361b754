"""The scenario's tables in the editor."""

from collections import Counter, deque
from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from facloc.basics.words import count, listing
from facloc.editing.draft import Draft
from facloc.editing.edits import carry_names, names_in, names_shared_with, with_flows
from facloc.editing.flow_matrix import matrix_columns, matrix_rows, with_matrix
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS, ZONES, Column, Table
from facloc.ui.grid import Edit, grid
from facloc.ui.state import UNDO_STEPS, Workspace
from facloc.ui.text import show_faults

_MATRIX_CELLS = 50_000
_HINTS = {
    "existing": "What is there already. Type in the first empty row to add one, or paste rows from a spreadsheet.",
    "regions": "Where building is allowed: a rectangle's sides or a polygon's corners. No rows means anywhere.",
    "facilities": "What is to be placed. Only the name is needed.",
    "distances": "Optional: road distances or drive times to candidate sites, in place of measuring on the map.",
    "zones": "The walls and the zones to keep clear. Allowed areas can be proposed from them.",
}
_SERVICE_HINTS = {
    "existing": "The points to serve. Type in the first empty row to add one, or paste rows from a spreadsheet.",
    "regions": "For a single site, give only the first two numbers; for an area, all four. No rows means anywhere.",
    "facilities": "What is to be placed. Give one that exists already its place under “Stays at”.",
    "flows": "Optional: traffic on top of the service itself, such as between two depots.",
}


def table_tabs(work: Workspace, tables: Sequence[Table], height: int) -> None:
    """One tab for each table that this kind of problem uses, with every fault listed underneath."""
    shown = [table for table in tables if table is FLOWS or work.draft.uses(table)]
    tabs = st.tabs([table.title for table in shown], key=f"tabs-{len(tables)}", on_change="rerun")
    for table, tab in zip(shown, tabs, strict=True):
        if tab.open:
            with tab:
                _flows(work, height) if table is FLOWS else _table(work, table, height)
                if any(map(work.draft.rows, shown)):
                    show_faults(sorted(work.faults, key=lambda fault: fault.table != table.title))
                st.caption(_hint(work.draft, table))


def _hint(draft: Draft, table: Table) -> str:
    if draft.service == "nearest" and table.key in _SERVICE_HINTS:
        return _SERVICE_HINTS[table.key]
    if table is not FLOWS:
        return _HINTS[table.key]
    if draft.lists_flows:
        return "Only the pairs listed here cost anything. Traffic there and back adds up."
    return "With nothing listed, each new facility trades with each existing one at its Weight, and with the others."


def _flows(work: Workspace, height: int) -> None:
    draft = work.draft
    view = st.segmented_control(
        "View", ["List", "Matrix"], default="List", required=True, key="flows-view", label_visibility="collapsed"
    )
    height -= 50
    if view == "List":
        _table(work, FLOWS, height)
    elif (len(draft.existing) + len(draft.facilities)) * len(draft.facilities) > _MATRIX_CELLS:
        st.info("There are too many pairs for a matrix. Use the list.")
    else:
        config = {"item": st.column_config.TextColumn("Trips per day", disabled=True, pinned=True)}
        for at, name in enumerate(matrix_columns(draft)):
            config[f"new-{at}"] = st.column_config.TextColumn(name, alignment="right")

        def on_edit(edit: Edit) -> None:
            work.edit(with_matrix(work.draft, edit.rows))

        grid("matrix", list(config), matrix_rows(draft), config, on_edit, height=height, fixed=True)


def _table(work: Workspace, table: Table, height: int) -> None:
    columns = [column for column in table.columns if _is_shown(work, table, column)]
    fields = [column.field for column in table.columns]
    # A candidate site is pasted as name, x, y. Each give or take stands beside its number.
    order = ["name", "x_min", "y_min", *fields] if work.draft.service == "nearest" else fields
    columns.sort(key=lambda column: order.index(column.spread_of or column.field))
    config = {
        column.field: _column_config(column, work.draft, len(columns) > 6 and column.field == "name")
        for column in columns
    }
    grid(table.key, fields, work.draft.rows(table), config, partial(_apply, work, table), height=height)


def _is_shown(work: Workspace, table: Table, column: Column) -> bool:
    draft, nearest = work.draft, work.draft.service == "nearest"
    if column.spread_of:
        # A hidden cell that holds a mistake would be a dead end.
        place = (table.title, column.title(draft.is_geographic))
        is_wrong = any((fault.table, fault.column) == place for fault in work.faults)
        needed = is_wrong or (work.shows_spreads and _is_shown(work, table, table[column.spread_of]))
    elif column.field in ("width", "depth"):
        needed = not draft.is_geographic and (not nearest or any(draft.cells(table, column.field)))
    elif table is EXISTING and column.field == "weight":
        needed = nearest or not draft.lists_flows
    else:
        needed = nearest or column.field != "demand"
    return needed and (table is FLOWS or draft.uses(table, column))


def _column_config(column: Column, draft: Draft, is_pinned: bool) -> Any:
    title = column.title(draft.is_geographic)
    if column.field == "kind":
        return st.column_config.SelectboxColumn(title, help=column.help, options=["outline", "no-go"])
    return st.column_config.TextColumn(
        title, help=column.help, alignment="right" if column.is_numeric else "left", pinned=is_pinned
    )


def _apply(work: Workspace, table: Table, edit: Edit) -> None:
    before = work.draft
    if table is FLOWS:
        work.edit(with_flows(before, edit.rows))
        return
    draft = before.with_rows(table, edit.rows)
    if table not in (DISTANCES, ZONES):
        draft = carry_names(draft, table, _name_changes(before, draft, table, edit.origins))
    work.edit(draft)
    work.messages += side_effects(before, draft, table)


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
    for other, noun in ((FLOWS, "flow"), (DISTANCES, "distance")):
        if other is not table and (gone := len(before.rows(other)) - len(after.rows(other))) > 0:
            messages.append(f"{count(gone, noun)} went with it. Undo brings everything back.")
    if table is REGIONS:
        allowed = (draft.cells(FACILITIES, "allowed_regions") for draft in (before, after))
        freed = [name for name, old, new in zip(names_in(after, FACILITIES), *allowed, strict=True) if old and not new]
        messages += [f"{listing(freed)} may now go in any area."] if freed else []
    return messages
