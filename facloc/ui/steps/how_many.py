"""How many facilities are needed, or how many moves are worth making."""

from functools import partial

import pandas as pd
import streamlit as st

from facloc.basics import limits
from facloc.editing.draft import text_rows
from facloc.plans.phrases import cost_title, cost_words, unit_suffix
from facloc.plans.summary import COST_NAMES
from facloc.scenario import Scenario
from facloc.scenario.columns import FACILITIES, FLOWS
from facloc.studies.count_study import CountStudy, count_study
from facloc.studies.rearranging import can_rearrange
from facloc.studies.sizing import Step, count_words, with_exactly
from facloc.travel.trips import standing_count
from facloc.ui.answer import show_table
from facloc.ui.background import Computation, computed
from facloc.ui.charts import count_chart, split_chart
from facloc.ui.navigation import link_to
from facloc.ui.solving import quick_seconds, solved, valid_scenario
from facloc.ui.state import Workspace
from facloc.ui.steps.rearranging import saving_by_moves
from facloc.ui.steps.settings import radius_input
from facloc.ui.text import lead, plain

_MOST_STEPS = 12
_LEAST_TRIED = 6


def view(work: Workspace) -> None:
    if (scenario := valid_scenario(work)) is None:
        return
    if scenario.service == "nearest":
        counts = choose_counts(work, scenario)
        if study := studied(scenario, counts):
            conclusions(work, scenario, study)
            curves(scenario, study)
        else:
            st.caption(
                "Finds the best plan for each number of facilities: the cheapest, and the fewest that reach everyone."
            )
    elif not can_rearrange(scenario):
        lead("This view counts depots or stations, or the moves in a rearrangement. Your scenario has neither.")
        link_to("plan", "Let existing machines move, on the Plan page")
        link_to("gallery", "Or open the warehouses or the rearrangement among the examples")
    elif answer := solved(work, work.stance):
        saving_by_moves(*answer)


def choose_counts(work: Workspace, scenario: Scenario) -> tuple[int, ...]:
    standing = standing_count(scenario)
    room = sum(int(region.slots) for region in scenario.regions) or len(scenario.existing)
    least, now = max(1, standing), len(scenario.facilities)
    suggested = max(least, min(max(now + 3, _LEAST_TRIED), standing + room, limits.FACILITIES))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, limit = "New ones, up to" if standing else "Try up to", limits.FACILITIES - standing
        most = standing + st.number_input(label, least - standing, limit, suggested - standing, width=130)
        radius_input(work)
    stride = -(-(most - least + 1) // _MOST_STEPS)
    return tuple(sorted({*range(least, most, stride), most, min(now, most)}))


def studied(scenario: Scenario, counts: tuple[int, ...]) -> CountStudy | None:
    is_quick = counts[-1] <= 10 and bool(scenario.regions)
    return computed(
        Computation(
            key=("how many", scenario.fingerprint, counts),
            task=lambda seconds: partial(count_study, scenario, counts, seconds),
            quick_seconds=quick_seconds(scenario, solves=len(counts)) if is_quick else 0,
            is_complete=lambda study: study.is_proven,
            describe=lambda study: f"Tried {len(study.steps)} of {len(counts)}",
            share_done=lambda study: len(study.steps) / (len(counts) + 1),
        )
    )


def conclusions(work: Workspace, scenario: Scenario, study: CountStudy) -> None:
    new = [row for row in scenario.facilities if row.home is None]
    # Without a fixed cost for each new one, more is always cheaper.
    has_price = scenario.objective == "total" and any(
        row.fixed_cost for rows in (new, scenario.regions) for row in rows
    )
    if has_price and (cheapest := study.cheapest):
        closed = cheapest.count - len(cheapest.result.placements)
        built = count_words(scenario, cheapest.count) + (f", with {closed} closed" if closed else "")
        among = "of those tried " if cheapest.count == study.steps[-1].count else ""
        cost = cost_words(scenario, cheapest.result.cost or 0)
        lead(f"The cheapest {among if study.is_proven else 'found '}is {built}, at {cost}.")
        if among:
            st.caption("That is also the most that was tried. Raise the number above to see if more are cheaper.")
        _plan_with(work, scenario, cheapest.count)
    if study.fewest:
        is_other_goal = study.fewest.count and scenario.objective != "coverage"
        lead(study.fewest.message + (" That plan aims at reach, unlike those below." if is_other_goal else ""))
        if not has_price:
            _plan_with(work, scenario, study.fewest.count)
    elif not has_price:
        lead("Give the new facilities a fixed cost to find the cheapest number, or a reach to find the fewest.")


def _plan_with(work: Workspace, scenario: Scenario, wanted: int | None) -> None:
    def adopt() -> None:
        if wanted and work.scenario is scenario:
            sized = with_exactly(scenario, wanted)
            work.change(facilities=text_rows(FACILITIES, sized.facilities), flows=text_rows(FLOWS, sized.flows or ()))

    if wanted and wanted != len(scenario.facilities):
        with st.container(key="plan-with"):
            link_to("plan", f"Plan with {count_words(scenario, wanted)}", adopt)


def curves(scenario: Scenario, study: CountStudy) -> None:
    unit, cost_name = unit_suffix(scenario), cost_title(scenario, COST_NAMES[scenario.objective])
    standing = standing_count(scenario)
    across, now = "New facilities" if standing else "Facilities", len(scenario.facilities) - standing
    if cheapest := study.cheapest:
        possible = {step.count - standing: step for step in study.steps if step.result.plan}
        cost, reach = st.columns(2, gap="medium")
        with cost:
            if scenario.objective == "total" and any(len(step.split) > 1 for step in study.steps):
                parts = [(new, *part) for new, step in possible.items() for part in step.split.items()]
                split_chart(
                    parts, across, cost_name, (cheapest.count - standing, cheapest.result.cost or 0, "Cheapest")
                )
            else:
                count_chart(
                    [(new, step.result.cost or 0) for new, step in possible.items()], cost_name, ",.4~r", now, across
                )
        with reach:
            trips = {new: step.trips for new, step in possible.items() if step.trips}
            if scenario.radius is None:
                count_chart(
                    [(new, one.longest) for new, one in trips.items()], f"Longest trip{unit}", ",.3~r", now, across
                )
            else:
                shares = [(new, one.within_reach or 0) for new, one in trips.items()]
                count_chart(shares, "Weight within reach", ".0%", now, across)
        likely = " The plans are for the most likely numbers." if scenario.is_uncertain else ""
        st.caption(f"The ring marks the number you have now.{likely}")
    rows = [
        {across: step.count - standing, cost_name: step.result.cost} | _figures(scenario, step) for step in study.steps
    ]
    table = pd.DataFrame(rows).dropna(axis="columns", how="all")
    table["Verdict"] = [step.result.message if step.result.plan else "No plan." for step in study.steps]
    show_table(table, height=520)
    for step in [step for step in study.steps if not step.result.plan][-2:]:
        st.caption(plain(f"With {step.count - standing}: {step.result.message}"))


def _figures(scenario: Scenario, step: Step) -> dict[str, float | None]:
    unit, figures = unit_suffix(scenario), dict[str, float | None]()
    if scenario.objective == "total" and len(step.split) > 1:
        figures |= step.split
    if step.trips:
        within = step.trips.within_reach
        figures["Closed"] = step.count - len(step.result.placements) or None
        figures["Within reach (%)"] = None if within is None else 100 * within
        figures |= {f"Mean trip{unit}": step.trips.mean, f"Longest trip{unit}": step.trips.longest}
    return figures
