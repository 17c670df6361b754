from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Facility, Flow, Norm, Path, Region, Scenario, solve
from facloc.examples import example
from facloc.solver.routed import tuning
from facloc.solver.routed.service import RoutedService
from tests.travel.floors import HALL, PARTITION, block, travelling

SHUT = block("Partition", 9, 10, 0, 10)
ENDS = (Existing("Saw", 3, 1), Existing("Store", 16, 1))
THROUGH = (Flow("Saw", "Press", 1), Flow("Press", "Store", 2))


def test_the_bakery_is_proven():
    assert solve(example("rooms"), time_limit=60).status == "optimal"


def test_a_machine_stands_by_the_door_and_not_by_the_wall():
    existing = (*ENDS, Existing("Dock", 9.5, 9))
    flows = [Flow("Press", row.name, 1) for row in existing]
    result = solve(travelling("around_walls", zones=(HALL, PARTITION), existing=existing, flows=flows))
    assert (result.status, result.cost, result.placements[0].y) == ("optimal", 28, 8)


def test_no_door_names_both_ends():
    result = solve(travelling("around_walls", zones=(HALL, SHUT), existing=ENDS, flows=THROUGH))
    assert result.status == "infeasible"
    assert "no route from Press to Store: the walls between them have no door" in result.message


def test_a_flow_without_weight_needs_a_route_too():
    flows = (Flow("Saw", "Press", 0), Flow("Press", "Store", 2))
    assert solve(travelling("around_walls", zones=(HALL, SHUT), existing=ENDS, flows=flows)).status == "infeasible"


def test_a_store_in_each_room_needs_no_door():
    scenario = travelling("around_walls", zones=(HALL, SHUT), existing=ENDS, service="nearest")
    assert "no door" in solve(scenario).message
    assert solve(replace(scenario, facilities=(Facility("A"), Facility("B")))).cost == 0


def test_a_one_way_aisle_is_named_as_the_cause():
    result = solve(travelling("network", paths=(Path(((20, 3), (0, 3)), one_way=True),), existing=ENDS, flows=THROUGH))
    assert result.status == "infeasible" and "one-way aisle" in result.message


def test_a_machine_keeps_off_the_aisle():
    aisle, press = Path(((0, 3), (20, 3)), width=2), Facility("Press", width=2, depth=2)
    result = solve(
        travelling("network", zones=(HALL,), paths=(aisle,), existing=ENDS, flows=THROUGH, facilities=(press,))
    )
    # Legs of 2 at each end of both trips, and 13 along the aisle for the lighter one.
    assert (result.status, result.cost, result.placements[0].y) == ("optimal", 25, 5)


def test_machines_that_do_not_fit_together_are_refused_in_any_norm():
    facilities = [Facility(name, width=7.5, depth=7.5) for name in "ABC"]
    result = solve(Scenario(zones=(HALL,), travel="around_walls", norm=Norm("euclidean"), facilities=facilities))
    assert result.status == "infeasible" and "No arrangement has room" in result.message


def test_areas_on_a_map_give_a_plan_on_their_roads_and_only_the_bound_of_direct_trips():
    road, area = Path(((10, 50), (10.07, 50), (10.07, 50.03))), Region("Park", 10.02, 10.04, 49.99, 50.01)
    fields = {"coordinates": "geographic", "paths": (road,), "regions": (area,), "service": "nearest"}
    scenario = travelling("network", existing=(Existing("Farm", 10.07, 50.03),), **fields)
    result, direct = solve(scenario), solve(replace(scenario, travel="direct", norm=Norm("euclidean")))
    assert (result.status, result.lower_bound) == ("feasible", pytest.approx(direct.cost, rel=1e-3))
    assert result.placements[0].point == pytest.approx((10.04, 50))
    assert any("only places on its roads" in notice for notice in result.notices)


@pytest.mark.parametrize("seed", range(3))
def test_sweeping_a_network_gives_what_tables_give(seed, monkeypatch):
    random = np.random.default_rng(seed)
    grid = np.indices((7, 7)).T + random.uniform(-0.3, 0.3, (7, 7, 2))
    paths = [Path(line.tolist(), one_way=at % 7 in (2, 3)) for at, line in enumerate([*grid, *grid.swapaxes(0, 1)])]
    existing = [Existing(f"P{at}", *random.uniform(0, 6, 2)) for at in range(9)]
    pairs = [*((f"P{at}", "ABC"[at % 3]) for at in range(9)), "AB", "BA", "BC", "CA"]
    flows = [Flow(*pair, int(random.integers(1, 9))) for pair in pairs]
    scenario = travelling("network", paths=paths, existing=existing, flows=flows, facilities=list(map(Facility, "ABC")))
    by_tables = solve(scenario, time_limit=60)
    monkeypatch.setattr(tuning, "SWEPT_FROM", 40)
    swept = solve(scenario, time_limit=60)
    assert by_tables.status == swept.status == "optimal"
    assert swept.cost == pytest.approx(by_tables.cost)


def test_slow_spots_are_measured_in_growing_samples_and_the_proof_still_comes(monkeypatch):
    scenario = travelling("around_walls", zones=(HALL, PARTITION), existing=ENDS, service="nearest", flows=None)
    best, sizes, choose = solve(scenario, time_limit=600), [], RoutedService._choose

    def noted(self, spots, *others):
        sizes.append(len(spots))
        return choose(self, spots, *others)

    monkeypatch.setattr(tuning, "MEASURED_AT_ONCE", 0)
    monkeypatch.setattr(RoutedService, "_choose", noted)
    result = solve(scenario, time_limit=600)
    assert sizes[:3] == [3, 9, 27]
    assert (result.status, result.cost) == ("optimal", pytest.approx(best.cost))
