"""Why no plan exists when trips follow routes."""

from dataclasses import replace

import numpy as np

from facloc.basics.words import count, listing, number
from facloc.plans.assignment import places_of, service_lengths
from facloc.plans.floor import has_floor
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.solver.feasibility import slot_shortage
from facloc.solver.floor import entry as floor
from facloc.solver.floor.causes import plain_cause, proven_cause
from facloc.solver.floor.hall import Hall
from facloc.solver.problem import build_problem
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.routed import tuning
from facloc.solver.routed.clock import share
from facloc.solver.routed.stands import on_roads
from facloc.travel.supply import supply_costs
from facloc.travel.trips import trip_ends, trips_of
from facloc.travel.words import no_route


def lack_of_room(question: Question, hall: Hall) -> str | None:
    """One that needs no search to be certain."""
    scenario = question.scenario
    if has_floor(scenario) and (cause := plain_cause(hall)):
        return cause
    shortage = scenario.regions and slot_shortage(scenario, build_problem(scenario, question.stance, question.alpha))
    return f"{shortage}." if shortage else None


def packing(question: Question, progress: Progress) -> Outcome:
    """Whether the facilities that must be built fit at all, which the floor solver settles without any trips."""
    scenario = question.scenario
    needed = [replace(row, capacity=None, moving_cost=0) for row in scenario.facilities if not row.optional]
    if sum(any(row.size()) for row in needed) < 2:
        return Outcome()
    optional = {row.name for row in scenario.facilities if row.optional}
    bare = Scenario(
        existing=scenario.existing,
        facilities=tuple(needed),
        flows=(),
        regions=tuple(replace(row, capacity=None, required=False, fixed_cost=0) for row in scenario.regions),
        zones=scenario.zones,
        paths=scenario.paths,
        gaps=tuple(row for row in scenario.gaps if not optional & {row.source, row.target}),
        clearance=scenario.clearance,
        unit=scenario.unit,
    )
    return floor.solve(replace(question, scenario=bare), Progress(share(progress, tuning.LATE_SHARE).deadline))


def cause(question: Question, hall: Hall, attempt: Plan) -> str:
    """Once it is proven that there is no plan. `attempt` places the facilities with as many routes as were found."""
    scenario = question.scenario
    if plain := lack_of_room(question, hall):
        return plain
    if attempt.placements and (lost := _lost_flow(scenario, attempt) or _lost_points(scenario, attempt)):
        return lost
    if not scenario.regions and on_roads(hall).any() and has_floor(scenario):
        return f"{proven_cause(hall)} A facility without a size stands on a point of the paths."
    return proven_cause(hall)


def _lost_flow(scenario: Scenario, plan: Plan) -> str | None:
    trips, names = trips_of(scenario, replace(plan, assignments=None, shares=None)), scenario.arrays.names
    if not len(lost := np.flatnonzero(np.isinf(trips.distance))):
        return None
    start, end = (ends[lost[0]] for ends in trip_ends(trips.pairs, len(scenario.existing)))
    sentence = no_route(scenario, names[start], trips.places[start], names[end], trips.places[end])
    if all(row.is_pinned for row in scenario.facilities):
        return sentence
    if scenario.flows is None:
        return f"{sentence} Without any flows, each new facility has trips to everything. List the real ones."
    return f"{sentence} No arrangement gives every flow a route."


def _lost_points(scenario: Scenario, plan: Plan) -> str | None:
    if not plan.unserved:
        return None
    places, point = places_of(scenario, plan.placements), scenario.arrays.index[plan.unserved[0]]
    lengths, unit = service_lengths(scenario, places)[:, point], f" {scenario.distance_unit}".rstrip()
    limits = [f" with trips of at most {number(scenario.max_distance or 0)}{unit}"] * (
        scenario.max_distance is not None
    )
    limits += [" within the capacities"] * scenario.arrays.has_capacities
    sentence = (
        f"{count(len(scenario.facilities), 'facility', 'facilities')} cannot serve all "
        f"{count(len(scenario.existing), 'point')}{''.join(limits)}. "
        f"The plan found to serve the most leaves out {listing(plan.unserved)}."
    )
    if np.isinf(lengths).all():
        first = plan.placements[0]
        return f"{sentence} {no_route(scenario, first.facility, first.point, plan.unserved[0], scenario.points[point])}"
    if np.isinf(lengths + supply_costs(scenario, places)).all():
        return f"{sentence} There is no route from any supplier to a facility that reaches {plan.unserved[0]}."
    return sentence
