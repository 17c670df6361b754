"""What the plan may really cost, and whether another is safer."""

import streamlit as st

from facloc.studies.stances import headline
from facloc.ui.frame import page
from facloc.ui.navigation import link_to
from facloc.ui.solving import solved
from facloc.ui.steps import uncertainty
from facloc.ui.steps.settings import set_all_spreads
from facloc.ui.text import lead

with page("uncertainty") as work:
    if work.scenario and not work.scenario.is_uncertain:
        lead("Every number is treated as exact. Say how far off they may be, to learn what the plan may really cost.")
        set_all_spreads(work)
        link_to("plan", "Or switch on “Give or take” under the tables, and type them one by one")
    elif answer := solved(work, "likely"):
        scenario, likely = answer
        assert likely.plan and likely.cost is not None
        sentence = st.container()
        results = {"likely": likely} | uncertainty.other_stances(scenario, work.alpha)
        with sentence:
            lead(headline(scenario, results))
        figures, floor = st.columns([0.45, 0.55], gap="medium")
        with figures:
            uncertainty.alpha_slider(work)
            uncertainty.plans_compared(scenario, results, work.alpha)
        with floor:
            uncertainty.uncertain_floor(scenario, likely.plan, results.get("cautious"), work.alpha, share=0.55)
            set_all_spreads(work)
        inputs, draws = st.columns(2, gap="medium")
        with inputs:
            uncertainty.what_matters(scenario, likely.plan, work.alpha)
        with draws:
            uncertainty.sampled_stability(scenario, likely.plan, work.alpha)
        uncertainty.paper_method(scenario, likely.plan, likely.cost, work.alpha)
