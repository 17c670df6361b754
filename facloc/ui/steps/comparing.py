"""Scenarios kept side by side."""

from collections.abc import Mapping
from dataclasses import astuple, replace
from itertools import islice

import pandas as pd
import streamlit as st

from facloc.basics import limits
from facloc.basics.values import name_fault
from facloc.editing.draft import Draft
from facloc.editing.edits import fresh_name
from facloc.picture.overlays import add_other_plan
from facloc.picture.plan import PlanPicture
from facloc.plans.breakdown import places_side_by_side
from facloc.plans.phrases import cost_unit
from facloc.plans.summary import GOALS
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.solver.progress import Question
from facloc.studies.alternatives import extra_cost
from facloc.studies.differences import differences
from facloc.ui.answer import show_table
from facloc.ui.background import computed
from facloc.ui.floor_plan import floor_plan, theme
from facloc.ui.state import Workspace
from facloc.ui.studies import batch_computation
from facloc.ui.text import lead, plain

CURRENT = "Current work"
_MOST_DIFFERENCES = 500


def view(work: Workspace) -> None:
    if not work.draft.kept:
        lead("Keep this scenario, change something on another page, and come back to see the two side by side.")
    keep_form(work)
    if work.draft.kept:
        scenarios = {scenario.name: scenario for scenario in work.draft.kept}
        scenarios |= {CURRENT: work.scenario} if work.scenario else {}
        results = all_results(work, scenarios)
        if len(scenarios) > 1:
            two_compared(scenarios, results)
        overview(work, scenarios, results)


def keep_form(work: Workspace) -> None:
    suggested = fresh_name("Option", (scenario.name for scenario in work.draft.kept))

    def keep() -> None:
        name = st.session_state.keep_name.strip() or suggested
        others = tuple(scenario for scenario in work.draft.kept if scenario.name != name)
        if name == CURRENT or name_fault(name):
            work.messages.append("Choose another name.")
        elif len(others) >= limits.KEPT_SCENARIOS:
            work.messages.append(f"At most {limits.KEPT_SCENARIOS} scenarios can be kept. Remove one first.")
        elif work.scenario:
            if len(others) < len(work.draft.kept):
                work.messages.append(f"Replaced “{name}”. Undo brings the earlier one back.")
            work.change(kept=(*others, replace(work.scenario, name=name, kept=())))

    with (
        st.form("keep", border=False, clear_on_submit=True),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input("Keep the current work as", placeholder=suggested, max_chars=80, key="keep_name", width=270)
        st.form_submit_button("Keep", type="primary", on_click=keep, disabled=work.scenario is None)
    if work.scenario is None:
        st.caption("The current work can be kept once its tables are complete.")


def all_results(work: Workspace, scenarios: Mapping[str, Scenario]) -> Mapping[str, Result]:
    if work.stance != "likely":
        st.caption(f"These are {work.stance} plans and their costs, as chosen on the Plan page.")
    questions = {name: Question(one, work.stance, work.alpha) for name, one in scenarios.items()}
    return computed(batch_computation(questions)) or {}


def two_compared(scenarios: Mapping[str, Scenario], results: Mapping[str, Result]) -> None:
    names = list(scenarios)
    tables, picture = st.columns([0.45, 0.55], gap="medium")
    with tables:
        with st.container(horizontal=True):
            first = st.selectbox("A", names, index=len(names) - 2)
            second = st.selectbox("B", names, index=len(names) - 1)
        if first in results and second in results:
            _verdict(scenarios[first], results[first], scenarios[second], results[second])
        changes = [astuple(one) for one in islice(differences(scenarios[first], scenarios[second]), _MOST_DIFFERENCES)]
        if changes:
            st.markdown("**What changed in the inputs**")
            show_table(pd.DataFrame(changes, columns=["Table", "What", "A", "B"]), height=220)
        else:
            st.caption("The inputs are the same. Change something on another page, and come back.")
    if not (scenarios[first].has_positions and scenarios[second].has_positions):
        return
    with picture:
        plans = [results[name].plan if name in results else None for name in (first, second)]
        drawing = PlanPicture(scenarios[first], plans[0], theme())
        if scenarios[first].coordinates != scenarios[second].coordinates:
            st.caption("One is on a floor and the other on a map, so only A is drawn.")
        elif plans[1]:
            add_other_plan(drawing, scenarios[second], plans[1], "Plan B, where it differs from A", "B")
        floor_plan(drawing.scene, share=0.55, height=440)


def _verdict(first: Scenario, before: Result, second: Scenario, after: Result) -> None:
    if before.cost is None or after.cost is None:
        lead(f"{'A' if before.cost is None else 'B'} has no plan. {(before if before.cost is None else after).message}")
        return
    measures = [(one.objective, one.service, one.coordinates, cost_unit(one)) for one in (first, second)]
    if measures[0] == measures[1]:
        difference = extra_cost(first, before.cost, after.cost)
        caveat = "" if before.status == after.status == "optimal" else " Not both are proven best."
        lead(f"B costs {difference} {'as' if difference == 'the same' else 'than'} A.{caveat}")
    else:
        lead("A and B differ in their goal, kind or unit, so their costs cannot be compared.")
    show_table(places_side_by_side({"A": (first, before), "B": (second, after)}), height=220)


def _open(work: Workspace, scenario: Scenario) -> None:
    work.load(Draft.of(scenario))
    work.messages.append(f"A copy of “{scenario.name}” is now the current work. Undo goes back.")


def overview(work: Workspace, scenarios: Mapping[str, Scenario], results: Mapping[str, Result]) -> None:
    st.subheader("All scenarios")
    rows = []
    for name, scenario in scenarios.items():
        result = results.get(name) or Result(status="no_plan", message="Not solved yet.")
        ends = (scenario.is_uncertain and result.cost_range) or (None, None)
        rows.append((name, GOALS[scenario.objective], result.cost, cost_unit(scenario) or None, *ends, result.message))
    table = pd.DataFrame(rows, columns=["Scenario", "Goal", "Cost", "Unit", "At best", "At worst", "Verdict"])
    show_table(table.dropna(axis="columns", how="all"), height=500)
    for at, scenario in enumerate(work.draft.kept):
        rest = work.draft.kept[:at] + work.draft.kept[at + 1 :]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Open", key=f"open-{at}", on_click=_open, args=(work, scenario))
            st.button("Remove", key=f"remove-{at}", on_click=work.change, kwargs={"kept": rest})
            st.markdown(plain(scenario.name))
