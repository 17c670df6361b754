"""Which kind of travel a scenario uses."""

from facloc.scenario import Scenario
from facloc.travel.direct import Direct
from facloc.travel.interface import Travel
from facloc.travel.table import Table


def travel_of(scenario: Scenario) -> Travel:
    if (table := scenario.arrays.distance_table) is not None:
        return Table(table)
    return Direct(scenario.metric)
