"""The places that the search may move a facility to. Each function returns their cells and their positions."""

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.pricing import Layout, Pricing

_AREA_SITES = 1_000


def sample_sites(pricing: Pricing, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Every candidate point, and in each area its middle and its places nearest to some of the points."""
    problem, sites = pricing.problem, []
    share = max(2, _AREA_SITES // max(pricing.is_area.sum(), 1))
    for corners in problem.cells:
        if len(corners) == 1:
            sites.append(corners)
            continue
        points = problem.points[random.choice(pricing.points, min(share, pricing.points), replace=False)]
        sites.append(np.unique(np.vstack([corners.mean(axis=0), geometry.nearest_point(corners, points)]), axis=0))
    return np.repeat(np.arange(len(sites)), [len(places) for places in sites]), np.vstack(sites)


def nudged_sites(pricing: Pricing, layout: Layout, count: int, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Places in each facility's cell, from a hair to a whole radius away from it."""
    each = max(1, count // pricing.facilities)
    radius = pricing.radius / pricing.problem.metric.distance(np.zeros(2), np.eye(2)).max()
    steps = (
        radius * 50 ** -random.random((pricing.facilities, each, 1)) * random.normal(size=(pricing.facilities, each, 2))
    )
    around = zip(layout.cells, layout.positions[:, None] + steps, strict=True)
    places = [geometry.nearest_point(pricing.problem.cells[cell], nudged) for cell, nudged in around]
    return np.repeat(layout.cells, each), np.vstack(places)
