"""Put the plan to the test: how many, how sure, measured how, and against what."""

import streamlit as st

from facloc.studies.stances import headline
from facloc.ui.frame import page
from facloc.ui.navigation import link_to, view_tabs
from facloc.ui.solving import solved, valid_scenario
from facloc.ui.state import Workspace
from facloc.ui.steps import comparing, distance, how_many, uncertainty
from facloc.ui.steps.settings import set_all_spreads
from facloc.ui.text import lead


def _how_many(work: Workspace) -> None:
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


def _uncertainty(work: Workspace) -> None:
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


def _distance(work: Workspace) -> None:
    choice, own, shape = st.columns(3, gap="medium")
    with choice:
        distance.presets(work)
    with own:
        distance.own_norm(work)
    with shape:
        distance.unit_ball(work.draft.norm)
    if (scenario := valid_scenario(work)) and not scenario.distances:
        distance.norm_to_norm(scenario)


def _compare(work: Workspace) -> None:
    if not work.draft.kept:
        lead("Keep this scenario, change something on another page, and come back to see the two side by side.")
    comparing.keep_form(work)
    if work.draft.kept:
        scenarios = {scenario.name: scenario for scenario in work.draft.kept}
        scenarios |= {comparing.CURRENT: work.scenario} if work.scenario else {}
        results = comparing.all_results(work, scenarios)
        if len(scenarios) > 1:
            comparing.two_compared(scenarios, results)
        comparing.overview(work, scenarios, results)


TITLES = {"uncertainty": "Uncertainty", "how_many": "How many", "distance": "Distance", "compare": "Compare"}
STEPS = {
    "uncertainty": getattr(uncertainty, "view", _uncertainty),
    "how_many": getattr(how_many, "view", _how_many),
    "distance": _distance,
    "compare": getattr(comparing, "view", _compare),
}

with page("explore") as work:
    view, tab = view_tabs("explore", TITLES)
    with tab:
        STEPS[view](work)
