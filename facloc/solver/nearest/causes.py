"""Why no plan can serve every point, with names and numbers, and what would mend it."""

from dataclasses import replace

import numpy as np

from facloc.basics.geometry import nearest_point
from facloc.basics.types import Bools, Floats
from facloc.basics.words import listing
from facloc.scenario import Scenario
from facloc.solver.nearest import tuning
from facloc.solver.nearest.pricing import Assignment, Pricing
from facloc.solver.posing import Algorithm
from facloc.solver.problem import Problem
from facloc.solver.progress import Progress
from facloc.solver.sites.causes import placement_cause, room_cause, too_short
from facloc.solver.sites.solve import choose
from facloc.travel.kinds import travel_of


def proven_cause(scenario: Scenario, problem: Problem, solve: Algorithm, progress: Progress) -> str:
    """Once there is known to be no plan. Apart from the longest trip, it does not matter where in a cell one stands."""
    pricing, cells = Pricing(problem), np.arange(len(problem.cells))
    anyhow = replace(pricing.siting(cells, np.zeros((len(cells), pricing.points))), objective="total")
    if choose(replace(anyhow, demands=0 * anyhow.demands), progress).bound == np.inf:
        return placement_cause(scenario, anyhow)
    if pricing.longest == np.inf or choose(anyhow, progress, effort="quick").bound == np.inf:
        return room_cause(scenario, anyhow, progress)
    return _too_short(scenario, problem, solve, progress)


def _too_short(scenario: Scenario, problem: Problem, solve: Algorithm, progress: Progress) -> str:
    """The limit that would work is the least worst trip, with every point weighing the same."""
    beyond = np.flatnonzero(out_of_reach(problem, problem.max_distance * tuning.RADIUS_SLACK))
    far, enough = listing(scenario.existing[at].name for at in beyond), None
    unweighted = replace(
        problem,
        objective="worst",
        weights=np.ones(len(problem.points)),
        max_distance=np.inf,
        suppliers=problem.suppliers[:0],
        supplier_factors=problem.supplier_factors[:0],
        **{field: 0 * getattr(problem, field) for field in ("boxes", "flows", "links")},
    )
    if (found := solve(unweighted, Progress(progress.deadline)).solution) and found.served_by is not None:
        layout = Pricing(unweighted).priced(found.cells, found.positions, Assignment(found.served_by, found.shares))
        enough = layout.score.cost * (travel_of(scenario).scale or 1)
    return too_short(scenario, far and f"every allowed place is farther than that from {far}", enough)


def out_of_reach(problem: Problem, radius: float) -> Bools:
    """The points farther than `radius` from every place where a facility may stand."""
    if problem.distance_table is not None:
        return problem.distance_table[:, np.unique(problem.cell_region)].min(axis=1, initial=np.inf) > radius
    beyond = np.arange(len(problem.points))
    for corners in problem.cells:
        points = problem.points[beyond]
        beyond = beyond[problem.metric.distance(nearest_point(corners, points), points) > radius]
    # Under another norm or on a map, the nearest place on an edge is not the foot of the perpendicular.
    for corners in (cell for cell in problem.cells if len(cell) > 1):
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            distance = problem.metric.distance
            near = beyond[distance(start, problem.points[beyond]) <= radius + 2 * distance(start, end)]
            if len(near):
                beyond = np.setdiff1d(beyond, near[_to_edge(problem, start, end, problem.points[near]) <= radius])
    return np.isin(np.arange(len(problem.points)), beyond)


def _to_edge(problem: Problem, start: Floats, end: Floats, points: Floats) -> Floats:
    """By ever finer grids along the edge."""
    middle, rows = np.full(len(points), 0.5), np.arange(len(points))
    for width in 0.5 / 4.0 ** np.arange(18):
        shares = (middle[:, None] + width * np.linspace(-1, 1, 9)).clip(0, 1)
        distances = problem.metric.distance(start + shares[..., None] * (end - start), points[:, None])
        middle = shares[rows, distances.argmin(axis=1)]
    return distances.min(axis=1)
