"""Choose how distance is measured, and see what that does to the plan."""

import streamlit as st

from facloc.ui.frame import page
from facloc.ui.solving import valid_scenario
from facloc.ui.steps import distance

with page("distance") as work:
    choice, own, shape = st.columns(3, gap="medium")
    with choice:
        distance.presets(work)
    with own:
        distance.own_norm(work)
    with shape:
        distance.unit_ball(work.draft.norm)
    if (scenario := valid_scenario(work)) and not scenario.distances:
        distance.norm_to_norm(scenario)
