"""Search briefly, try the quick proofs, search at length, and only then give HiGHS a large model."""

from dataclasses import replace

import numpy as np

from facloc.solver.nearest.as_flows import place_jointly, solve_single
from facloc.solver.nearest.districts import improve_districts
from facloc.solver.nearest.first_plan import find_any_plan
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.proofs import prove
from facloc.solver.nearest.sampling import start_from_sample
from facloc.solver.nearest.search import Search
from facloc.solver.nearest.sites.cheapest import MATRIX_ENTRIES, QUICK, THOROUGH
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress

# Stands in for the explanation, which needs the scenario's names.
_NO_PLAN = "No plan serves every point."


def solve_nearest(problem: Problem, progress: Progress) -> Outcome:
    """A plane problem, or one on the sphere or with a table of distances whose cells are all points."""
    if all(len(cell) == 1 for cell in problem.cells):
        return _solve(problem, progress)
    if len(problem.allowed) == 1 and problem.objective != "coverage":
        return solve_single(problem, progress)
    scaled, origin, scale = problem.normalised()

    def back(outcome: Outcome) -> Outcome:
        if solution := outcome.solution:
            outcome = replace(outcome, solution=replace(solution, positions=origin + scale * solution.positions))
        if outcome.lower_bound and problem.objective != "coverage":
            outcome = replace(outcome, lower_bound=scale * outcome.lower_bound)
        return outcome

    return back(_solve(scaled, progress.through(back)))


def _solve(problem: Problem, progress: Progress) -> Outcome:
    pricing = Pricing(problem)
    search = Search(pricing, progress)
    best, in_areas = search.best, pricing.is_area.any()
    patience = 2 if start_from_sample(best) else _patience(pricing)
    search.run(patience if in_areas and problem.objective == "total" else 2)
    if not best.is_feasible:
        search.run(pricing.facilities)
    if not best.is_feasible:
        find_any_plan(best)
    if best.is_impossible:
        return Outcome(infeasible=_NO_PLAN)
    if in_areas and problem.links.any():
        place_jointly(best)
    if in_areas and problem.objective == "total":
        prove(best, 3 * QUICK)
    elif not prove(best, QUICK):
        search.run(patience)
        if problem.objective == "total" and best.is_feasible and _has_districts(pricing):
            _search_districts(search)
        prove(best, THOROUGH)
    elif in_areas:
        search.run(2)
    return best.outcome()


def _patience(pricing: Pricing) -> int:
    """How many fruitless kicks end the search: fewer where each costs more."""
    count = pricing.facilities
    kicks = min(10 + 8 * count, 300_000 // pricing.points)
    if pricing.is_area.any() and (pricing.is_capacitated or not pricing.is_weber):
        return 2 + kicks * count // (count + (3 if pricing.is_weber else 10))
    return kicks


def _search_districts(search: Search) -> None:
    """Search and exact districts in turn, until a round of both brings nothing."""
    best, pricing, before = search.best, search.best.pricing, np.inf
    while best.cost < before * (1 - 1e-4) and not best.progress.expired:
        before = best.cost
        search.run(min(4 * pricing.facilities**2, 50_000 // pricing.points))
        improve_districts(best)


def _has_districts(pricing: Pricing) -> bool:
    fits = pricing.points * len(pricing.is_area) <= MATRIX_ENTRIES
    coupled = pricing.problem.links.any() or pricing.shared.any()
    return fits and pricing.is_capacitated and pricing.facilities > 5 and not coupled
