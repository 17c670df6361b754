from dataclasses import replace

import pytest

from facloc import Existing, Facility, Flow, ScenarioError
from facloc.editing.counting import with_facility_count
from facloc.editing.draft import Draft
from facloc.editing.edits import carry_names, with_all_spreads, with_cells, without_row
from facloc.editing.flow_matrix import matrix_rows, with_matrix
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
    flows = [Flow("Press", "Lathe", 3, 1), Flow("Lathe", "Press", 2), Flow("Saw", "Press", 1, 0.5)]
    draft = Draft.of(two_bays(flows=flows))
    assert matrix_rows(draft) == (("Lathe", "5"), ("Saw", "1"), ("Press", ""))
    edited = with_matrix(draft, (("Lathe", ""), ("Saw", "4"), ("Press", "")))
    assert edited.rows(FLOWS) == (("Saw", "Press", "4", "0.5"),)
