"""What the plan may really cost, and whether another is safer."""

import streamlit as st

from facloc.studies.stances import headline
from facloc.ui import uncertainty
from facloc.ui.frame import page
from facloc.ui.navigation import link_to
from facloc.ui.settings import set_all_spreads
from facloc.ui.solving import valid_scenario
from facloc.ui.text import lead

with page("uncertainty") as work:
    scenario = valid_scenario(work)
    if scenario and not scenario.is_uncertain:
        lead("Every number is treated as exact. Say how far off they may be, to learn what the plan may really cost.")
        set_all_spreads(work)
        link_to("plan", "Or switch on “Give or take” under the tables, and type them one by one")
    elif scenario and (results := uncertainty.three_plans(scenario, work.alpha)):
        lead(headline(scenario, results))
        likely = results["likely"]
        if (plan := likely.plan) and likely.cost is not None:
            figures, floor = st.columns([0.45, 0.55], gap="medium")
            with figures:
                uncertainty.alpha_slider(work)
                uncertainty.plans_compared(scenario, results, work.alpha)
            with floor:
                uncertainty.uncertain_floor(scenario, plan, results.get("cautious"), work.alpha, share=0.55)
                set_all_spreads(work)
            inputs, draws = st.columns(2, gap="medium")
            with inputs:
                uncertainty.what_matters(scenario, plan, work.alpha)
            with draws:
                uncertainty.sampled_stability(scenario, plan, work.alpha)
            uncertainty.paper_method(scenario, plan, likely.cost, work.alpha)
    elif scenario:
        st.info("This scenario is large, so its likely, cautious and optimistic plans are found only when you ask.")
