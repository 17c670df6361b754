"""Tiny random scenarios with chosen rules, and their optimum by trying everything with arithmetic of its own."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from facloc import Distance, Existing, Facility, Flow, Region, Scenario
from facloc.rows import Gap, Supplier

OBJECTIVES = ("total", "worst", "coverage")


def _each(scenario, table, change):
    return replace(scenario, **{table: [replace(row, **change(at)) for at, row in enumerate(getattr(scenario, table))]})


def _demand(scenario):
    return sum(row.weight if row.demand is None else row.demand for row in scenario.existing)


def _capacity(scenario, random):
    return float(round(_demand(scenario) * random.uniform(0.25, 0.65), int(random.integers(2))))


def _home(scenario, random, fields):
    site = scenario.regions[random.integers(len(scenario.regions))]
    return dict(zip(fields, (site.x_min + (not scenario.distances) * int(random.integers(2)), site.y_min), strict=True))


def _flows(scenario, random):
    if scenario.objective == "coverage" or scenario.distances:
        return scenario
    built = [row.name for row in scenario.facilities if not row.optional]
    flows = [Flow(name, "P0", int(random.integers(1, 5))) for name in built[:1]]
    flows += [Flow(*ends, int(random.integers(1, 6))) for ends in itertools.pairwise(built)]
    return replace(scenario, flows=flows)


def _table(scenario, random):
    pairs = itertools.product(scenario.existing, scenario.regions)
    rows = [Distance(a.name, b.name, int(random.integers(1, 20))) for a, b in pairs if random.random() < 0.8]
    return replace(scenario, distances=rows)


# In the order in which they can be applied.
RULES = {
    "table": _table,
    "demands": lambda s, r: _each(s, "existing", lambda at: {"demand": int(r.integers(0, 7))}),
    "site capacity": lambda s, r: _each(s, "regions", lambda at: {"capacity": _capacity(s, r) if at else None}),
    "capacity": lambda s, r: _each(s, "facilities", lambda at: {"capacity": _capacity(s, r)}),
    "split": lambda s, r: _each(
        replace(s, split_demand=True), "facilities", lambda at: {"capacity": round(0.4 * _demand(s), 1) or 1}
    ),
    "required": lambda s, r: _each(s, "regions", lambda at: {"required": bool(r.random() < 0.35)}),
    "slots": lambda s, r: _each(s, "regions", lambda at: {"slots": int(r.integers(1, 4))}),
    "site cost": lambda s, r: _each(s, "regions", lambda at: {"fixed_cost": int(r.integers(0, 40))}),
    "optional": lambda s, r: _each(
        s, "facilities", lambda at: {"optional": bool(at or r.random() < 0.5), "fixed_cost": 15 * int(r.integers(1, 3))}
    ),
    "allowed": lambda s, r: _each(
        s, "facilities", lambda at: {"allowed_regions": [row.name for row in s.regions if r.random() < 0.6]}
    ),
    "pin": lambda s, r: _each(s, "facilities", lambda at: _home(s, r, "xy") if at == 1 else {}),
    "today": lambda s, r: _each(
        s, "facilities", lambda at: {} if at == 1 else _home(s, r, ("today_x", "today_y")) | {"moving_cost": 12}
    ),
    "max distance": lambda s, r: replace(s, max_distance=int(r.integers(6, 14))),
    "suppliers": lambda s, r: replace(s, suppliers=[Supplier("A", 0, 3, 0.5), Supplier("B", 15, 9, 1.5)]),
    "rate": lambda s, r: _each(replace(s, rate=0.3), "regions", lambda at: {"fixed_cost": int(r.integers(0, 20))}),
    "flows": _flows,
    "gaps": lambda s, r: replace(s, gaps=[Gap("F0", "F2", 6), Gap("F1", "P0", 3)]),
}


def random_case(seed, objective, *rules, points=5, sites=4):
    random = np.random.default_rng([seed, *(list(RULES).index(rule) for rule in rules)])
    places = [divmod(int(spot), 16) for spot in random.choice(256, points + sites, replace=False)]
    weights = random.integers(0, 8, points) + random.random(points).round(2) * (seed % 2)
    scenario = Scenario(
        service="nearest",
        objective=objective,
        radius=7,
        existing=[Existing(f"P{at}", *places[at], float(weight)) for at, weight in enumerate(weights)],
        regions=[Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(places[points:])],
        facilities=[Facility(f"F{at}") for at in range(3)],
    )
    for rule in sorted(rules, key=list(RULES).index):
        scenario = RULES[rule](scenario, random)
    return scenario


def _apart(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def _options(scenario, row, home_region):
    """Each as the place, the region and what standing there costs. None is not built."""
    options = [None] * row.optional
    if row.home:
        options.append((row.home, home_region, row.fixed_cost + (home_region.fixed_cost if home_region else 0)))
    for site in () if row.is_pinned else scenario.regions:
        if not row.allowed_regions or site.name in row.allowed_regions:
            options.append(((site.x_min, site.y_min), site, row.fixed_cost + site.fixed_cost + row.moving_cost))
    return options


def optimum(scenario, home_regions):
    """The least cost and the least total at that cost; None if there is no plan."""
    best, named = None, {row.name: (row.x, row.y) for row in scenario.existing}
    options = [_options(scenario, *row) for row in zip(scenario.facilities, home_regions, strict=True)]
    for layout in itertools.product(*options):
        built = [(row, *one) for row, one in zip(scenario.facilities, layout, strict=True) if one]
        at, used = named | {row.name: place for row, place, *_ in built}, [site for _, _, site, _ in built]
        if not all(site.required <= used.count(site) <= site.slots for site in scenario.regions):
            continue
        gaps = [row for row in scenario.gaps if row.source in at and row.target in at]
        if any(np.abs(np.subtract(at[row.source], at[row.target])).max() < row.gap for row in gaps):
            continue
        flows = [row.weight * _apart(at[row.source], at[row.target]) for row in scenario.flows or ()]
        for cost, travel in _services(scenario, built):
            total = scenario.rate * (travel + sum(flows)) + sum(one[-1] for one in built)
            cost = {"total": total, "worst": max([cost, *flows]), "coverage": cost}[scenario.objective]
            best = min(best or (np.inf,), (round(cost, 7), total))
    return best


def _services(scenario, built):
    """For ways to serve the points that include the best: the worst trip or the lost weight, and the travel."""
    points, covers = scenario.existing, scenario.objective == "coverage"
    table = {(row.source, row.target): row.distance for row in scenario.distances}
    lengths = np.array(
        [
            table.get((point.name, site and site.name), np.inf) if table else _apart(place, (point.x, point.y))
            for point in points
            for _, place, site, _ in built
        ],
        float,
    ).reshape(len(points), len(built))
    suppliers = scenario.suppliers if scenario.objective == "total" else ()
    supply = [min((s.factor * _apart((s.x, s.y), one[1]) for s in suppliers), default=0) for one in built]
    weights = np.array([point.weight for point in points], float)
    demands = np.array([point.weight if point.demand is None else point.demand for point in points], float)
    is_open = lengths <= min(scenario.max_distance or 1e9, scenario.radius if covers else 1e9)
    trips = weights[:, None] * np.where(is_open, lengths, 0)
    costs = trips + weights[:, None] * supply
    limits = [(np.arange(len(built)) == at, row.capacity) for at, (row, *_) in enumerate(built)]
    limits += [(np.array([one[2] is site for one in built], bool), site.capacity) for site in scenario.regions]
    limits = [(members, capacity) for members, capacity in limits if capacity is not None and members.any()]
    if covers and not scenario.arrays.has_capacities:
        nearest = lengths.min(axis=1, initial=np.inf)
        yield weights[~is_open.any(axis=1)].sum(), weights @ np.where(np.isfinite(nearest), nearest, 0)
    elif scenario.split_demand:
        yield from _split_services(scenario, trips, costs, is_open, weights, demands, limits)
    else:
        choices = [[*np.flatnonzero(row), *[-1] * covers] for row in is_open]
        ways, rows = np.array(list(itertools.product(*choices)), int).reshape(-1, len(points)), np.arange(len(points))
        for members, capacity in limits:
            ways = ways[np.append(members, False)[ways] @ demands <= capacity + 1e-9]
        trips, costs = (np.column_stack([part, 0 * weights])[rows, ways] for part in (trips, costs))
        values = (ways < 0) @ weights if covers else trips.max(axis=1)
        yield from set(zip(values.tolist(), costs.sum(axis=1).tolist(), strict=True))


def _split_services(scenario, trips, costs, is_open, weights, demands, limits):
    """Hall's condition tells which sets of points, or which thresholds, are possible; an LP then gives the travel."""
    (points, count), everyone = trips.shape, np.ones(len(trips), bool)
    tries = [(0.0, everyone, is_open)]
    if scenario.objective == "worst":
        tries = [(limit, everyone, is_open & (trips <= limit)) for limit in np.unique(trips)]
    elif scenario.objective == "coverage":
        tries = [
            (weights[~np.array(kept)].sum(), np.array(kept), is_open)
            for kept in itertools.product((True, False), repeat=points)
        ]
    found = np.inf
    for value, kept, allowed in sorted(tries, key=lambda one: one[0]):
        if value > found + 1e-9 or not allowed[kept].any(axis=1).all():
            continue
        alone = [(members, capacity) for members, capacity in limits if members.sum() == 1]
        subsets = (some for size in range(1, len(alone) + 1) for some in itertools.combinations(alone, size))
        outside = ((~np.any([one[0] for one in some], axis=0), sum(one[1] for one in some)) for some in subsets)
        if any(demands[kept & ~allowed[:, others].any(axis=1)].sum() > room + 1e-9 for others, room in outside):
            continue
        if not kept.any():
            yield value, 0.0
            continue
        answer = linprog(
            costs.ravel(),
            [np.outer(demands, members).ravel() for members, _ in limits] or None,
            [capacity for _, capacity in limits] or None,
            np.kron(np.eye(points), np.ones(count)),
            kept,
            [(0, int(one)) for one in allowed.ravel()],
        )
        if answer.status == 0:
            found = value
            yield value, answer.fun
