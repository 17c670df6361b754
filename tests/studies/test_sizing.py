import itertools
from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Facility, Flow, Norm, Region, Scenario, ScenarioError
from facloc.editing.counting import with_count
from facloc.studies.sizing import fewest_covering, sweep

STREET = Scenario(
    service="nearest",
    radius=1,
    existing=[Existing("A", 0, 0, 3), Existing("B", 2, 0, 1), Existing("C", 10, 0, 4), Existing("D", 20, 0, 0)],
    facilities=[Facility("Depot 1")],
)
MIXED = replace(
    STREET,
    facilities=[Facility("Depot 1"), Facility("Depot 2", capacity=7), Facility("Depot 3", x=0, y=0)],
    flows=[Flow("Depot 1", "Depot 3", 1), Flow("A", "Depot 2", 2)],
)


def test_trimming_keeps_pins_and_drops_the_flows_of_those_removed():
    smaller = with_count(MIXED, 2)
    assert [facility.name for facility in smaller.facilities] == ["Depot 1", "Depot 3"]
    assert smaller.flows == (Flow("Depot 1", "Depot 3", 1),)


def test_added_facilities_copy_the_last_free_one_under_fresh_names():
    larger = with_count(MIXED, 5)
    assert larger.facilities[3:] == (Facility("Depot 4", capacity=7), Facility("Depot 5", capacity=7))
    assert larger.flows[2:] == (Flow("A", "Depot 4", 2), Flow("A", "Depot 5", 2))


def test_a_free_facility_can_join_pinned_ones():
    pinned = replace(STREET, facilities=[Facility("Old", x=0, y=0), Facility("Older", x=9, y=0)])
    assert with_count(pinned, 3).facilities[2] == Facility("Facility 1")
    with pytest.raises(ScenarioError, match="between 2 and 500"):
        with_count(pinned, 1)
    assert [step.count for step in sweep(pinned, [1, 2], 10)] == [2]


def test_a_sweep_gives_cost_coverage_and_trips():
    two, three = sweep(STREET, [2, 3], 10)
    figures = two.result.cost, two.trips.within_reach, two.trips.mean, two.trips.longest
    assert figures == pytest.approx((2, 7 / 8, 2 / 8, 10), abs=1e-5)
    assert (three.result.cost, three.trips.within_reach) == pytest.approx((0, 1), abs=1e-5)


def test_a_step_without_a_plan_has_no_figures():
    (step,) = sweep(replace(STREET, facilities=[Facility("Depot", capacity=5)]), [1], 10)
    assert (step.result.status, step.split, step.trips) == ("infeasible", {}, None)


def test_the_fewest_reach_weightless_points_too():
    fewest = fewest_covering(STREET, 30)
    assert (fewest.count, fewest.proven) == (3, True)


def test_capacities_can_raise_the_fewest():
    scenario = replace(STREET, radius=100, facilities=[Facility("Depot", capacity=4)])
    fewest = fewest_covering(scenario, 30)
    assert (fewest.count, fewest.proven) == (2, True)


def test_points_that_no_site_reaches_are_named():
    fewest = fewest_covering(replace(STREET, regions=[Region("Yard", 0, 9, 0, 1, slots=3)]), 30)
    assert (fewest.count, fewest.proven) == (None, True)
    assert fewest.message.endswith("within 1 of D.")


def test_reach_to_an_area_is_measured_in_the_scenarios_norm():
    slope = Region("Slope", polygon=((4, 0), (4, 4), (0, 8)))
    scenario = replace(STREET, existing=[Existing("A", 1, 1)], regions=[slope], radius=3.2, norm=Norm("rectilinear"))
    assert fewest_covering(scenario, 30).count == 1


def test_too_few_slots_are_explained():
    fewest = fewest_covering(replace(STREET, regions=[Region("Yard", 0, 20, 0, 1, slots=2)]), 30)
    assert (fewest.count, fewest.proven) == (None, True)
    assert fewest.message.startswith("Even 2 facilities")


@pytest.mark.parametrize("seed", range(5))
def test_the_fewest_matches_trying_every_set_of_sites(seed):
    places = np.random.default_rng(seed).integers(0, 12, (11, 2))
    near = np.abs(places[:, None] - places).sum(axis=2) <= 4
    best = next(k for k in range(1, 12) for s in itertools.combinations(range(11), k) if near[:, s].any(axis=1).all())
    scenario = replace(
        STREET,
        radius=4,
        existing=[Existing(f"P{at}", x, y) for at, (x, y) in enumerate(places.tolist())],
        regions=[Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(places.tolist())],
    )
    fewest = fewest_covering(scenario, 30)
    assert (fewest.count, fewest.proven) == (best, True)


@pytest.mark.parametrize(("change", "cause"), [({"radius": None}, "radius"), ({"service": "flows"}, "nearest")])
def test_the_question_needs_a_radius_and_nearest_service(change, cause):
    with pytest.raises(ScenarioError, match=cause):
        fewest_covering(replace(STREET, **change), 30)
