"""Valid parts that have no meaning together. They are refused by name, never solved as something else."""

from collections.abc import Iterator

from facloc.basics import limits
from facloc.basics.words import listing
from facloc.errors import Fault
from facloc.scenario.columns import (
    DISTANCES,
    EXISTING,
    FACILITIES,
    FLOWS,
    GAPS,
    PATHS,
    REGIONS,
    SETTINGS_TITLE,
    SUPPLIERS,
)
from facloc.scenario.faults import row_fault
from facloc.scenario.fields import Fields

_NEEDS_NEAREST = 'needs each point to be served by one facility ("service": "nearest").'


def conflicts(scenario: Fields) -> Iterator[Fault]:
    yield from _nearest(scenario) if scenario.service == "nearest" else _flows(scenario)
    if scenario.distances:
        causes = _table(scenario) if scenario.service == "nearest" else [_NEEDS_NEAREST]
        yield from (Fault(f"a table of distances {cause}", DISTANCES.title) for cause in causes)
    else:
        yield from _travel(scenario)
    if scenario.is_geographic or not scenario.has_positions:
        yield from _without_a_floor(scenario)


def _setting(key: str, cause: str) -> Fault:
    return Fault(cause, SETTINGS_TITLE, column=key)


def _nearest(scenario: Fields) -> Iterator[Fault]:
    if scenario.objective == "coverage" and scenario.radius is None:
        yield _setting("radius", "is missing. Coverage needs a radius: how far a facility reaches (Reach, in the app).")
    elif scenario.objective == "coverage" and scenario.flows:
        yield Fault("flows cannot be combined with the coverage objective.", FLOWS.title)
    if not scenario.existing:
        yield Fault("add at least one point to serve.", EXISTING.title)
    linked = {name for flow in scenario.flows or () for name in (flow.source, flow.target)}
    for at, facility in enumerate(scenario.facilities):
        if facility.optional and facility.name in linked:
            cause = "a facility with flows must be built, or its trips would have no end. Remove one or the other."
            yield row_fault(scenario, FACILITIES, at, "optional", cause)


def _flows(scenario: Fields) -> Iterator[Fault]:
    if scenario.objective == "coverage":
        yield _setting("objective", f"coverage {_NEEDS_NEAREST}")
    if scenario.split_demand:
        yield _setting("split_demand", f"splitting demand {_NEEDS_NEAREST}")
    if scenario.max_distance is not None:
        yield _setting("max_distance", f"a longest allowed trip {_NEEDS_NEAREST}")
    if scenario.suppliers:
        yield Fault(f"a supplier {_NEEDS_NEAREST} Otherwise list it under Existing, with a flow.", SUPPLIERS.title)
    for table in (FACILITIES, REGIONS):
        for at, row in enumerate(getattr(scenario, table.key)):
            if row.capacity is not None:
                yield row_fault(scenario, table, at, "capacity", f"a capacity {_NEEDS_NEAREST}")
            if table is FACILITIES and row.optional:
                yield row_fault(scenario, table, at, "optional", f"an optional facility {_NEEDS_NEAREST}")
    if (n := len(scenario.facilities)) > limits.FACILITIES_WITH_FLOWS:
        yield Fault(f"has {n:,} rows; with flows the limit is {limits.FACILITIES_WITH_FLOWS:,}.", FACILITIES.title)
    if scenario.flows is None and (pairs := len(scenario.existing) * n) > limits.IMPLIED_PAIRS:
        cause = f"every facility linked to every point makes {pairs:,} flows, which is too large for memory"
        yield Fault(f"{cause}; the limit is {limits.IMPLIED_PAIRS:,}. List the flows that matter.", FLOWS.title)


def _vague(scenario: Fields) -> str:
    return listing(row.name for row in scenario.existing if row.x_spread or row.y_spread)


def _table(scenario: Fields) -> Iterator[str]:
    if areas := [region.name for region in scenario.regions if not region.is_point or region.is_uncertain]:
        yield f"needs every allowed area to be one exact point, unlike {listing(areas)}."
    if scenario.flows:
        yield "cannot be combined with flows, because it has no distances between facilities."
    if vague := _vague(scenario):
        yield f"cannot be combined with a give or take on positions, which {vague} has."
    if (cells := len(scenario.existing) * len(scenario.regions)) > limits.DISTANCE_TABLE_CELLS:
        yield f"for {cells:,} point-site pairs is too large for memory; the limit is {limits.DISTANCE_TABLE_CELLS:,}."
    listed = {row.source for row in scenario.distances} if scenario.suppliers else set()
    for supplier in scenario.suppliers:
        if supplier.name not in listed and (supplier.x is None or not scenario.has_positions):
            yield f"needs rows from the supplier {supplier.name} to the sites, since there are no positions to measure."


def _travel(scenario: Fields) -> Iterator[Fault]:
    if scenario.measure == "time" and scenario.speed is None:
        yield _setting("speed", "is missing. Minutes need a speed, in length units an hour.")
    if scenario.travel == "around_walls" and scenario.is_geographic:
        yield _setting("travel", "trips around walls need a floor plan, not a map. Use roads there.")
    if scenario.travel == "network":
        if not scenario.paths and not (scenario.roads and scenario.is_geographic):
            yield Fault("trips are to follow aisles or roads, but there are none. Add some.", PATHS.title)
        if vague := _vague(scenario):
            cause = f"aisles and roads cannot be combined with a give or take on positions, which {vague} has."
            yield _setting("travel", cause)


def _without_a_floor(scenario: Fields) -> Iterator[Fault]:
    what = "a map" if scenario.is_geographic else "places that have no position"
    for at, facility in enumerate(scenario.facilities):
        if facility.width or facility.depth:
            yield row_fault(scenario, FACILITIES, at, "width", f"a width and depth cannot be combined with {what}.")
    if scenario.gaps:
        yield Fault(f"gaps are measured on a floor plan, and cannot be combined with {what}.", GAPS.title)
