from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Flow
from facloc.fuzzy.leeway import is_outer_bound, leeway
from facloc.fuzzy.ranges import cost_range
from facloc.rows import Path
from facloc.travel.kinds import walls_of
from facloc.travel.trips import likely_total, trips_of
from tests.scenarios import NORMS, plan_of
from tests.travel.floors import HALL, PARTITION, travelling

PLAN = plan_of(Press=(None, 16, 2))


@pytest.mark.parametrize("travel, trip", [("around_walls", 22), ("network", 30)])
def test_a_give_or_take_on_weights_works_with_any_travel(travel, trip):
    aisle = Path(((3, 6), (3, 9), (19, 9), (19, 2), (16, 2)))
    scenario = travelling(travel, zones=(HALL, PARTITION), paths=(aisle,), flows=(Flow("Press", "Saw", 10, 2),))
    assert cost_range(scenario, trips_of(scenario, PLAN), 0.5) == (9 * trip, 11 * trip)
    assert not is_outer_bound(scenario)


def test_in_the_open_the_leeway_is_the_way_to_a_corner_of_the_box():
    scenario = travelling("around_walls", zones=(HALL, PARTITION), existing=(Existing("Saw", 3, 5, 1, 2, 1),))
    assert is_outer_bound(scenario)
    assert leeway(scenario, 0.5) == [1.5]
    assert cost_range(scenario, trips_of(scenario, PLAN), 0) == (19, 25)


@pytest.mark.parametrize("seed", range(10))
def test_the_range_holds_every_open_position_even_beyond_a_wall(seed):
    random = np.random.default_rng(seed)
    centre, spreads = random.uniform((6, 1), (8.9, 6)), random.uniform(3, 5, 2) * (1, seed % 3 > 0)
    saw = Existing("Saw", *centre.tolist(), 1, *spreads.tolist())
    scenario = travelling("around_walls", zones=(HALL, PARTITION), existing=(saw,), norm=NORMS[seed % len(NORMS)])
    low, high = cost_range(scenario, trips_of(scenario, PLAN), 0)
    spots = centre + spreads * random.uniform(-1, 1, (25, 2))
    for x, y in spots[walls_of(scenario).barriers.is_open(spots)].tolist():
        moved = replace(scenario, existing=(Existing("Saw", x, y),))
        assert low <= likely_total(moved, trips_of(moved, PLAN)) <= high < np.inf
