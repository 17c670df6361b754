"""What is said about travel: how it was measured, what the user should know of it, and why a trip has no route."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from facloc.basics.words import listing, number
from facloc.scenario import Scenario
from facloc.scenario.roads import Roads
from facloc.travel.aisles import aisle_names, unconnected_paths
from facloc.travel.kinds import network_of, travel_of
from facloc.travel.network.network import Network

OPENSTREETMAP_CREDIT = "Roads © OpenStreetMap contributors"
OPENSTREETMAP_LICENCE = "https://www.openstreetmap.org/copyright"
# Beyond this a straight leg is no fair stand-in for a drive or a yard.
FAR_FROM_ROAD_KM = 0.5

_MOVES = {
    "rectilinear": "at right angles",
    "chebyshev": "along both axes at once",
    "euclidean": "in straight lines",
    "block": "along the given directions",
}


def measured_how(scenario: Scenario) -> str:
    """A phrase to follow the word "Measured"."""
    if scenario.distances:
        return "by your table of distances"
    moves, roads = _MOVES[scenario.norm.kind], scenario.roads
    pace = f"{number(scenario.speed or 0)} {scenario.length_unit or 'units'} an hour"
    if scenario.travel == "network" and roads:
        how = "by car along the roads" if roads.mode == "car" else "on foot along the roads"
        return f"in minutes {how}" if scenario.measure == "time" else how
    if scenario.travel == "network":
        how = f"along the {_ways(scenario)}"
        if any(path.speed for path in scenario.paths):
            pace = f"their own speeds, or else {pace}"
    elif scenario.travel == "around_walls":
        how = f"{moves}, around walls and through doors"
    else:
        walls = not scenario.is_geographic and any(zone.kind == "wall" for zone in scenario.zones)
        how = (
            moves
            + ", ignoring walls" * walls
            + f", times {number(scenario.detour)} for detours" * (scenario.detour != 1)
        )
    return f"in minutes {how}, at {pace}" if scenario.measure == "time" else how


def _ways(scenario: Scenario) -> str:
    if scenario.is_geographic or scenario.unit in ("km", "mi"):
        return "roads"
    return "aisles" if scenario.zones or any(path.width for path in scenario.paths) else "paths"


def credit(scenario: Scenario) -> str | None:
    """Due wherever the scenario's roads, or routes along them, are shown."""
    roads = scenario.roads
    return OPENSTREETMAP_CREDIT if roads and roads.openstreetmap else None


def no_route(scenario: Scenario, start: str, start_xy: ArrayLike, end: str, end_xy: ArrayLike) -> str:
    """For a trip whose length is infinite. `start` and `end` are names."""
    cause = travel_of(scenario).obstacle(np.asarray(start_xy, float), np.asarray(end_xy, float), (start, end))
    return f"There is no route from {start} to {end}: {cause}."


def travel_notices(scenario: Scenario) -> Iterator[str]:
    """What a result along a network should say."""
    if scenario.travel != "network" or scenario.distances:
        return
    network = network_of(scenario)
    if scenario.roads:
        yield unknown_delays(scenario.roads)
    if scenario.is_geographic:
        yield from filter(None, [far_from_roads(scenario)])
    if loose := unconnected_paths(scenario):
        yield f"Not connected to the rest of the {_ways(scenario)}: {listing(aisle_names(scenario, loose))}."
    if through := _through_walls(scenario, network):
        yield f"Drawn through a wall, and used as if it had a door there: {listing(aisle_names(scenario, through))}."


def unknown_delays(roads: Roads) -> str:
    return "Turn bans and traffic are not known." if roads.mode == "car" else "Slopes and waits are not known."


def far_from_roads(scenario: Scenario) -> str | None:
    """Names the places of a map that lie far from any road, the farthest first."""
    places = [(row.name, row.x, row.y) for rows in (scenario.existing, scenario.suppliers) for row in rows]
    places += [(row.name, row.x_min, row.y_min) for row in scenario.regions if row.is_point]
    places += [(row.name, *row.home) for row in scenario.facilities if row.home]
    joins = network_of(scenario).joins(np.array([place[1:] for place in places], float).reshape(-1, 2))
    legs, unit = np.zeros(len(places)), scenario.length_unit
    legs[joins.places] = joins.legs
    far = np.argsort(-legs, kind="stable")[: (legs > FAR_FROM_ROAD_KM / (1.609344 if unit == "mi" else 1)).sum()]
    if not len(far):
        return None
    names = listing(f"{places[at][0]} ({number(legs[at], 2)} {unit})" for at in far)
    return f"Far from any road, and joined to the nearest by a straight line: {names}."


def _through_walls(scenario: Scenario, network: Network) -> list[int]:
    if not network.walls:
        return []
    graph = network.graph
    blocked = ~network.walls.is_clear(graph.xy[graph.stretches], graph.xy[graph.stretches + 1])
    return np.unique(graph.lines[graph.links_of(graph.stretches[blocked])]).tolist()
