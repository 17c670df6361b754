import numpy as np
import pytest

from facloc import Existing, Facility, Norm, Region, Scenario, solve
from facloc.basics.sphere import EARTH_RADIUS, Sphere
from facloc.regions import continuous
from facloc.scenario.geography import Graticule, middle, swap_notice

GLOBE = Sphere(EARTH_RADIUS["km"])
BAVARIA = [Existing(f"Town {at}", 11 + at / 5, 48 + at % 3 / 4) for at in range(8)]


def on_earth(existing, regions=()):
    return Scenario(
        service="nearest", coordinates="geographic", existing=existing, regions=regions, facilities=[Facility("Hub")]
    )


@pytest.mark.parametrize(
    ("start", "end", "degrees"),
    [((0, 0), (0, 90), 90), ((179, 0), (-179, 0), 2), ((10, 80), (-170, 80), 20), ((20, 30), (-160, -30), 180)],
)
def test_great_circles_take_the_short_way(start, end, degrees):
    assert GLOBE.distance(np.array(start), np.array(end)) == pytest.approx(np.radians(degrees) * GLOBE.radius)


@pytest.mark.parametrize("metric", [GLOBE, Graticule(Norm("chebyshev"), (70.0, 111.0))])
def test_gradients_are_the_slopes_of_the_distances(metric):
    starts, ends = np.random.default_rng(0).uniform((-180, -80), (180, 80), (2, 50, 2))
    slopes = [metric.distance(starts, ends + step) - metric.distance(starts, ends - step) for step in 1e-5 * np.eye(2)]
    assert metric.gradient(starts, ends) == pytest.approx(np.column_stack(slopes) / 2e-5, abs=1e-4)


def test_the_middle_of_data_across_the_date_line_is_on_it():
    longitude, latitude = middle(on_earth([Existing("West", 178, -10), Existing("East", -178, -20)]))
    assert (abs(longitude), latitude) == pytest.approx((180, -15))


def test_an_area_across_the_date_line_becomes_continuous():
    assert continuous(Region("Strait", 179, -179, 0, 1)).x_max == 181


def test_one_swapped_point_is_named_in_the_result():
    (notice,) = solve(on_earth([*BAVARIA, Existing("Munich", 48.1, 11.6)])).notices
    assert "may be swapped: Munich would" in notice


def test_swapped_areas_are_named():
    areas = [Region("North", 48.4, 48.6, 11, 11.5), Region("South", 47.9, 48, 12, 12.5)]
    assert "North and South" in swap_notice(on_earth(BAVARIA, areas))


def test_a_place_that_is_merely_far_away_is_not_suspected():
    assert swap_notice(on_earth([*BAVARIA, Existing("Lisbon", -9.1, 38.7), Existing("Tokyo", 139.7, 35.7)])) is None
