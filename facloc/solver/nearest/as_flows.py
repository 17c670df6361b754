"""With its cells and assignments fixed, a nearest problem is a flows problem."""

from dataclasses import replace

import numpy as np

from facloc.basics.geometry import nearest_point
from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest.pricing import Assignment, Layout, Pricing
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress


def is_single(pricing: Pricing) -> bool:
    """One facility that serves everyone, under no rule that flows lack."""
    has_rules = pricing.is_capacitated or pricing.longest < np.inf or len(pricing.suppliers) or pricing.is_coverage
    has_choices = pricing.problem.optional.any() or pricing.required.any()
    return pricing.facilities == 1 and pricing.is_flat and not has_rules and not has_choices


def solve_single(pricing: Pricing, progress: Progress) -> Outcome:
    everyone = np.zeros(pricing.points, np.intp)

    def served(outcome: Outcome) -> Outcome:
        return replace(outcome, solution=outcome.solution and replace(outcome.solution, served_by=everyone))

    return served(solve_flows(_as_flows(pricing, Assignment(everyone)), "auto", progress.through(served)))


def placed_jointly(pricing: Pricing, layout: Layout, progress: Progress) -> Layout:
    """Linked facilities that move one at a time can hold each other in place; the flows solver moves them together."""
    problem, count, none = pricing.problem, pricing.facilities, np.zeros(pricing.facilities)
    in_their_cells = replace(
        _as_flows(pricing, layout.assignment),
        cells=tuple(problem.cells[cell] for cell in layout.cells),
        cell_region=np.arange(count),
        allowed=np.eye(count, dtype=bool),
        slots=np.ones(count, np.intp),
        homes=np.full(count, -1),
        fixed_costs=none,
        own_costs=none,
        moving_costs=none,
        required=none > 0,
    )
    if placed := solve_flows(in_their_cells, "auto", Progress(progress.deadline)).solution:
        inside = [nearest_point(*pair) for pair in zip(in_their_cells.cells, placed.positions, strict=True)]
        moved = pricing.priced(layout.cells, np.array(inside), layout.assignment)
        return moved if moved.score.beats(layout.score) else layout
    return layout


def _as_flows(pricing: Pricing, assignment: Assignment) -> Problem:
    (points, servers, shares), flows = assignment.deliveries, pricing.problem.flows.copy()
    if pricing.problem.objective == "worst":
        np.maximum.at(flows, (servers, points), pricing.weights[points])
    else:
        np.add.at(flows, (servers, points), shares * pricing.weights[points])
    return replace(pricing.problem, flows=flows, weights=None)
