"""When the search finds no plan that keeps the capacities and the routes, HiGHS finds one or shows there is none."""

import numpy as np

from facloc.solver.nearest.candidates import candidate_sites
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.sites.cheapest import THOROUGH
from facloc.solver.nearest.sites.choice import choice_among
from facloc.solver.nearest.sites.site_model import model_size, solve_model


def find_any_plan(best: Incumbent) -> None:
    pricing, table = best.pricing, best.pricing.problem.distance_table
    if table is not None and np.isinf(table).any():
        cells, places = candidate_sites(pricing)
        choice = choice_among(pricing, cells, np.where(np.isinf(pricing.lengths(cells, places)), np.inf, 0))
    else:
        # Where the facilities stand does not matter: this is bin packing.
        cells, places = best.layout.cells, best.layout.positions
        choice = choice_among(pricing, cells, np.zeros((pricing.points, len(cells)))).in_place()
    if model_size(choice) <= THOROUGH:
        chosen = solve_model(choice, best.progress)
        best.offer_chosen(chosen, cells, places)
        best.is_impossible = chosen.bound == np.inf
