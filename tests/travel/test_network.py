import heapq
import pickle
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from facloc import Existing, Facility
from facloc.rows import Path
from facloc.travel.aisles import unconnected_paths
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.network import memory, search
from facloc.travel.words import measured_how, no_route, travel_notices
from tests.travel.floors import HALL, PARTITION, block, every_trip, length, travelling

LOOP = Path(((0, 0), (10, 0), (10, 6), (0, 6), (0, 0)), one_way=True)


def network(*paths, **fields):
    return travelling("network", paths=paths, **fields)


def random_paths(random, plain):
    """Walks on a lattice in steps of 4, which cross, double back and repeat points."""
    for _ in range(7):
        moves = np.array([(4, 0), (-4, 0), (0, 4), (0, -4), (8, 0), (0, -8), (0, 0)])[[0, *random.integers(7, size=3)]]
        points = 4 * random.integers(4, size=2) + np.cumsum([(0, 0), *moves], axis=0)
        extras = {} if plain else {"speed": random.choice([None, 20]), "length": random.choice([None, 0, 35])}
        yield Path(points, one_way=bool(random.random() < 0.4), **extras)


def unit_steps(paths, speed):
    """The network as a graph of steps one unit long, in minutes. Only a path's own points are shared."""
    arcs, spots = defaultdict(list), []
    for row, path in enumerate(paths):
        drawn = np.abs(np.diff(path.points, axis=0)).sum()
        cost = (1 if path.length is None else path.length / drawn) * 60 / (path.speed or speed)
        for at, (tail, head) in enumerate(pairwise(path.points)):
            steps = abs(head[0] - tail[0]) + abs(head[1] - tail[1])
            nodes = [tail, *((row, at, step) for step in range(1, steps)), head][: steps + 1]
            spots += zip(nodes, np.linspace(tail, head, steps + 1), strict=True)
            for one, other in pairwise(nodes):
                arcs[one].append((cost, other))
                arcs[other] += [] if path.one_way else [(cost, one)]
    return arcs, spots


def plain_search(paths, speed, starts, ends):
    arcs, spots = unit_steps(paths, speed)

    def joins(place):
        away = [np.hypot(*(xy - place)) for _, xy in spots]
        return [(leg * 60 / speed, node) for leg, (node, _) in zip(away, spots, strict=True) if leg == min(away)]

    arrivals = [joins(end) for end in ends]
    for start in starts:
        queue, done = [(cost, str(node), node) for cost, node in joins(start)], {}
        while queue:
            cost, _, node = heapq.heappop(queue)
            if node not in done:
                done[node] = cost
                for step, other in arcs[node]:
                    heapq.heappush(queue, (cost + step, str(other), other))
        yield [min(leg + done.get(node, np.inf) for leg, node in ways) for ways in arrivals]


@pytest.mark.parametrize("seed", range(24))
def test_trips_match_a_plain_search_in_unit_steps(seed):
    random, plain = np.random.default_rng(seed), seed % 2
    paths, points = list(random_paths(random, plain)), random.integers(-3, 18, (16, 2)).astype(float)
    travel, few, many = travel_of(network(*paths, measure="time", speed=60)), points[:5], points[3:]
    for starts, ends in ((few, many), (many, few)):
        expected = np.array(list(plain_search(paths, 60, starts, ends)))
        assert travel.lengths(Places.at(starts), Places.at(ends)) == pytest.approx(expected)
        assert travel.trip_lengths(*every_trip(starts, ends)) == pytest.approx(expected.ravel())
        routes = travel.routes(*every_trip(starts, ends))
        drawn = np.array([np.hypot(*np.diff(route, axis=0).T).sum() if len(route) else np.inf for route in routes])
        assert (
            drawn == pytest.approx(expected.ravel()) if plain else (np.isinf(drawn) == np.isinf(expected.ravel())).all()
        )


@pytest.mark.parametrize("seed", range(8))
def test_the_stretches_reached_are_those_within_the_radius(seed):
    random = np.random.default_rng(seed)
    corners = random.uniform(0, 20, (9, 2))
    paths = [Path(corners[random.permutation(9)[:3]], one_way=at % 3 == 0) for at in range(6)]
    travel, starts = travel_of(network(*paths)), Places.at(random.uniform(0, 20, (2, 2)))
    stretches = travel.stretches()[random.integers(12, size=200)]
    spots = stretches[:, 0] + random.random((200, 1)) * (stretches[:, 1] - stretches[:, 0])
    reached = shapely.multilinestrings(shapely.linestrings(travel.reached(starts, 14)))
    within = travel.lengths(starts, Places.at(spots)).min(axis=0) <= 14
    assert within.any()
    assert (shapely.dwithin(reached, shapely.points(spots), 1e-7) == within).all()


def test_a_crossing_without_a_shared_point_is_a_bridge():
    scenario = network(Path(((0, 0), (10, 0))), Path(((5, -3), (5, 3)), "Spur"))
    assert length(scenario, (0, 0), (5, 3)) == np.inf
    assert "island" in no_route(scenario, "A", (0, 0), "B", (5, 3))
    assert unconnected_paths(scenario) == [1]
    assert list(travel_notices(scenario)) == ["Not connected to the rest of the paths: Spur."]


def test_a_one_way_path_is_followed_round_or_named_as_the_cause():
    assert (length(network(LOOP), (2, -1), (7, -1)), length(network(LOOP), (7, -1), (2, -1))) == (7, 29)
    dead_end = network(Path(((0, 0), (10, 0)), one_way=True))
    assert length(dead_end, (7, 0), (2, 0)) == np.inf
    assert no_route(dead_end, "A", (7, 0), "B", (2, 0)).endswith(
        "from A to B: every way there runs against a one-way aisle."
    )


def test_a_facility_where_a_point_joins_is_a_leg_away_even_on_a_one_way_path():
    travel = travel_of(network(Path(((0, 0), (9.7, 1.3), (3, 8), (0, 0)), one_way=True)))
    points = np.random.default_rng(0).uniform((1, -2), (8, -1), (30, 2))
    joins, places = travel.joins(points), travel.candidate_places(points)
    assert len(places) == 33
    assert len(travel.candidate_places(points, bends=False)) == 31
    assert travel.lengths(Places.at(places), Places.at(points)).min(axis=0) == pytest.approx(joins.legs)


def test_a_leg_crosses_no_wall():
    paths = Path(((11, 1), (11, 9), (1, 9), (1, 1)))
    assert length(network(paths), (8, 2), (1, 1)) == 3 + 7 + 10 + 8
    assert length(network(paths, zones=(HALL, PARTITION)), (7, 1), (1, 1)) == 6


def test_a_leg_may_slant_through_a_door_but_not_leave_a_closed_room():
    aisle = Path(((14, -20), (14, 20)))
    room = (block("S", 0, 10, -1, 0), block("W", -1, 0, -1, 11), block("N", 0, 11, 10, 11), block("E", 10, 11, -1, 6))
    assert length(network(aisle, zones=room), (6, 3), (14, 9)) == pytest.approx(10)
    closed = network(aisle, zones=(*room, block("Door", 10, 11, 6, 10)))
    assert length(closed, (6, 3), (14, 9)) == np.inf
    assert "Saw has no aisle in sight" in no_route(closed, "Saw", (6, 3), "Dock", (14, 9))


def test_an_aisle_through_a_wall_is_named():
    scenario = network(Path(((1, 5), (19, 5)), "Main"), zones=(HALL, PARTITION))
    assert list(travel_notices(scenario)) == ["Drawn through a wall, and used as if it had a door there: Main."]
    assert measured_how(scenario) == "along the aisles"


def test_roads_cross_the_date_line_and_far_points_are_named():
    existing = (Existing("Quay", 179.99, 0.001), Existing("Reef", -179.99, 0.1))
    scenario = network(Path(((179.9, 0), (-179.9, 0))), coordinates="geographic", existing=existing)
    assert length(scenario, *scenario.points) == pytest.approx(0.121 * 111.195, rel=1e-5)
    assert list(travel_notices(scenario)) == [
        "Far from any road, and joined to the nearest by a straight line: Reef (11 km)."
    ]


def test_nothing_is_searched_again_after_an_edit_or_in_another_process(monkeypatch):
    grid = np.stack(np.indices((15, 15)), axis=-1)
    scenario, searched = network(*map(Path, [*grid, *grid.transpose(1, 0, 2)])), []
    dijkstra = search.dijkstra
    monkeypatch.setattr(
        search, "dijkstra", lambda graph, **asked: searched.extend(asked["indices"]) or dijkstra(graph, **asked)
    )
    sites, points = (Places.at(np.random.default_rng(count).uniform(0, 14, (count, 2))) for count in (6, 40))
    first = travel_of(scenario).lengths(sites, points)

    sent = pickle.dumps(memory.remembered())
    memory._blocks.clear()
    memory.remember(pickle.loads(sent))
    edited = travel_of(
        replace(scenario, existing=(Existing("Saw", 3, 5, 9),), facilities=(Facility("A"), Facility("B")))
    )
    assert (edited.lengths(sites[::-1], points[5:]) == first[::-1, 5:]).all()
    assert (edited.trip_lengths(sites[np.arange(40) % 6], points) == first[np.arange(40) % 6, np.arange(40)]).all()
    assert len(searched) == 6

    moved = edited.lengths(Places.at([*sites.xy, (1, 1)]), Places.at([*points.xy, (4, 5)]))
    assert (moved[-1, -1], len(searched)) == (7, 8)
    assert length(replace(scenario, measure="time", speed=30), sites.xy[0], points.xy[0]) == pytest.approx(
        2 * first[0, 0]
    )
