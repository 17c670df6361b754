"""First plan, search, proof."""

from dataclasses import replace

import numpy as np

from facloc.basics.sphere import Sphere
from facloc.solver.nearest import tuning
from facloc.solver.nearest.as_flows import is_single, solve_single
from facloc.solver.nearest.assignment import Allocator
from facloc.solver.nearest.at_sites import solve_at_corners
from facloc.solver.nearest.branching import BranchAndBound
from facloc.solver.nearest.covering import find_any_plan, prove_coverage, prove_worst
from facloc.solver.nearest.first_plan import first_plan, search_sample
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.joint_model import is_small, prove_jointly
from facloc.solver.nearest.locate import is_weber
from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.relaxed import aggregated, at_dearest_corners
from facloc.solver.nearest.search import Search
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress


def solve_nearest(problem: Problem, progress: Progress) -> Outcome:
    """In the plane or on the sphere. An infinite bound means that no plan keeps every rule."""
    if isinstance(problem.metric, Sphere):
        return _solve(problem, progress)
    scaled, origin, scale = problem.normalised()

    def back(outcome: Outcome) -> Outcome:
        if solution := outcome.solution:
            outcome = replace(outcome, solution=replace(solution, positions=origin + scale * solution.positions))
        if outcome.lower_bound and problem.objective != "coverage":
            outcome = replace(outcome, lower_bound=scale * outcome.lower_bound)
        return outcome

    return back(_solve(scaled, progress.through(back)))


def _solve(problem: Problem, progress: Progress) -> Outcome:
    if is_single(pricing := Pricing(problem)):
        return solve_single(pricing, progress)
    best = first_plan(pricing, progress)
    patience = 0 if _is_quick_to_prove(pricing) else _patience(pricing)
    is_sampled = search_sample(best, clock := progress.within(tuning.SEARCH_SHARE * progress.remaining))
    search(best, clock, min(patience, tuning.PATIENCE) if is_sampled else patience)
    if not best.is_feasible:
        find_any_plan(best)
    searched = best.layout
    if best.is_feasible:
        prove(best)
    if not best.is_close and not is_sampled:
        search(best, progress, tuning.SECOND_SEARCH * _patience(pricing))
    elif best.layout is not searched:
        # The proofs know nothing of ties, and their plans have not been searched from.
        search(best, progress, 0)
    return best.outcome()


def search(best: Incumbent, progress: Progress, patience: int) -> None:
    if not progress.expired:
        Search(best, progress, seed=patience).run(patience)


def prove(best: Incumbent) -> None:
    """Improve the bound, and with it the plan, by the exact method that fits."""
    pricing, problem = best.pricing, best.pricing.problem
    if best.is_done:
        return
    is_joint = pricing.is_flat and is_small(pricing)
    if pricing.shared.any() and problem.stance == "cautious":
        _prove_relaxed(best, at_dearest_corners(pricing, best.layout))
    elif problem.objective == "total" and pricing.points > tuning.AGGREGATED_FROM:
        _prove_relaxed(best, *aggregated(pricing))
    elif not pricing.is_area.any() and not pricing.is_coverage:
        best.raise_bound(solve_at_corners(best, Pieces.of(problem)) or 0.0)
    elif problem.objective == "worst":
        prove_worst(best)
    elif not (pricing.is_coverage and prove_coverage(best)):
        BranchAndBound(best, is_brief=is_joint).run()
    if is_joint and not best.is_done:
        prove_jointly(best)


def _is_quick_to_prove(pricing: Pricing) -> bool:
    """Small covering problems find the best plan sooner than the search does."""
    if pricing.is_capacitated or pricing.problem.objective == "total":
        return False
    if pricing.is_coverage:
        return pricing.points * pricing.facilities < tuning.FEW_PAIRS
    return pricing.facilities <= tuning.FEW_FACILITIES


def _patience(pricing: Pricing) -> int:
    """How many fruitless shakes end the search: fewer where each costs more."""
    each = tuning.COVERAGE_PATIENCE if pricing.is_coverage else tuning.PATIENCE
    if pricing.problem.links.any():
        # It then also matters which facility serves which district.
        each *= pricing.facilities
    shakes = min(each * pricing.facilities, tuning.PATIENCE_POINTS // pricing.points)
    return shakes if (is_weber(pricing) or pricing.is_coverage) and not pricing.is_capacitated else 1 + shakes // 2


def _prove_relaxed(best: Incumbent, easier: Pricing, error: float = 0.0) -> None:
    """Borrow the plan and the bound of a problem in which no plan costs over `error` more."""
    layout, clock = best.layout, Progress(best.progress.deadline)
    has_same_points = easier.points == best.pricing.points
    if has_same_points:
        start = easier.priced(layout.cells, layout.positions, layout.assignment)
    else:
        start = Allocator(easier, clock).assigned(layout.cells, layout.positions, np.inf)
    prove(relaxed := Incumbent(easier, clock, start))
    best.raise_bound(relaxed.bound - error)
    if (found := relaxed.layout) is not start and not clock.expired:
        best.offer_places(found.cells, found.positions, found.assignment if has_same_points else None)
