from dataclasses import replace

import pytest

from facloc import Existing, Facility, Gap, Scenario, Zone, solve
from tests.solver.floor.small_floors import rectangle

HALL = Scenario(
    zones=[Zone("Hall", "outline", rectangle(0, 10, 0, 6))],
    existing=[Existing("Door", 0, 0)],
    facilities=[Facility("Press", width=2, depth=2)],
    unit="m",
)


def cause(method="auto", **changes):
    result = solve(replace(HALL, **changes), method=method, time_limit=100)
    assert result.status == "infeasible"
    return result.message


def squares(count, side):
    return [Facility(name, width=side, depth=side) for name in "ABCDEF"[:count]]


@pytest.mark.parametrize("changes", [{}, {"service": "nearest"}, {"method": "paper"}])
def test_what_fits_nowhere_is_named_with_the_size_that_would(changes):
    assert cause(facilities=[Facility("Press", width=16, depth=4)], clearance=1, **changes) == (
        "Press (16 by 4) fits nowhere on the free floor with a clearance of 1. "
        "The largest of its shape that fits is about 8 by 2."
    )


def test_what_fits_only_if_turned_is_told_so_and_then_fits():
    press = Facility("Press", width=2, depth=8)
    assert cause(facilities=[press]).endswith("It fits only if turned, so let it turn.")
    assert solve(replace(HALL, facilities=[replace(press, may_turn=True)])).placements[0].turned


def test_too_little_floor_is_given_in_square_units():
    assert cause(facilities=squares(4, 4)) == "A, B, C and D need 64 m² of floor, but only 60 m² is free."


def test_enough_floor_of_the_wrong_shape_is_proven_impossible():
    assert cause(facilities=squares(3, 4)) == (
        "No arrangement has room for A (4 by 4), B (4 by 4) and C (4 by 4) together. "
        "Each fits alone, and they need 48 of 60 m² of floor."
    )


def test_a_gap_that_the_hall_cannot_give_is_named():
    assert cause(facilities=squares(2, 2), gaps=[Gap("A", "B", 7)]) == (
        "A and B must keep a gap of 7, but the floor lets them be at most 6 apart."
    )
    assert "with a gap of 9 to Door" in cause(gaps=[Gap("Press", "Door", 9)])


def test_pins_that_break_a_gap_are_named():
    pin = Facility("Press", width=2, depth=2, x=3, y=3)
    assert cause(facilities=[pin], gaps=[Gap("Press", "Door", 5)]) == (
        "Press and Door must keep a gap of 5, but they are 2 apart and neither may move."
    )
