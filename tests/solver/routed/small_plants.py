"""Seeded little plants with every rule mixed in, and their best plan on a lattice by trying them all."""

import itertools
from dataclasses import replace

import numpy as np

from facloc import Existing, Facility, Flow, Gap, Norm, Path, Placement, Region, Scenario, Supplier, Zone
from facloc.fuzzy.leeway import is_outer_bound, leeway
from facloc.plans.evaluation import STANCE_SIDE, evaluate
from facloc.plans.floor import on_free_floor
from facloc.plans.rules import fits, home_regions
from facloc.result import Plan
from facloc.solver.progress import Question
from facloc.travel.interface import Places
from facloc.travel.kinds import network_of, travel_of
from facloc.travel.supply import supply_costs
from tests.scenarios import NORMS
from tests.travel.floors import block

WIDTH, DEPTH = 12, 8


def walls(random, slanted):
    x, door = int(random.integers(4, 8)), int(random.integers(1, 6))
    if slanted:
        rack = [(x, 1.5), (x + 1, 1), (x + 2.5, 6), (x + 1.5, 6.5)]
        return [Zone("Rack", "wall", rack), Zone("Tank", "wall", [(1, 5), (3, 4.5), (2.5, 7)])]
    zones = [block("South", x, x + 1, 0, door), block("North", x, x + 1, door + 1, DEPTH)]
    return zones + [block("Shelf", x + 1, WIDTH - 2, 4, 5)] * int(random.integers(2))


def aisles(random, width):
    x, one_way = int(random.integers(4, 9)), bool(random.random() < 0.5)
    loop = Path([(1, 1), (x, 1), (11, 1), (11, 7), (x, 7), (1, 7), (1, 1)], "Ring", one_way, width=width)
    across = Path([(x, 1), (x, 7)], "Cross", bool(random.random() < 0.3), length=random.choice([6, 2, 9]), width=width)
    return [loop, across, Path([(1, 7), (3, 4)], "Spur", width=width)][: random.integers(1, 4)]


def plant(
    seed, travel, service="flows", count=2, objective="total", norm=None, slanted=False, walled=None, on_nodes=False
):
    random = np.random.default_rng(seed)

    def chance(odds):
        return bool(random.random() < odds)

    zones = [block("Hall", 0, WIDTH, 0, DEPTH, "outline")]
    zones += walls(random, slanted) if travel == "around_walls" or (chance(0.2) if walled is None else walled) else []
    is_sized, is_vague = chance(0.7) and not on_nodes, travel == "around_walls" and chance(0.25)
    paths = aisles(random, 0.5 * (chance(0.6) and not on_nodes)) if travel == "network" else []
    spots = np.argwhere(np.ones((WIDTH - 1, DEPTH - 1))) + 1.0
    fields = {"zones": zones, "paths": paths, "travel": travel, "norm": norm or Norm(), "objective": "total"}
    empty = Scenario(existing=[Existing("P", 0, 0)], facilities=[Facility("F")], **fields)
    spots = random.permutation(spots[on_free_floor(empty, spots, np.full(2, 0.1))]).tolist()
    existing = [
        Existing(f"P{at}", *spots[at], int(random.integers(1, 9)), 0.5 * is_vague, 0.25 * is_vague, 0.5 * chance(0.3))
        for at in range(5)
    ]
    facilities = []
    for at in range(count):
        row = Facility(f"F{at}", width=is_sized * int(random.integers(1, 4)), depth=is_sized * 2, may_turn=chance(0.5))
        x, y = spots[5 + at]
        if chance(0.25):
            row = replace(row, today_x=x, today_y=y, moving_cost=int(random.integers(0, 30)))
        elif at and chance(0.15):
            row = replace(row, x=x, y=y, may_turn=False)
        facilities.append(row)
    fields |= {
        "clearance": 0.5 * chance(0.4),
        "objective": objective,
        "rate": random.choice([1, 2.5]),
        "service": service,
    }
    if on_nodes and chance(0.5):
        rules = [{"slots": int(random.integers(1, 3)), "required": chance(0.2)} for _ in range(5)]
        fields["regions"] = [
            Region(f"S{x}-{y}", x, x, y, y, **rule) for (x, y), rule in zip(spots[10:], rules, strict=False)
        ]
    elif not on_nodes and chance(0.25):
        fields["regions"] = [
            Region("West", 0, 5, 0, DEPTH, slots=int(random.integers(1, 3)), required=chance(0.3)),
            Region("East", 7, WIDTH, 1, DEPTH, slots=2, fixed_cost=int(random.integers(0, 20))),
        ]
    if count > 1 and chance(0.2):
        fields["gaps"] = [Gap("F0", "F1", 3)]
    names = [row.name for row in facilities]
    pairs = [(name, f"P{at}") for name in names for at in random.permutation(5)[:3]]
    pairs += itertools.combinations(names, 2)
    flows = [Flow(*pair[:: random.choice([1, -1])], int(random.integers(1, 9)), 0.5 * chance(0.3)) for pair in pairs]
    if service == "flows":
        fields["flows"] = flows
    else:
        fields["radius"] = float(random.integers(2, 6)) if objective == "coverage" else None
        fields["max_distance"] = float(random.integers(6, 12)) if chance(0.2) else None
        fields["suppliers"] = [Supplier("Gate", *spots[9], 0.5)] * chance(0.25)
        if chance(0.3):
            room = 0.7 * sum(row.weight for row in existing) / (count - 0.6)
            facilities = [replace(row, capacity=round(room) + 1) for row in facilities]
        if objective != "coverage" and chance(0.2):
            fields["flows"] = flows[-2:]
        elif count > 1 and chance(0.3):
            facilities[-1] = replace(facilities[-1], optional=True, fixed_cost=int(random.integers(0, 40)))
    stance = random.choice(list(STANCE_SIDE)) if chance(0.5) or is_vague else "likely"
    scenario = Scenario(existing=existing, facilities=facilities, **fields)
    return Question(scenario, str(stance), 0.25, most_moves=int(random.integers(2)) if chance(0.15) else None)


def any_norm(seed):
    return NORMS[seed % len(NORMS)]


def _options(scenario, at, step):
    """Placements that keep the rules which need no other facility. None stands for not being built."""
    row, home = scenario.facilities[at], home_regions(scenario)[at]
    options = [None] * row.optional + [Placement(row.name, home and home.name, *row.home) for _ in [0] if row.home]
    if row.is_pinned:
        return options
    xy = step * np.argwhere(np.ones((int(WIDTH / step) + 1, int(DEPTH / step) + 1)))
    if scenario.paths and not (scenario.regions or row.width or scenario.paths[0].width):
        xy = network_of(scenario).candidate_places(scenario.points)
    for turned in (False, True)[: 1 + (row.may_turn and row.width != row.depth)]:
        half = np.array(row.size(turned)) / 2
        is_clear = (np.abs(xy[:, None] - scenario.points) - half).max(axis=2) >= scenario.clearance
        for place in xy[on_free_floor(scenario, xy, half) & (is_clear.all(axis=1) | (not half.any()))]:
            regions = [one.name for one in scenario.regions if fits(scenario, row.size(turned), one, place)]
            options += [Placement(row.name, name, *place, turned) for name in (regions if scenario.regions else [None])]
    return options


def best_on_lattice(question, step=1.0):
    """Its cost by the verifier, or infinity. Layouts are ranked by plain sums, and the first that passes is taken."""
    scenario, lean = question.scenario, STANCE_SIDE[question.stance] * (1 - question.alpha)
    arrays, travel, m, n = scenario.arrays, travel_of(scenario), len(scenario.existing), len(scenario.facilities)
    options = [_options(scenario, at, step) for at in range(n)]
    if not all(options):
        return np.inf
    picks = np.indices([len(own) for own in options]).reshape(n, -1)
    xy = [np.array([one.point if one else (0, 0) for one in own]) for own in options]
    shifts = np.sign(lean) * leeway(scenario, question.alpha) if is_outer_bound(scenario) else np.zeros(m)
    built, fees = _fees(question, options, picks)
    fees[~_are_apart(scenario, options, picks, xy, built)] = np.inf
    flows, costs = arrays.flows, [np.zeros(picks.shape[1])]
    for at, other, weight, inward in zip(
        flows.facility, flows.other, flows.weight + lean * flows.spread, flows.inward, strict=True
    ):
        here, there = Places.at(xy[at]), Places.at(scenario.points[other] if other < m else xy[other - m])
        lengths = travel.lengths(there, here).T if inward else travel.lengths(here, there)
        lengths = (
            np.maximum(lengths[picks[at], 0] + shifts[other], 0) if other < m else lengths[picks[at], picks[other - m]]
        )
        costs.append(weight * lengths)
    ways = (
        list(itertools.product(range(-(scenario.objective == "coverage"), n), repeat=m))
        if scenario.service == "nearest"
        else [()]
    )
    weights, ranks = arrays.weights + lean * arrays.weight_spreads, []
    ways = [
        way
        for way in ways
        if (np.bincount(np.array(way, int) + 1, arrays.demands[: len(way)], n + 1)[1:] <= arrays.capacities).all()
    ]
    served = (
        np.array([_service(scenario, xy[at], weights, shifts)[picks[at]] for at in range(n)]) if ways != [()] else None
    )
    for way in ways:
        trips = [
            weights[point] + costs[0] if at < 0 else np.where(built[at], served[at, :, point], np.inf)
            for point, at in enumerate(way)
        ]
        if scenario.objective == "total":
            ranks.append(scenario.rate * sum(costs + trips) + fees)
        else:
            ranks.append(
                np.where(
                    fees < np.inf, (np.max if scenario.objective == "worst" else np.sum)(costs + trips, axis=0), np.inf
                )
            )
    for flat in np.argsort(ranks, axis=None, kind="stable")[:3000]:
        way, layout = divmod(flat, picks.shape[1])
        if ranks[way][layout] == np.inf:
            break
        placements = tuple(filter(None, (own[pick] for own, pick in zip(options, picks[:, layout], strict=True))))
        assignments = {f"P{point}": f"F{at}" for point, at in enumerate(ways[way]) if at >= 0}
        priced = evaluate(scenario, Plan(placements, assignments or None), question.stance, question.alpha)
        if not priced.violations:
            return priced.cost
    return np.inf


def _service(scenario, xy, weights, shifts):
    lengths = travel_of(scenario).lengths(Places.at(xy), Places.at(scenario.points))
    leaned = np.maximum(lengths + shifts, 0)
    if scenario.objective == "coverage":
        return np.where(leaned <= min(scenario.radius, scenario.max_distance or np.inf) + 1e-9, 0, np.inf)
    costs = weights * (leaned + supply_costs(scenario, Places.at(xy))[:, None])
    return np.where(lengths <= (scenario.max_distance or np.inf) + 1e-9, costs, np.inf)


def _stays(row, one):
    return one is not None and not one.turned and (one.x, one.y) == row.home


def _fees(question, options, picks):
    scenario, built, fees, moves = question.scenario, [], 0.0, 0
    for row, own, pick in zip(scenario.facilities, options, picks, strict=True):
        built.append(np.array([one is not None for one in own])[pick])
        moved = built[-1] & ~np.array([_stays(row, one) for one in own])[pick]
        fees, moves = fees + row.fixed_cost * built[-1] + row.moving_cost * moved, moves + (moved & bool(row.home))
    for region in scenario.regions:
        rows = zip(options, picks, strict=True)
        taken = sum(np.array([bool(one and one.region == region.name) for one in own])[pick] for own, pick in rows)
        fees = np.where((region.required <= taken) & (taken <= region.slots), fees + taken * region.fixed_cost, np.inf)
    return built, np.where(
        moves <= (len(options) if question.most_moves is None else question.most_moves), fees, np.inf
    )


def _are_apart(scenario, options, picks, xy, built):
    rows, apart = scenario.facilities, np.ones(picks.shape[1], bool)
    halves = [
        np.array([row.size(bool(one and one.turned)) for one in own]) / 2
        for row, own in zip(rows, options, strict=True)
    ]
    stays = [np.array([_stays(row, one) for one in own]) for row, own in zip(rows, options, strict=True)]
    for j, k in itertools.combinations(range(len(rows)), 2):
        a, b = picks[j], picks[k]
        gaps = (np.abs(xy[j][a] - xy[k][b]) - halves[j][a] - halves[k][b]).max(axis=1)
        is_kept = (gaps >= scenario.clearance) | (not rows[j].width) | (stays[j][a] & stays[k][b])
        is_kept &= gaps >= (scenario.gaps[0].gap if scenario.gaps and k == 1 else -np.inf)
        apart &= is_kept | ~built[j] | ~built[k]
    return apart
