"""Small random scenarios, and their best plan on a grid of places by trying everything. It shares no solver code.

At candidate points the grid is the whole problem. In areas it is a sample, so no solver may do worse than it and
no bound may lie above it.
"""

import itertools
from dataclasses import replace

import numpy as np

from facloc import Distance, Existing, Facility, Flow, Norm, Region, Scenario

NORMS = (Norm(), Norm("euclidean"), Norm("chebyshev"), Norm("block", ((2, 0.5), (0.6, 1), (-0.7, 0.6))))
SIDE = {"likely": 0, "cautious": 1, "optimistic": -1}


def random_case(seed, where, objective):
    """A scenario and a stance. Whole numbers on a small board make ties and coinciding places common."""
    random = np.random.default_rng([seed, len(where), len(objective)])

    def whole(low, high):
        return int(random.integers(low, high + 1))

    def sometimes(share=0.35):
        return random.random() < share

    stance = ("likely", "likely", "cautious", "optimistic")[whole(0, 3)]
    vague = stance != "likely" and where != "table"
    points = [
        Existing(
            f"P{at}",
            whole(0, 12),
            whole(0, 12),
            weight,
            vague * whole(0, 2),
            vague * whole(0, 1),
            weight_spread=weight * whole(0, 2) / 4,
            demand=whole(0, 4),
        )
        for at, weight in enumerate(random.integers(0, 5, whole(4, 6)).tolist())
    ]
    regions = []
    for at in range(0 if where == "anywhere" else 3 if where == "areas" else 5):
        x, y, size = whole(0, 10), whole(0, 10), 4 * (where == "areas")
        rest = {"slots": 1 + sometimes(), "fixed_cost": sometimes() * whole(1, 9)}
        if size and sometimes():
            regions.append(Region(f"R{at}", polygon=((x, y), (x + 4, y), (x, y + 4)), **rest))
        else:
            regions.append(Region(f"R{at}", x, x + whole(0, size), y, y + whole(0, size), **rest))
    count = whole(1, 3) if where in ("sites", "table") else 2
    share = sum(point.demand for point in points) / count if sometimes(0.5) else None
    facilities = [
        Facility(
            f"F{at}",
            [region.name for region in regions if sometimes(0.6)] if sometimes(0.2) else (),
            None if share is None else int(share) + whole(0, 2),
        )
        for at in range(count)
    ]
    if where != "table" and sometimes(0.25):
        # Off the lattice of areas, so that it stands in none.
        facilities.append(replace(facilities[0], name="Old", allowed_regions=(), x=-0.5, y=whole(0, 12)))
    flows = []
    if where != "table" and objective != "coverage" and sometimes(0.4):
        flows += [Flow("F0", facilities[-1].name, whole(1, 3))] * (len(facilities) > 1 and sometimes(0.6))
        flows += [Flow(facility.name, "P0", whole(1, 3), 0.5) for facility in facilities if sometimes(0.5)]
    pairs = itertools.product(points, regions) if where == "table" else ()
    distances = [Distance(point.name, site.name, whole(0, 9)) for point, site in pairs if sometimes(0.7)]
    scenario = Scenario(
        service="nearest",
        objective=objective,
        radius=whole(2, 5),
        norm=NORMS[whole(0, 3)],
        existing=points,
        regions=regions,
        facilities=facilities,
        flows=flows,
        distances=distances,
    )
    return scenario, stance


def on_a_map(scenario, west, south, degrees):
    """The same board with each step this many degrees long, measured along great circles."""

    def east(x):
        return (west + degrees * x + 180) % 360 - 180

    def north(y):
        return south + degrees * y

    def moved(region):
        if region.polygon:
            return replace(region, polygon=[(east(x), north(y)) for x, y in region.polygon])
        sides = east(region.x_min), east(region.x_max), north(region.y_min), north(region.y_max)
        return replace(region, **dict(zip(("x_min", "x_max", "y_min", "y_max"), sides, strict=True)))

    points = [
        replace(row, x=east(row.x), y=north(row.y), x_spread=degrees * row.x_spread, y_spread=degrees * row.y_spread)
        for row in scenario.existing
    ]
    return replace(
        scenario,
        coordinates="geographic",
        norm=Norm("euclidean"),
        radius=scenario.radius * degrees * 90,
        existing=points,
        regions=[moved(region) for region in scenario.regions],
        facilities=[replace(f, x=east(f.x), y=north(f.y)) if f.is_pinned else f for f in scenario.facilities],
    )


def great_circle(start, end):
    (x1, y1), (x2, y2) = np.moveaxis(np.radians(start), -1, 0), np.moveaxis(np.radians(end), -1, 0)
    haversine = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def best_on_grid(scenario, stance):
    """The least (cost, total), or None if nothing fits."""
    count, side = len(scenario.facilities), SIDE[stance]
    grids = [_grid(scenario, facility) for facility in scenario.facilities]
    shapes = [[-1 if axis == at else 1 for axis in range(count)] for at in range(count)]
    regions = [grid[0].reshape(shape) for grid, shape in zip(grids, shapes, strict=True)]
    places = [grid[1].reshape([*shape, 2]) for grid, shape in zip(grids, shapes, strict=True)]
    combine = np.maximum if scenario.objective == "worst" else np.add

    total = sum(np.array([*(row.fixed_cost for row in scenario.regions), 0.0])[where] for where in regions)
    cost = total * (scenario.objective == "total")
    for at, region in enumerate(scenario.regions):
        cost = np.where(sum(1 * (where == at) for where in regions) > region.slots, np.inf, cost)
    index = {facility.name: at for at, facility in enumerate(scenario.facilities)}
    for flow in scenario.flows or ():
        if flow.target in index:
            link = flow.weight * _distance(scenario, places[index[flow.source]], places[index[flow.target]])
            cost, total = combine(cost, link), total + link
    shares = [
        [_share(scenario, point, at, regions, places, side) for at in range(count)] for point in scenario.existing
    ]

    found = []
    demands = [row.weight if row.demand is None else row.demand for row in scenario.existing]
    capacities = [np.inf if row.capacity is None else row.capacity for row in scenario.facilities]
    for served_by in itertools.product(range(count), repeat=len(shares)):
        if (np.bincount(served_by, demands, count) <= capacities).all():
            costs, totals = cost, total
            for share, at in zip(shares, served_by, strict=True):
                costs, totals = combine(costs, share[at][0]), totals + share[at][1]
            found.append((round(costs.min(), 9), totals[costs <= costs.min() + 1e-9].min()))
    return min(found) if found and np.isfinite(min(found)[0]) else None


def _distance(scenario, start, end):
    return great_circle(start, end) if scenario.is_geographic else scenario.norm(end - start)


def _grid(scenario, facility):
    """The region of each place, -1 for none, and the places."""
    if facility.is_pinned:
        return np.array([-1]), np.array([[facility.x, facility.y]], float)
    if not scenario.regions:
        points = np.array([(row.x, row.y) for row in scenario.existing], float)
        if scenario.is_geographic:
            points[:, 0] = np.unwrap(points[:, 0], period=360)
        axes = [np.union1d(values, np.linspace(values.min(), values.max(), 5)) for values in points.T]
        places = np.array(list(itertools.product(*axes)))
        return np.full(len(places), -1), places
    regions, places = [], []
    for at, region in enumerate(scenario.regions):
        if not facility.allowed_regions or region.name in facility.allowed_regions:
            corners = np.array(
                region.polygon
                or [(region.x_min, region.y_min), (region.x_max, region.y_min), (region.x_min, region.y_max)],
                float,
            )
            if scenario.is_geographic:
                corners[:, 0] = np.unwrap(corners[:, 0], period=360)
            steps = [step for step in itertools.product(range(5), repeat=2) if not region.polygon or sum(step) <= 4]
            inside = np.unique(corners[0] + np.array(steps) / 4 @ (corners[1:] - corners[0]), axis=0)
            regions += [at] * len(inside)
            places.append(inside)
    return np.array(regions), np.vstack(places)


def _share(scenario, point, server, regions, places, side):
    """The point's part of the cost and of the total, for every placement, when `server` serves it."""
    weight = point.weight + side * point.weight_spread
    names = [facility.name for facility in scenario.facilities]
    trips = [(server, weight)] + [
        (names.index(flow.source), flow.weight + side * flow.weight_spread)
        for flow in scenario.flows or ()
        if flow.target == point.name
    ]
    table = {row.target: row.distance for row in scenario.distances if row.source == point.name}
    costs, totals = [], []
    for step in itertools.product({0: [0], 1: [-1, 1], -1: [-1, -0.5, 0, 0.5, 1]}[side], repeat=2):
        end = np.array([point.x + step[0] * point.x_spread, point.y + step[1] * point.y_spread])
        lengths = [_distance(scenario, places[at], end) for at, _ in trips]
        stranded = 0
        if scenario.distances:
            lengths = [np.array([table.get(row.name, 0) for row in scenario.regions])[regions[server]]]
            stranded = np.array([0 if row.name in table else np.inf for row in scenario.regions])[regions[server]]
        each = np.array(np.broadcast_arrays(*(w * length for (_, w), length in zip(trips, lengths, strict=True))))
        uncovered = weight * (lengths[0] > scenario.radius * (1 + 1e-9))
        costs.append(
            {"total": each.sum(axis=0), "worst": each.max(axis=0), "coverage": uncovered}[scenario.objective] + stranded
        )
        totals.append(each.sum(axis=0))
    pick = np.max if side > 0 else np.min
    return pick(costs, axis=0), pick(totals, axis=0)
