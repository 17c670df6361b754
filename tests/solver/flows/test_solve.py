from dataclasses import replace

import numpy as np
import pytest

from benchmarks.workshops import with_spreads, workshop
from facloc import Existing, Facility, Flow, Norm, Region, Scenario, ScenarioError, solve
from facloc.plans.evaluation import evaluate
from facloc.solver.flows import total, tuning, worst
from facloc.solver.problem import build_problem
from facloc.solver.solve import solve_reporting
from tests.solver.flows.cases import IN_USE, NORMS, STANCES, case
from tests.solver.flows.exhaustive import choices, least_cost

SEEDS = [*range(24), *range(IN_USE, IN_USE + 24)]


def assert_proven(example, objective):
    result = solve(replace(example.scenario, objective=objective), stance=example.problem.stance)
    least = min((example.totals if objective == "total" else example.worsts).values())
    assert result.status == "optimal"
    assert result.cost == pytest.approx(least, rel=example.problem.tolerance, abs=1e-6)
    return result


@pytest.mark.parametrize("seed", SEEDS)
def test_the_total_matches_exhaustive_search(seed):
    assert_proven(case(seed), "total")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_worst_trip_matches_exhaustive_search_and_ties_go_to_the_lower_total(seed):
    example = case(seed)
    result, cap = assert_proven(example, "worst"), min(example.worsts.values()) * (1 + 1e-9) + 1e-9
    # On a circle the total moves with the square root of any slack in the cap, so only "no higher" can be asked.
    tied = [cells for cells, value in example.worsts.items() if value <= cap]
    least = min(least_cost(example.problem, cells, cap=cap) for cells in tied)
    found = evaluate(example.scenario, result.plan, example.problem.stance).cost
    assert found <= least * (1 + (1e-5 if example.problem.norm.is_block else 1e-3)) + 1e-6


@pytest.mark.parametrize("seed", SEEDS[18:30])
@pytest.mark.parametrize("objective", ["total", "worst"])
def test_the_mixed_integer_model_alone_matches_exhaustive_search(seed, objective, monkeypatch):
    def by_highs(left, cutting, best):
        assert cutting.search(left, np.inf)

    monkeypatch.setattr("facloc.solver.flows.solve.minimise_total", by_highs)
    monkeypatch.setattr("facloc.solver.flows.solve.minimise_worst", by_highs)
    assert_proven(case(seed), objective)


@pytest.mark.parametrize("seed", SEEDS[30:42])
@pytest.mark.parametrize("objective", ["total", "worst"])
def test_handing_over_to_highs_midway_loses_nothing(seed, objective, monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_NODES", 1)
    monkeypatch.setattr(tuning, "NODES_A_TURN", 1)
    monkeypatch.setattr(total._Search, "has_stalled", True)
    monkeypatch.setattr(worst, "_enumerate", lambda *arguments: False)
    assert_proven(case(seed), objective)


@pytest.mark.parametrize("seed", SEEDS[12:36])
@pytest.mark.parametrize("objective", ["total", "worst"])
def test_the_bound_stays_true_when_nothing_fits_in_memory(seed, objective, monkeypatch):
    monkeypatch.setattr(tuning, "HULL_NONZEROS", 1)
    monkeypatch.setattr(tuning, "MOST_OPTIONS", 1)
    monkeypatch.setattr(tuning, "LEAST_COLUMNS_A_FACILITY", 1)
    monkeypatch.setattr(tuning, "LINK_ENTRIES", 0)
    monkeypatch.setattr(tuning, "TABLES_BUDGET", 1)
    example = case(seed)
    result = solve(replace(example.scenario, objective=objective), stance=example.problem.stance)
    least = min((example.totals if objective == "total" else example.worsts).values())
    assert result.lower_bound - 1e-6 <= least * (1 + 2e-6) and least <= result.cost + 1e-6


def test_too_many_parts_are_refused_with_the_numbers(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_PAIRS", 30)
    with pytest.raises(ScenarioError, match="in 32 ways and the limit is 30"):
        solve(workshop(4, 15, 8))


def test_a_level_that_leaves_no_option_is_the_proof():
    assert_proven(case(400), "worst")


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("objective", ["total", "worst"])
def test_the_stances_are_ordered_and_meet_when_the_spreads_vanish(norm, objective):
    crisp = replace(workshop(3, 8, 5), norm=norm, objective=objective)
    vague = with_spreads(crisp)
    likely, cautious, optimistic = (solve(vague, stance=stance).cost for stance in STANCES)
    assert optimistic < likely < cautious
    for stance in STANCES[1:]:
        assert solve(crisp, stance=stance).cost == solve(vague, stance=stance, alpha=1).cost == likely


@pytest.mark.parametrize(("shift", "length", "weight"), [(5e6, 1, 1), (0, 1e-6, 1e9), (-3e9, 1e6, 1e-9)])
@pytest.mark.parametrize("objective", ["total", "worst"])
def test_units_and_origin_do_not_matter(shift, length, weight, objective):
    usual = replace(workshop(4, 15, 8), objective=objective)
    moved = replace(
        usual,
        existing=[Existing(point.name, shift + length * point.x, shift + length * point.y) for point in usual.existing],
        regions=[Region(region.name, *(shift + length * region.sides).tolist()) for region in usual.regions],
        flows=[replace(flow, weight=weight * flow.weight) for flow in usual.flows],
    )
    result = solve(moved)
    assert result.status == "optimal"
    assert result.cost / length / weight == pytest.approx(solve(usual).cost, rel=1e-6)


def test_an_area_a_million_bounds_away_does_not_spoil_the_proof():
    usual = workshop(4, 15, 8)
    result = solve(replace(usual, regions=[*usual.regions, Region("Typo", 1e8, 1e8 + 5, 0, 5)]))
    assert (result.status, result.cost) == ("optimal", pytest.approx(solve(usual).cost))


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("huge", [1e9, 1e12])
def test_a_forbidding_cost_does_not_blur_the_others(method, huge):
    usual = workshop(3, 8, 6)
    liked = solve(usual).placements[0].region
    dear = replace(usual, regions=[replace(row, fixed_cost=huge * (row.name == liked)) for row in usual.regions])
    without = solve(replace(usual, regions=[row for row in usual.regions if row.name != liked]))
    result = solve(dear, method=method)
    assert (result.status, result.cost) == ("optimal", pytest.approx(without.cost))
    owned = replace(dear, facilities=[replace(row, fixed_cost=huge) for row in usual.facilities])
    result = solve(owned, method=method)
    assert (result.status, result.cost - 3 * huge) == ("optimal", pytest.approx(without.cost))


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("dear", [(1, 1, 1, 1, 1, 1), (0, 0, 1, 1, 3, 3)])
def test_a_huge_cost_that_must_be_paid_leaves_the_trips_at_their_least(method, dear):
    usual = workshop(3, 8, 6)

    def priced(step):
        return replace(
            usual, regions=[replace(row, fixed_cost=step * k) for row, k in zip(usual.regions, dear, strict=True)]
        )

    problem, result = build_problem(priced(1e5)), solve(priced(1e12), method=method)
    paid = sum(sorted(dear)[:3])
    least = min(least_cost(problem, cells) for cells in choices(problem) if sum(dear[at] for at in cells) == paid)
    assert (result.status, result.cost - paid * 1e12) == ("optimal", pytest.approx(least - paid * 1e5, abs=0.01))


@pytest.mark.parametrize("seed", SEEDS[24:42])
def test_a_rate_scales_the_trips_alone_and_own_costs_are_added(seed):
    example, rate = case(seed), 0.25
    scenario = example.scenario
    in_money = replace(
        scenario,
        rate=rate,
        regions=[replace(row, fixed_cost=rate * row.fixed_cost) for row in scenario.regions],
        facilities=[replace(row, fixed_cost=7, moving_cost=rate * row.moving_cost) for row in scenario.facilities],
    )
    result = solve(in_money, stance=example.problem.stance)
    assert result.status == "optimal"
    trips = (result.cost - 7 * len(scenario.facilities)) / rate
    assert trips == pytest.approx(min(example.totals.values()), rel=example.problem.tolerance, abs=1e-6)


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("huge", [1e9, 1e12, 1e15])
def test_a_huge_weight_makes_no_worse_plan_pass_for_proven(method, huge):
    usual = workshop(3, 8, 6)
    roomy = replace(usual, regions=[replace(row, slots=2) for row in usual.regions])
    least = solve(replace(roomy, flows=[*usual.flows, Flow("X1", "X2", 1e4)])).cost
    result = solve(replace(roomy, flows=[*usual.flows, Flow("X1", "X2", huge)]), method=method)
    assert result.lower_bound <= least * (1 + 1e-9)
    assert result.cost == pytest.approx(least) or result.status == "feasible"
    assert result.status == "optimal" or huge > 1e9


def test_more_required_areas_than_facilities_is_impossible():
    usual = workshop(2, 8, 6)
    result = solve(replace(usual, regions=[replace(row, required=True) for row in usual.regions]))
    assert result.status == "infeasible"
    assert "must all be used" in result.message


def test_the_tie_break_leaves_round_coordinates_round():
    result = solve(
        Scenario(
            objective="worst",
            existing=[Existing("West", 0, 0), Existing("East", 10, 0), Existing("Near", 1, 0)],
            regions=[Region("Hall", 0, 10, -3, 3), Region("Yard", 20, 30, 0, 5)],
            facilities=[Facility("Press")],
        )
    )
    assert (result.cost, result.placements[0].x, result.placements[0].y) == (5, 5, 0)


@pytest.mark.parametrize("norm", [Norm(), Norm("euclidean")])
def test_many_points_without_areas_lead_to_their_median(norm):
    half = np.random.default_rng(0).normal(size=(1500, 2))
    points = np.vstack([half, -half]) + np.array([7, 3])
    existing = [Existing(f"P{at}", x, y) for at, (x, y) in enumerate([*points.tolist(), (50, 3), (-5, 3)])]
    result = solve(Scenario(norm=norm, existing=existing, facilities=[Facility("Depot")]))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(2 * norm(half).sum() + 55, rel=1e-6 if norm.is_block else 1e-4)


def test_facilities_without_flows_take_the_cheapest_areas_left():
    result = solve(
        Scenario(
            existing=[Existing("Lathe", 0, 0)],
            regions=[Region(f"Bay {at}", 2 * at + 1, 2 * at + 2, 0, 1, fixed_cost=1 - at / 10) for at in range(8)],
            facilities=[Facility(name) for name in "ABCD"],
            flows=[Flow("A", "Lathe", 3), Flow("A", "B", 1)],
        )
    )
    assert result.status == "optimal"
    assert sorted(placement.region for placement in result.placements) == ["Bay 0", "Bay 1", "Bay 6", "Bay 7"]


@pytest.mark.parametrize("objective", ["total", "worst"])
@pytest.mark.parametrize("stance", STANCES)
def test_there_is_a_plan_however_short_the_time(objective, stance):
    scenario = replace(with_spreads(workshop(10, 100, 30)), objective=objective)
    result = solve(scenario, time_limit=1e-6, stance=stance)
    assert (result.status, len(result.placements)) == ("feasible", 10)


def test_reports_only_improve_and_never_contradict_the_answer(monkeypatch):
    monkeypatch.setattr(tuning, "SECONDS_BETWEEN_REPORTS", 0)
    reports = []
    result = solve_reporting(workshop(10, 100, 30), 60, "auto", "likely", 0, reports.append)
    costs, bounds = [report.cost for report in reports], [report.lower_bound for report in reports]
    assert len(reports) > 1 and reports[0].status == "feasible"
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds)
    assert bounds[-1] <= result.cost <= costs[-1]


def test_tied_plans_come_out_the_same_every_time():
    scenario = workshop(8, 20, 16, listed_flows=False)
    assert solve(scenario, time_limit=60) == solve(scenario, time_limit=600)
