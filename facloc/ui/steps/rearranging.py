"""The saving against the number of machines moved."""

from functools import partial

import pandas as pd
import streamlit as st

from facloc.basics.words import listing
from facloc.plans.phrases import cost_title
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.studies.rearranging import MoveCurve, curve_sentence, move_curve
from facloc.ui.answer import show_table
from facloc.ui.background import Computation, computed
from facloc.ui.charts import count_chart
from facloc.ui.solving import quick_seconds
from facloc.ui.text import lead


def saving_by_moves(scenario: Scenario, best: Result) -> None:
    """For a scenario that `can_rearrange`."""
    curve: MoveCurve | None = computed(
        Computation(
            key=("moves", scenario.fingerprint, best.stance, best.alpha, best.placements),
            task=lambda seconds: partial(move_curve, scenario, best, seconds),
            quick_seconds=quick_seconds(scenario, solves=4),
            is_complete=lambda curve: len(curve.steps) == curve.wanted and all(one.is_proven for one in curve.steps),
            describe=lambda curve: f"Tried {len(curve.steps)} of {curve.wanted}",
            share_done=lambda curve: len(curve.steps) / curve.wanted,
        )
    )
    if not curve or curve.base is None:
        return
    lead(curve_sentence(curve))
    title = cost_title(scenario, "Saving")
    chart, table = st.columns(2, gap="medium")
    with chart:
        count_chart(
            [(one.most, curve.saving(one)) for one in curve.steps], title, ",.4~r", curve.steps[-1].most, "Moves"
        )
    with table:
        rows = [
            (one.most, curve.saving(one), listing(one.moved), "Yes" if one.is_proven else "No") for one in curve.steps
        ]
        show_table(pd.DataFrame(rows, columns=["Moves, at most", title, "What moves", "Proven best"]))
