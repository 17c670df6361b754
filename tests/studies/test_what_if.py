from dataclasses import replace

import numpy as np
import pytest

from facloc import Facility, solve
from facloc.picture.heat import heat_bands
from facloc.plans.evaluation import evaluate
from facloc.studies.what_if import cost_surface, moved_plan
from tests.fuzzy.test_ranges import every_kind
from tests.scenarios import any_plan, plan_of, two_bays, uncertain


@every_kind
@pytest.mark.parametrize("seed", range(3))
def test_the_heat_map_agrees_with_pricing_the_moved_plan(seed, service, objective):
    scenario = replace(uncertain(seed, service=service, objective=objective), regions=())
    plan = any_plan(scenario, seed)
    surface = cost_surface(scenario, plan, "X1", np.zeros(2), np.array([20.0, 15.0]))
    for row, column in ((0, 9), (40, 70), (100, 3)):
        moved = moved_plan(scenario, plan, {"X1": (surface.xs[column], surface.ys[row])})
        assert surface.costs[row, column] == pytest.approx(evaluate(scenario, moved, alpha=1).cost)


def test_the_first_band_holds_the_places_that_are_no_dearer():
    scenario = two_bays(regions=())
    surface = cost_surface(scenario, plan_of(Press=(None, 2, 0)), "Press", np.full(2, -5.0), np.full(2, 10.0))
    (ring,) = heat_bands(surface, 14)[0].rings
    assert (ring.min(axis=0), ring.max(axis=0)) == (pytest.approx([-1, -1], abs=0.1), pytest.approx([2, 1], abs=0.1))


def test_the_bands_leave_no_place_blank_where_the_facility_may_stand():
    scenario = two_bays(regions=())
    surface = cost_surface(scenario, plan_of(Press=(None, 2, 0)), "Press", np.full(2, -50.0), np.full(2, 50.0))
    bands = heat_bands(surface, 14)
    assert np.abs(np.vstack(bands[-1].rings)).max() == pytest.approx(50)


def test_a_moved_facility_takes_the_area_it_lands_in():
    scenario = two_bays()
    landed = [moved_plan(scenario, solve(scenario).plan, {"Press": (x, 1)}).placements[0].region for x in (7, 5)]
    assert landed == ["East", None]


def test_points_are_assigned_within_the_capacities_after_a_move():
    facilities = [Facility("A", capacity=1), Facility("B", capacity=1)]
    scenario = two_bays(service="nearest", flows=None, facilities=facilities)
    moved = moved_plan(scenario, solve(scenario).plan, {"A": (3, 0), "B": (50, 0)})
    assert moved.assignments == {"Lathe": "A", "Saw": "B"}
