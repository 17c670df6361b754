from dataclasses import replace

import pytest

from facloc import Facility
from facloc.editing.draft import Draft
from facloc.editing.features import FEATURES, features_on, hidden_parts
from facloc.examples import EXAMPLES, example
from facloc.scenario.columns import TABLES
from tests.scenarios import two_bays

MACHINES = Draft.of(two_bays(regions=()))


def test_a_plain_study_has_no_feature_on():
    assert features_on(MACHINES, ()) == set()
    assert {("facilities", "may_turn"), ("gaps", ""), ("regions", "")} <= hidden_parts(MACHINES, ())
    assert ("gaps", "") not in hidden_parts(MACHINES, {"apart"})


def test_a_feature_of_another_kind_of_problem_cannot_be_on():
    assert features_on(MACHINES, {"suppliers"}) == set()
    assert features_on(replace(MACHINES, service="nearest"), {"suppliers"}) == {"suppliers", "flows"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_nothing_that_holds_data_is_out_of_sight(name):
    draft = Draft.of(example(name))
    for key, field in hidden_parts(draft, ()):
        assert not any(draft.cells(TABLES[key], field) if field else draft.rows(TABLES[key]))


def test_asking_to_turn_lets_every_facility_turn_until_it_is_switched_off():
    turning = FEATURES["turn"].added_to(MACHINES)
    assert turning.to_scenario().facilities == (Facility("Press", may_turn=True),)
    assert FEATURES["turn"].removed_from(turning) == MACHINES
