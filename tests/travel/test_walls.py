from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import floyd_warshall

from facloc import Existing, Norm, ScenarioError
from facloc.rows import Zone
from facloc.travel import walls
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.words import measured_how, no_route
from tests.scenarios import NORMS
from tests.travel.floors import HALL, PARTITION, block, every_trip, length, travelling


def floor(*zones, **fields):
    return travelling("around_walls", zones=zones, **fields)


def steps_from(cell, is_open):
    steps, queue = {cell: 0}, deque([cell])
    while queue:
        x, y = here = queue.popleft()
        for there in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
            if there not in steps and is_open(here, there):
                steps[there] = steps[here] + 1
                queue.append(there)
    return steps


@pytest.mark.parametrize("seed", range(12))
def test_rectilinear_trips_match_a_search_from_cell_to_cell(seed):
    """Cells that meet only at a corner are no neighbours, so this also checks gaps of no width."""
    solid = np.random.default_rng(seed).random((9, 7)) < 0.33
    zones = [block(f"W{x}-{y}", x, x + 1, y, y + 1) for x, y in np.argwhere(solid).tolist()]
    travel = travel_of(floor(block("Hall", 0, 9, 0, 7, "outline"), *zones))
    # Steps of half a cell pass through every centre and every corner.
    free = {tuple(cell) for cell in np.argwhere(~solid).tolist()}

    def cells_at(x, y):
        return {(column, row) for column in {(x - 1) // 2, x // 2} for row in {(y - 1) // 2, y // 2}} & free

    def is_pinch(point):
        cells = sorted(cells_at(*point))
        return len(cells) == 2 and cells[0][0] != cells[1][0] and cells[0][1] != cells[1][1]

    def is_open(here, there):
        return bool(cells_at(*here) & cells_at(*there)) and not is_pinch(there)

    centres = [(2 * x + 1, 2 * y + 1) for x, y in sorted(free)]
    searches = [steps_from(start, is_open) for start in centres[::6]]
    expected = [[steps.get(end, np.inf) / 2 for end in centres] for steps in searches]
    places = Places.at(np.array(centres) / 2)
    assert travel.lengths(places[::6], places) == pytest.approx(np.array(expected), abs=1e-4)


@pytest.mark.parametrize("seed", range(15))
def test_any_norm_matches_a_plain_visibility_graph(seed):
    random, norm = np.random.default_rng(seed), NORMS[seed % len(NORMS)]
    scale, origin = [(1, 0), (1000, -20_000), (1, 5e6)][seed % 3]
    shapes = [origin + scale * (random.uniform(0, 20, 2) + random.uniform(-5, 5, (3, 2))) for _ in range(6)]
    hall = origin + scale * np.array([(0, 0), (20, 0), (20, 20), (11, 20), (10, 12), (9, 20), (0, 20)])
    zones = [Zone(f"W{at}", "wall", shape) for at, shape in enumerate(shapes)] + [Zone("H", "outline", hall)] * (
        seed % 2
    )
    travel, points = travel_of(floor(*zones, norm=norm)), origin + scale * random.uniform(-1, 21, (14, 2))

    edge = shapely.Polygon(hall) if seed % 2 else shapely.Polygon(hall).envelope.buffer(30 * scale, join_style="mitre")
    free = edge.difference(shapely.union_all(shapely.polygons(shapes)))
    nodes = np.vstack([points, np.unique(shapely.get_coordinates(free), axis=0)])
    pairs = np.stack(np.broadcast_arrays(nodes[:, None], nodes), axis=2)
    seen = shapely.covers(free.buffer(1e-5), shapely.linestrings(pairs))
    expected = floyd_warshall(np.where(seen, norm(nodes[:, None] - nodes), np.inf))[:5, 5:14]

    starts, ends = every_trip(points[:5], points[5:])
    assert travel.lengths(Places.at(points[:5]), Places.at(points[5:])) == pytest.approx(expected)
    assert travel.lengths(Places.at(points[5:]), Places.at(points[:5])) == pytest.approx(expected.T)
    assert travel.trip_lengths(starts, ends) == pytest.approx(expected.ravel())
    for route, wanted in zip(travel.routes(starts, ends), expected.ravel(), strict=True):
        assert (norm(np.diff(route, axis=0)).sum() if len(route) else np.inf) == pytest.approx(wanted)
        assert not len(route) or free.buffer(1e-4 * scale).covers(shapely.LineString(route))


@pytest.mark.parametrize("travel", ["direct", "around_walls"])
def test_rectilinear_trips_are_drawn_with_right_angles(travel):
    scenario = travelling(travel, zones=(HALL, PARTITION, block("Pillar", 2, 4, 7, 9), block("Rack", 7, 8, 1, 3)))
    starts, ends = every_trip(np.array([(3, 2), (1, 9.5)]), np.array([(16, 1), (8.5, 6.5), (3, 2)]))
    for route, start, end in zip(travel_of(scenario).routes(starts, ends), starts.xy, ends.xy, strict=True):
        assert (route[[0, -1]] == [start, end]).all()
        assert np.abs(np.diff(route, axis=0)).min(axis=1) == pytest.approx(0)


def test_a_trip_runs_along_a_wall_and_crosses_no_go_zones():
    scenario = floor(HALL, PARTITION, block("Pit", 2, 6, 0, 10, "no-go"))
    assert length(scenario, (9, 0), (10, 0)) == 17
    assert length(scenario, (1, 5), (7, 5)) == 6


@pytest.mark.parametrize("gap, expected", [(0, np.inf), (1e-12, np.inf), (1e-3, 23 - 2e-3)])
def test_a_gap_of_no_width_is_no_door(gap, expected):
    assert length(floor(HALL, block("Wall", 9, 10, 0, 10 - gap)), (3, 5), (16, 5)) == pytest.approx(expected)


def test_a_floor_without_zones_is_open():
    assert length(floor(), (0, 0), (3, 4)) == 7
    assert len(travel_of(floor(HALL, PARTITION)).routes(Places.at([]), Places.at([]))) == 0


def test_minutes_follow_from_the_speed():
    scenario = floor(HALL, PARTITION, measure="time", speed=120)
    assert length(scenario, (3, 5), (16, 5)) == 19 / 2
    assert measured_how(scenario).startswith("in minutes at right angles, around walls")


@pytest.mark.parametrize(
    "end, cause",
    [
        ((16, 5), "the walls between them have no door"),
        ((9.5, 5), 'Store stands inside the wall "Wall"'),
        ((30, 5), "Store stands outside the hall"),
    ],
)
def test_no_route_names_both_ends_and_the_cause(end, cause):
    scenario = floor(HALL, block("Wall", 9, 10, 0, 10))
    assert length(scenario, (3, 5), end) == np.inf
    assert no_route(scenario, "Saw", (3, 5), "Store", end) == f"There is no route from Saw to Store: {cause}."


def test_walls_are_prepared_once_for_all_edits_and_threads():
    scenario = floor(HALL, PARTITION)
    edits = [replace(scenario, existing=(Existing("Saw", x, 5),)) for x in range(8)]
    assert travel_of(scenario) is travel_of(edits[0]) is not travel_of(replace(scenario, norm=Norm("euclidean")))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda edit: length(edit, edit.points, (16, 5)), edits)) == [22 - x for x in range(8)]


def test_too_many_corners_are_refused(monkeypatch):
    monkeypatch.setattr(walls, "WALL_CORNERS", 3)
    with pytest.raises(ScenarioError, match="4 corners to go round; the limit is 3"):
        travel_of(floor(block("Pillar", 1, 2, 1, 2.25)))
