"""Draw the floor, or trace a picture of it, beside the tables."""

import streamlit as st

from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS, REGIONS, ZONES
from facloc.ui.answer import short_answer
from facloc.ui.frame import page
from facloc.ui.navigation import link_to
from facloc.ui.steps.drawing import drawing, picture_controls, proposal_controls
from facloc.ui.tables import table_tabs

with page("draw") as work:
    if work.draft.is_geographic:
        st.info("Drawing is for floor plans, and this scenario is on a map. You can still drag its facilities.")
        link_to("what_if", "Drag a facility on the What if page")
        link_to("gallery", "Start with a drawing, from the Gallery")
    else:
        floor, tables = st.columns([0.58, 0.42], gap="medium")
        with floor:
            drawing(work, height=520)
            st.caption("Distances run from centre to centre, and do not detour around walls, machines or no-go zones.")
        with tables:
            with st.container(horizontal=True, vertical_alignment="center"):
                picture_controls(work)
                proposal_controls(work)
            table_tabs(work, (EXISTING, REGIONS, FACILITIES, FLOWS, ZONES), height=300)
            short_answer(work)
