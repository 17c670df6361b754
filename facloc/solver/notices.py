"""What the user should know about the input, above all what was given and is not used."""

from collections.abc import Iterator

import numpy as np

from facloc.basics.words import listing
from facloc.fuzzy.leeway import OUTER_BOUND, is_outer_bound
from facloc.plans.evaluation import region_growth
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.scenario.geography import swap_notice
from facloc.solver.feasibility import vanished_regions
from facloc.solver.progress import Question
from facloc.travel.trips import placed
from facloc.travel.words import travel_notices


def input_notices(question: Question) -> Iterator[str]:
    scenario = question.scenario
    vanished = vanished_regions(scenario, region_growth(question.stance, question.alpha))
    yield from filter(None, [swap_notice(scenario), *scenario.norm.notices, vanished, _without_traffic(scenario)])
    is_open = not scenario.regions and not any(zone.kind == "outline" for zone in scenario.zones)
    if is_open and any(row.home and not row.is_pinned and any(row.size()) for row in scenario.facilities):
        yield "There is no hall, so a machine may move to any free place. Draw the hall to keep them inside it."
    yield from _unused(scenario)
    yield from travel_notices(scenario)
    if is_outer_bound(scenario):
        yield OUTER_BOUND


def what_is_missing(scenario: Scenario, plan: Plan) -> Iterator[str]:
    """A plan that heaps facilities on one spot is right for its input, and is never what was wanted."""
    spots: dict[tuple[float, ...], list[str]] = {}
    for _, facility, placement in placed(scenario, plan) if scenario.service == "flows" else ():
        if not any(facility.size()) and not facility.is_pinned:
            spots.setdefault(tuple(placement.point.round(6)), []).append(facility.name)
    if not (crowd := next((names for names in spots.values() if len(names) > 1), None)):
        return
    if scenario.existing or any(row.is_pinned for row in scenario.facilities):
        remedy = 'Give each a size if they are machines; if each point uses only one of them, choose "nearest" service.'
    else:
        remedy = (
            "Nothing holds them in place or apart: give each a size, add the machines or points that have a position, "
            "or add the sites to choose from."
        )
    yield f"{listing(crowd)} stand on one spot. {remedy}"


def _without_traffic(scenario: Scenario) -> str | None:
    pairs, m = scenario.arrays.flows, len(scenario.existing)
    used, busy = pairs.weight + pairs.spread > 0, np.zeros(m + len(scenario.facilities), bool)
    busy[m + pairs.facility[used]] = busy[pairs.other[used]] = True
    idle = [row.name for row, is_busy in zip(scenario.facilities, busy[m:], strict=True) if not (is_busy or row.home)]
    if scenario.service == "flows" and idle:
        return f"There is no traffic to or from {listing(idle)}, so one place is as good as another. Add some flows."
    return None


def _idle_columns(scenario: Scenario) -> Iterator[str]:
    points = scenario.existing
    if scenario.service == "flows" and scenario.flows is not None and any(row.weight != 1 for row in points):
        yield "The weights under Existing are not used, because the flows give the traffic."
    has_capacities = any(row.capacity is not None for rows in (scenario.regions, scenario.facilities) for row in rows)
    if not has_capacities and any(row.demand not in (None, row.weight) for row in points):
        yield "The demands are not used, because nothing has a capacity. Distances count by the weights."
    if scenario.is_geographic and any(row.width or row.depth for row in points):
        yield "The widths and depths under Existing are not used on a map."


def _unused(scenario: Scenario) -> Iterator[str]:
    if scenario.objective != "total":
        if any(row.fixed_cost for rows in (scenario.regions, scenario.facilities) for row in rows):
            yield "Fixed costs count only towards the total, so here they merely break ties."
        if any(row.moving_cost for row in scenario.facilities):
            yield "Costs of moving count only towards the total, so here they merely break ties."
        if scenario.suppliers:
            yield "Suppliers count only towards the total, so they are not used here."
    yield from _idle_columns(scenario)
    if scenario.zones and (scenario.is_geographic or not scenario.has_positions):
        yield f"Not used, because they apply only to a floor plan: {listing(row.name for row in scenario.zones)}."
    if scenario.roads and not scenario.is_geographic:
        yield "The loaded roads apply only to a map, so they are not used."
    if scenario.distances:
        if scenario.travel != "direct" or scenario.detour != 1 or scenario.speed:
            yield "The table of distances gives every trip, in place of walls, roads, the detour factor and the speed."
        return
    if scenario.travel == "direct" and not scenario.is_geographic and any(row.kind == "wall" for row in scenario.zones):
        yield "Trips are measured straight through the walls. Choose travel around walls to use the doors."
    if scenario.travel != "network" and (scenario.paths or (scenario.roads and scenario.is_geographic)):
        yield "Trips do not follow the aisles or roads. Choose travel along them to use them."
    if scenario.travel != "direct" and scenario.detour != 1:
        yield "The detour factor applies only to direct travel, so it is not used."
