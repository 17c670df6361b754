"""Draw or type what exists and what is to be placed, read the answer, and try other places."""

import streamlit as st

from facloc.editing.moving import movable
from facloc.scenario.columns import TABLES
from facloc.ui.answer import answer, answer_in_full
from facloc.ui.frame import page
from facloc.ui.navigation import view_tabs
from facloc.ui.steps.drawing import floor_tab
from facloc.ui.steps.picture import plan_picture
from facloc.ui.steps.settings import question, under_the_tables
from facloc.ui.steps.what_if import what_if_tab
from facloc.ui.tables import table_editor, table_titles
from facloc.ui.text import plain

PICTURE_SHARE = 0.57

with page("plan") as work:
    picture, inputs = st.columns([PICTURE_SHARE, 1 - PICTURE_SHARE], gap="medium")
    with inputs, st.container(gap="xsmall"):
        question(work)
        has_ground = not work.draft.is_geographic and (work.scenario is None or work.scenario.has_positions)
        floor = {"draw": "Drawing" if work.draft.is_outdoors else "Floor"} if has_ground else {}
        usual = "facilities" if movable(work.draft) and not work.draft.existing else "existing"
        view, tab = view_tabs("plan", table_titles(work) | floor | {"what_if": "What if"}, usual)
        with tab:
            if view == "draw":
                floor_tab(work)
            elif view in TABLES:
                table_editor(work, TABLES[view])
        under_the_tables(work)
    with picture, st.container(gap="xsmall"):
        shown = answer(work)
        plan_picture(work, shown, view, PICTURE_SHARE)
    if view == "what_if":
        with tab:
            what_if_tab(work, shown)
    if work.draft.notes:
        st.markdown(plain(work.draft.notes))
    if shown and shown.trial:
        answer_in_full(shown)
