"""Bring tables or a saved scenario in, and send a link or a file out."""

import streamlit as st

from facloc.ui.frame import page
from facloc.ui.steps.importing import next_step, take_sources
from facloc.ui.steps.sharing import share

with page("files") as work:
    sources, preview = st.columns([2, 3], gap="large")
    with sources:
        st.subheader("Import", anchor=False)
        take_sources(work)
    with preview, st.container(gap="xsmall"):
        next_step(work)
    with st.columns([2, 3], gap="large")[0]:
        st.subheader("Share", anchor=False)
        share(work)
