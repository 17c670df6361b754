"""Pricing and verifying plans by hand-worked arithmetic, without any solver."""

from dataclasses import replace

import pytest

from facloc import Distance, Existing, Facility, Flow, Gap, Path, Placement, Region, Result, Scenario, Supplier, Zone
from facloc.basics.words import rounded
from facloc.plans.assignment import with_nearest
from facloc.plans.breakdown import by_distance, by_facility, cost_split, left_out
from facloc.plans.evaluation import evaluate
from facloc.plans.phrases import cost_words, place_phrase
from facloc.plans.summary import decisions, headline, verdict
from facloc.result import Plan
from tests.scenarios import plan_of, two_bays

HALL = Scenario(
    unit="m",
    clearance=1,
    zones=[
        Zone("Hall", "outline", [(0, 0), (20, 0), (20, 10), (0, 10)]),
        Zone("Wall", "wall", [(15, 0), (16, 0), (16, 4), (15, 4)]),
    ],
    existing=[Existing("Saw", 2, 5, width=2, depth=2), Existing("Store", 19, 9)],
    facilities=[Facility("Press", width=4, depth=2, may_turn=True, today_x=3, today_y=5, moving_cost=7)],
    flows=[Flow("Saw", "Press", 2), Flow("Saw", "Store", 100)],
)
DEPOTS = Scenario(
    service="nearest",
    rate=2,
    currency="€",
    existing=[Existing("A", 0, 0, 10), Existing("B", 10, 0, 4)],
    regions=[Region("West", 1, 1, 0, 0, fixed_cost=5, capacity=8), Region("East", 9, 9, 0, 0)],
    facilities=[
        Facility("One"),
        Facility("Two", optional=True, fixed_cost=3),
        Facility("Old", x=5, y=5, optional=True),
    ],
    suppliers=[Supplier("Near", 1, 2), Supplier("Far", 9, 10, 0.1)],
    split_demand=True,
)
SPLIT = replace(
    plan_of(One=("West", 1, 0), Two=("East", 9, 0)),
    assignments={"A": "One", "B": "Two"},
    shares={"A": {"One": 0.8, "Two": 0.2}},
)


@pytest.mark.parametrize(
    ("place", "changes", "violation"),
    [
        ((6, 5), {}, None),
        ((5, 5, True), {}, None),
        ((5.9, 5), {}, "Press is within 1 of Saw."),
        ((4, 5), {}, "Press overlaps Saw."),
        ((8, 8.5), {}, "Press is too near the hall's edge."),
        ((8, 9.5), {}, "Press reaches outside the hall."),
        ((12.5, 3), {}, "Press is too near Wall."),
        ((6, 5), {"gaps": [Gap("Saw", "Press", 3)]}, "Saw and Press are 1 apart, and must keep 3."),
        ((8, 5), {"paths": [Path([(8, 0), (8, 10)], width=2)]}, "Press stands on an aisle."),
        ((6, 5, True), {"facilities": [Facility("Press", width=4, depth=2)]}, "Press is turned, but may not be."),
    ],
)
def test_the_floors_rules(place, changes, violation):
    assert evaluate(replace(HALL, **changes), plan_of(Press=(None, *place))).violations == (
        (violation,) if violation else ()
    )


def test_what_stays_is_exempt_but_named_and_pays_nothing_for_moving():
    stays, moves = (evaluate(HALL, plan_of(Press=(None, x, 5))) for x in (3, 6))
    assert (stays.cost, stays.violations, stays.warnings) == (2, (), ("Press overlaps Saw.",))
    assert moves.cost == 8 + 7


def test_a_listed_gap_binds_what_stays():
    assert evaluate(replace(HALL, gaps=[Gap("Saw", "Press", 1)]), plan_of(Press=(None, 3, 5))).violations


def test_minutes_and_detours_scale_a_trip():
    assert evaluate(two_bays(measure="time", speed=30, detour=1.5), plan_of(Press=("West", 2, 0))).cost == 14 * 3


def test_the_total_is_outbound_inbound_and_fixed():
    split = {"Outbound": 2 * (8 * 1 + 2 * 9 + 4 * 1), "Inbound": 2 * (8 * 1.8 + 6 * 1), "Fixed": 8}
    priced = evaluate(DEPOTS, SPLIT)
    assert cost_split(DEPOTS, SPLIT) == pytest.approx(split)
    assert (priced.cost, priced.violations) == (pytest.approx(sum(split.values())), ())
    assert by_facility(DEPOTS, SPLIT)["Load"].tolist() == pytest.approx([8, 6])
    assert sum(share for _, share in by_distance(DEPOTS, SPLIT)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("changes", "plan", "violation"),
    [
        ({}, replace(SPLIT, shares=None), "West serves 10, above its capacity of 8."),
        ({}, replace(SPLIT, shares={"A": {"One": 0.5, "Two": 0.2}}), "A point is not served whole."),
        ({"split_demand": False}, SPLIT, "A point is not served whole."),
        ({"max_distance": 8}, SPLIT, "The trip to A is longer than the 8 allowed."),
        ({}, replace(SPLIT, assignments={"A": "One"}), "Nothing serves B."),
        ({}, Plan(SPLIT.placements[1:], {"A": "Two", "B": "Two"}), "One has no place."),
        (
            {"regions": [*DEPOTS.regions, Region("Hub", 5, 5, 0, 0, required=True)]},
            SPLIT,
            "No facility stands in Hub, which must be used.",
        ),
    ],
)
def test_the_depots_rules(changes, plan, violation):
    assert evaluate(replace(DEPOTS, **changes), plan).violations == (violation,)


def test_coverage_says_why_each_point_is_left_out():
    scenario = Scenario(
        service="nearest",
        objective="coverage",
        radius=5,
        existing=[Existing(name, weight=weight) for name, weight in zip("ABCD", (1, 2, 4, 8), strict=True)],
        regions=[Region("Site")],
        facilities=[Facility("Station", capacity=1)],
        distances=[Distance("A", "Site", 1), Distance("B", "Site", 2), Distance("C", "Site", 9)],
    )
    plan = replace(with_nearest(scenario, [Placement("Station", "Site", None, None)]), unserved=("B", "C", "D"))
    assert (evaluate(scenario, plan).cost, evaluate(scenario, plan).violations) == (14, ())
    assert left_out(scenario, plan) == {"B": "In reach, but no room", "C": "Out of reach", "D": "No route"}


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (61_267_367.78, "61.3 million"),
        (999_999, "1 million"),
        (48_249, "48,200"),
        (1385.2, "1,385"),
        (12.54, "12.5"),
        (0, "0"),
    ],
)
def test_numbers_read_as_people_say_them(value, words):
    assert rounded(value) == words


def test_a_cost_carries_its_unit():
    assert (
        cost_words(replace(DEPOTS, rate=1, currency="", unit="km", weight_unit="tonnes"), 6.13e7)
        == "61.3 million tonne-km"
    )
    assert (cost_words(DEPOTS, 48_249), cost_words(HALL, 1385)) == ("€48,200", "1,385 m")


def test_the_answer_leads_with_the_saving_and_lists_the_changes_first():
    result = Result(
        status="feasible", message="", cost=75, lower_bound=74.5, today_cost=100, placements=SPLIT.placements
    )
    assert headline(DEPOTS, result) == "Saves €25 (25%) against today. Total cost €75."
    assert verdict(DEPOTS, result).startswith("As good as the best, in practice")
    assert decisions(DEPOTS, SPLIT) == ["Put One at West.", "Open Two at East.", "Close Old."]
    assert decisions(HALL, plan_of(Press=(None, 5, 5, True))) == ["Move Press from (3, 5) to (5, 5), turned."]


def test_a_free_site_on_a_map_is_named_by_its_nearest_town():
    scenario = two_bays(coordinates="geographic", regions=())
    assert place_phrase(scenario, Placement("Press", None, 133.88, -23.5)).startswith(
        "about 22 km north of Alice Springs"
    )


def test_a_free_site_is_named_by_the_users_own_place_if_that_is_much_nearer_and_no_serial_number():
    def phrase(name, latitude):
        scenario = two_bays(coordinates="geographic", regions=(), flows=None, existing=[Existing(name, 133.88, -23.5)])
        return place_phrase(scenario, Placement("Press", None, 133.88, latitude)).partition(" (")[0]

    assert phrase("Bond Springs", -23.5) == "at Bond Springs"
    assert phrase("Bond Springs", -23.53) == "about 3 km south of Bond Springs"
    assert phrase("Bond Springs", -23.7) == "in Alice Springs"
    assert phrase("P17", -23.5) == "about 22 km north of Alice Springs"


def test_a_split_point_is_covered_only_if_all_its_shares_are():
    assert evaluate(replace(DEPOTS, objective="coverage", radius=2), SPLIT).cost == 10
