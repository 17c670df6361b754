"""Move a facility by hand, pin it, and ask about the other areas."""

import streamlit as st

from facloc.ui.frame import page
from facloc.ui.solving import solved
from facloc.ui.steps.what_if import WhatIf

with page("what_if") as work:
    if answer := solved(work, work.stance):
        scenario, best = answer
        trial = WhatIf(work, scenario, best)
        floor, questions = st.columns([0.56, 0.44], gap="medium")
        with floor:
            trial.floor(height=490)
        with questions:
            trial.controls()
            if scenario.regions:
                trial.why_not_here()
                trial.alternatives()
