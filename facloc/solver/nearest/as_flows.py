"""With its cells and assignments fixed, a nearest problem is a flows problem."""

from dataclasses import replace

import numpy as np

from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.progress import Progress


def place_jointly(best: Incumbent, progress: Progress) -> None:
    """Linked facilities that move one at a time can hold each other in place; the flows solver moves them together."""
    layout, problem, count = best.layout, best.pricing.problem, best.pricing.facilities
    (points, servers, shares), flows, none = layout.assignment.deliveries, problem.flows.copy(), np.zeros(count)
    if problem.objective == "worst":
        np.maximum.at(flows, (servers, points), best.pricing.weights[points])
    else:
        np.add.at(flows, (servers, points), shares * best.pricing.weights[points])
    in_their_cells = replace(
        problem,
        flows=flows,
        weights=None,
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
    if not progress.expired and (placed := solve_flows(in_their_cells, "auto", Progress(progress.deadline)).solution):
        best.offer_places(layout.cells, placed.positions, layout.assignment)
