"""The ways of very large problems, forced on small ones whose best plan is known."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.towns import centre, coverage, fixed_cost, median, with_capacity
from benchmarks.travel import town
from facloc import Facility, Region, solve
from facloc.solver.sites import columns, tuning
from facloc.solver.solve import solve_reporting
from facloc.travel.network import search

LITTLE_MEMORY = {"MOST_PAIRS": 4_000, "REFINED_PAIRS": 3_000, "BLOCK": 1_000, "COARSE_POINTS": 40, "COARSE_SITES": 30}
LITTLE_MEMORY |= {"TILE": 16, "ALL_POINTS": 0, "CORE_PAIRS": 1_200, "WHOLE_CORE_PAIRS": 0}
SLOW_ROADS = {"SLOW_SEARCHES": 3_000, "WIDE_NETWORK": 0, "MOST_SEARCHING": 0}


def tune(monkeypatch, values):
    for name, value in values.items():
        monkeypatch.setattr(tuning, name, value)


def stations(count=3):
    facilities = tuple(Facility(f"Station {at}") for at in range(count))
    return replace(town(150, 40, 1), regions=(), facilities=facilities)


@pytest.mark.parametrize("whole_core", [0, 7_000])
@pytest.mark.parametrize(
    "pose", [lambda same: same, fixed_cost, centre, lambda it: coverage(it, 25), lambda it: with_capacity(it, 2.5)]
)
def test_more_pairs_than_memory_holds_give_a_good_plan_and_a_true_bound(pose, whole_core, monkeypatch):
    best = solve(scenario := pose(median(300, 80, 4)), time_limit=600)
    tune(monkeypatch, LITTLE_MEMORY | {"WHOLE_CORE_PAIRS": whole_core})
    result = solve(scenario, time_limit=600)
    assert 0 < result.lower_bound <= best.cost * (1 + 1e-9)
    assert result.cost <= 1.05 * best.cost


def test_later_cores_raise_the_bound(monkeypatch):
    tune(monkeypatch, LITTLE_MEMORY)
    bounds, screen = [], columns.screen

    def noted(*arguments):
        bounds.append((found := screen(*arguments)).bound)
        return found

    monkeypatch.setattr(columns, "screen", noted)
    cost = solve(median(300, 400, 6), time_limit=600).cost
    assert cost - max(bounds) < 0.5 * (cost - bounds[0])


@pytest.mark.parametrize("values", [SLOW_ROADS, SLOW_ROADS | LITTLE_MEMORY, {"SLOW_SEARCHES": 0} | LITTLE_MEMORY])
@pytest.mark.parametrize(
    "pose",
    [
        lambda same: same,
        centre,
        lambda it: coverage(it, 0.6),
        lambda it: replace(it, max_distance=1.6),
        lambda it: with_capacity(it, 1.6),
        lambda it: with_capacity(coverage(it, 0.4), 0.9),
    ],
)
def test_a_start_from_straight_lines_and_short_searches_give_a_good_plan_and_a_true_bound(pose, values, monkeypatch):
    best = solve(scenario := pose(stations()), time_limit=600)
    tune(monkeypatch, values)
    result = solve(scenario, time_limit=600)
    assert best.status == "optimal"
    assert (result.lower_bound or 0) <= best.cost * (1 + 1e-9)
    # The worst trip's search ends where memory does, which here is after a handful of points.
    assert result.cost <= (1.5 if scenario.objective == "worst" and "MOST_PAIRS" in values else 1.1) * best.cost


def test_on_slow_roads_a_plan_is_reported_before_most_searches(monkeypatch):
    tune(monkeypatch, SLOW_ROADS)
    sources, dijkstra, at_reports = [], search.dijkstra, []

    def counted(matrix, indices, **options):
        sources.extend(np.atleast_1d(indices))
        return dijkstra(matrix, indices=indices, **options)

    monkeypatch.setattr(search, "dijkstra", counted)
    solve_reporting(replace(stations(), speed=31), 600, "auto", "likely", 0, lambda _: at_reports.append(len(sources)))
    assert at_reports[0] < 10 < len(sources)


def test_too_many_places_on_the_roads_are_thinned_and_nothing_is_claimed_of_the_rest(monkeypatch):
    monkeypatch.setattr(tuning, "ROAD_PLACES", (20, 20))
    result = solve(stations(), time_limit=600)
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert any("were tried: where the points join" in notice for notice in result.notices)
    assert solve(replace(stations(), max_distance=0.01), time_limit=600).status == "no_plan"


def test_listed_sites_are_never_thinned(monkeypatch):
    monkeypatch.setattr(tuning, "ROAD_PLACES", (2, 2))
    sites = tuple(Region(row.name + " site", row.x, row.x, row.y, row.y) for row in stations().existing)
    assert solve(replace(stations(), regions=sites), time_limit=600).status == "optimal"
