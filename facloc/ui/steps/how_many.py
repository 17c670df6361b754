"""The steps of the How many page."""

from functools import partial

import pandas as pd
import streamlit as st

from facloc.basics import limits
from facloc.basics.words import count
from facloc.editing.counting import with_count
from facloc.editing.draft import text_rows
from facloc.plans.summary import COST_NAMES, unit_suffix
from facloc.scenario import Scenario
from facloc.scenario.columns import FACILITIES, FLOWS
from facloc.studies.count_study import CountStudy, count_study
from facloc.ui.answer import show_table
from facloc.ui.background import Computation, computed
from facloc.ui.charts import count_chart
from facloc.ui.solving import quick_seconds
from facloc.ui.state import Workspace
from facloc.ui.steps.settings import radius_input
from facloc.ui.text import lead, plain

_MOST_STEPS = 12


def choose_counts(work: Workspace, scenario: Scenario) -> tuple[int, ...]:
    pinned = sum(facility.is_pinned for facility in scenario.facilities)
    room = sum(int(region.slots) for region in scenario.regions) or len(scenario.existing)
    least, now = max(1, pinned), len(scenario.facilities)
    suggested = max(least, min(now + 3, pinned + room, limits.FACILITIES))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        most = st.number_input("Try up to", least, limits.FACILITIES, suggested, width=130)
        radius_input(work)
    stride = -(-(most - least + 1) // _MOST_STEPS)
    return tuple(sorted({*range(least, most, stride), most, min(now, most)}))


def studied(scenario: Scenario, counts: tuple[int, ...]) -> CountStudy | None:
    is_quick = counts[-1] <= 10 and bool(scenario.regions)
    return computed(
        Computation(
            key=("how many", scenario.fingerprint, counts),
            task=lambda seconds: partial(count_study, scenario, counts, seconds),
            button="Work it out",
            quick_seconds=quick_seconds(scenario, solves=len(counts)) if is_quick else 0,
            is_complete=lambda study: study.is_proven,
            describe=lambda study: f"Tried {len(study.steps)} of {len(counts)}",
            share_done=lambda study: len(study.steps) / (len(counts) + 1),
        )
    )


def fewest(work: Workspace, scenario: Scenario, study: CountStudy) -> None:
    def adopt(wanted: int) -> None:
        sized = with_count(scenario, wanted)
        work.change(facilities=text_rows(FACILITIES, sized.facilities), flows=text_rows(FLOWS, sized.flows or ()))

    if scenario.radius is None:
        lead("Give a reach, to see how much is covered and the fewest facilities that cover everyone.")
    elif study.fewest:
        lead(study.fewest.message)
        if (needed := study.fewest.count) and needed != len(scenario.facilities):
            st.button(f"Plan with {count(needed, 'facility', 'facilities')}", on_click=adopt, args=(needed,))


def curves(scenario: Scenario, study: CountStudy) -> None:
    now, unit = len(scenario.facilities), unit_suffix(scenario)
    if possible := [step for step in study.steps if step.result.cost is not None]:
        cost, reach = st.columns(2, gap="medium")
        with cost:
            count_chart([(s.count, s.result.cost or 0) for s in possible], COST_NAMES[scenario.objective], ",.4~r", now)
        with reach:
            if scenario.radius is None:
                count_chart([(s.count, s.longest_trip or 0) for s in possible], f"Longest trip{unit}", ",.3~r", now)
            else:
                count_chart([(s.count, s.covered_share or 0) for s in possible], "Weight within reach", ".0%", now)
        st.caption("The ring marks the number you have now. Each plan is the best for your goal, at the likely data.")
    table = pd.DataFrame(
        {
            "Facilities": [step.count for step in study.steps],
            COST_NAMES[scenario.objective]: pd.Series([step.result.cost for step in study.steps], dtype=float),
            "Within reach (%)": 100 * pd.Series([step.covered_share for step in study.steps], dtype=float),
            f"Mean trip{unit}": pd.Series([step.mean_trip for step in study.steps], dtype=float),
            f"Longest trip{unit}": pd.Series([step.longest_trip for step in study.steps], dtype=float),
            "Verdict": [step.result.message if step.result.plan else "No plan." for step in study.steps],
        }
    )
    show_table(table.dropna(axis="columns", how="all"), height=520)
    for step in [step for step in study.steps if not step.result.plan][-2:]:
        st.caption(plain(f"With {step.count}: {step.result.message}"))
