"""The rules that a plan must keep, and what is worth a warning even when it keeps them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from facloc.basics.types import Floats
from facloc.basics.words import count, listing, number
from facloc.regions import Region, holds, on_one_side
from facloc.result import Plan
from facloc.rows import Facility
from facloc.scenario import Scenario
from facloc.travel.trips import Trips


def fits(scenario: Scenario, facility: Facility, region: Region, point: Floats, grow: float = 0.0) -> bool:
    if scenario.is_geographic:
        region, point = on_one_side(region, point)
    return holds(region, point, grow, facility.width, facility.depth)


def is_allowed(facility: Facility, region: Region) -> bool:
    return not facility.allowed_regions or region.name in facility.allowed_regions


def region_at(scenario: Scenario, facility: Facility, point: Floats, taken: Counter[str]) -> Region | None:
    """The area that a facility put at this point stands in, preferring one that it may use and that has room."""
    around = [region for region in scenario.regions if fits(scenario, Facility(facility.name), region, point)]
    return min(
        around,
        key=lambda region: (
            not is_allowed(facility, region),
            taken[region.name] >= region.slots,
            not fits(scenario, facility, region, point),
            region.fixed_cost,
        ),
        default=None,
    )


def broken_rules(scenario: Scenario, plan: Plan, trips: Trips, grow: float, pinned: bool) -> Iterator[str]:
    """The area rules that the free facilities break, or, with `pinned`, those that pins override."""
    regions = {region.name: region for region in scenario.regions}
    for facility, placement in zip(scenario.facilities, plan.placements, strict=True):
        point, region = np.array([placement.x, placement.y], float), regions.get(placement.region or "")
        if not regions or facility.is_pinned != pinned:
            continue
        if region is None:
            # A station that exists already need not stand on a site that is for sale.
            if not (pinned and scenario.service == "nearest"):
                yield f"{facility.name} stands outside every allowed area."
        elif not is_allowed(facility, region):
            yield f"{facility.name} is not allowed in {region.name}."
        elif not fits(scenario, facility, region, point, grow):
            yield f"{facility.name} does not fit whole inside {region.name}."
    pins = Counter(p.region for f, p in zip(scenario.facilities, plan.placements, strict=True) if f.is_pinned)
    for name, amount in Counter(placement.region for placement in plan.placements).items():
        if name in regions and amount > regions[name].slots and (amount == pins[name]) == pinned:
            yield f"{name} holds {regions[name].slots:g}, but has {count(amount, 'facility', 'facilities')}."
    if not pinned:
        yield from _moved_pins(scenario, plan)
        yield from _service_faults(scenario, trips)


def _moved_pins(scenario: Scenario, plan: Plan) -> Iterator[str]:
    for facility, placement in zip(scenario.facilities, plan.placements, strict=True):
        if facility.is_pinned and (placement.x, placement.y) != (facility.x, facility.y):
            yield f"{facility.name} has moved from the place where it must stay."


def _service_faults(scenario: Scenario, trips: Trips) -> Iterator[str]:
    if scenario.service != "nearest":
        return
    arrays, m = scenario.arrays, len(scenario.existing)
    loads = np.bincount(trips.pairs.facility[:m], arrays.demands, len(scenario.facilities))
    for facility, load, capacity in zip(scenario.facilities, loads, arrays.capacities, strict=True):
        if load > capacity * (1 + 1e-12) + 1e-7:
            yield f"{facility.name} serves {number(load)}, above its capacity of {number(capacity)}."
    if stranded := [arrays.names[at] for at in np.flatnonzero(np.isinf(trips.distance[:m]))]:
        yield f"The table of distances has no route from {listing(stranded)} to the facility that serves it."


def overlaps(scenario: Scenario, trips: Trips) -> Iterator[str]:
    """New facilities whose footprints meet another machine or a no-go zone. The solver does not keep them apart."""
    if scenario.is_geographic:
        return
    m, names = len(scenario.existing), scenario.arrays.names
    halves = np.array([(row.width, row.depth) for row in scenario.existing + scenario.facilities], float) / 2
    slack = 1e-9 * max(np.ptp(trips.places, axis=0).max(), halves.max())
    no_go = [(zone.name, shapely.Polygon(zone.polygon)) for zone in scenario.zones if zone.kind == "no-go"]
    for at in range(m, len(names)):
        centre, half = trips.places[at], halves[at]
        apart = np.abs(trips.places[:at] - centre)
        meets = (apart < halves[:at] + half - slack).all(axis=1)
        # A service facility on top of a customer is fine; two machines on one spot are not.
        first_machine = m if scenario.service == "nearest" else 0
        meets[first_machine:] |= (apart[first_machine:] <= slack).all(axis=1)
        others = [names[other] for other in np.flatnonzero(meets)]
        reach = np.maximum(half, slack)
        footprint = shapely.box(*(centre - reach), *(centre + reach))
        if others:
            yield f"{names[at]} overlaps {listing(others)}."
        if zones := listing(name for name, zone in no_go if zone.buffer(-4 * slack).intersects(footprint)):
            yield f"{names[at]} overlaps {zones}. Only the allowed areas keep it out, so propose or draw them again."
