"""Any mix of features must reach a solver that honours them all. The verifier judges, on plans drawn at random."""

from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Facility, Flow, Gap, Path, Placement, Region, Scenario, Supplier, Zone, solve
from facloc.files.report import report_html
from facloc.files.results import result_csv, result_geojson
from facloc.plans.assignment import with_nearest
from facloc.plans.evaluation import evaluate
from facloc.plans.rules import home_regions
from facloc.result import Plan
from tests.scenarios import NORMS


def box(west, east, south, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def mixed_case(seed):
    random = np.random.default_rng(seed)

    def sometimes(chance=0.25):
        return bool(random.random() < chance)

    def whole(low, high):
        return int(random.integers(low, high + 1))

    def pick(*choices):
        return choices[whole(0, len(choices) - 1)]

    def place():
        return pick(whole(1, 5), whole(8, 11)), whole(1, 7)

    nearest, on_map = sometimes(0.6), sometimes(0.15)
    travel = pick("direct", "direct", "network", "direct" if on_map else "around_walls")
    objective = pick("total", "total", "worst", "coverage" if nearest else "total")
    sized, vague = not on_map and sometimes(0.4), travel != "network" and sometimes(0.2)
    length = 111 if on_map else 1
    existing = [
        Existing(f"P{at}", *place(), whole(1, 5), 0.4 * (vague and at < 2), weight_spread=0.5 * sometimes())
        for at in range(4)
    ]
    regions = []
    for at in range(pick(0, 3)):
        (x, y), span = place(), 2 if sized or sometimes(0.4) else 0
        extras = {"fixed_cost": whole(0, 9) * sometimes(), "required": sometimes(0.1), "slots": whole(1, 2)}
        capacity = whole(5, 12) if nearest and sometimes() else None
        regions.append(
            Region(f"R{at}", x - span / 2, x + span / 2, y - span / 2, y + span / 2, capacity=capacity, **extras)
        )
    has_flows = not nearest or (objective != "coverage" and sometimes(0.15))
    facilities = []
    for at in range(whole(1, 3)):
        row = Facility(
            f"F{at}",
            width=whole(1, 2) * sized,
            depth=1 * sized,
            may_turn=sometimes(),
            fixed_cost=whole(1, 9) * sometimes(),
        )
        x, y = place()
        row = pick(row, row, row, replace(row, x=x, y=y), replace(row, today_x=x, today_y=y, moving_cost=whole(0, 12)))
        if nearest:
            row = replace(row, capacity=whole(4, 14) if sometimes() else None, optional=not has_flows and sometimes())
        facilities.append(row)
    names = [row.name for row in existing + facilities]
    pairs = [(row.name, other) for at, row in enumerate(facilities) for other in names[: 4 + at] if sometimes(0.5)]
    zones = [Zone("Hall", "outline", box(0, 12, 0, 8))] if sometimes(0.6) else []
    zones += [Zone("Wall", "wall", box(6, 7, 0, 5))] if travel == "around_walls" or sometimes(0.1) else []
    paths = [
        Path([(1, 6), (4, 6), (11, 6)]),
        Path([(4, 6), (4, 1), (1, 1), (1, 6)], one_way=sometimes(0.5)),
        Path([(11, 6), (9, 1)]),
    ]
    scenario = Scenario(
        service="nearest" if nearest else "flows",
        objective=objective,
        radius=whole(2, 5) * length,
        coordinates="geographic" if on_map else "plane",
        norm=pick(NORMS[0], NORMS[-1], pick(*NORMS)),
        travel=travel,
        existing=existing,
        regions=regions,
        facilities=facilities,
        flows=[Flow(*pair[:: pick(1, -1)], whole(1, 5)) for pair in pairs] if has_flows else None,
        zones=[] if on_map else zones,
        paths=paths if travel == "network" else [],
        clearance=0.5 * sometimes(),
        gaps=[Gap("F0", pick(*names[:4], *names[5:]), whole(1, 3))] if not on_map and sometimes(0.2) else [],
        suppliers=[Supplier("S", *place(), 0.5)] if nearest and sometimes() else [],
        split_demand=nearest and sometimes(),
        max_distance=whole(4, 12) * length if nearest and sometimes() else None,
        rate=pick(1, 1, 2.5),
        detour=pick(1, 1, 1.3) if travel == "direct" else 1,
        **({"measure": "time", "speed": 45} if sometimes(0.15) else {}),
    )
    return scenario, pick("likely", "likely", "cautious", "optimistic")


def drawn_plans(scenario, count, around):
    """Half are wholly random. The others keep most of the solver's plan, so that they come close to it."""
    random, homes = np.random.default_rng(0), home_regions(scenario)
    found = {one.facility: one for one in around}
    nodes = [point for path in scenario.paths for point in path.points]

    def anywhere(row, home):
        if row.is_pinned or (row.home and random.random() < 0.3):
            return Placement(row.name, home and home.name, *row.home)
        turned = row.may_turn and bool(random.integers(2))
        if not scenario.regions:
            at = nodes[random.integers(len(nodes))] if nodes and not row.width else random.integers(0, (25, 17)) / 2
            return Placement(row.name, None, *map(float, at), turned)
        region = scenario.regions[random.integers(len(scenario.regions))]
        low, high = region.sides[::2], region.sides[1::2]
        return Placement(row.name, region.name, *(low + (high - low) * random.integers(0, 5, 2) / 4).tolist(), turned)

    for attempt in range(count):
        placements = [
            found[row.name] if attempt % 2 and row.name in found and random.random() < 0.6 else anywhere(row, home)
            for row, home in zip(scenario.facilities, homes, strict=True)
            if not row.optional or random.random() < 0.6
        ]
        if placements:
            yield with_nearest(scenario, placements) if scenario.service == "nearest" else Plan(tuple(placements))


def check(seed, draws=40, seconds=1.0):
    scenario, stance = mixed_case(seed)
    result = solve(scenario, time_limit=seconds, stance=stance)
    assert "recheck" not in result.message
    for plan in drawn_plans(scenario, draws, result.placements):
        if not (priced := evaluate(scenario, plan, stance)).violations and np.isfinite(priced.cost):
            assert result.status != "infeasible", (result.message, plan)
            assert (result.lower_bound or 0) <= priced.cost * (1 + 1e-6) + 1e-7, (result, plan)
    if result.plan:
        priced = evaluate(scenario, result.plan, stance)
        assert (priced.cost, priced.violations) == (pytest.approx(result.cost), ())
        assert "<svg" in report_html(scenario, result, None)
        assert b"NaN" not in result_geojson(scenario, result)
        assert b"nan" not in result_csv(scenario, result)
    return result


@pytest.mark.parametrize("seed", range(60))
def test_no_valid_plan_beats_the_bound_and_every_answer_can_be_shown(seed):
    check(seed)
