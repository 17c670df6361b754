"""Plans on a map, against great circles worked out separately."""

from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Facility, Flow, Norm, Region, Scenario, solve
from tests.solver.nearest.exhaustive import best_on_grid, great_circle, on_a_map, random_case

TOWN, DATE_LINE, CONTINENT = (5, 50, 0.01), (175, -40, 1), (-120, 10, 4)


def on_earth(places, service="nearest", **rest):
    existing = [Existing(f"P{at}", x, y, weight) for at, (x, y, weight) in enumerate(places)]
    settings = {"norm": Norm("euclidean"), "facilities": [Facility("Hub")], **rest}
    return Scenario(service=service, coordinates="geographic", existing=existing, **settings)


@pytest.mark.parametrize("objective", ["total", "worst", "coverage"])
@pytest.mark.parametrize("where", ["areas", "anywhere"])
@pytest.mark.parametrize(("seed", "board"), [(4, TOWN), (2, DATE_LINE), (3, CONTINENT)])
def test_no_grid_plan_beats_the_plan_or_its_bound(seed, board, where, objective):
    scenario, stance = random_case(seed, where, objective)
    scenario = on_a_map(scenario, *board)
    result, best = solve(scenario, stance=stance, time_limit=600), best_on_grid(scenario, stance)
    if best is None:
        assert result.status == "infeasible"
        return
    assert (result.lower_bound or 0) <= best * (1 + 1e-7) + 1e-7
    assert result.cost <= best * (1 + 1e-4) + 1e-7
    assert result.status == "optimal" or (board is not TOWN and (scenario.flows or scenario.arrays.has_capacities))


@pytest.mark.parametrize("service", ["nearest", "flows"])
@pytest.mark.parametrize("objective", ["total", "worst"])
@pytest.mark.parametrize(
    "places",
    [
        [(-122, 47, 1), (-118, 34, 1), (-74, 41, 1), (-80, 26, 1), (-95, 30, 1)],
        [(0, 70, 1), (120, 60, 1), (-120, 65, 1)],
        [(0, 51, 1), (140, 36, 1), (151, -34, 1), (-74, 41, 1), (-47, -23, 1)],
    ],
    ids=["continent", "pole", "world"],
)
def test_one_facility_is_proven_however_wide_the_area(places, objective, service):
    result = solve(on_earth(places, service, objective=objective))
    globe = np.stack(np.meshgrid(np.arange(-180, 180), np.arange(-90, 91)), axis=-1)
    trips = great_circle(globe[..., None, :], np.array(places)[:, :2])
    best = (trips.sum(axis=-1) if objective == "total" else trips.max(axis=-1)).min()
    assert result.status == "optimal"
    assert result.lower_bound <= best
    assert result.cost <= best * (1 + 1e-4)
    assert any("stretches distances" in notice for notice in result.notices) == (service == "flows")


def test_free_sites_across_a_continent_are_proven():
    places = np.random.default_rng(0).uniform((-120, 25, 1), (-70, 50, 9), (80, 3)).tolist()
    result = solve(on_earth(places, facilities=[Facility(name) for name in "ABCD"]), time_limit=600)
    hubs = np.array([placement.point for placement in result.placements])
    trips = great_circle(hubs[:, None], np.array(places)[:, :2]).min(axis=0)
    assert (result.status, result.cost) == ("optimal", pytest.approx(trips @ np.array(places)[:, 2]))


def test_a_town_needs_no_notice():
    result = solve(on_earth([(8.0, 48.0, 1), (8.1, 48.0, 1), (8.05, 48.1, 1)]))
    assert (result.status, result.notices) == ("optimal", ())


@pytest.mark.parametrize("service", ["nearest", "flows"])
@pytest.mark.parametrize("norm", ["euclidean", "rectilinear"])
def test_an_area_across_the_date_line_is_used_whole(norm, service):
    strait = Region("Strait", 179.5, -179.5, -1, 1)
    result = solve(on_earth([(178, 0, 1), (-179, 0, 2)], service, regions=[strait], norm=Norm(norm)))
    assert (result.placements[0].x, result.placements[0].y) == pytest.approx((-179.5, 0), abs=1e-3)
    assert result.cost == pytest.approx(3.5 * 111.195, rel=1e-4)


def test_miles_only_change_the_unit():
    scenario = on_earth([(8, 48, 1), (9, 48, 1), (8.5, 49, 1)])
    assert solve(replace(scenario, unit="mi")).cost * 1.609344 == pytest.approx(solve(scenario).cost)


def test_a_wide_plan_with_flows_keeps_a_bound_that_allows_for_the_projection():
    flows = [Flow("A", "P0", 3), Flow("A", "P1", 1), Flow("B", "P2", 3), Flow("A", "B", 1)]
    places = [(-120, 35, 1), (-100, 50, 1), (-75, 40, 1)]
    result = solve(on_earth(places, "flows", facilities=[Facility("A"), Facility("B")], flows=flows))
    best = great_circle(np.array(places[0][:2]), np.array(places)[1:, :2]).sum()
    assert result.cost == pytest.approx(best, rel=1e-4)
    assert 0.9 * best < result.lower_bound <= best


def test_flows_between_candidate_points_need_no_existing_point():
    sites = [Region(f"S{x}", x, x, 60, 60) for x in (0, 30, 50)]
    pair = [Facility("A"), Facility("B")]
    result = solve(on_earth([], "flows", regions=sites, facilities=pair))
    assert {placement.region for placement in result.placements} == {"S30", "S50"}
    assert (result.status, result.assignments) == ("optimal", None)
