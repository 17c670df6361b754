import numpy as np
import pytest

from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.recent import Recent
from facloc.travel.words import measured_how
from tests.scenarios import NORMS
from tests.travel.floors import PARTITION, every_trip, travelling


@pytest.mark.parametrize("coordinates", ["plane", "geographic"])
@pytest.mark.parametrize("norm", NORMS)
def test_the_matrix_the_trips_and_the_routes_agree(norm, coordinates):
    scenario = travelling("direct", norm=norm, coordinates=coordinates, detour=1.5, measure="time", speed=30)
    travel, points = travel_of(scenario), np.random.default_rng(0).uniform(-60, 60, (6, 2))
    lengths = travel.lengths(Places.at(points), Places.at(points)).ravel()
    assert lengths == pytest.approx(travel.trip_lengths(*every_trip(points, points)))
    drawn = [
        scenario.metric.distance(route[:-1], route[1:]).sum() for route in travel.routes(*every_trip(points, points))
    ]
    assert lengths == pytest.approx(3 * np.array(drawn))


def test_the_words_admit_that_walls_are_ignored():
    scenario = travelling("direct", zones=(PARTITION,), detour=1.3)
    assert measured_how(scenario) == "at right angles, ignoring walls, times 1.3 for detours"


def test_the_cache_keeps_what_was_used_last_within_its_bytes():
    cache = Recent(5, 10, len)
    for key in ("aaaa", "bbbb", "aaaa", "cccc"):
        cache.get(key, key.upper)
    assert [value for _, value in cache.items()] == ["CCCC", "AAAA"]
