"""The plan for a scenario, as the pages ask for it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from facloc.basics.types import Stance
from facloc.basics.words import number, percent
from facloc.plans.evaluation import evaluate
from facloc.result import Result, is_settled
from facloc.scenario import Scenario
from facloc.solver.solve import solve_reporting
from facloc.ui.background import QUICK_SECONDS, Computation, computed, value_of
from facloc.ui.navigation import link_to
from facloc.ui.state import Workspace
from facloc.ui.text import plain, show_faults

_PREVIEW_SECONDS = 0.05
# Beyond this, even a first plan holds up the server. An area costs about as much as twenty points.
_PREVIEW_PAIRS = 150_000


def quick_seconds(scenario: Scenario, solves: int = 1) -> float:
    """The time that a small scenario may take without a click; 0 for one that needs the button."""
    n, m, sites = len(scenario.facilities), len(scenario.existing), len(scenario.regions)
    is_small = m <= 300 and sites <= 60 and n <= (8 if solves == 1 else 6)
    return QUICK_SECONDS * min(solves, 3) if is_small else 0.0


def _plan_computation(scenario: Scenario, stance: Stance, alpha: float) -> Computation[Result]:
    if stance == "likely" or not scenario.is_uncertain:
        # The likely plan is the same at every α, so moving the slider must not ask for another solve.
        stance, alpha = "likely", 0.0

    def task(seconds: float) -> Callable[[Callable[[Result], None]], Result]:
        return partial(solve_reporting, scenario, seconds, "auto", stance, alpha)

    pairs = len(scenario.facilities) * (len(scenario.existing) + 20 * len(scenario.regions))
    return Computation(
        key=("plan", scenario.fingerprint, stance, alpha),
        task=task,
        button="Solve",
        quick_seconds=quick_seconds(scenario),
        preview_seconds=_PREVIEW_SECONDS if pairs <= _PREVIEW_PAIRS else 0,
        is_complete=is_settled,
        describe=_progress_text,
        drawn=lambda result: result.placements,
        merge=_better,
    )


def _progress_text(result: Result) -> str:
    if result.cost is None:
        return "Looking for a first plan…"
    if not result.lower_bound:
        return f"Best so far {number(result.cost)}. Searching…"
    bound = f"{number(result.lower_bound)} ({percent(result.gap or 0)} less)"
    return f"Best so far {number(result.cost)}; none can beat {bound}."


def _better(old: Result, new: Result) -> Result:
    """Solving again starts from nothing, and must not lose a better plan from before."""
    keeps_old = old.cost is not None and new.status != "optimal" and (new.cost is None or new.cost > old.cost)
    return old if keeps_old else new


def _priced_at(scenario: Scenario, result: Result | None, alpha: float) -> Result | None:
    if result is None or result.plan is None or result.alpha == alpha or not scenario.is_uncertain:
        return result
    return replace(result, alpha=alpha, cost_range=evaluate(scenario, result.plan, alpha=alpha).cost_range)


def result_of(scenario: Scenario, stance: Stance, alpha: float) -> Result | None:
    """The result so far, under a Solve button or a progress bar where one is needed."""
    return _priced_at(scenario, computed(_plan_computation(scenario, stance, alpha)), alpha)


def current_result(work: Workspace) -> Result | None:
    """The result for the tables as they stand, if it is known or quick to find. Draws nothing."""
    if (scenario := work.scenario) is None:
        return None
    return _priced_at(scenario, value_of(_plan_computation(scenario, work.stance, work.alpha)), work.alpha)


def valid_scenario(work: Workspace) -> Scenario | None:
    """For pages that build on the tables: the scenario, or else a way back to them."""
    if work.scenario is None:
        st.info("This page needs complete tables.")
        show_faults(work.faults)
        link_to("plan", "Go to the tables")
    return work.scenario


def solved(work: Workspace, stance: Stance) -> tuple[Scenario, Result] | None:
    """For pages that build on the plan: the scenario and its result, or else what stands in the way."""
    scenario = valid_scenario(work)
    if scenario is None:
        return None
    result = result_of(scenario, stance, work.alpha)
    if result is None:
        st.info("This page needs a plan. The scenario is large, so it is solved only when you ask.")
    elif result.plan is None:
        st.error(plain(f"There is no plan. {result.message}"))
        link_to("plan", "Go to the tables")
    return (scenario, result) if result and result.plan else None
