"""Why no plan can serve every point, with names and numbers."""

import numpy as np

from facloc.basics.geometry import nearest_point
from facloc.basics.types import Bools, Floats
from facloc.basics.words import count, listing, number
from facloc.errors import ScenarioError
from facloc.scenario import Scenario
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.problem import Problem


def refuse_pins_without_distances(scenario: Scenario, problem: Problem) -> None:
    if problem.distance_table is None:
        return
    off_site = problem.allowed[:, problem.cell_region == len(scenario.regions)].any(axis=1)
    if off_site.any():
        names = listing(scenario.facilities[at].name for at in np.flatnonzero(off_site))
        raise ScenarioError(
            "A table of distances cannot be combined with a facility that stays on no candidate site: "
            f"{names}. Add a site at that very place, with its distances."
        )


def missing_routes(scenario: Scenario, problem: Problem) -> str | None:
    if problem.distance_table is None or not (missing := np.isinf(problem.distance_table)).any():
        return None
    points = np.flatnonzero(missing.any(axis=1))[:3]
    pairs = [(point, site) for point in points for site in np.flatnonzero(missing[point])[:3]][:3]
    named = [f"{scenario.existing[point].name} to {scenario.regions[site].name}" for point, site in pairs]
    total = int(missing.sum())
    more = [f"{total - len(named):,} more"] if total > len(named) else []
    return f"The table of distances lacks {count(total, 'pair')}, taken to have no route: {listing(named + more)}."


def plain_cause(scenario: Scenario, pricing: Pricing) -> str | None:
    """A cause that needs no search."""
    problem = pricing.problem
    demand, capacity = problem.demands.sum(), problem.capacities.sum()
    if demand > pricing.room.sum():
        holders = listing(f"{row.name} {number(row.capacity or 0)}" for row in scenario.facilities)
        return (
            f"The points need {number(demand)} in all, but the facilities can serve only {number(capacity)} "
            f"({holders}), which is {number(demand - capacity)} too little."
        )
    if (large := problem.demands > pricing.room.max()).any():
        return (
            f"Each point is served by one facility, and the largest capacity, {number(problem.capacities.max())}, "
            f"is too little for {_with_demands(scenario, problem, large)}."
        )
    if problem.distance_table is not None and (stranded := ~_routes(problem).any(axis=1)).any():
        names = listing(scenario.existing[at].name for at in np.flatnonzero(stranded))
        return f"The table of distances has no route from {names} to any site that a facility may use."
    return None


def proven_cause(scenario: Scenario, pricing: Pricing) -> str:
    """The likeliest cause, once the solver has shown that there is no plan."""
    problem, facilities = pricing.problem, count(pricing.facilities, "facility", "facilities")
    if problem.distance_table is not None and not (routes := _routes(problem)).all():
        choices = routes.sum(axis=1)
        hardest = [at for at in choices.argsort(kind="stable")[:4] if choices[at] < routes.shape[1]]
        names = listing(f"{scenario.existing[at].name} ({count(int(choices[at]), 'site')})" for at in hardest)
        within = " within the capacities" if pricing.is_capacitated else ""
        return (
            f"With the routes in the table of distances, {facilities} cannot reach all "
            f"{count(pricing.points, 'point')}{within}; the fewest routes lead from {names}."
        )
    largest = np.isin(np.arange(pricing.points), np.argsort(-problem.demands, kind="stable")[:4])
    return (
        f"The {facilities} can serve {number(problem.capacities.sum())} and the points need "
        f"{number(problem.demands.sum())}, but no way of giving each point to one facility fits; "
        f"the largest are {_with_demands(scenario, problem, largest)}."
    )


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


def _routes(problem: Problem) -> Bools:
    assert problem.distance_table is not None
    return np.isfinite(problem.distance_table)[:, np.unique(problem.cell_region)]


def _with_demands(scenario: Scenario, problem: Problem, which: Bools) -> str:
    return listing(f"{scenario.existing[at].name} ({number(problem.demands[at])})" for at in np.flatnonzero(which))
