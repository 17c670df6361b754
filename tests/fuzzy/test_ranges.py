from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from facloc import Existing, Facility, Flow, Norm, solve
from facloc.fuzzy.ranges import cost_range, extreme
from facloc.plans.evaluation import evaluate
from facloc.travel.trips import objective_value, trips_of
from tests.scenarios import NORMS, any_plan, plan_of, two_bays, uncertain

KINDS = [("flows", "total"), ("flows", "worst"), ("nearest", "total"), ("nearest", "worst"), ("nearest", "coverage")]
every_kind = pytest.mark.parametrize(("service", "objective"), KINDS)


def priced(scenario, trips, places, weights):
    m = len(scenario.existing)
    distances = scenario.metric.distance(places[m + trips.pairs.facility], places[trips.pairs.other])
    return objective_value(scenario, trips, weights, distances)


@every_kind
@pytest.mark.parametrize("seed", range(6))
def test_sampled_data_stay_inside_and_both_ends_are_attained(seed, service, objective):
    scenario, cut = uncertain(seed, service=service, objective=objective), 0.8
    if seed == 5:
        scenario = replace(scenario, coordinates="geographic", norm=Norm("euclidean"), radius=700)
    trips, random = trips_of(scenario, any_plan(scenario, seed)), np.random.default_rng(seed)
    halves = cut * np.vstack([scenario.arrays.point_spreads, np.zeros((3, 2))])
    low, high = cost_range(scenario, trips, 1 - cut)
    for _ in range(100):
        # Clipping puts many draws on the edges and corners, where the ends usually lie.
        places = trips.places + halves * random.uniform(-2, 2, halves.shape).clip(-1, 1)
        weights = trips.pairs.weight + cut * trips.pairs.spread * random.choice([-1, 1])
        assert low - 1e-7 <= priced(scenario, trips, places, weights) <= high + 1e-7
    for side, end in ((-1, low), (1, high)):
        data = extreme(scenario, trips, 1 - cut, side)
        assert (np.abs(data.places - trips.places) <= halves + 1e-12).all()
        assert (np.abs(data.weights - trips.pairs.weight) <= cut * trips.pairs.spread + 1e-12).all()
        assert priced(scenario, trips, data.places, data.weights) == pytest.approx(end)


@pytest.mark.parametrize("objective", ["total", "worst"])
@pytest.mark.parametrize("seed", range(16))
def test_the_least_cost_matches_one_linear_program_over_all_points(seed, objective):
    scenario = uncertain(seed, norm=NORMS[seed % 4], objective=objective, facilities=4, points=8)
    trips, m = trips_of(scenario, any_plan(scenario, seed)), 8
    pairs, halves = trips.pairs, np.vstack([scenario.arrays.point_spreads, np.zeros((4, 2))])
    costs = len(pairs) if objective == "total" else 1
    rows = []
    for at in range(len(pairs)):
        for slope in scenario.norm.polar * (pairs.weight[at] - pairs.spread[at]):
            places = np.zeros_like(trips.places)
            places[m + pairs.facility[at]], places[pairs.other[at]] = slope, -slope
            rows.append([*places.ravel(), *-np.eye(costs)[at % costs]])
    boxes = [*zip((trips.places - halves).ravel(), (trips.places + halves).ravel(), strict=True)]
    least = linprog([0] * len(boxes) + [1] * costs, rows, np.zeros(len(rows)), bounds=boxes + [(0, None)] * costs)
    assert cost_range(scenario, trips, 0)[0] == pytest.approx(least.fun, rel=1e-8)


@every_kind
@pytest.mark.parametrize("seed", range(5))
def test_ranges_nest_and_close_on_the_likely_cost(seed, service, objective):
    scenario = uncertain(seed, service=service, objective=objective)
    plan = any_plan(scenario, seed)
    ranges = [evaluate(scenario, plan, alpha=alpha).cost_range for alpha in (0, 0.3, 0.7, 1)]
    for (low, high), (inner_low, inner_high) in pairwise(ranges):
        assert low - 1e-7 <= inner_low <= inner_high <= high + 1e-7
    assert ranges[-1] == pytest.approx([evaluate(scenario, plan).cost] * 2)


def test_one_position_serves_all_of_a_points_trips():
    scenario = two_bays(
        existing=[Existing("Lathe", 5, 0, x_spread=2)],
        facilities=[Facility("Press"), Facility("Oven")],
        flows=[Flow("Press", "Lathe", 1), Flow("Oven", "Lathe", 1)],
    )
    assert evaluate(scenario, plan_of(Press=("West", 2, 0), Oven=("East", 8, 0))).cost_range == pytest.approx((6, 6))


@pytest.mark.parametrize("stance", ["likely", "cautious", "optimistic"])
def test_zero_spreads_give_the_crisp_answer(stance):
    result = solve(two_bays(), stance=stance)
    assert (result.cost, result.cost_range) == (14, (14, 14))


@pytest.mark.parametrize("seed", range(5))
def test_optimistic_is_below_likely_is_below_cautious(seed):
    scenario = uncertain(seed, facilities=2, regions=3, points=4)
    low, middle, high = (solve(scenario, stance=stance, alpha=0.2) for stance in ("optimistic", "likely", "cautious"))
    assert low.cost <= middle.cost_range[0] * (1 + 1e-4)
    assert low.cost < middle.cost < high.cost
