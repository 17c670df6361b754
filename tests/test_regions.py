import numpy as np
import pytest
import shapely

from facloc import Region
from facloc.basics.geometry import is_convex
from facloc.regions import holds, usable_from_alpha, usable_parts

L_SHAPE = ((0, 0), (6, 0), (6, 2), (2, 2), (2, 6), (0, 6))


def area(parts):
    return sum(shapely.Polygon(part).area for part in parts)


@pytest.mark.parametrize("winding", [1, -1])
def test_polygon_edges_move_at_right_angles(winding):
    # The inscribed circle has radius 1, so moving the edges by 0.5 scales the triangle by 1.5 or 0.5.
    triangle = Region("T", polygon=((0, 0), (4, 0), (0, 3))[::winding], spread=0.5)
    assert [area(usable_parts(triangle, grow)) for grow in (-1, 0, 1)] == pytest.approx([1.5, 6, 13.5])


def test_each_side_of_a_rectangle_has_its_own_spread():
    (part,) = usable_parts(Region("R", 0, 4, 0, 2, x_min_spread=1, y_max_spread=0.5), -1)
    assert (part.min(axis=0).tolist(), part.max(axis=0).tolist()) == ([1, 0], [4, 1.5])


def test_a_facility_that_fits_exactly_keeps_one_place():
    (part,) = usable_parts(Region("R", 0.1, 0.4, 0, 2), 0, 0.3, 2)
    assert part == pytest.approx(np.full_like(part, (0.25, 1)))
    assert usable_parts(Region("R", 0.1, 0.4, 0, 2), 0, 0.31, 2) == ()


def test_a_concave_polygon_is_split_into_few_convex_parts():
    parts = usable_parts(Region("L", polygon=L_SHAPE))
    assert len(parts) == 2
    assert area(parts) == pytest.approx(20)
    assert all(is_convex(shapely.Polygon(part)) for part in parts)


def test_the_seams_of_a_concave_polygon_do_not_shrink():
    assert area(usable_parts(Region("L", polygon=L_SHAPE, spread=0.5), -1)) == pytest.approx(9)


@pytest.mark.parametrize("seed", range(8))
def test_a_facility_is_held_exactly_where_its_footprint_is_inside(seed):
    random = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, 3 + seed, endpoint=False)
    corners = random.uniform(3, 8, (len(turns), 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
    region, size = Region("Star", polygon=corners), random.uniform(0.5, 2, 2)
    points = random.uniform(-4, 4, (60, 2))
    inside = [shapely.Polygon(corners).covers(shapely.box(*(at - size / 2), *(at + size / 2))) for at in points]
    assert any(inside)
    assert [holds(region, at, 0, *size) for at in points] == inside


def test_the_level_from_which_a_vanished_region_is_usable():
    assert usable_from_alpha(Region("R", 0, 1, 0, 9, x_min_spread=1, x_max_spread=1)) == 0.5
