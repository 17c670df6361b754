import pytest

from facloc import Existing, Facility, Flow, Region
from facloc.plans.evaluation import evaluate
from facloc.result import Plan
from facloc.rows import Zone
from tests.scenarios import plan_of, two_bays

PAIR = (Facility("Press"), Facility("Washer"))


def test_the_total_includes_fixed_costs_and_the_worst_does_not():
    regions, plan = [Region("West", 2, 4, 0, 2, fixed_cost=100)], plan_of(Press=("West", 2, 0))
    assert evaluate(two_bays(regions=regions), plan).cost == 114
    assert evaluate(two_bays(regions=regions, objective="worst"), plan).cost == 8


def test_repeated_pairs_add_up_in_either_direction():
    scenario = two_bays(objective="worst", flows=[Flow("Press", "Lathe", 3), Flow("Lathe", "Press", 2)])
    assert evaluate(scenario, plan_of(Press=("West", 2, 0))).cost == 10


def test_without_flows_every_pair_costs_something():
    plan = plan_of(Press=("West", 2, 0), Washer=("East", 6, 0))
    assert evaluate(two_bays(flows=None, facilities=PAIR), plan).cost == 10 + 10 + 4
    assert evaluate(two_bays(flows=(), facilities=PAIR), plan).cost == 0


@pytest.mark.parametrize(
    ("facility", "place", "violation"),
    [
        (Facility("Press"), (None, 5, 0), "Press stands outside every allowed area."),
        (Facility("Press", ["East"]), ("West", 2, 0), "Press is not allowed in West."),
        (Facility("Press", width=1, depth=1), ("West", 2.4, 1), "Press does not fit whole inside West."),
        (Facility("Press", x=3, y=1), ("West", 2, 0), "Press has moved from the place where it must stay."),
    ],
)
def test_broken_rules_are_named(facility, place, violation):
    assert evaluate(two_bays(facilities=[facility]), plan_of(Press=place)).violations == (violation,)


def test_too_many_in_one_area():
    plan = plan_of(Press=("West", 2, 0), Washer=("West", 3, 0))
    assert evaluate(two_bays(facilities=PAIR), plan).violations == ("West holds 1, but has 2 facilities.",)


def test_a_cautious_plan_must_keep_to_what_is_certain():
    scenario, plan = two_bays(regions=[Region("West", 2, 4, 0, 2, x_min_spread=1)]), plan_of(Press=("West", 2.5, 0))
    assert evaluate(scenario, plan, "cautious", 0).violations
    assert not evaluate(scenario, plan, "cautious", 0.5).violations


def test_a_pin_outside_every_area_is_a_warning():
    priced = evaluate(two_bays(facilities=[Facility("Press", x=5, y=5)]), plan_of(Press=(None, 5, 5)))
    assert (priced.violations, priced.warnings) == ((), ("Press stands outside every allowed area.",))


def test_an_overloaded_facility():
    scenario = two_bays(service="nearest", flows=None, facilities=[Facility("Press", capacity=1.5)])
    plan = Plan(plan_of(Press=("West", 2, 0)).placements, {"Lathe": "Press", "Saw": "Press"})
    assert evaluate(scenario, plan).violations == ("Press serves 2, above its capacity of 1.5.",)


@pytest.mark.parametrize(
    ("x", "violations"),
    [
        (2.9, ("Press overlaps Lathe.",)),
        (3, ()),
        (3.1, ("Press stands on Pit.",)),
    ],
)
def test_overlaps_are_refused_but_touching_is_not(x, violations):
    scenario = two_bays(
        existing=[Existing("Lathe", 0, 0, width=4, depth=4), Existing("Saw", 10, 0)],
        facilities=[Facility("Press", width=2, depth=2)],
        regions=[Region("West", 0, 10, 0, 5)],
        zones=[Zone("Pit", "no-go", [(4, 0), (6, 0), (6, 2), (4, 2)])],
    )
    assert evaluate(scenario, plan_of(Press=("West", x, 1))).violations == violations
