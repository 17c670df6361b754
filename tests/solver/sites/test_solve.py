"""Every kind of travel and stance, awkward numbers, and problems too large for exhaustive search."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.plain_models import solve_plainly
from benchmarks.towns import coverage, fixed_cost, median, with_capacity
from facloc import Distance, Existing, Facility, Norm, Path, Region, Scenario, Supplier, Zone, solve
from facloc.plans.evaluation import evaluate
from facloc.result import Placement, Plan
from facloc.solver.sites import tuning
from facloc.solver.solve import solve_reporting
from tests.solver.sites.exhaustive import OBJECTIVES, random_case
from tests.solver.sites.streets import depots, site, street

GRID = [Path([(at, 0), (at, 8), (at, 16)], one_way=at == 8) for at in (0, 8, 16)]
GRID += [Path([(0, at), (8, at), (16, at)]) for at in (0, 8, 16)]
TRAVELS = {
    "direct": {},
    "sphere": {"coordinates": "geographic", "norm": Norm("euclidean"), "radius": 700},
    "walls": {"travel": "around_walls", "zones": [Zone("W", "wall", [(7.2, -3), (7.8, -3), (7.8, 12), (7.2, 12)])]},
    "network": {"travel": "network", "paths": GRID, "radius": 11},
}


def least_by_the_verifier(scenario, stance):
    facilities, points = [row.name for row in scenario.facilities], [row.name for row in scenario.existing]
    plans = (
        Plan(
            tuple(Placement(name, row.name, row.x_min, row.y_min) for name, row in zip(facilities, sites, strict=True)),
            dict(zip(points, served_by, strict=True)),
        )
        for sites in itertools.combinations(scenario.regions, len(facilities))
        for served_by in itertools.product(facilities, repeat=len(points))
    )
    return min(found.cost for plan in plans if not (found := evaluate(scenario, plan, stance)).violations)


@pytest.mark.parametrize("stance", ["likely", "cautious", "optimistic"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("travel", TRAVELS)
def test_each_kind_of_travel_under_each_stance(travel, objective, stance):
    scenario = random_case(2, objective, "site cost", points=3)
    spreads = {} if travel == "network" else {"x_spread": 0.1, "y_spread": 0.9}
    existing = [
        replace(row, weight=row.weight + 3, weight_spread=at, **spreads) for at, row in enumerate(scenario.existing)
    ]
    scenario = replace(scenario, existing=existing, facilities=scenario.facilities[:2], **TRAVELS[travel])
    result = solve(scenario, stance=stance)
    assert (result.status, result.cost) == ("optimal", pytest.approx(least_by_the_verifier(scenario, stance)))


def test_a_split_point_has_one_uncertain_position_for_all_its_trips():
    """Served half from each side, the point costs 5 wherever it lies. Served from one side, it may cost 7."""
    scenario = street([1], depots(None, None), regions=[site("A", -5), site("B", 5)], split_demand=True)
    result = solve(replace(scenario, existing=[Existing("P0", 0, 0, x_spread=2)]), stance="cautious")
    assert (result.lower_bound or 0) <= 5 + 1e-6


def test_a_bend_is_a_place_on_a_network_where_a_supplier_joins():
    scenario = street([1], depots(None), regions=[], travel="network", paths=[Path([(0, 0), (4, 0), (20, 0)])])
    result = solve(replace(scenario, suppliers=[Supplier("Plant", 4, 0, 3)]))
    assert (result.placements[0].x, result.cost) == (4, pytest.approx(4))


def test_a_network_holds_more_facilities_than_it_has_junctions():
    result = solve(street([1, 1], depots(*[None] * 5), regions=[], travel="network", paths=[Path([(0, 0), (5, 0)])]))
    assert (result.status, result.cost, len(result.placements)) == ("optimal", 0, 5)


def test_a_table_alone_is_a_whole_problem():
    trips = [("P", "A", 1), ("P", "B", 4), ("Q", "A", 5), ("Q", "B", 1)]
    scenario = Scenario(
        service="nearest",
        existing=[Existing("P"), Existing("Q")],
        regions=[Region("A"), Region("B")],
        facilities=depots(None),
        distances=[Distance(*trip) for trip in trips],
    )
    assert solve(scenario).placements == (Placement("D0", "B", None, None),)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_capacity_that_is_short_by_a_hair_is_short(objective):
    result = solve(street([500.000001, 500, 300, 300], depots(1000, 1000), objective=objective, radius=50))
    assert (result.status, result.unserved) == ("optimal", ())
    assert result.assignments["P0"] != result.assignments["P1"]


def test_a_forbidding_fixed_cost_blurs_no_other():
    scenario = with_capacity(median(30, 8, 3), 1.1)
    forbidding = replace(scenario, regions=[*scenario.regions, site("Dear", 50, fixed_cost=1e12)])
    result = solve(forbidding)
    assert (result.status, result.cost) == ("optimal", pytest.approx(solve(scenario).cost))


def test_a_weightless_point_goes_to_the_nearest_facility_with_room():
    scenario = street([5, 0, 1], depots(5, 5), regions=[site("A", 4), site("C", 10)])
    existing = [replace(row, demand=max(row.weight, 1)) for row in scenario.existing]
    result = solve(replace(scenario, existing=existing))
    assert result.assignments["P1"] == result.assignments["P2"] != result.assignments["P0"]


MIDDLING = {
    "median": lambda seed: median(60, 25, 6, seed),
    "fixed cost": lambda seed: fixed_cost(median(60, 25, 15, seed)),
    "coverage": lambda seed: coverage(median(300, 120, 14, seed), 9),
    "capacities": lambda seed: with_capacity(median(24, 8, 3, seed), 1.2),
    "split": lambda seed: with_capacity(fixed_cost(median(30, 10, 6, seed)), 2.2, split=True),
    "too little capacity": lambda seed: with_capacity(coverage(median(24, 8, 3, seed), 25), 0.6),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", MIDDLING)
def test_the_textbook_model_agrees(kind, seed):
    result, plain = solve(scenario := MIDDLING[kind](seed), time_limit=600), solve_plainly(scenario, 600)
    assert (result.status, result.cost) == ("optimal", pytest.approx(plain.cost, rel=2e-6))


def test_the_same_input_gives_the_same_plan_and_reports_only_improve(monkeypatch):
    monkeypatch.setattr(tuning, "REPORTING_SHARE", np.inf)
    scenario, reports = with_capacity(median(40, 12, 4), 1.2), []
    result = solve_reporting(scenario, 600, "auto", "likely", 0, reports.append)
    assert result == solve(scenario, time_limit=600)
    costs = [round(report.cost, 6) for report in (*reports, result)]
    assert len(costs) > 1
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_plan_comes_back_when_there_is_no_time(objective):
    scenario = replace(median(100, 30, 4), objective=objective, radius=10)
    assert len(solve(scenario, time_limit=1e-9).placements) == 4


def test_an_optional_facility_that_serves_nobody_is_closed():
    old = Facility("Old", x=40, y=0, optional=True, fixed_cost=1)
    assert [one.facility for one in solve(street([1, 1], [old, *depots(None)])).placements] == ["D0"]
