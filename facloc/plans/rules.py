"""The rules that a plan must keep, and what is worth a warning even when it keeps them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from facloc.basics.types import Floats
from facloc.basics.words import count, listing, number
from facloc.plans.floor import floor_breaches
from facloc.regions import Region, holds, on_one_side
from facloc.result import Plan
from facloc.rows import Facility
from facloc.scenario import Scenario
from facloc.travel.trips import RADIUS_SLACK, Trips, placed, stays, trip_ends
from facloc.travel.words import no_route

# A sentence, and whether it rules the plan out. What stays where it stands may break a rule and only be named for it.
Breach = tuple[str, bool]


def fits(scenario: Scenario, size: tuple[float, float], region: Region, point: Floats, grow: float = 0.0) -> bool:
    if not region.has_position:
        return bool(np.isnan(point).all())
    if scenario.is_geographic:
        region, point = on_one_side(region, point)
    return holds(region, point, grow, *size)


def is_allowed(facility: Facility, region: Region) -> bool:
    return not facility.allowed_regions or region.name in facility.allowed_regions


def region_at(
    scenario: Scenario, facility: Facility, point: Floats, taken: Counter[str], turned: bool = False
) -> Region | None:
    """The area that a facility put at this point stands in, preferring one that it may use and that has room."""
    low, high = scenario.arrays.region_bounds
    # On a map only the latitude is a safe filter, since longitudes wrap.
    axes = slice(1, 2) if scenario.is_geographic else slice(2)
    near = ((low - 1e-3 <= point) & (point <= high + 1e-3))[:, axes].all(axis=1)
    around = [
        scenario.regions[at] for at in np.flatnonzero(near) if fits(scenario, (0, 0), scenario.regions[at], point)
    ]
    return min(
        around,
        key=lambda region: (
            not is_allowed(facility, region),
            taken[region.name] >= region.slots,
            not fits(scenario, facility.size(turned), region, point),
            region.fixed_cost,
        ),
        default=None,
    )


def home_regions(scenario: Scenario) -> list[Region | None]:
    """The area in which each facility counts while it stays where it stands.

    A pin takes a slot there even if none is left. Today's place takes one while they last, and is otherwise in no area.
    """
    homes: list[Region | None] = [None] * len(scenario.facilities)
    taken = Counter[str]()
    for at, facility in sorted(enumerate(scenario.facilities), key=lambda row: not row[1].is_pinned):
        region = facility.home and region_at(scenario, facility, np.array(facility.home, float), taken)
        if region and (facility.is_pinned or (taken[region.name] < region.slots and is_allowed(facility, region))):
            homes[at] = region
            taken[region.name] += 1
    return homes


def loads(scenario: Scenario, trips: Trips) -> Floats:
    """The demand that each facility serves."""
    pairs, served = trips.pairs, trips.deliveries
    amounts = trips.shares * scenario.arrays.demands[pairs.other[served]]
    return np.bincount(pairs.facility[served], amounts, len(scenario.facilities)).astype(float)


def most_load(capacity: Floats) -> Floats:
    """The greatest load that still counts as within the capacity."""
    return capacity * (1 + 1e-12) + 1e-7


def breaches(scenario: Scenario, plan: Plan, trips: Trips, grow: float) -> Iterator[Breach]:
    for facility, is_built in zip(scenario.facilities, trips.built, strict=True):
        if not is_built and not facility.optional:
            yield f"{facility.name} has no place.", True
    yield from _areas(scenario, plan, grow)
    yield from floor_breaches(scenario, plan)
    yield from ((sentence, True) for sentence in _routes(scenario, trips))
    if scenario.service == "nearest":
        yield from ((sentence, True) for sentence in _service(scenario, plan, trips))


def _areas(scenario: Scenario, plan: Plan, grow: float) -> Iterator[Breach]:
    index, used, pins = scenario.arrays.region_index, Counter[str](), Counter[str]()
    for _, facility, placement in placed(scenario, plan):
        region, binds = (
            scenario.regions[index[placement.region]] if placement.region else None,
            not stays(facility, placement),
        )
        if facility.is_pinned and (placement.x, placement.y) != facility.home:
            yield f"{facility.name} has moved from the place where it must stay.", True
        if region is None:
            # A station that exists already need not stand on a site that is for sale.
            if scenario.regions and (binds or scenario.service != "nearest"):
                yield f"{facility.name} stands outside every allowed area.", binds
            continue
        used[region.name] += 1
        pins[region.name] += facility.is_pinned
        if not is_allowed(facility, region):
            yield f"{facility.name} is not allowed in {region.name}.", binds
        elif not fits(scenario, facility.size(placement.turned), region, placement.point, grow):
            yield f"{facility.name} does not fit whole inside {region.name}.", binds
    for name, amount in used.items():
        if amount > (slots := scenario.regions[index[name]].slots):
            yield f"{name} holds {slots:g}, but has {count(amount, 'facility', 'facilities')}.", amount > pins[name]
    if empty := listing(region.name for region in scenario.regions if region.required and not used[region.name]):
        yield f"No facility stands in {empty}, which must be used.", True


def _routes(scenario: Scenario, trips: Trips) -> Iterator[str]:
    names, (starts, ends) = scenario.arrays.names, trip_ends(trips.pairs, len(scenario.existing))
    if scenario.objective != "coverage" and len(lost := np.flatnonzero(np.isinf(trips.distance))):
        start, end = starts[lost[0]], ends[lost[0]]
        yield no_route(scenario, names[start], trips.places[start], names[end], trips.places[end])
    if cut_off := listing(names[at] for at in np.unique(starts[np.isinf(trips.supply)])):
        yield f"There is no route from any supplier to {cut_off}."


def _service(scenario: Scenario, plan: Plan, trips: Trips) -> Iterator[str]:
    arrays, m, served = scenario.arrays, len(scenario.existing), trips.deliveries
    points, load = trips.pairs.other[served], loads(scenario, trips)
    sites = trips.ends.rows[m:]
    site_load = np.bincount(sites[sites >= 0], load[sites >= 0], len(scenario.regions))
    for rows, amounts, capacities in (
        (scenario.facilities, load, arrays.capacities),
        (scenario.regions, site_load, arrays.site_capacities),
    ):
        for at in np.flatnonzero(amounts > most_load(capacities)):
            amount, capacity = number(amounts[at], 10), number(capacities[at], 10)
            yield f"{rows[at].name} serves {amount}, above its capacity of {capacity}."
    if not trips.built[trips.pairs.facility].all():
        yield "A facility that is not built has trips."
    whole = np.bincount(points, trips.shares, m)[points]
    if (
        (trips.shares < 0).any()
        or (np.abs(whole - 1) > 1e-9).any()
        or (len(points) > m - len(trips.left_out) and not scenario.split_demand)
    ):
        yield "A point is not served whole."
    if scenario.objective == "coverage":
        return
    if len(trips.left_out) or plan.unserved:
        yield f"Nothing serves {listing(plan.unserved or (arrays.names[at] for at in trips.left_out))}."
    longest = np.inf if scenario.max_distance is None else scenario.max_distance
    if far := listing(arrays.names[at] for at in np.unique(points[trips.distance[served] > longest * RADIUS_SLACK])):
        yield f"The trip to {far} is longer than the {number(longest)} allowed."
