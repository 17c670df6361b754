"""Bringing data in: one upload for any file, a preview, and the click that changes the scenario."""

from dataclasses import replace

import streamlit as st

from facloc.basics import limits
from facloc.basics.words import listing
from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.importing.intake import Intake
from facloc.files.kinds import stem_of
from facloc.files.readers.source import Source
from facloc.files.workbook import is_book
from facloc.scenario.columns import TABLES
from facloc.ui.navigation import go_to
from facloc.ui.state import Workspace, bound
from facloc.ui.steps import cad, roads
from facloc.ui.steps.floor_start import use_picture
from facloc.ui.steps.importing_parts import all_faults, ask, show_notes, show_part
from facloc.ui.steps.importing_queue import MOST_FILES, PASTED, Pending, queue
from facloc.ui.steps.sharing import template_button
from facloc.ui.text import plain

_INTRODUCTION = """
Give your files as they are, all at once. You see how they are read before anything changes.

| A table of | needs |
|---|---|
| Machines or demand points | x and y, latitude and longitude, or a town or ZIP code; perhaps a weight |
| Candidate sites, current depots, suppliers | the same; perhaps a capacity, a fixed cost or a status |
| New machines | a name, a width and a depth |
| Flows | from, to and trips; a from-to chart; routings of parts; or closeness letters |
| Distances or drive times | from, to and distance, or a matrix, which is enough by itself |

A saved scenario, a CAD drawing, a PDF or picture of the floor, and an OpenStreetMap extract go here too.
"""


def import_step(work: Workspace) -> None:
    waiting = queue()
    _take_sources(work)
    if not waiting.pending:
        st.markdown(_INTRODUCTION)
        template_button()
        return
    files = waiting.next
    {"scenario": _scenario, "tables": _tables}.get(files[0].kind, _other_file)(work, files)
    if later := [one.name for one in waiting.pending if one not in files]:
        st.caption(plain(f"Still to come: {listing(later, MOST_FILES)}."))


def _take_sources(work: Workspace) -> None:
    """Files leave the uploader at once, so that they are still there after a visit to another page."""
    waiting = queue()
    files_key, text_key = f"import-files-{waiting.round}", f"import-text-{waiting.round}"

    def take() -> None:
        sources = [Source(file.getvalue(), file.name) for file in st.session_state.get(files_key) or ()]
        text = st.session_state.get(text_key) or ""
        if refused := waiting.add([*sources, *([Source(text, PASTED)] if text.strip() else [])]):
            work.messages.append(f"Not taken, because {MOST_FILES} files are the most at a time: {listing(refused)}.")

    with st.expander("Add more files or cells") if waiting.pending else st.container():
        upload, paste = st.columns([3, 2], gap="medium")
    label = "More files" if waiting.pending else "Excel, CSV, GeoJSON, or any of the files below"
    upload.file_uploader(label, accept_multiple_files=True, key=files_key, on_change=take)
    with paste, st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "Name\tx\ty\nLathe\t4\t12"
        st.text_area("Or paste cells, with their headers", placeholder=hint, height=68, key=text_key, on_change=take)
        # Leaving the box is what sends its text; the button gives that step a name.
        st.button("Preview")


def _done(work: Workspace, files: list[Pending], message: str = "") -> None:
    """On to the next file, or to the plan. What the scenario still lacks is said there."""
    waiting = queue()
    waiting.usual_mode = "add" if files[0].kind == "drawing" else "replace"
    waiting.remove(files)
    work.messages += [f"{message} Undo takes it back."] if message else []
    if not waiting.pending:
        go_to("plan")
    st.rerun()


def _cancel_button(files: list[Pending]) -> None:
    st.button("Cancel" if len(files) == len(queue().pending) else "Skip", on_click=queue().remove, args=(files,))


def _scenario(work: Workspace, files: list[Pending]) -> None:
    [pending] = files
    with st.spinner("Reading…"):
        scenario, said = pending.opened
    st.subheader(plain(pending.name), anchor=False)
    if isinstance(scenario, ScenarioError):
        all_faults(scenario.faults)
    else:
        sizes = (
            f"{table.title} ({len(rows):,})" for table in TABLES.values() if (rows := getattr(scenario, table.key))
        )
        st.markdown(plain(f"A whole scenario, with {listing(sizes, 9)}. It takes the place of the one you have open."))
        show_notes(said)
    with st.container(horizontal=True):
        if not isinstance(scenario, ScenarioError) and st.button("Open the scenario", type="primary"):
            name = scenario.name or stem_of(pending.name)
            work.load(replace(Draft.of(scenario), name=name, unused=tuple(said.warnings)))
            _done(work, files, f"Opened {pending.name}.")
        if is_book(pending.data):
            st.button("Import its sheets as tables", on_click=setattr, args=(pending, "kind", "tables"))
        _cancel_button(files)


def _other_file(work: Workspace, files: list[Pending]) -> None:
    [pending] = files
    try:
        if _is_applied(work, pending):
            _done(work, files)
    except ScenarioError as error:
        st.subheader(plain(pending.name), anchor=False)
        all_faults(error.faults)
    _cancel_button(files)


def _is_applied(work: Workspace, pending: Pending) -> bool:
    if pending.kind == "roads":
        return roads.review(work, pending.data, pending.name)
    if pending.kind == "drawing":
        st.subheader(plain(pending.name), anchor=False)
        return cad.review(work, pending.name, pending.data)
    use_picture(work, pending.data, pending.name)
    return True


def _tables(work: Workspace, files: list[Pending]) -> None:
    with st.spinner("Reading…"):
        intake = queue().intake(work.draft, not work.is_touched)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _about_the_whole(intake, work)
        if st.button("Import", type="primary", disabled=intake.draft is None) and intake.draft:
            (work.load if intake.is_fresh else work.edit)(intake.draft)
            _done(work, files, f"Imported {listing(one.name for one in files)}.")
        _cancel_button(files)
    all_faults(intake.faults)
    if blocked := [part.label for part in intake.parts if part.is_blocked]:
        st.caption(plain(f"Nothing has been changed. See below what {listing(blocked)} still needs."))
    show_notes(intake.dialogue)
    for part in intake.parts:
        with st.container(border=True):
            show_part(part)
            if part.faults and len(files) > 1:
                own = [one for one in files if one.handed is part.file]
                st.button(
                    "Leave this file out", key=f"import-remove-{part.label}", on_click=queue().remove, args=(own,)
                )


def _about_the_whole(intake: Intake, work: Workspace) -> None:
    waiting = queue()
    if intake.asks_count:
        amount = 1 if waiting.amount is None else waiting.amount
        binding = bound("import-count", amount, lambda value: setattr(waiting, "amount", value))
        st.number_input("How many new facilities?", 0, limits.FACILITIES, width=190, **binding)
    for key, question in intake.dialogue.questions.items():
        # An example that nobody has touched is not worth a question, unless these tables were meant to join it.
        if key != "mode" or work.is_touched or not intake.having("existing", "distances"):
            ask(question, key, width=320)
