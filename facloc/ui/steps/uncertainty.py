"""What the plan may really cost, and the cautious plan beside it."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from facloc.basics.types import STANCES
from facloc.basics.words import listing
from facloc.fuzzy.leeway import OUTER_BOUND, is_outer_bound
from facloc.fuzzy.numbers import FuzzyNumber
from facloc.fuzzy.widths import Widths, paper_widths
from facloc.picture.overlays import add_other_plan, add_uncertainty
from facloc.picture.plan import PlanPicture
from facloc.plans.evaluation import likely_cost
from facloc.plans.phrases import cost_title
from facloc.plans.summary import COST_NAMES
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.solver.progress import Question
from facloc.studies.sensitivity import largest_swings
from facloc.studies.stability import Stability, loss_sentence, stability
from facloc.studies.stances import headline, membership_curve
from facloc.studies.twins import twin_groups
from facloc.ui.answer import show_table
from facloc.ui.background import Computation, computed, remembered
from facloc.ui.charts import bar_chart, interval_chart, membership_chart
from facloc.ui.floor_plan import floor_plan, theme
from facloc.ui.navigation import link_to
from facloc.ui.solving import solved
from facloc.ui.state import Workspace, bound
from facloc.ui.steps.settings import set_all_spreads, spreads_form
from facloc.ui.studies import batch_computation
from facloc.ui.text import lead, plain

_SAMPLES = 60
_MOST_BARS = 24


def view(work: Workspace) -> None:
    if work.scenario and not work.scenario.is_uncertain:
        lead("Every number is treated as exact. Say how far off they may be, to learn what the plan may really cost.")
        spreads_form(work)
        link_to("plan", "Or switch on “Give or take” under the tables, and type them one by one")
    elif answer := solved(work, "likely"):
        scenario, likely = answer
        assert likely.plan and likely.cost is not None
        sentence = st.container(gap="xsmall")
        results = {"likely": likely} | other_stances(scenario, work.alpha)
        with sentence:
            lead(headline(scenario, results))
        figures, floor = st.columns([0.45, 0.55], gap="medium")
        with figures:
            alpha_slider(work)
            plans_compared(scenario, results, work.alpha)
        with floor:
            uncertain_floor(scenario, likely.plan, results.get("cautious"), work.alpha, share=0.55)
            set_all_spreads(work)
        inputs, draws = st.columns(2, gap="medium")
        with inputs:
            what_matters(scenario, likely.plan, work.alpha)
        with draws:
            sampled_stability(scenario, likely.plan, work.alpha)
        widths = paper_widths(scenario, likely.plan)
        # With no width to show, the reason why belongs at the foot.
        with sentence if widths.cost else st.container():
            paper_method(widths, likely.plan, likely.cost, work.alpha)


def other_stances(scenario: Scenario, alpha: float) -> dict[str, Result]:
    questions: dict[str, Question] = {stance: Question(scenario, stance, alpha) for stance in STANCES[1:]}
    return computed(batch_computation(questions)) or {}


def alpha_slider(work: Workspace) -> None:
    def store(allowed: int) -> None:
        work.alpha = (100 - allowed) / 100

    st.slider(
        f"How much of each give or take to allow for (α = {work.alpha:g})",
        0,
        100,
        step=5,
        format="%d%%",
        help="At 100% every number may be anywhere in its range; at 0% all are as typed. This is the α-cut of the "
        "fuzzy data, at α = 1 − this share. The plan follows it too.",
        **bound("allowance", round(100 * (1 - work.alpha)), store),
    )


def plans_compared(scenario: Scenario, results: Mapping[str, Result], alpha: float) -> None:
    plans = {result.stance.title(): (result, result.plan) for result in results.values() if result.plan}
    rows = []
    for title, (result, plan) in plans.items():
        low, high = result.cost_range or (np.nan, np.nan)
        likely = likely_cost(scenario, plan)
        rows.append((title, low, likely, high, "Yes" if result.status == "optimal" else "No"))
    show_table(pd.DataFrame(rows, columns=["Plan", "At best", "Most likely", "At worst", "Proven best"]))
    curves = {
        title: remembered(("curve", scenario.fingerprint, repr(plan)), partial(membership_curve, scenario, plan))
        for title, (_, plan) in plans.items()
    }
    membership_chart(curves, alpha, cost_title(scenario, COST_NAMES[scenario.objective]))
    if is_outer_bound(scenario):
        st.caption(OUTER_BOUND)
    for stance, result in results.items():
        if not result.plan:
            st.warning(plain(f"There is no {stance} plan. {result.message}"))
        elif stance == "cautious":
            for notice in result.notices:
                st.caption(plain(f"Cautious plan: {notice}"))


def uncertain_floor(scenario: Scenario, plan: Plan, cautious: Result | None, alpha: float, share: float) -> None:
    if not scenario.has_positions:
        return
    picture = PlanPicture(scenario, plan, theme())
    add_uncertainty(picture, alpha)
    if cautious and cautious.plan:
        add_other_plan(picture, scenario, cautious.plan, "Cautious plan, where it differs", "cautious")
    floor_plan(picture.scene, share=share, height=440)


def what_matters(scenario: Scenario, plan: Plan, alpha: float) -> None:
    st.subheader("What to measure better")
    if swings := largest_swings(scenario, plan, alpha, 8):
        st.caption("How far each give or take alone can swing the likely plan's cost.")
        bar_chart([(one.input, one.swing) for one in swings], "Swing in cost")
    else:
        st.caption("At this setting, no give or take changes the likely plan's cost by itself.")


def sampled_stability(scenario: Scenario, plan: Plan, alpha: float) -> None:
    st.subheader("Would the choice hold?")
    st.caption(f"Solves {_SAMPLES} random draws of the data, the same each time. This is sampling, not proof.")
    study: Stability | None = computed(
        Computation(
            key=("stability", scenario.fingerprint, plan.placements, alpha),
            task=lambda seconds: partial(stability, scenario, plan, alpha, _SAMPLES, seconds),
            button="Try random draws",
            quick_seconds=0,
            is_complete=lambda study: len(study.samples) == study.wanted,
            describe=lambda study: f"{len(study.samples)} of {study.wanted} draws",
            share_done=lambda study: len(study.samples) / study.wanted,
            drawn=lambda study: len(study.samples) // 20,
        )
    )
    if not study or not study.samples:
        return
    st.markdown(plain(loss_sentence(study)))
    groups, shares = twin_groups(scenario), []
    for group in dict.fromkeys(groups):
        members = [row.name for row, own in zip(scenario.facilities, groups, strict=True) if own == group]
        name = listing(members, most=2, joiner="or")
        shares += [(f"{name}: {area}", n / len(study.samples)) for area, n in study.choices(members).most_common()]
    if shares:
        bar_chart(shares[:_MOST_BARS], "How often the area is the best choice", ".0%")


def paper_method(widths: Widths, plan: Plan, cost: float, alpha: float) -> None:
    answer = "has no answer here" if widths.cost is None else f"gives **{FuzzyNumber(cost, widths.cost)}**"
    details = st.expander(f"The paper's fuzzy method {answer}")
    if widths.cost is not None:
        details.markdown("That width comes from Fathali and Jamalian's equations. It is not a range of risk.")
    for note in widths.notes:
        details.caption(plain(note))
    if not widths.cost:
        return
    charts = {"Cost": {"Cost": FuzzyNumber(cost, widths.cost)}}
    for axis, title in enumerate("xy"):
        charts[title] = {
            one.facility: FuzzyNumber(one.point[axis], widths.facilities[one.facility][axis]) for one in plan.placements
        }
    for column, (title, numbers) in zip(details.columns(3), charts.items(), strict=True):
        with column:
            cuts = [(f"{name}: {value}", value.core, value.cut(alpha)) for name, value in numbers.items()]
            interval_chart([(name, low, core, high) for name, core, (low, high) in cuts], title)
