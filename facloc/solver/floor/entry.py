"""The entry point for floors on which facilities must keep clear of each other, when trips are direct."""

from collections.abc import Iterable
from dataclasses import replace

import shapely

from facloc.plans.floor import has_floor
from facloc.rows import Zone
from facloc.scenario import Scenario
from facloc.solver.centres import first_minded, turns
from facloc.solver.floor import tuning
from facloc.solver.floor.flows_floor import FlowsFloor
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.paper import solve_with_big_m
from facloc.solver.floor.service_floor import ServiceFloor
from facloc.solver.progress import STILL_PREPARING, Outcome, Progress, Question


def applies(question: Question) -> bool:
    """Points that need only keep clear of fixed things are left to the other solvers, whose cells see to that."""
    scenario = question.scenario
    if scenario.is_geographic or scenario.distances:
        return False
    if question.most_moves is not None:
        return True
    if not has_floor(scenario):
        return False
    loose = {row.name: any(row.size()) for row in scenario.facilities if row.optional or not row.is_pinned}
    has_pair = any(row.source in loose and row.target in loose for row in scenario.gaps)
    is_pinned_apart = any(row.source not in loose and row.target not in loose for row in scenario.gaps)
    is_crowded = bool(loose) and not first_minded(scenario).all()
    return any(loose.values()) or has_pair or is_pinned_apart or is_crowded


def solve(question: Question, progress: Progress) -> Outcome:
    if question.method == "paper":
        return solve_with_big_m(question, Hall(question), progress)
    hall = Hall(question)
    best = Incumbent(question, progress, hall.least_fees)
    if columns := _slow_columns(question.scenario):
        return _among_columns(question, hall, best, columns, progress)
    if not hall.rooms.is_upright and not hall.carve(Progress(progress.deadline + tuning.CARVING_GRACE_SECONDS)):
        return Outcome(gave_up=STILL_PREPARING)
    return _solved(question, hall, best, progress)


def _solved(question: Question, hall: Hall, best: Incumbent, progress: Progress) -> Outcome:
    floor = ServiceFloor if question.scenario.service == "nearest" else FlowsFloor
    return floor(question, hall, best, progress).solve()


def _slow_columns(scenario: Scenario) -> dict[Zone, Zone]:
    """Round or slanted obstacles that nearly fill a box, each with that box; none if cutting them out is quick."""
    found = {}
    for zone in scenario.zones:
        shape = shapely.Polygon(zone.polygon)
        if zone.kind != "outline" and shape.area < shape.envelope.area < tuning.BOXED_GROWTH * shape.area:
            found[zone] = replace(zone, polygon=tuple(shape.envelope.exterior.coords[:-1]))
    footprints = {row.size(turned) for row in scenario.facilities if not row.is_pinned for turned in turns(row)}
    return found if len(footprints) * sum(len(zone.polygon) for zone in found) > tuning.MOST_SLANTED_SIDES else {}


def _among_columns(
    question: Question, hall: Hall, best: Incumbent, boxes: dict[Zone, Zone], progress: Progress
) -> Outcome:
    """A plan that keeps off the columns' boxes is a plan, and a bound without the columns is a bound."""
    zones = question.scenario.zones

    def attempt(others: Iterable[Zone], share: float, is_relaxed: bool) -> None:
        def take(outcome: Outcome) -> None:
            if outcome.plan:
                best.offer(outcome.plan)
            if is_relaxed:
                best.raise_bound(outcome.lower_bound or 0.0)

        simpler = replace(question, scenario=replace(question.scenario, zones=tuple(others)))
        take(solve(simpler, replace(progress.within(share * progress.remaining), report=take)))

    attempt((boxes.get(zone, zone) for zone in zones), tuning.BOXED_SHARE, is_relaxed=False)
    if not progress.expired:
        attempt((zone for zone in zones if zone not in boxes), tuning.SEARCH_SHARE, is_relaxed=True)
    if best.plan and best.is_proven:
        return best.outcome
    if not progress.expired and hall.carve(progress):
        return _solved(question, hall, best, progress)
    return replace(best.outcome, gave_up=STILL_PREPARING)
