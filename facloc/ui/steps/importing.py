"""Bringing data in: the upload, the preview, and the step that changes the scenario."""

from html import escape

import pandas as pd
import streamlit as st

from facloc.basics import limits
from facloc.basics.words import count, listing
from facloc.editing.counting import with_facility_count
from facloc.editing.draft import Draft
from facloc.errors import Fault, ScenarioError
from facloc.files.grid import cell_at, column_letters, text_of
from facloc.files.importing.preview import Preview
from facloc.files.readers.source import Source
from facloc.files.workbook import is_book
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, REGIONS, TABLES
from facloc.ui.navigation import go_to
from facloc.ui.state import Workspace, bound
from facloc.ui.steps.importing_questions import ask_about_columns, ask_as_list, ask_the_rest
from facloc.ui.steps.importing_queue import PASTED, Pending, queue
from facloc.ui.steps.sharing import template_button
from facloc.ui.text import LISTED_FAULTS, plain, show_faults

_SHOWN_ROWS = 200
_HOLDS = {
    "existing": "Existing: machines or demand points",
    "regions": "Allowed areas or candidate sites",
    "facilities": "New facilities",
    "flows": "Flows: traffic between pairs",
    "distances": "Distances or drive times",
    "zones": "Floor: outline and no-go zones",
}
_INTRODUCTION = """
Upload your tables as they are, or paste cells from a spreadsheet. You see how they are read before anything changes.

| A table of | needs these columns |
|---|---|
| Machines or demand points | a name, x and y or latitude and longitude, and perhaps a weight |
| Allowed areas or candidate sites | a name, and x and y, or the four sides of a rectangle |
| Flows | from, to and trips, or a from-to matrix |
| Distances or drive times | from, to and distance, or a from-to matrix |

A scenario file or a workbook saved from here opens whole.
"""


def take_sources(work: Workspace) -> None:
    waiting = queue()
    files = st.file_uploader(
        "Excel, CSV, OpenDocument, GeoJSON or a saved scenario",
        accept_multiple_files=True,
        key=f"import-files-{waiting.round}",
    )
    text = st.text_area(
        "Or paste cells, with their headers",
        placeholder="Name\tx\ty\nLathe\t4\t12",
        height=100,
        key=f"import-text-{waiting.round}",
    )
    sources = {file.file_id: Source(file.getvalue(), file.name) for file in files or ()}
    if text and text.strip():
        sources[f"pasted {hash(text)}"] = Source(text, PASTED)
    # Leaving the box is what sends its text; the button gives that step a name.
    st.button("Preview the pasted cells")
    with st.spinner("Reading…"):
        waiting.update(sources, work.draft)


def next_step(work: Workspace) -> None:
    waiting = queue()
    receipt = waiting.receipt[1] if waiting.receipt and waiting.receipt[0] is work.draft else []
    if receipt:
        st.success(plain(" ".join(receipt) + " Undo takes it back."), icon=":material/check:")
    if pending := next(iter(waiting.pending.values()), None):
        more = f" ({len(waiting.pending) - 1} more to come)" if len(waiting.pending) > 1 else ""
        st.subheader(plain(pending.source.name + more), anchor=False)
        (_whole_scenario if pending.is_scenario else _one_table)(work, pending)
    elif receipt:
        _what_is_left(work)
    else:
        st.markdown(_INTRODUCTION)
        template_button()


def _whole_scenario(work: Workspace, pending: Pending) -> None:
    with st.spinner("Reading…"):
        scenario, notes = pending.opened
    if isinstance(scenario, ScenarioError):
        _faults(scenario.faults)
    else:
        sizes = [
            f"{table.title} ({len(rows):,})" for table in TABLES.values() if (rows := getattr(scenario, table.key))
        ]
        called = f", “{scenario.name}”" if scenario.name else ""
        st.markdown(
            plain(f"A whole scenario{called}, with {listing(sizes)}. It takes the place of the one you have open.")
        )
        _notes(notes)
    with st.container(horizontal=True):
        if not isinstance(scenario, ScenarioError):
            arguments = (work, Draft.of(scenario), True, f"Opened {pending.source.name}.")
            st.button("Open the scenario", type="primary", on_click=_carry_out, args=arguments)
        if isinstance(pending.source.data, bytes) and is_book(pending.source.data):
            st.button("Import one sheet only", on_click=setattr, args=(pending, "is_scenario", False))
        _cancel_button()


def _one_table(work: Workspace, pending: Pending) -> None:
    with st.spinner("Reading…"):
        preview = pending.preview(work.draft)
    if preview.dialogue.questions:
        with st.container(horizontal=True):
            ask_as_list(pending, preview, "sheet", "Sheet")
            choice = bound("import-table", pending.table.key, pending.choose_table)
            st.selectbox("It holds", list(_HOLDS), format_func=_HOLDS.__getitem__, **choice)
            ask_as_list(pending, preview, "mode", "What to do with it")
    ask_about_columns(pending, preview)
    _rows(preview)
    ask_the_rest(pending, preview)
    _faults(preview.faults)
    _notes(preview.dialogue.notes)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        draft = preview.draft
        if draft and preview.needs_facilities:
            st.number_input("How many new facilities?", 1, limits.FACILITIES, 1, width=190, key="import-count")
        rows = count(len(preview.rows), "row")
        st.button(
            f"Import {rows}" if draft else "Import",
            type="primary",
            disabled=draft is None,
            on_click=_import,
            args=(work, preview, f"Imported {rows} into {preview.table.title}."),
        )
        _cancel_button()
        if draft is None:
            st.caption(
                "Answer the open question first." if preview.dialogue.unanswered else "Nothing has been changed."
            )


def _cancel_button() -> None:
    st.button("Skip this one" if len(queue().pending) > 1 else "Cancel", on_click=queue().finish_first)


def _import(work: Workspace, preview: Preview, message: str) -> None:
    if draft := preview.draft:
        # Read here, because a number typed just before the click arrives together with it.
        if preview.needs_facilities:
            draft = with_facility_count(draft, st.session_state["import-count"])
        _carry_out(work, draft, preview.is_fresh, message)


def _carry_out(work: Workspace, draft: Draft, is_fresh: bool, message: str) -> None:
    waiting = queue()
    earlier = waiting.receipt[1] if waiting.receipt and waiting.receipt[0] is work.draft and not is_fresh else []
    (work.load if is_fresh else work.edit)(draft)
    waiting.receipt = (work.draft, [*earlier[-3:], message])
    waiting.finish_first()


def _rows(preview: Preview) -> None:
    """The rows as they will be imported or, until that is known, as the file has them."""
    if preview.rows:
        titles = [column.title(preview.is_geographic) for column in preview.table.columns]
        if preview.table is REGIONS and not any(row[2] or row[4] for row in preview.rows):
            titles[1], titles[3] = (EXISTING[axis].title(preview.is_geographic) for axis in "xy")
        frame = pd.DataFrame(preview.rows[:_SHOWN_ROWS], columns=titles)
        st.dataframe(frame.loc[:, (frame != "").any()], hide_index=True, height=min(143, 38 + 35 * len(frame)))
    elif sheet := preview.sheet:
        top = sheet.rows[:_SHOWN_ROWS]
        width = min(40, max(map(len, top)))
        cells = {column_letters(at): [text_of(cell_at(row, at))[:80] for row in top] for at in range(width)}
        st.dataframe(pd.DataFrame(cells, index=range(sheet.first_row, sheet.first_row + len(top))), height=180)


def _faults(faults: tuple[Fault, ...]) -> None:
    show_faults(faults)
    if len(faults) > LISTED_FAULTS:
        with st.expander("Show them all"):
            st.dataframe({"What is wrong": [str(fault) for fault in faults[:1000]]}, hide_index=True)


def _notes(notes: list[str]) -> None:
    if notes:
        st.html(
            f'<ul style="font-size: 0.93rem; margin: 0">{"".join(f"<li>{escape(note)}</li>" for note in notes)}</ul>'
        )


def _what_is_left(work: Workspace) -> None:
    draft = work.draft
    if work.faults:
        st.markdown("The scenario is not complete yet. Import another table, or type the rest on the Plan page.")
        if draft.rows(EXISTING) or draft.rows(FACILITIES):
            st.caption(plain(f"Next: {work.faults[0]}"))
    elif draft.service == "nearest" and not draft.rows(DISTANCES):
        sites = "" if draft.rows(REGIONS) else "candidate sites, and then "
        st.markdown(f"The scenario is ready. If you have them, you can also import {sites}road distances.")
    else:
        st.markdown("The scenario is ready.")
    if st.button("See the plan" if work.scenario else "Go to the tables", type="primary"):
        go_to("plan")


def import_step(work: Workspace) -> None:
    sources, preview = st.columns([2, 3], gap="large")
    with sources:
        take_sources(work)
    with preview, st.container(gap="xsmall"):
        next_step(work)
