from dataclasses import fields

import pytest

from facloc import Distance, Existing, Facility, Flow, Gap, Path, Placement, Region, ScenarioError, Supplier, Zone
from tests.scenarios import two_bays

NEAREST = {"service": "nearest", "flows": None}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gaps": [Gap("Press", "Lath", 2)]}, 'Keep apart, row 1 (Press to Lath), To: "Lath" is not an existing'),
        ({"gaps": [Gap("Saw", "Lathe", 2)]}, "both exist already; one must be new"),
        ({"gaps": [Gap("Press", "Saw", -1)]}, "row 1 (Press to Saw), Gap: -1 is negative"),
        ({"facilities": [Facility("Press", today_x=3)]}, "row 1 (Press), Today at y: is missing"),
        ({"facilities": [Facility("Press", width=-2)]}, "row 1 (Press), Width: -2 is negative"),
        ({"facilities": [Facility("Press", may_turn="yes")]}, 'May turn: "yes" must be true or false'),
        ({"facilities": [Facility("Press", optional=True)]}, "Optional: an optional facility needs each point"),
        ({"service": "nearest", "facilities": [Facility("Press", optional=True)]}, "with flows must be built"),
        ({"existing": [Existing("Lathe"), Existing("Saw", 1, 1)]}, "row 1 (Lathe), x: is missing"),
        ({"paths": [Path([(1, 1), (1, 1)])]}, "row 1, Points: a path needs at least two different points"),
        ({"paths": [Path([(1, 1), (2, 1)], speed=0)]}, "Speed: must be above 0"),
        ({"travel": "network"}, "but there are none"),
        ({"travel": "tunnels"}, '"tunnels" is not a choice'),
        ({"travel": "around_walls", "coordinates": "geographic"}, "need a floor plan"),
        ({"measure": "time"}, "Minutes need a speed"),
        ({"rate": -1}, "rate: must be above 0, not -1."),
        ({"split_demand": True}, "splitting demand needs each point"),
        ({"suppliers": [Supplier("Plant", 0, 0)]}, "a supplier needs each point"),
        ({"regions": [Region("West", 2, 4, 0, 2, capacity=3)]}, "row 1 (West), Capacity: a capacity needs"),
        (
            {
                **NEAREST,
                "regions": [Region("Site")],
                "distances": [Distance("Saw", "Site", 1)],
                "suppliers": [Supplier("Plant")],
            },
            "needs rows from the supplier Plant",
        ),
        (
            {
                "travel": "network",
                "paths": [Path([(0, 0), (9, 0)])],
                "existing": [Existing("Lathe", 0, 0, x_spread=1), Existing("Saw", 9, 0)],
            },
            "give or take on positions, which Lathe has",
        ),
    ],
)
def test_bad_input_names_its_place_and_cause(changes, message):
    with pytest.raises(ScenarioError) as raised:
        two_bays(**changes)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("row", "released"),
    [
        (Existing, "name x y weight x_spread y_spread weight_spread demand width depth"),
        (Facility, "name allowed_regions capacity width depth x y"),
        (Flow, "source target weight weight_spread"),
        (Distance, "source target distance"),
        (Zone, "name kind polygon"),
        (Placement, "facility region x y"),
        (Region, "name x_min x_max y_min y_max polygon slots fixed_cost x_min_spread x_max_spread y_min_spread"),
    ],
)
def test_released_fields_keep_their_order(row, released):
    assert " ".join(field.name for field in fields(row)).startswith(released)
