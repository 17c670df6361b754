"""The steps of the Distance page."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from facloc.basics.geometry import circle
from facloc.basics.types import NormKind
from facloc.basics.values import number_fault
from facloc.basics.words import number
from facloc.editing.cell_text import number_text, typed_number
from facloc.editing.draft import Rows
from facloc.errors import Fault, ScenarioError
from facloc.norms import Norm, norm_from_travel
from facloc.plans.breakdown import places_side_by_side
from facloc.plans.evaluation import likely_cost
from facloc.plans.summary import NORMS
from facloc.scenario import Scenario
from facloc.studies.batch import Question
from facloc.ui.answer import show_table
from facloc.ui.background import computed
from facloc.ui.charts import outline_chart
from facloc.ui.grid import Edit, grid
from facloc.ui.state import Workspace, bound
from facloc.ui.studies import batch_computation
from facloc.ui.text import plain, show_faults

_CAPTIONS = {
    "rectilinear": "East-west plus north-south (rectilinear)",
    "euclidean": "As the crow flies (Euclidean)",
    "chebyshev": "Both ways at once, so the longer counts (Chebyshev)",
    "block": "Your own directions and speeds (a block norm)",
}
_WITH_DIAGONALS = ((0, 1), (45, 1), (90, 1), (135, 1))
_Pairs = list[tuple[float, float]]


def presets(work: Workspace) -> None:
    def choose(kind: NormKind) -> None:
        own = st.session_state.get("own_norm") or norm_from_travel(_WITH_DIAGONALS)
        work.change(norm=own if kind == "block" else Norm(kind))

    if work.draft.norm.kind == "block":
        st.session_state.own_norm = work.draft.norm
    binding = bound("norm", work.draft.norm.kind, choose)
    st.radio(
        "How distance is measured",
        list(NORMS),
        format_func=NORMS.__getitem__,
        captions=list(_CAPTIONS.values()),
        **binding,
    )
    if work.draft.distances and work.draft.service == "nearest":
        st.info("The table of distances is in use, so this choice changes nothing.")


def own_norm(work: Workspace) -> None:
    norm = work.draft.norm
    if not norm.is_block:
        st.caption("A straight line may run in any direction, so there are no directions to edit.")
        return
    points = np.array(norm.points) if norm.points else norm.extreme_points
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
    ball, polar = (norm.ball, norm.polar) if norm.is_block else (circle(90), circle(90))
    outline_chart({"One unit away (unit ball)": ball, "Polar set": polar}, size=270)
    st.caption(f"A trip of 3 east and 4 north counts as {number(float(norm((3, 4))), 4)}.")


def norm_to_norm(scenario: Scenario) -> None:
    st.subheader("Does it matter?", anchor=False)
    norms = [
        Norm("rectilinear"),
        Norm("euclidean"),
        Norm("chebyshev"),
        *filter(None, [st.session_state.get("own_norm")]),
    ]
    variants = {NORMS[norm.kind]: replace(scenario, norm=norm) for norm in norms}
    results = computed(batch_computation({name: Question(one) for name, one in variants.items()}, "Solve each way"))
    if not results:
        return
    own, rows = results.get(NORMS[scenario.norm.kind]), []
    for name, result in results.items():
        yours = likely_cost(variants[name], own.plan) if own and own.plan else np.nan
        rows.append((name, np.nan if result.cost is None else result.cost, yours, result.message))
    costs, places = st.columns([0.42, 0.58], gap="medium")
    with costs:
        show_table(pd.DataFrame(rows, columns=["Measured", "Best cost", "Your plan", "Verdict"]))
    with places:
        show_table(places_side_by_side({name: (variants[name], result) for name, result in results.items()}))
    st.caption("Where your plan costs little more than the best, it is good under that measure too.")
