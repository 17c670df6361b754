"""The tab for trying other places: by number, in another area, or as the next best plans have them."""

from functools import partial

import streamlit as st

from facloc.editing.edits import with_pin
from facloc.result import Placement
from facloc.studies.alternatives import alternatives_table, has_alternatives, ranking_note, why_not
from facloc.travel.trips import placed
from facloc.ui.answer import Shown, pin
from facloc.ui.background import computed
from facloc.ui.desk import Computation
from facloc.ui.solving import quick_seconds
from facloc.ui.state import Workspace, bound
from facloc.ui.studies import alternatives_computation
from facloc.ui.text import plain
from facloc.ui.trial import Trial


def what_if_tab(work: Workspace, shown: Shown | None) -> None:
    if shown is None or (trial := shown.trial) is None or not shown.in_question:
        st.caption("Once there is a plan, you can try other places for it here.")
        return
    rows = {row.name: (row, one) for _, row, one in placed(shown.scenario, shown.plan)}
    facility, placement = rows[shown.in_question]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.selectbox("Facility", list(rows), **bound("moved", facility.name, partial(setattr, trial, "selected")))
        if shown.scenario.has_positions:
            _position(trial, placement, shown.scenario.is_geographic)
        if facility.width != facility.depth:
            st.button("Turn", on_click=trial.turn, args=(placement,))
        if facility.is_pinned:
            st.button("Unpin", on_click=work.edit, args=(with_pin(work.draft, facility.name, None),))
        elif shown.scenario.has_positions and not trial.is_begun:
            st.button(
                "Pin", help="Keep it here, whatever changes.", on_click=pin, args=(work, shown.plan, [facility.name])
            )
    if shown.scenario.regions:
        _why_not_here(shown, facility.name)
    if has_alternatives(shown.scenario):
        _alternatives(shown, trial)


def _position(trial: Trial, placement: Placement, is_geographic: bool) -> None:
    move = partial(trial.move, placement.facility, is_geographic=is_geographic)
    x, y = placement.point.tolist()
    box = partial(st.number_input, format="%.8g", step=0.01 if is_geographic else 1.0, width=105)
    box("Longitude" if is_geographic else "x", **bound("moved-x", x, lambda typed: move(typed, y)))
    box("Latitude" if is_geographic else "y", **bound("moved-y", y, lambda typed: move(x, typed)))


def _why_not_here(shown: Shown, facility: str) -> None:
    scenario, best = shown.scenario, shown.best
    regions = [region.name for region in scenario.regions]
    region = st.selectbox(
        plain(f"Why is {facility} not in…"), regions, index=None, placeholder="Choose an area or a site", key="why-not"
    )
    if region is None:
        return
    question: Computation[str] = Computation(
        key=("why not", scenario.fingerprint, best.stance, best.alpha, best.cost, facility, region),
        task=lambda seconds: partial(why_not, scenario, best, facility, region, seconds),
        quick_seconds=quick_seconds(scenario, solves=2),
        is_complete=lambda answer: True,
        describe=str,
    )
    if answer := computed(question):
        st.markdown(plain(answer))


def _alternatives(shown: Shown, trial: Trial) -> None:
    st.subheader("The next best plans")
    if (found := computed(alternatives_computation(shown.scenario, shown.best))) is None:
        return
    rows = alternatives_table(shown.scenario, shown.best, found).to_numpy().tolist()
    for rank, (other, (cost, moves)) in enumerate(zip(found.results, rows, strict=True), 1):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", key=f"alternative-{rank}"):
            st.markdown(f"**{plain(cost)}.** {plain(moves)}", width="stretch")
            st.button(f"Show plan {rank}", on_click=trial.start_from, args=(other.plan,))
    st.caption(ranking_note(found))
