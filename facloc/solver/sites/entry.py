"""The entry point for `nearest` service where every possible place is a candidate point."""

import math
import time

import numpy as np

from facloc.plans.evaluation import STANCE_SIDE, region_growth
from facloc.plans.floor import has_floor
from facloc.solver.feasibility import slot_shortage, vanished_regions
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.sites import causes, tuning
from facloc.solver.sites.posing import Posed
from facloc.solver.sites.siting import Sited
from facloc.solver.sites.solve import choose


def applies(question: Question) -> bool:
    scenario = question.scenario
    if scenario.service != "nearest" or question.most_moves is not None or _couples_trips(question):
        return False
    if all(row.is_pinned for row in scenario.facilities):
        return True
    # Those that may come and go could be in each other's way.
    if any(any(row.size()) and (row.optional or not row.is_pinned) for row in scenario.facilities):
        return False
    if scenario.regions:
        may_grow = region_growth(question.stance, question.alpha) > 0
        return all(row.is_point and not (may_grow and row.is_uncertain) for row in scenario.regions)
    # The points of an aisle that has a width are no place to stand.
    return scenario.travel == "network" and not (has_floor(scenario) and any(row.width for row in scenario.paths))


def _couples_trips(question: Question) -> bool:
    """Whether one uncertain position serves several trips, which can then not be priced one by one."""
    scenario = question.scenario
    if not STANCE_SIDE[question.stance] * (1 - question.alpha) or scenario.travel != "direct":
        return False
    if scenario.objective == "worst" and question.stance == "cautious":
        return False
    if scenario.split_demand and scenario.objective == "total" and scenario.arrays.point_spreads.any():
        return True
    ends = scenario.arrays.flows.other
    return bool(scenario.arrays.point_spreads[ends[ends < len(scenario.existing)]].any())


def solve(question: Question, progress: Progress) -> Outcome:
    scenario = question.scenario
    causes.refuse_pins_without_distances(scenario)
    posed = Posed(question)
    notices = tuple(filter(None, [causes.missing_routes(scenario), posed.thinning]))
    # A matching of all the facilities takes long where there are many sites, and then there is no doubt.
    is_tight = posed.problem.allowed.sum(axis=1).min() < 2 * len(scenario.facilities)
    if is_tight and (shortage := slot_shortage(scenario, posed.problem)):
        vanished = vanished_regions(scenario, region_growth(question.stance, question.alpha))
        return Outcome(infeasible=f"{shortage}; t{vanished[1:]}" if vanished else f"{shortage}.")
    if shortfall := causes.capacity_shortfall(scenario):
        return Outcome(infeasible=shortfall)
    siting, started, reporting = posed.siting(), time.monotonic(), 0.0

    def outcome(sited: Sited) -> Outcome:
        bound = None if posed.thinning else posed.unit * sited.bound or None
        return Outcome(plan=posed.plan(sited), lower_bound=bound, notices=notices)

    def report(sited: Sited) -> None:
        nonlocal reporting
        if reporting <= tuning.REPORTING_SHARE * ((now := time.monotonic()) - started):
            progress.report(outcome(sited))
            reporting += time.monotonic() - now

    working = progress.within(progress.remaining - tuning.FINISHING_SECONDS * len(siting.weights))
    start = None
    if siting.work > tuning.SLOW_SEARCHES:
        briefly = working.within(tuning.STRAIGHT_SHARE * working.remaining)
        start = choose(posed.as_the_crow_flies(siting), briefly, effort="search", ties=False).sites
    sited = choose(siting, working, start=start, report=report)
    if math.isinf(sited.bound) and sited.sites is None:
        cause = causes.proven_cause(posed, siting, working)
        return Outcome(gave_up=cause, notices=notices) if posed.thinning else Outcome(infeasible=cause, notices=notices)
    if sited.sites is None and not working.expired and np.isfinite(working.deadline):
        return Outcome(gave_up="No plan was found, and the problem is too large to tell whether there is one.")
    return outcome(sited)
