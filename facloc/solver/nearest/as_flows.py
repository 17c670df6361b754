"""With its assignments fixed, a nearest problem is a flows problem."""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Ints
from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress


def solve_single(problem: Problem, progress: Progress) -> Outcome:
    """One facility serves everyone, which makes each point's trip a flow."""
    everyone = np.zeros(len(problem.points), np.intp)

    def served(outcome: Outcome) -> Outcome:
        return replace(outcome, solution=outcome.solution and replace(outcome.solution, served_by=everyone))

    return served(solve_flows(_as_flows(Pricing(problem), everyone), "auto", progress.through(served)))


def place_jointly(best: Incumbent) -> None:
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
