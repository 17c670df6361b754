"""Which kind of travel a scenario uses."""

from facloc.errors import ScenarioError
from facloc.scenario import Scenario
from facloc.travel.direct import Direct
from facloc.travel.interface import Travel
from facloc.travel.table import Table


def travel_of(scenario: Scenario) -> Travel:
    table = scenario.arrays.distance_table
    return measured_travel(scenario) if table is None else Table(table)


def measured_travel(scenario: Scenario) -> Travel:
    """Between positions, whatever a table of distances says."""
    if scenario.travel != "direct":
        raise ScenarioError("Only direct travel can be measured.")
    pace = 60 / scenario.speed if scenario.measure == "time" and scenario.speed else 1.0
    return Direct(scenario.metric, scenario.detour * pace)
