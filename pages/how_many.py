"""Cost and coverage against the number of facilities."""

import streamlit as st

from facloc.ui.frame import page
from facloc.ui.navigation import link_to
from facloc.ui.solving import valid_scenario
from facloc.ui.steps import how_many
from facloc.ui.text import lead

with page("how_many") as work:
    if work.draft.service != "nearest":
        lead("How many do we need? That question is for stations or depots, where each point uses one of them.")
        link_to("plan", "Change “What are you placing?” on the Plan page")
        link_to("gallery", "Or open the fire stations in the Gallery")
    elif scenario := valid_scenario(work):
        counts = how_many.choose_counts(work, scenario)
        if study := how_many.studied(scenario, counts):
            how_many.fewest(work, scenario, study)
            how_many.curves(scenario, study)
        else:
            st.caption("Finds the best plan for each number of facilities, and the fewest that reach everyone.")
