import numpy as np
import pytest
import shapely

from facloc import Existing, Facility, Scenario
from facloc.basics.geometry import is_convex
from facloc.plans.floor import on_free_floor
from facloc.regions import usable_parts
from facloc.rows import Zone
from facloc.studies.free_floor import MOST_AREAS, propose_regions

HALL = Zone("Walls", "outline", ((0, 0), (30, 0), (30, 20), (0, 20)))
SLANTED = Zone("Walls", "outline", ((0, 0), (30, 3), (34, 20), (15, 24), (13, 14), (-2, 15)))
PIT = Zone("Pit", "no-go", ((20, 5), (25, 7), (22, 11)))


def test_an_empty_hall_is_one_rectangle_inside_the_clearance():
    (region,) = propose_regions([HALL], [], [], 1)
    assert region.sides.tolist() == [1, 29, 1, 19]


def test_one_machine_in_the_middle_leaves_four_areas():
    assert len(propose_regions([HALL], [Existing("Lathe", 15, 10, width=6, depth=4)], [], 1)) == 4


def test_nothing_is_proposed_where_nothing_fits():
    assert propose_regions([HALL], [], [Facility("Hangar", width=40, depth=5)], 0) == []
    assert propose_regions([HALL], [], [], 11) == []


@pytest.mark.parametrize("seed", range(8))
def test_areas_are_convex_apart_clear_and_cover_much_of_the_floor(seed):
    random, walls = np.random.default_rng(seed), (HALL, SLANTED)[seed % 2]
    places = random.uniform(2, 20, (6, 2))
    machines = [Existing(f"M{at}", x, y, width=3, depth=2) for at, (x, y) in enumerate(places)]
    obstacles = [shapely.box(*(at - (1.5, 1)), *(at - (-1.5, -1))) for at in places]
    floor = shapely.Polygon(walls.polygon)

    regions = propose_regions([walls, PIT], machines, [Facility("Press", width=2, depth=1)], 0.5)

    shapes = [shapely.Polygon(region.corners) for region in regions]
    assert len(shapes) <= MOST_AREAS
    assert shapely.union_all(shapes).area == pytest.approx(sum(shape.area for shape in shapes), rel=1e-4)
    assert shapely.union_all(shapes).area > 0.55 * floor.area
    for region, shape in zip(regions, shapes, strict=True):
        assert is_convex(shape) and floor.covers(shape) and usable_parts(region, 0, 2, 1)
        assert min(shape.distance(one) for one in (*obstacles, shapely.Polygon(PIT.polygon), floor.exterior)) > 0.499


def test_a_wall_is_kept_clear_and_a_facility_may_need_turning():
    wall = Zone("Wall", "wall", ((0, 4), (30, 4), (30, 20), (0, 20)))
    (region,) = propose_regions([HALL, wall], [], [Facility("Line", width=2, depth=25, may_turn=True)], 1)
    assert region.sides.tolist() == [1, 29, 1, 3]


@pytest.mark.parametrize("seed", range(6))
def test_the_clearance_is_kept_at_survey_coordinates(seed):
    random, origin = np.random.default_rng(seed), np.array([512_345.678, 5_412_345.123])
    zones = [Zone(one.name, one.kind, (one.polygon + origin).tolist()) for one in ((HALL, SLANTED)[seed % 2], PIT)]
    places, sizes = origin + random.uniform(2, 20, (6, 2)), random.uniform(1, 4, (6, 2))
    machines = [Existing(f"M{at}", *places[at], width=width, depth=depth) for at, (width, depth) in enumerate(sizes)]
    scenario = Scenario(zones=zones, existing=machines, facilities=[Facility("Press")], clearance=0.7)
    kept_clear = shapely.union_all(
        shapely.box(*(places - sizes / 2 - 0.7 + 1e-7).T, *(places + sizes / 2 + 0.7 - 1e-7).T)
    )

    regions = propose_regions(zones, machines, [], 0.7)

    assert len(regions) > 3
    for region in regions:
        edge = shapely.get_coordinates(shapely.segmentize(shape := shapely.Polygon(region.corners), 0.1))
        assert on_free_floor(scenario, edge, np.zeros(2)).all() and not shape.intersects(kept_clear)
