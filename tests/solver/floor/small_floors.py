"""Seeded whole-number floors, and their best cost by trying every whole-number place with separate arithmetic."""

import itertools
from dataclasses import replace

import numpy as np
import shapely

from facloc import Existing, Facility, Flow, Region, Scenario, Zone
from facloc.plans.rules import home_regions
from facloc.rows import Gap, Supplier

WIDTH, DEPTH = 10, 6
SURVEY = (512_345.25, 5_412_345.5)


def rectangle(west, east, south, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def small_floor(seed, count=3, *, regions=False, today=False):
    """Sizes are even, so the best rectilinear total is reached at whole numbers. Many of these floors are tight."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def place():
        return int(random.integers(WIDTH + 1)), int(random.integers(DEPTH + 1))

    zones = [Zone("Hall", "outline", pick(rectangle(0, 10, 0, 6), [(0, 0), (10, 0), (10, 2), (6, 2), (6, 6), (0, 6)]))]
    zones += pick([], [], [Zone("Pit", "no-go", rectangle(2, 3, 0, 2))])
    existing = [
        Existing(f"E{at}", *place(), int(random.integers(1, 6)), width=(size := pick(0, 0, 2)), depth=size)
        for at in range(3)
    ]
    facilities = []
    for at in range(count):
        width, depth = pick((2, 2), (2, 2), (4, 2), (2, 4), (0, 0))
        row = Facility(f"F{at}", width=width, depth=depth, may_turn=pick(True, False))
        if today and (kind := pick("today", "today", "pin", None)):
            x, y = place()
            row = (
                replace(row, x=x, y=y)
                if kind == "pin"
                else replace(row, today_x=x, today_y=y, moving_cost=pick(0, 4, 15))
            )
        facilities.append(row)
    pairs = [(a.name, b.name) for at, a in enumerate(facilities) for b in [*existing, *facilities[:at]]]
    bays = [
        Region("West", 0, 6, 0, 6, slots=pick(1, 2, 3), fixed_cost=pick(0, 5)),
        Region("East", 4, 10, 0, 4, slots=pick(2, 3), required=pick(True, False)),
    ]
    return Scenario(
        zones=zones,
        existing=existing,
        facilities=facilities,
        regions=bays if regions else (),
        flows=[Flow(*pair, int(random.integers(1, 10))) for pair in pairs if random.random() < 0.7],
        gaps=pick([], [], [Gap("F0", "F1", 2)], [Gap("E0", "F0", 2)]),
        clearance=pick(0, 0, 0, 1),
        rate=pick(1, 1, 2.5),
    )


def with_service(scenario, seed):
    random, kind = np.random.default_rng(seed), seed % 6
    more = [Existing("Heavy", *random.integers(2, 6, 2).tolist(), 5)]
    first, *others = scenario.facilities
    changes = [
        {"flows": scenario.flows},
        {"facilities": [replace(row, capacity=8) for row in scenario.facilities]},
        {"facilities": [first, *(replace(row, optional=True, fixed_cost=6) for row in others)]},
        {"suppliers": [Supplier("Port", 0, 0, 0.5), Supplier("Mill", 10, 3, 0.25)], "max_distance": 6},
        {"objective": "coverage", "radius": 3},
        {"objective": "worst", "detour": 1.5},
    ][kind]
    return replace(scenario, **{"service": "nearest", "flows": None, "existing": [*scenario.existing, *more]} | changes)


def moved(scenario, east, north):
    def shifted(row, xs, ys):
        steps = dict.fromkeys(xs, east) | dict.fromkeys(ys, north)
        return replace(
            row, **{key: value + step for key, step in steps.items() if (value := getattr(row, key)) is not None}
        )

    return replace(
        scenario,
        zones=[replace(zone, polygon=[(x + east, y + north) for x, y in zone.polygon]) for zone in scenario.zones],
        existing=[shifted(row, ["x"], ["y"]) for row in scenario.existing],
        suppliers=[shifted(row, ["x"], ["y"]) for row in scenario.suppliers],
        facilities=[shifted(row, ["x", "today_x"], ["y", "today_y"]) for row in scenario.facilities],
        regions=[shifted(row, ["x_min", "x_max"], ["y_min", "y_max"]) for row in scenario.regions],
    )


def _stands(scenario, row):
    """Rows of x, y, half width, half depth, whether it stays, its region, and its fees. NaN places are not built."""
    outline, *closed = (shapely.Polygon(zone.polygon) for zone in scenario.zones)
    free, clearance = outline.difference(shapely.union_all(closed)), scenario.clearance
    found = [(np.nan, np.nan, 0, 0, 1, -1, 0)] * row.optional
    if row.home:
        region = home_regions(scenario)[scenario.facilities.index(row)]
        index = scenario.regions.index(region) if region else -1
        found.append(
            (*row.home, row.width / 2, row.depth / 2, 1, index, row.fixed_cost + (region.fixed_cost if region else 0))
        )
    sizes = [] if row.is_pinned else {row.size(), row.size(row.may_turn)}
    for (width, depth), x, y in itertools.product(sizes, range(WIDTH + 1), range(DEPTH + 1)):
        a, b = width / 2, depth / 2
        reach = rectangle(x - a - clearance, x + a + clearance, y - b - clearance, y + b + clearance)
        is_clear = all(
            max(abs(x - e.x) - a - e.width / 2, abs(y - e.y) - b - e.depth / 2) >= clearance or not (a or e.width)
            for e in scenario.existing
        )
        if is_clear and free.covers(shapely.multipoints(reach).convex_hull):
            fee = row.fixed_cost + row.moving_cost
            found += [(x, y, a, b, 0, -1, fee)] * (not scenario.regions)
            for index, bay in enumerate(scenario.regions):
                if bay.x_min <= x - a and x + a <= bay.x_max and bay.y_min <= y - b and y + b <= bay.y_max:
                    found.append((x, y, a, b, 0, index, fee + bay.fixed_cost))
    return np.array(found, float).reshape(-1, 7)


def least_cost(scenario, most_moves=None):
    """Infinite if no whole-number plan keeps the rules."""
    stands = [_stands(scenario, row) for row in scenario.facilities]
    picks = np.indices([len(rows) for rows in stands]).reshape(len(stands), -1)
    new = {row.name: rows[pick] for row, rows, pick in zip(scenario.facilities, stands, picks, strict=True)}
    fixed = {e.name: np.array([(e.x, e.y, e.width / 2, e.depth / 2, 1)]) for e in scenario.existing}

    def gap(a, b):
        return (np.abs(a[:, :2] - b[:, :2]) - a[:, 2:4] - b[:, 2:4]).max(axis=1)

    broken = np.zeros(picks.shape[1], bool)
    for a, b in itertools.combinations(new.values(), 2):
        broken |= (gap(a, b) < scenario.clearance) & (a[:, 2] + b[:, 2] > 0) & (a[:, 4] + b[:, 4] < 2)
    for row in scenario.gaps:
        broken |= gap((new | fixed)[row.source], (new | fixed)[row.target]) < row.gap
    for index, bay in enumerate(scenario.regions):
        used = sum(rows[:, 5] == index for rows in new.values())
        pins = sum(new[row.name][:, 5] == index for row in scenario.facilities if row.is_pinned)
        broken |= (used > np.maximum(bay.slots, pins)) | (used < bay.required)
    if most_moves is not None:
        broken |= sum(1 - new[row.name][:, 4] for row in scenario.facilities if row.today_x is not None) > most_moves
    new = {name: rows[~broken] for name, rows in new.items()}
    return float(_costs(scenario, new, new | fixed).min(initial=np.inf))


def _costs(scenario, new, everything):
    def length(a, b):
        return np.nan_to_num(scenario.detour * scenario.norm(a[:, :2] - b[:, :2]), nan=1e30, posinf=1e30)

    fees, rows = sum(stands[:, 6] for stands in new.values()), scenario.facilities
    flows = [flow.weight * length(everything[flow.source], everything[flow.target]) for flow in scenario.flows or ()]
    points, best = scenario.existing if scenario.service == "nearest" else (), np.full(len(fees), np.inf)
    lengths = {(row, point): length(new[row.name], everything[point.name]) for row in rows for point in points}
    supply = {
        row: np.min(
            [s.factor * length(new[row.name], np.array([(s.x, s.y)])) for s in scenario.suppliers] or [0], axis=0
        )
        for row in rows
    }
    for servers in itertools.product(rows, repeat=len(points)):
        served = list(zip(servers, points, strict=True))
        if any(
            sum(point.weight for server, point in served if server is row) > (row.capacity or np.inf) for row in rows
        ):
            continue
        trips = [0 * fees, *flows, *(point.weight * (lengths[row, point] + supply[row]) for row, point in served)]
        if scenario.objective == "coverage":
            costs = sum(point.weight * (lengths[row, point] > scenario.radius + 1e-9) for row, point in served)
        else:
            costs = np.max(trips, axis=0) if scenario.objective == "worst" else scenario.rate * sum(trips) + fees
        too_far = sum(lengths[pair] > (scenario.max_distance or 1e29) for pair in served)
        best = np.minimum(best, np.where((too_far > 0) & (scenario.objective != "coverage"), np.inf, costs))
    return best
