"""What it costs to bring one unit of weight to a place from the cheapest supplier."""

import numpy as np

from facloc.basics.types import Floats
from facloc.scenario import Scenario
from facloc.travel.interface import Places
from facloc.travel.kinds import measured_travel, travel_of


def supplier_places(scenario: Scenario) -> Places:
    rows = len(scenario.existing) + np.arange(len(scenario.suppliers))
    return Places.at(np.array([(row.x, row.y) for row in scenario.suppliers], float), rows)


def supplier_costs(scenario: Scenario, places: Places) -> Floats:
    """Factor times length, suppliers by places. A supplier that the table of distances leaves out is measured."""
    suppliers, lengths = supplier_places(scenario), np.zeros((len(scenario.suppliers), len(places)))
    table, listed = scenario.arrays.distance_table, np.zeros(len(suppliers), bool)
    if table is not None:
        listed[:] = np.isfinite(table[suppliers.rows]).any(axis=1)
        lengths[listed] = travel_of(scenario).lengths(places, suppliers[np.flatnonzero(listed)]).T
    if not listed.all():
        lengths[~listed] = measured_travel(scenario).lengths(suppliers[np.flatnonzero(~listed)], places)
    factors = np.array([row.factor for row in scenario.suppliers], float)[:, None]
    return np.multiply(factors, lengths, out=lengths, where=np.isfinite(lengths))


def supply_costs(scenario: Scenario, places: Places) -> Floats:
    """For each place. Suppliers count towards the total alone."""
    if not scenario.suppliers or scenario.objective != "total":
        return np.zeros(len(places))
    return supplier_costs(scenario, places).min(axis=0)
