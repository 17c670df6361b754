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
from facloc.types import Ints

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
    everyone = np.zeros(len(problem.points), np.intp)

    def served(outcome: Outcome) -> Outcome:
        return replace(outcome, solution=outcome.solution and replace(outcome.solution, served_by=everyone))

    return served(solve_flows(_as_flows(Pricing(problem), everyone), "auto", progress.through(served)))


def _place_jointly(best: Incumbent) -> None:
    """Linked facilities that move one at a time can hold each other in place; the flows solver moves them together."""
    layout, count = best.layout, best.pricing.facilities
    problem = _as_flows(best.pricing, layout.served_by)
    in_their_cells = replace(
        problem,
        cells=tuple(problem.cells[cell] for cell in layout.cells),
        cell_region=np.arange(count),
        allowed=np.eye(count, dtype=bool),
        slots=np.ones(count, np.intp),
        fixed_costs=np.zeros(count),
    )
    if not best.progress.expired and (
        placed := solve_flows(in_their_cells, "auto", Progress(best.progress.deadline)).solution
    ):
        best.offer_settled(layout.cells, placed.positions, layout.served_by)


def _as_flows(pricing: Pricing, served_by: Ints) -> Problem:
    problem, trips = pricing.problem, pricing.weights * (served_by == np.arange(pricing.facilities)[:, None])
    flows = np.maximum(problem.flows, trips) if problem.objective == "worst" else problem.flows + trips
    return replace(problem, flows=flows, weights=None)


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
        # Both are often decided by outlying points that no capacity touches.
        _prove_easier(best, replace(problem, capacities=np.full(pricing.facilities, np.inf)), QUICK)
        search.run(2)
    if in_areas and problem.links.any():
        _place_jointly(best)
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


def _prove_easier(best: Incumbent, easier: Problem, largest_model: int) -> None:
    """Borrow the plan and the bound of a problem in which no plan costs more."""
    pricing, layout = Pricing(easier), best.layout
    start = assigned(pricing, layout.cells, layout.positions, layout.score.cost, layout.served_by)
    relaxed = Incumbent(pricing, Progress(best.progress.deadline), start)
    prove(relaxed, largest_model)
    found = relaxed.layout
    best.offer_settled(found.cells, found.positions, found.served_by if pricing.is_capacitated else None)
    best.raise_bound(relaxed.bound)


def _at_dearest_corners(best: Incumbent) -> Problem:
    """Each shared point held at the corner that costs the best plan most, so that its trips separate."""
    pricing, problem = best.pricing, best.pricing.problem
    points = problem.points.copy()
    points[pricing.shared] = pricing.shared_ends(best.layout.positions, best.layout.served_by)[0]
    return replace(problem, points=points, boxes=problem.boxes * ~pricing.shared[:, None])


def _has_districts(pricing: Pricing) -> bool:
    fits = pricing.points * len(pricing.is_area) <= MATRIX_ENTRIES
    coupled = pricing.problem.links.any() or pricing.shared.any()
    return fits and pricing.is_capacitated and pricing.facilities > 5 and not coupled


def prove(best: Incumbent, largest_model: int) -> bool:
    """Improve the plan and the bound by the exact method that fits. True if nothing is left to do."""
    pricing, problem, objective = best.pricing, best.pricing.problem, best.pricing.problem.objective
    in_areas = pricing.is_area.any()
    if not best.is_feasible or best.progress.expired:
        return False
    if not in_areas and pricing.points * len(pricing.is_area) > MATRIX_ENTRIES:
        return False
    best.report()
    is_joint = objective != "coverage" and is_small(pricing) and (in_areas or pricing.shared.any())
    if not best.is_proven:
        if pricing.shared.any() and problem.stance == "cautious":
            _prove_easier(best, _at_dearest_corners(best), largest_model)
        elif objective == "worst" and in_areas and pricing.has_flows:
            _prove_easier(best, replace(problem, flows=0 * problem.flows, links=0 * problem.links), largest_model)
        elif objective == "worst":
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
