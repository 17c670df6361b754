"""Which kind of travel a scenario uses. What takes long to build is kept for as long as its inputs stay the same."""

from dataclasses import replace

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, Sphere
from facloc.rows import Zone
from facloc.scenario import Scenario
from facloc.scenario.roads import Lines
from facloc.travel.barriers import Barriers
from facloc.travel.direct import Direct
from facloc.travel.interface import Travel
from facloc.travel.network.graph import Graph, lines_of
from facloc.travel.network.network import Network
from facloc.travel.recent import Recent
from facloc.travel.table import Table
from facloc.travel.walls import AroundWalls

_floors: Recent[AroundWalls] = Recent(6, 100 * 2**20, lambda floor: floor.nbytes)
_networks: Recent[Network] = Recent(12, 250 * 2**20, lambda network: network.nbytes)


def travel_of(scenario: Scenario) -> Travel:
    table = scenario.arrays.distance_table
    return measured_travel(scenario) if table is None else Table(table)


def measured_travel(scenario: Scenario) -> Travel:
    """Between positions, whatever a table of distances says."""
    if scenario.travel == "around_walls" and not scenario.is_geographic:
        return walls_of(scenario)
    if scenario.travel == "network" and has_network(scenario):
        return network_of(scenario)
    return Direct(scenario.metric, scenario.detour * _pace(scenario))


def _pace(scenario: Scenario) -> float:
    return 60 / scenario.speed if scenario.measure == "time" and scenario.speed else 1.0


def _zones(scenario: Scenario, *kinds: str) -> tuple[Zone, ...]:
    return () if scenario.is_geographic else tuple(zone for zone in scenario.zones if zone.kind in kinds)


def walls_of(scenario: Scenario) -> AroundWalls:
    zones, norm, pace = key = _zones(scenario, "outline", "wall"), scenario.norm, _pace(scenario)
    return _floors.get(key, lambda: AroundWalls(Barriers(zones), norm, pace))


def has_network(scenario: Scenario) -> bool:
    return bool(scenario.paths or scenario.roads)


def network_of(scenario: Scenario) -> Network:
    """The scenario's paths and roads, whether or not its trips follow them. It must have some."""
    walls, pace = _zones(scenario, "wall"), _pace(scenario)
    unit = scenario.length_unit if scenario.is_geographic else None
    key = (unit, scenario.measure, pace, walls, scenario.roads, scenario.paths)
    return _networks.get(key, lambda: Network(_graph(scenario), pace, Barriers(walls) if walls else None))


def _graph(scenario: Scenario) -> Graph:
    globe = Sphere(EARTH_RADIUS[scenario.length_unit]) if scenario.is_geographic else None
    lines, given = lines_of(scenario.paths), np.array([path.length for path in scenario.paths], float)
    if (packed := scenario.roads) and globe:
        roads = packed.unpack()
        roads = replace(roads, speeds=roads.speeds * (globe.radius / EARTH_RADIUS["km"]))
        lines = Lines(*map(np.concatenate, zip(vars(lines).values(), vars(roads).values(), strict=True)))
        given = np.append(given, np.full(len(roads.counts), np.nan))
    paces = np.where(np.isnan(lines.speeds), _pace(scenario), 60 / lines.speeds) if scenario.measure == "time" else 1.0
    return Graph(lines, globe, paces, given)
