"""The three ways in: a floor, a spreadsheet or an example."""

import streamlit as st

from facloc.ui.frame import WAYS_IN, page
from facloc.ui.navigation import view_tabs
from facloc.ui.steps.gallery import gallery
from facloc.ui.steps.importing import next_step, take_sources

with page("start") as work:
    view, tab = view_tabs("start", WAYS_IN)
    with tab:
        if view == "floor":
            pass
        elif view == "files":
            sources, preview = st.columns([2, 3], gap="large")
            with sources:
                take_sources(work)
            with preview, st.container(gap="xsmall"):
                next_step(work)
        else:
            gallery(work)
