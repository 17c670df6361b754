"""Search briefly, try the quick proofs, search at length, and only then give HiGHS a large model."""

from dataclasses import replace

import numpy as np

from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest import candidates
from facloc.solver.nearest.areas.coverage import prove_coverage_in_areas
from facloc.solver.nearest.areas.total import prove_total_in_areas
from facloc.solver.nearest.assignment import assigned
from facloc.solver.nearest.districts import improve_districts, repack
from facloc.solver.nearest.first_plan import find_any_plan
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.joint_model import is_small, prove_jointly
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.sampling import start_from_sample
from facloc.solver.nearest.search import Search
from facloc.solver.nearest.sites.cheapest import MATRIX_ENTRIES, QUICK, THOROUGH
from facloc.solver.nearest.thresholds import prove_worst
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress

# Stands in for the explanation, which needs the scenario's names.
NO_PLAN = "No plan serves every point."


def solve_nearest(problem: Problem, progress: Progress) -> Outcome:
    """A plane problem, or one on the sphere or with a table of distances whose cells are all points."""
    if all(len(cell) == 1 for cell in problem.cells):
        return _solve(problem, progress)
    if len(problem.allowed) == 1 and problem.objective != "coverage":
        return _solve_single(problem, progress)
    scaled, origin, scale = problem.normalised()

    def back(outcome: Outcome) -> Outcome:
        if solution := outcome.solution:
            outcome = replace(outcome, solution=replace(solution, positions=origin + scale * solution.positions))
        if outcome.lower_bound and problem.objective != "coverage":
            outcome = replace(outcome, lower_bound=scale * outcome.lower_bound)
        return outcome

    return back(_solve(scaled, progress.through(back)))


def _solve_single(problem: Problem, progress: Progress) -> Outcome:
    """One facility serves everyone, which makes each point's trip a flow."""
    weights = Pricing(problem).weights
    flows = np.maximum(problem.flows, weights) if problem.objective == "worst" else problem.flows + weights

    def served(outcome: Outcome) -> Outcome:
        everyone = np.zeros(len(weights), np.intp)
        return replace(outcome, solution=outcome.solution and replace(outcome.solution, served_by=everyone))

    return served(solve_flows(replace(problem, flows=flows, weights=None), "auto", progress.through(served)))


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
        return Outcome(infeasible=NO_PLAN)
    if pricing.is_capacitated and problem.objective != "total":
        _relax_capacities(best)
        search.run(2)
    if in_areas and problem.objective == "total":
        if pricing.is_capacitated and best.is_feasible:
            repack(best)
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


def _relax_capacities(best: Incumbent) -> None:
    """The worst trip and the coverage are often decided by outlying points that no capacity touches."""
    pricing, layout = best.pricing, best.layout
    roomy = Pricing(replace(pricing.problem, capacities=np.full(pricing.facilities, np.inf)))
    relaxed = Incumbent(roomy, Progress(best.progress.deadline), assigned(roomy, layout.cells, layout.positions, 0))
    prove(relaxed, QUICK)
    best.offer_settled(relaxed.layout.cells, relaxed.layout.positions, None)
    best.raise_bound(relaxed.bound)


def _has_districts(pricing: Pricing) -> bool:
    fits = pricing.points * len(pricing.is_area) <= MATRIX_ENTRIES
    coupled = pricing.problem.links.any() or pricing.shared.any()
    return fits and pricing.is_capacitated and pricing.facilities > 5 and not coupled


def prove(best: Incumbent, largest_model: int) -> bool:
    """Improve the plan and the bound by the exact method that fits. True if nothing is left to do."""
    pricing, objective = best.pricing, best.pricing.problem.objective
    in_areas = pricing.is_area.any()
    if not best.is_feasible or best.progress.expired:
        return False
    if not in_areas and pricing.points * len(pricing.is_area) > MATRIX_ENTRIES:
        return False
    best.report()
    is_joint = objective != "coverage" and is_small(pricing) and (in_areas or pricing.shared.any())
    if not best.is_proven and not (pricing.shared.any() and pricing.problem.stance == "cautious"):
        if objective == "worst":
            prove_worst(best, largest_model)
        elif objective == "coverage":
            (prove_coverage_in_areas if in_areas else candidates.prove_coverage)(best, largest_model)
        else:
            (prove_total_in_areas if in_areas else candidates.prove_total)(best, largest_model)
    if is_joint and not best.is_proven:
        prove_jointly(best)
    if best.is_proven and objective != "total" and not in_areas and not pricing.shared.any():
        best.report()
        return candidates.break_ties(best, largest_model)
    return best.is_proven
