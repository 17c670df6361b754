"""How distance is measured, and whether that changes the plan."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from facloc.basics.values import number_fault
from facloc.basics.words import number
from facloc.editing.cell_text import number_text, typed_number
from facloc.editing.draft import Rows
from facloc.errors import Fault, ScenarioError
from facloc.norms import Norm, norm_from_travel
from facloc.plans.breakdown import places_side_by_side
from facloc.plans.evaluation import likely_cost
from facloc.plans.phrases import cost_title
from facloc.plans.summary import NORMS
from facloc.scenario import Scenario
from facloc.studies.batch import Question
from facloc.ui.answer import show_table
from facloc.ui.background import computed
from facloc.ui.charts import outline_chart
from facloc.ui.grid import Edit, grid
from facloc.ui.inputs import travel_title
from facloc.ui.solving import valid_scenario
from facloc.ui.state import Workspace
from facloc.ui.steps.travel import norm_kinds, travel_settings
from facloc.ui.studies import batch_computation
from facloc.ui.text import plain, show_faults

_Pairs = list[tuple[float, float]]


def view(work: Workspace) -> None:
    draft = work.draft
    has_directions = draft.norm.kind == "block" and draft.travel != "network" and not draft.distances
    choice, rest = st.columns([1, 2], gap="medium")
    with choice:
        travel_settings(work)
    if has_directions:
        own, shape = rest.columns(2, gap="medium")
        with own:
            own_norm(work)
        with shape:
            unit_ball(draft.norm)
    if (scenario := valid_scenario(work)) and not scenario.distances:
        with st.container() if has_directions else rest:
            does_it_matter(work, scenario)


def own_norm(work: Workspace) -> None:
    norm = work.draft.norm
    points = np.array(norm.points)
    travel, corners = st.tabs(["Directions and speeds", "Extreme points"], key="norm-tabs", on_change="rerun")
    if travel.open:
        with travel:
            headings = np.column_stack([np.degrees(np.arctan2(points[:, 1], points[:, 0])) % 180, np.hypot(*points.T)])
            _pairs_table(work, "Directions", ("Degrees from east", "Speed"), headings.round(6).tolist(), _from_travel)
            st.caption("Each direction works both ways; 90 is north. Distance becomes travel time.")
    else:
        with corners:
            _pairs_table(work, "Extreme points", ("x", "y"), points.tolist(), lambda pairs: Norm("block", tuple(pairs)))
            st.caption("The corners of the unit ball: how far one unit of distance reaches. Mirror images are implied.")
    for notice in norm.notices:
        st.info(plain(notice))


def _from_travel(headings: _Pairs) -> Norm:
    if slow := [at for at, (_, speed) in enumerate(headings, 1) if speed <= 0]:
        raise ScenarioError(Fault("must be above 0.", "Directions", at, "Speed") for at in slow)
    return norm_from_travel(headings)


def _pairs_table(
    work: Workspace, title: str, labels: tuple[str, str], pairs: _Pairs, build: Callable[[_Pairs], Norm]
) -> None:
    """The typed rows stay as they are, mistakes too, until the norm is changed from elsewhere."""
    slot = f"typed-{title}"
    norm, rows, faults = st.session_state.get(slot, (None, (), ()))
    if norm != work.draft.norm:
        rows, faults = tuple((number_text(first), number_text(second)) for first, second in pairs), ()

    def on_edit(edit: Edit) -> None:
        found: tuple[Fault, ...] = ()
        try:
            work.change(norm=build(_read(title, labels, edit.rows)))
        except ScenarioError as error:
            found = error.faults
        st.session_state[slot] = (work.draft.norm, edit.rows, found)

    config = {label: st.column_config.TextColumn(label, alignment="right") for label in labels}
    grid(title.split()[0].lower(), labels, rows, config, on_edit, height=250)
    show_faults(faults)


def _read(title: str, labels: tuple[str, str], rows: Rows) -> _Pairs:
    def faults() -> Iterator[Fault]:
        for at, row in enumerate(rows, 1):
            for label, text in zip(labels, row, strict=True) if any(row) else ():
                try:
                    cause = number_fault(typed_number(text)) if text else "is missing."
                except ValueError as error:
                    cause = str(error)
                if cause:
                    yield Fault(cause, title, at, label)

    if found := list(faults()):
        raise ScenarioError(found)
    return [(typed_number(first), typed_number(second)) for first, second in filter(any, rows)]


def unit_ball(norm: Norm) -> None:
    outline_chart({"One unit away (unit ball)": norm.ball, "Polar set": norm.polar}, size=270)
    st.caption(f"A trip of 3 east and 4 north counts as {number(float(norm((3, 4))), 4)}.")


def does_it_matter(work: Workspace, scenario: Scenario) -> None:
    st.subheader("Does it matter?")
    if scenario.travel == "direct":
        norms = [st.session_state.get("own_norm") if kind == "block" else Norm(kind) for kind in norm_kinds(work.draft)]
        variants = {NORMS[norm.kind]: replace(scenario, norm=norm) for norm in norms if norm}
        own_name = NORMS[scenario.norm.kind]
    else:
        own_name = travel_title(work.draft, scenario.travel)
        variants = {own_name: scenario, travel_title(work.draft, "direct"): replace(scenario, travel="direct")}
    results = computed(batch_computation({name: Question(one) for name, one in variants.items()}))
    if not results:
        return
    rows = []
    for name, result in results.items():
        as_measured = likely_cost(scenario, result.plan) if result.plan else np.nan
        rows.append((name, np.nan if result.cost is None else result.cost, as_measured, result.message))
    show_table(
        pd.DataFrame(
            rows, columns=["Planned", cost_title(scenario, "Best cost"), f"Its cost {own_name.lower()}", "Verdict"]
        )
    )
    st.caption("The third column prices each plan as you measure. Where those are close, the choice matters little.")
    show_table(places_side_by_side({name: (variants[name], result) for name, result in results.items()}))
