"""The places that the search may move a facility to."""

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Pricing


def sample_sites(pricing: Pricing, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Cells and positions: each cell's middle, and each area's places nearest to suppliers and to some points."""
    problem, areas = pricing.problem, np.flatnonzero(pricing.is_area)
    cells, sites = [np.arange(len(problem.cells))], [Pieces.of(problem).middles]
    for cell in areas if len(areas) <= tuning.POOL_SITES else ():
        share = max(2, tuning.POOL_SITES // len(areas))
        points = problem.points[random.choice(pricing.points, min(share, pricing.points), replace=False)]
        nearest = geometry.nearest_point(problem.cells[cell], np.vstack([points, problem.suppliers[:share]]))
        sites.append(np.unique(nearest, axis=0))
        cells.append(np.full(len(sites[-1]), cell))
    if problem.optional.any():
        cells.append(np.array([-1]))
        sites.append(problem.points[:1])
    return np.concatenate(cells), np.vstack(sites)
