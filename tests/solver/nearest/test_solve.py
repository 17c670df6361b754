"""What a planner sees: sensible plans, and causes with names and numbers."""

import math
from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Facility, Flow, Norm, Region, Scenario, ScenarioError, Supplier, solve
from facloc.solver.nearest import tuning
from facloc.solver.solve import solve_reporting
from facloc.travel.trips import likely_total, trips_of


def street(*points, **rest):
    """Points (x, weight, demand) along a line."""
    existing = [Existing(f"P{at}", x, 0, weight, demand=demand) for at, (x, weight, demand) in enumerate(points)]
    return Scenario(service="nearest", existing=existing, **rest)


def site(name, x, **rest):
    return Region(name, x, x, 0, 0, **rest)


def depots(*capacities):
    return [Facility(f"D{at}", capacity=capacity) for at, capacity in enumerate(capacities)]


def town(points, facilities, **rest):
    random = np.random.default_rng(points)
    places, weights = random.normal(size=(points, 2)).tolist(), random.integers(1, 9, points).tolist()
    existing = [Existing(f"P{at}", *places[at], weights[at]) for at in range(points)]
    return Scenario(service="nearest", norm=Norm("euclidean"), existing=existing, facilities=facilities, **rest)


def test_a_centre_of_gravity_is_proven():
    corners = [Existing(f"P{at}", math.cos(at * math.tau / 3), math.sin(at * math.tau / 3)) for at in range(3)]
    result = solve(Scenario(service="nearest", norm=Norm("euclidean"), existing=corners, facilities=depots(None)))
    assert (result.status, result.cost) == ("optimal", pytest.approx(3, rel=1e-4))
    assert set(result.assignments.values()) == {"D0"}


def test_a_weightless_point_goes_to_the_nearest_facility_with_room():
    pins = [Facility("West", capacity=1, x=0, y=0), Facility("Middle", x=10, y=0), Facility("East", x=20, y=0)]
    result = solve(street((0, 5, 1), (1, 0, 1), (19, 0, 1), facilities=pins))
    assert result.assignments == {"P0": "West", "P1": "Middle", "P2": "East"}


def test_a_station_that_exists_stays_outside_every_area():
    stations = [Facility("Old", x=0, y=0), Facility("New")]
    result = solve(street((1, 1, 1), (9, 1, 1), regions=[site("A", 2), site("B", 8)], facilities=stations))
    assert [(placement.region, placement.x) for placement in result.placements] == [(None, 0), ("B", 8)]
    assert (result.status, result.cost) == ("optimal", 2)


@pytest.mark.parametrize("objective", ["worst", "coverage"])
def test_ties_anywhere_go_to_the_lower_total(objective):
    points = (0, 1, 1), (10, 1, 1), (100, 1, 1), (101, 1, 1), (101, 1, 1), (104, 1, 1)
    scenario = street(*points, facilities=depots(None, None), objective=objective, radius=5)
    result = solve(scenario)
    assert result.status == "optimal"
    assert likely_total(scenario, trips_of(scenario, result.plan)) == pytest.approx(14)


def test_a_flow_between_facilities_pulls_them_together():
    scenario = street((0, 2, 1), (10, 3, 1), facilities=depots(None, None), flows=[Flow("D0", "D1", 4)])
    result = solve(scenario)
    assert (result.status, result.cost) == ("optimal", pytest.approx(20))


def test_too_little_capacity_is_given_in_numbers():
    result = solve(street((0, 1, 7), (5, 1, 6), facilities=depots(8, 3)))
    assert result.status == "infeasible"
    assert all(part in result.message for part in ("need 13", "only 11", "D0: 8", "D1: 3", "2 too little"))


def test_a_point_too_large_for_any_facility_is_named():
    result = solve(street((0, 1, 9), (5, 1, 1), facilities=depots(8, 8)))
    assert result.status == "infeasible"
    assert "P0 (9)" in result.message


def test_demands_that_cannot_be_packed_are_named():
    result = solve(street((0, 1, 4), (5, 1, 4), (9, 1, 4), facilities=depots(6, 6)))
    assert result.status == "infeasible"
    assert all(part in result.message for part in ("can serve 12", "P0 (4)"))


def test_a_capacity_that_is_short_by_a_hair_loses_no_plan():
    points = (0, 1, 500.000001), (1, 1, 500), (10, 1, 300), (11, 1, 300)
    result = solve(street(*points, facilities=depots(1000, 1000)))
    assert (result.status, result.cost) == ("optimal", pytest.approx(20))
    assert result.assignments["P0"] != result.assignments["P1"]


def test_a_forbidding_fixed_cost_does_not_blur_the_rest():
    areas = [Region("Dear", 0, 1, 0, 1, fixed_cost=1e12), Region("West", 2, 3, 0, 1), Region("East", 7, 8, 0, 1)]
    result = solve(street((0, 1, 1), (9, 2, 1), regions=[*areas, Region("Far", 20, 21, 0, 1)], facilities=depots(9, 9)))
    assert (result.status, result.cost) == ("optimal", pytest.approx(4))


def test_split_demand_fills_the_near_facility_first():
    areas = [Region("Near", 1, 2, 0, 1, capacity=6), Region("Far", 5, 6, 0, 1)]
    result = solve(street((0, 10, 10), regions=areas, facilities=depots(None, None), split_demand=True))
    assert (result.status, result.cost) == ("optimal", pytest.approx(6 * 1 + 4 * 5))
    assert sorted(result.shares["P0"].values()) == pytest.approx([0.4, 0.6])


def test_a_cautious_bound_allows_for_a_split_that_hedges():
    """Halfway between two facilities, a point that is shared costs 5 wherever in its box it lies."""
    areas = [Region("West", -6, -5, 0, 0), Region("East", 5, 6, 0, 0)]
    vague = Existing("P", 0, 0, 1, x_spread=2)
    scenario = Scenario(service="nearest", existing=[vague], regions=areas, facilities=depots(None, None))
    assert solve(scenario, stance="cautious").lower_bound == pytest.approx(7, rel=1e-5)
    assert solve(replace(scenario, split_demand=True), stance="cautious").lower_bound <= 5


def test_coverage_with_too_little_capacity_lists_who_is_left_out():
    scenario = street((0, 5, 3), (1, 4, 3), (2, 1, 3), facilities=depots(6), objective="coverage", radius=9)
    result = solve(scenario)
    assert (result.status, result.cost, list(result.unserved)) == ("optimal", 1, ["P2"])


def test_a_trip_limit_that_is_too_short_names_one_that_works():
    points, plant = ((0, 1, 1), (10, 5, 1), (30, 1, 1), (32, 1, 1)), Supplier("Plant", 100, 0, 2)
    scenario = street(*points, facilities=depots(None, None), suppliers=[plant], max_distance=7, detour=1.5)
    result = solve(scenario)
    assert result.status == "infeasible"
    assert all(part in result.message for part in ("longer than 7", "2 facilities", "works is 7.5"))
    assert solve(replace(scenario, max_distance=7.5)).status == "optimal"


def test_a_point_that_no_area_is_near_enough_to_is_named():
    scenario = street((0, 1, 1), (9, 1, 1), regions=[Region("A", 0, 3, 0, 1)], facilities=depots(None), max_distance=5)
    assert all(part in solve(scenario).message for part in ("farther than that from P1", "works is 6"))


def test_more_required_areas_than_facilities_are_named():
    areas = [Region(name, x, x + 1, 0, 1, required=True) for name, x in (("A", 0), ("B", 5))]
    result = solve(street((0, 1, 1), regions=areas, facilities=depots(None)))
    assert result.status == "infeasible"
    assert all(part in result.message for part in ("A and B", "1 facility"))


def test_tight_capacities_get_a_bound_that_counts_them():
    areas = [Region(f"R{x}", x, x + 0.5, -1, 1) for x in (-0.2, 2, 4)]
    free = town(90, depots(None, None, None), regions=areas)
    share = free.arrays.demands.sum() / 3
    result = solve(replace(free, facilities=depots(*[1.02 * share] * 3)), time_limit=600)
    assert result.lower_bound > max(0.98 * result.cost, 1.2 * solve(free).cost)


@pytest.mark.parametrize("stance", ["likely", "cautious", "optimistic"])
def test_a_bound_from_merged_points_holds_for_the_real_ones(monkeypatch, stance):
    scenario = town(150, depots(None, None))
    scenario = replace(scenario, existing=[replace(row, x_spread=0.1, y_spread=0.05) for row in scenario.existing])
    best = solve(scenario, stance=stance, time_limit=600)
    monkeypatch.setattr(tuning, "AGGREGATED_FROM", 100)
    monkeypatch.setattr(tuning, "AGGREGATED_POINTS", 80)
    monkeypatch.setattr(tuning, "SECOND_SEARCH", 0)
    result = solve(scenario, stance=stance, time_limit=600)
    assert (best.status, result.status) == ("optimal", "feasible")
    assert 0.7 * best.cost < result.lower_bound <= best.lower_bound


def test_the_papers_method_is_refused():
    with pytest.raises(ScenarioError, match=r"paper.*nearest"):
        solve(street((0, 1, 1), facilities=depots(None)), method="paper")


def test_the_same_input_gives_the_same_plan_and_reports_only_improve():
    scenario, reports = town(25, depots(None, None, None)), []
    result = solve_reporting(scenario, 60, "auto", "likely", 0, reports.append)
    assert result == solve(scenario, time_limit=60)
    costs = [report.cost for report in (*reports, result)]
    assert len(costs) > 1
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("objective", ["total", "worst", "coverage"])
def test_a_plan_comes_back_when_there_is_no_time(objective):
    result = solve(town(200, depots(300, 300, 300, 300), objective=objective, radius=1), time_limit=1e-6)
    assert (result.status, len(result.assignments)) == ("feasible", 200)


def test_many_points_are_searched_on_a_sample_without_missing_a_village(monkeypatch):
    monkeypatch.setattr(tuning, "SAMPLE_POINTS", 80)
    monkeypatch.setattr("facloc.solver.nearest.solve.prove", lambda best: None)
    centres = [(0, 0), (100, 0), (0, 100), (300, 300)]
    scenario = town(1200, depots(None, None, None, None))
    moved = [
        replace(row, x=row.x + centres[at % 4][0], y=row.y + centres[at % 4][1])
        for at, row in enumerate(scenario.existing)
    ]
    result = solve(replace(scenario, existing=moved), time_limit=60)
    found = sorted((round(placement.x), round(placement.y)) for placement in result.placements)
    assert found == sorted(centres)


@pytest.mark.parametrize("count", [2, 3, 5])
def test_a_capital_among_villages_does_not_spoil_the_proof(count):
    places = np.random.default_rng(count).uniform((6, 47), (14, 54), (9, 2)).tolist()
    towns = [Existing(f"T{at}", x, y, 100 * at or 150_000) for at, (x, y) in enumerate(places)]
    facilities = [Facility(f"D{at}") for at in range(count)]
    scenario = Scenario(
        service="nearest", coordinates="geographic", norm=Norm("euclidean"), existing=towns, facilities=facilities
    )
    result = solve(scenario, time_limit=600)
    assert result.status == "optimal"
    assert any(one.point == pytest.approx(places[0], abs=1e-4) for one in result.placements)
