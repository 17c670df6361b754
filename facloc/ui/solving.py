"""The plan for a scenario, as the pages ask for it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from facloc.basics.types import Stance
from facloc.basics.words import percent
from facloc.plans.evaluation import evaluate
from facloc.plans.phrases import cost_words
from facloc.plans.summary import cost_label
from facloc.result import Result, is_settled
from facloc.scenario import Scenario
from facloc.solver.progress import OPEN_TIE
from facloc.solver.solve import solve_reporting
from facloc.ui.background import computed, is_running, sought, value_of
from facloc.ui.desk import Computation
from facloc.ui.navigation import link_to
from facloc.ui.state import Workspace
from facloc.ui.text import plain, show_faults

# With the drawing of the page, an edit then shows its answer within a second.
QUICK_SECONDS = 0.5
# Beyond these, even a first plan holds up the server. An area costs about as much as twenty points.
_QUICK_PAIRS = 150_000
_QUICK_ROAD_CHARACTERS = 400_000


def quick_seconds(scenario: Scenario, solves: int = 1) -> float:
    """The time that the page may wait for so many solves; 0 where they are too large for that."""
    n, m, sites = len(scenario.facilities), len(scenario.existing), len(scenario.regions)
    if scenario.roads and len(scenario.roads.packed) > _QUICK_ROAD_CHARACTERS:
        return 0.0
    is_small = n * (m + 20 * sites) <= _QUICK_PAIRS if solves == 1 else m <= 300 and sites <= 60 and n <= 8
    return QUICK_SECONDS * min(solves, 4) if is_small else 0.0


def _plan_computation(scenario: Scenario, stance: Stance, alpha: float) -> Computation[Result]:
    if stance == "likely" or not scenario.is_uncertain:
        # The likely plan is the same at every α, so moving the slider must not ask for another solve.
        stance, alpha = "likely", 0.0

    def task(seconds: float) -> Callable[[Callable[[Result], None]], Result]:
        return partial(solve_reporting, scenario, seconds, "auto", stance, alpha)

    return Computation(
        key=("plan", scenario.fingerprint, stance, alpha),
        task=task,
        quick_seconds=quick_seconds(scenario),
        outlives_page=True,
        is_complete=lambda result: is_settled(result) and OPEN_TIE not in result.notices,
        describe=partial(_progress_text, scenario),
        drawn=lambda result: (result.placements, result.status),
        merge=_better,
    )


def _progress_text(scenario: Scenario, result: Result) -> str:
    if result.cost is None:
        return "Looking for a first plan…"
    if result.status == "optimal":
        return "No plan meets the goal better. Searching on for the shortest trips, so the places may still change."
    bound = f", and no plan is more than {percent(result.gap or 0)} better" if result.lower_bound else ""
    cost = f"{cost_label(scenario, result).lower()} {cost_words(scenario, result.cost)}"
    return f"Searching on. The best so far has {cost}{bound}."


def _better(old: Result, new: Result) -> Result:
    """Solving again starts from nothing, and must lose neither a better plan nor a better bound from before."""
    if old.cost is None or new.status == "optimal":
        return new
    best = old if new.cost is None or new.cost >= old.cost else new
    bound = max(old.lower_bound or 0, new.lower_bound or 0)
    if best.status == "optimal" or best.cost is None or not (best.lower_bound or 0) < bound < best.cost:
        return best
    return replace(best, lower_bound=bound, message="The best plan found, not proven best.")


def _priced_at(scenario: Scenario, result: Result | None, alpha: float) -> Result | None:
    if result is None or result.plan is None or result.alpha == alpha or not scenario.is_uncertain:
        return result
    return replace(result, alpha=alpha, cost_range=evaluate(scenario, result.plan, alpha=alpha).cost_range)


def result_of(scenario: Scenario, stance: Stance, alpha: float) -> Result | None:
    """The result so far, under a progress bar while the search goes on."""
    return _priced_at(scenario, computed(_plan_computation(scenario, stance, alpha)), alpha)


def is_searching(scenario: Scenario, stance: Stance, alpha: float) -> bool:
    return is_running(_plan_computation(scenario, stance, alpha))


def search_on(scenario: Scenario, stance: Stance, alpha: float) -> None:
    """As `result_of` does, but without a progress bar."""
    sought(_plan_computation(scenario, stance, alpha))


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
    if result and result.plan:
        return scenario, result
    if result and not is_searching(scenario, stance, work.alpha):
        st.error(plain(f"There is no plan. {result.message}"))
        link_to("plan", "Go to the tables")
    return None
