import subprocess
import sys
from dataclasses import FrozenInstanceError

import pytest

import facloc
from facloc import Distance, Existing, Facility, Flow, Region, ScenarioError
from tests.scenarios import two_bays

SAW = Existing("Saw", 10, 0)
SITES = {"service": "nearest", "flows": None, "regions": [Region("A", 1, 1, 1, 1)]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"existing": [Existing("Lathe", float("nan"), 0), SAW]}, "Existing, row 1 (Lathe), x: is NaN"),
        ({"existing": [Existing("Lathe", 0, float("inf")), SAW]}, "Existing, row 1 (Lathe), y: is infinite"),
        ({"existing": [Existing("Lathe", "4", 0), SAW]}, 'x: "4" is not a number'),
        ({"existing": [Existing("Lathe", 0, 0, x_spread=-1), SAW]}, "x ±: -1 is negative"),
        ({"facilities": [Facility("Saw")]}, 'row 1 (Saw), Name: "Saw" is already used in Existing, row 2'),
        ({"facilities": []}, "New facilities: add at least one"),
        ({"facilities": [Facility("Press", ["Wets"])]}, '"Wets" is not an allowed area. Did you mean "West"?'),
        ({"facilities": [Facility("Press", x=1)]}, "Stays at y: is missing"),
        ({"facilities": [Facility("Press", capacity=3)]}, "a capacity needs each point to be served by one"),
        ({"regions": [Region("A", 4, 2, 0, 1)]}, "Allowed areas, row 1 (A), x from: the bounds are reversed"),
        ({"regions": [Region("A", 0, 2, 0, 1, slots=1.5)]}, "Holds: 1.5 is not a whole number"),
        ({"regions": [Region("A", polygon=[(0, 0), (2, 2), (2, 0), (0, 2)])]}, "crosses itself"),
        ({"regions": [Region("A", polygon=[(0, 0), (1, 1), (2, 2)])]}, "enclose no area"),
        ({"flows": [Flow("Press", "Lath", 1)]}, 'Flows, row 1 (Press to Lath), To: "Lath" is not an existing'),
        ({"flows": [Flow("Press", "Saw", 2, 3)]}, "the spread 3 is above the weight 2"),
        ({"objective": "coverage", "radius": 3}, "coverage needs each point to be served by one"),
        ({**SITES, "objective": "coverage"}, "Coverage needs a radius"),
        ({"service": "nearest", "distances": [Distance("Saw", "West", 1)]}, "one exact point, unlike West and East"),
        ({**SITES, "distances": [Distance("Saw", "A", 1)] * 2}, "already has a distance in row 1"),
        ({"coordinates": "geographic", "existing": [Existing("Lathe", 37, -122), SAW]}, "look swapped"),
    ],
)
def test_bad_input_names_its_place_and_cause(changes, message):
    with pytest.raises(ScenarioError) as raised:
        two_bays(**changes)
    assert message in str(raised.value)


def test_all_mistakes_are_reported_together():
    with pytest.raises(ScenarioError) as raised:
        two_bays(existing=[Existing("Lathe", None, 0, -1), SAW], flows=[Flow("Press", "Saw", None)])
    assert [(fault.table, fault.column) for fault in raised.value.faults] == [
        ("Existing", "x"),
        ("Existing", "Weight"),
        ("Flows", "Trips"),
    ]


def test_a_scenario_cannot_change_after_it_was_checked():
    allowed = ["West"]
    scenario = two_bays(facilities=[Facility("Press", allowed)])
    allowed.append("Nowhere")
    assert scenario.facilities == (Facility("Press", ("West",)),)
    with pytest.raises(FrozenInstanceError):
        scenario.objective = "worst"


def test_the_fingerprint_ignores_the_name_and_nothing_that_matters():
    moved = [two_bays(existing=[Existing("Lathe", x, 0), SAW]).fingerprint for x in (-1, -2)]
    assert two_bays(name="Other").fingerprint == two_bays().fingerprint
    assert len({*moved, two_bays().fingerprint}) == 3


def test_the_released_names_stay_public():
    released = "Distance Existing Facility Flow Norm Placement Region Result Scenario ScenarioError load save solve"
    assert set(released.split()) <= set(facloc.__all__) <= set(dir(facloc))


def test_the_core_imports_neither_streamlit_nor_pandas():
    check = "import facloc.cli, sys; sys.exit('streamlit' in sys.modules or 'pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
