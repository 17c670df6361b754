"""Prove coverage in areas on the sites where the points' zones cross."""

import numpy as np

from facloc.solver.nearest.areas.reach import reaching_sites
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.sites.cheapest import MATRIX_ENTRIES, cheapest
from facloc.solver.nearest.sites.choice import choice_among


def prove_coverage_in_areas(best: Incumbent, largest_model: int) -> None:
    pricing = best.pricing
    rows = np.flatnonzero(pricing.weights > 0)
    found = reaching_sites(pricing, rows, np.full(len(rows), pricing.problem.radius, float))
    if found is None or len(found[0]) * pricing.points > MATRIX_ENTRIES:
        return
    cells, places, reached = found
    costs = np.zeros((pricing.points, len(cells)))
    costs[rows] = pricing.weights[rows, None] * ~reached
    chosen = cheapest(choice_among(pricing, cells, costs), best.cutoff, largest_model, best.progress)
    best.offer_chosen(chosen, cells, places)
    best.raise_bound(chosen.bound)
