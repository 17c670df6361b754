"""Small random scenarios, and their best plan on a grid of places by trying everything. It shares no solver code.

The grid is a sample of the places, so no solver may do worse than it and no bound may lie above it.
"""

import itertools
from dataclasses import replace

import numpy as np

from facloc import Existing, Facility, Flow, Norm, Region, Scenario

NORMS = (Norm(), Norm("euclidean"), Norm("chebyshev"), Norm("block", ((2, 0.5), (0.6, 1), (-0.7, 0.6))))
SIDE = {"likely": 0, "cautious": 1, "optimistic": -1}
NOT_BUILT = -2


def random_case(seed, where, objective):
    """A scenario and a stance. Whole numbers on a small board make ties and coinciding places common."""
    random = np.random.default_rng([seed, len(where), len(objective)])

    def whole(low, high):
        return int(random.integers(low, high + 1))

    def sometimes(share=0.35):
        return random.random() < share

    stance = ("likely", "likely", "cautious", "optimistic")[whole(0, 3)]
    vague = stance != "likely"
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
    for at in range(0 if where == "anywhere" else 3):
        x, y = whole(0, 10), whole(0, 10)
        rest = {"slots": 1 + sometimes(), "fixed_cost": sometimes() * whole(1, 9)}
        if sometimes():
            regions.append(Region(f"R{at}", polygon=((x, y), (x + 4, y), (x, y + 4)), **rest))
        else:
            regions.append(Region(f"R{at}", x, x + whole(0, 4), y, y + whole(0, 4), **rest))
    count = 1 if sometimes(0.15) else 2
    share = sum(point.demand for point in points) / count if sometimes(0.5) else None
    facilities = [
        Facility(
            f"F{at}",
            [region.name for region in regions if sometimes(0.6)] if sometimes(0.2) else (),
            None if share is None else int(share) + whole(0, 2),
        )
        for at in range(count)
    ]
    if sometimes(0.25):
        # Off the lattice of areas, so that it stands in none.
        facilities.append(replace(facilities[0], name="Old", allowed_regions=(), x=-0.5, y=whole(0, 12)))
    flows = []
    if objective != "coverage" and sometimes(0.4):
        flows += [Flow("F0", facilities[-1].name, whole(1, 3))] * (len(facilities) > 1 and sometimes(0.6))
        flows += [Flow(facility.name, "P0", whole(1, 3), 0.5) for facility in facilities if sometimes(0.5)]
    scenario = Scenario(
        service="nearest",
        objective=objective,
        radius=whole(2, 5),
        norm=NORMS[whole(0, 3)],
        existing=points,
        regions=regions,
        facilities=facilities,
        flows=flows,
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

    def placed(row):
        if row.today_x is not None:
            return replace(row, today_x=east(row.today_x), today_y=north(row.today_y))
        return replace(row, x=east(row.x), y=north(row.y)) if row.is_pinned else row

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
        facilities=[placed(facility) for facility in scenario.facilities],
        suppliers=[replace(row, x=east(row.x), y=north(row.y)) for row in scenario.suppliers],
        max_distance=scenario.max_distance and scenario.max_distance * degrees * 90,
    )


def great_circle(start, end):
    (x1, y1), (x2, y2) = np.moveaxis(np.radians(start), -1, 0), np.moveaxis(np.radians(end), -1, 0)
    haversine = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def best_on_grid(scenario, stance):
    """The least cost, or None if nothing fits."""
    count, side = len(scenario.facilities), SIDE[stance]
    grids = [_options(scenario, facility) for facility in scenario.facilities]
    shapes = [[-1 if axis == at else 1 for axis in range(count)] for at in range(count)]
    regions, places, opening = (
        [grid[part].reshape([*shape, *grid[part].shape[1:]]) for grid, shape in zip(grids, shapes, strict=True)]
        for part in range(3)
    )
    combine = np.maximum if scenario.objective == "worst" else np.add
    cost = sum(opening) * (scenario.objective == "total")
    for at, region in enumerate(scenario.regions):
        tenants = sum(1 * (where == at) for where in regions)
        cost = np.where((tenants > region.slots) | (tenants < region.required), np.inf, cost)
    index = {facility.name: at for at, facility in enumerate(scenario.facilities)}
    for flow in scenario.flows or ():
        if flow.target in index:
            length = _distance(scenario, places[index[flow.source]], places[index[flow.target]])
            cost = combine(cost, _rate(scenario) * flow.weight * length)

    # Ways of serving the points so far that give the same loads need only their cheapest kept.
    by_loads = {(0,) * count: cost}
    for point in scenario.existing:
        ways = [
            (loads, _cost(scenario, point, shares, regions, places, side)) for loads, shares in _ways(scenario, point)
        ]
        before, by_loads = by_loads, {}
        for (loads, so_far), (more, added) in itertools.product(before.items(), ways):
            key = tuple(np.add(loads, more).tolist())
            by_loads[key] = np.minimum(by_loads.get(key, np.inf), combine(so_far, added))
    best = min(np.where(_fits(scenario, loads, regions), costs, np.inf).min() for loads, costs in by_loads.items())
    return best if best < np.inf else None


def _ways(scenario, point):
    """The loads and the shares. With whole demands and capacities, some best split is in whole units."""
    count, demand = len(scenario.facilities), point.weight if point.demand is None else point.demand
    units = int(demand) if scenario.split_demand and demand else 1
    ways = [
        np.bincount(way, minlength=count) / units
        for way in itertools.combinations_with_replacement(range(count), units)
    ]
    ways += [np.zeros(count)] * (scenario.objective == "coverage")
    return [((demand * shares).round(9), shares) for shares in ways]


def _fits(scenario, loads, regions):
    fits = all(
        row.capacity is None or load <= row.capacity for row, load in zip(scenario.facilities, loads, strict=True)
    )
    for at, region in enumerate(scenario.regions):
        if region.capacity is not None:
            fits = fits & (
                sum(load * (where == at) for load, where in zip(loads, regions, strict=True)) <= region.capacity
            )
    return fits


def _options(scenario, facility):
    """The region, the place and the fixed and moving costs of each thing that a facility can do."""
    regions, places = _grid(scenario, facility)
    costs = np.array([*(row.fixed_cost for row in scenario.regions), 0.0])[regions] + facility.fixed_cost
    options = [(regions, places, costs + (0 if facility.is_pinned else facility.moving_cost))]
    if facility.today_x is not None:
        options.append(([-1], [(facility.today_x, facility.today_y)], [facility.fixed_cost]))
    if facility.optional:
        options.append(([NOT_BUILT], places[:1], [0]))
    return [np.concatenate(part) for part in zip(*options, strict=True)]


def _rate(scenario):
    return scenario.rate if scenario.objective == "total" else 1


def _distance(scenario, start, end):
    return scenario.detour * (great_circle(start, end) if scenario.is_geographic else scenario.norm(end - start))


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


def _cost(scenario, point, shares, regions, places, side):
    """The point's part of the cost, for every placement, when it is served in these shares."""
    weight, servers = point.weight + side * point.weight_spread, np.flatnonzero(shares)
    if not len(servers):
        return weight
    names, is_total = [facility.name for facility in scenario.facilities], scenario.objective == "total"
    trips = [(at, weight * (shares[at] if is_total else 1)) for at in servers] + [
        (names.index(flow.source), flow.weight + side * flow.weight_spread)
        for flow in scenario.flows or ()
        if flow.target == point.name
    ]
    longest, costs, rest = np.inf if scenario.max_distance is None else scenario.max_distance, [], 0
    for step in itertools.product({0: [0], 1: [-1, 1], -1: [-1, -0.5, 0, 0.5, 1]}[side], repeat=2):
        end = np.array([point.x + step[0] * point.x_spread, point.y + step[1] * point.y_spread])
        lengths = np.array(np.broadcast_arrays(*(_distance(scenario, places[at], end) for at, _ in trips)))
        each = np.array([part * length for (_, part), length in zip(trips, lengths, strict=True)])
        if scenario.objective == "coverage":
            costs.append(weight * (lengths.max(axis=0) > min(scenario.radius, longest) * (1 + 1e-9)))
        else:
            costs.append(each.sum(axis=0) if is_total else each.max(axis=0))
    for at in servers:
        likely = _distance(scenario, places[at], np.array([point.x, point.y]))
        is_far = (likely > longest * (1 + 1e-9)) & (scenario.objective != "coverage")
        rest = rest + np.where(is_far | (regions[at] == NOT_BUILT), np.inf, 0)
        if is_total and scenario.suppliers:
            inbound = [
                row.factor * _distance(scenario, places[at], np.array([row.x, row.y])) for row in scenario.suppliers
            ]
            rest = rest + weight * shares[at] * np.min(inbound, axis=0)
    return _rate(scenario) * ((np.max if side > 0 else np.min)(costs, axis=0) + rest)
