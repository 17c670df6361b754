"""Enter what exists and what is to be placed, and read the answer."""

import streamlit as st

from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS
from facloc.ui.answer import answer_and_picture, cost_tables
from facloc.ui.downloads import plan_downloads
from facloc.ui.frame import page
from facloc.ui.steps.settings import question, under_the_tables
from facloc.ui.tables import table_tabs
from facloc.ui.text import plain

PICTURE_SHARE = 0.55

with page("plan") as work:
    picture, inputs = st.columns([PICTURE_SHARE, 1 - PICTURE_SHARE], gap="medium")
    with inputs:
        question(work)
        table_tabs(
            work,
            (EXISTING, REGIONS, FACILITIES, FLOWS, DISTANCES),
            height=365 if work.draft.service == "flows" else 300,
        )
        under_the_tables(work)
    with picture:
        current = answer_and_picture(work, PICTURE_SHARE)
        plan_downloads(work, current)
    if work.draft.notes:
        st.markdown(plain(work.draft.notes))
    if current and (plan := current[1].plan):
        cost_tables(current[0], plan, current[1].notices)
