from dataclasses import replace

import pytest

from facloc import Existing, Facility, Flow, ScenarioError
from facloc.editing.counting import with_facility_count
from facloc.editing.draft import Draft
from facloc.editing.edits import carry_names, with_all_spreads, with_cells, with_map_unit, with_pin, without_row
from facloc.editing.flow_matrix import matrix_rows, with_matrix
from facloc.editing.moving import with_movable
from facloc.examples import EXAMPLES, example
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS, REGIONS
from tests.scenarios import two_bays

DRAFT = Draft.of(two_bays(facilities=[Facility("Press", ["West", "East"])]))


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_scenario_survives_being_text(name):
    assert Draft.of(example(name)).to_scenario() == example(name)


def test_faults_use_the_editors_row_numbers_and_blank_rows_are_skipped():
    draft = DRAFT.with_records(EXISTING, [{}, *DRAFT.records(EXISTING), {"name": "Mill", "x": "ten"}])
    assert str(draft.checked).splitlines() == [
        'Existing, row 4 (Mill), x: "ten" is not a number.',
        "Existing, row 4 (Mill), y: is missing.",
    ]


def test_a_value_may_carry_its_own_give_or_take():
    draft = with_cells(DRAFT, EXISTING, 0, {"x": "12 ± 0,5", "y": "3+-1"})
    assert draft.to_scenario().existing[0] == Existing("Lathe", 12, 3, x_spread=0.5, y_spread=1)
    with pytest.raises(ScenarioError, match="both here and in the column"):
        with_cells(draft, EXISTING, 0, {"x_spread": "2"}).to_scenario()


def test_cells_of_another_kind_of_problem_wait_in_the_draft():
    draft = with_cells(DRAFT, FACILITIES, 0, {"capacity": "7"})
    assert draft.to_scenario().facilities[0].capacity is None
    assert replace(draft, service="nearest").to_scenario().facilities[0].capacity == 7


def test_deleting_an_item_deletes_its_flows():
    assert without_row(DRAFT, EXISTING, 0).to_scenario().flows == (Flow("Press", "Saw", 1),)


def test_renaming_an_area_reaches_the_facilities_even_with_a_comma():
    draft = carry_names(with_cells(DRAFT, REGIONS, 0, {"name": "West, rear"}), REGIONS, {"West": "West, rear"})
    assert draft.to_scenario().facilities[0].allowed_regions == ("West, rear", "East")


def test_set_all_changes_only_the_kinds_that_are_given():
    scenario = with_all_spreads(with_all_spreads(DRAFT, 0.5, 0.2, None), None, 0, 0.1).to_scenario()
    assert scenario.arrays.point_spreads.tolist() == [[0.5, 0.5]] * 2
    assert [flow.weight_spread for flow in scenario.flows] == [0.3, 0.1]
    assert not any(region.is_uncertain for region in scenario.regions)


def test_the_count_copies_free_facilities_and_never_removes_a_pinned_one():
    draft = Draft.of(two_bays(flows=None, facilities=[Facility("Depot 1", width=1), Facility("Old", x=1, y=1)]))
    assert with_facility_count(draft, 3).to_scenario().facilities[2] == Facility("Depot 2", width=1)
    assert with_facility_count(with_facility_count(draft, 4), 0, keep_one=True) == draft


def test_the_matrix_adds_up_repeats_and_changes_only_what_was_edited():
    flows = [
        Flow("Press", "Lathe", 3, 1),
        Flow("Lathe", "Press", 2),
        Flow("Lathe", "Press", 4),
        Flow("Saw", "Press", 1, 0.5),
    ]
    draft = Draft.of(two_bays(flows=flows))
    assert matrix_rows(draft) == (("Press", "", "3", ""), ("Lathe", "6", "", ""), ("Saw", "1", "", ""))
    edited = with_matrix(draft, (("Press", "-", "3", "0"), ("Lathe", "", "", "7"), ("Saw", "4", "", "")))
    assert edited.rows(FLOWS) == (("Press", "Lathe", "3", "1"), ("Saw", "Press", "4", "0.5"), ("Lathe", "Saw", "7", ""))
    assert edited.to_scenario().flows[2] == Flow("Lathe", "Saw", 7)


def test_a_machine_that_may_move_keeps_its_place_and_traffic_and_can_be_held_again():
    draft = Draft.of(two_bays(existing=[Existing("Lathe", 0, 0), Existing("Saw", 10, 0, width=2, depth=1)]))
    freed = with_movable(draft, ["Saw"])
    assert freed.to_scenario().facilities[1] == Facility("Saw", width=2, depth=1, today_x=10, today_y=0)
    assert freed.flows == draft.flows
    assert with_movable(freed, []) == draft


def test_unlisted_traffic_is_the_same_after_a_machine_may_move():
    draft = Draft.of(two_bays(existing=[Existing("Lathe", 0, 0, 3), Existing("Saw", 10, 0)], flows=None))
    assert with_movable(draft, ["Lathe"]).to_scenario().flows == two_bays().flows


def test_a_facility_that_is_pinned_turned_keeps_that_footprint():
    draft = Draft.of(two_bays(facilities=[Facility("Press", width=2, depth=1, may_turn=True)]))
    assert with_pin(draft, "Press", (3, 1), turned=True).to_scenario().facilities[0].size() == (1, 2)


def test_miles_keep_the_meaning_of_lengths_speeds_and_rates():
    draft = Draft(coordinates="geographic", unit="mi", radius=10, speed=50, rate=2, currency="$")
    metric = with_map_unit(draft, "km")
    assert (metric.radius, metric.speed, metric.rate) == pytest.approx((16.09344, 80.4672, 2 / 1.609344), rel=1e-5)
    assert with_map_unit(replace(draft, measure="time"), "km").radius == 10
