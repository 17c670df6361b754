"""Who serves each point when room is no concern."""

from collections.abc import Sequence

import numpy as np

from facloc.basics.types import Floats
from facloc.result import Placement, Plan
from facloc.scenario import Scenario
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.supply import supply_costs
from facloc.travel.trips import RADIUS_SLACK, reach


def places_of(scenario: Scenario, placements: Sequence[Placement]) -> Places:
    rows = [scenario.arrays.region_index.get(one.region or "", -1) for one in placements]
    return Places.at([one.point for one in placements], np.array(rows, np.intp))


def service_lengths(scenario: Scenario, places: Places) -> Floats:
    """From each place (rows) to each existing point."""
    return travel_of(scenario).lengths(places, Places.at(scenario.points, np.arange(len(scenario.existing))))


def with_nearest(scenario: Scenario, placements: Sequence[Placement]) -> Plan:
    """Each point goes to the facility that serves it most cheaply, if possible within the longest allowed trip."""
    places, names = places_of(scenario, placements), scenario.arrays.names
    lengths = service_lengths(scenario, places)
    costs = lengths + supply_costs(scenario, places)[:, None]
    if scenario.max_distance is not None:
        costs[lengths > scenario.max_distance * RADIUS_SLACK] = np.inf
    servers = np.where(np.isfinite(costs.min(axis=0)), costs.argmin(axis=0), lengths.argmin(axis=0))
    trip, covers = lengths[servers, np.arange(len(servers))], scenario.objective == "coverage"
    routed = np.flatnonzero(np.isfinite(trip) | (not covers))
    assignments = {names[at]: placements[servers[at]].facility for at in routed.tolist()}
    unserved = tuple(names[at] for at in np.flatnonzero(trip > reach(scenario))) if covers else ()
    return Plan(tuple(placements), assignments, unserved=unserved)
