"""The entry point for floors on which facilities must keep clear of each other, when trips are direct."""

from facloc.plans.floor import has_floor
from facloc.solver.centres import first_minded
from facloc.solver.floor.flows_floor import FlowsFloor
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.paper import solve_with_big_m
from facloc.solver.floor.service_floor import ServiceFloor
from facloc.solver.progress import Outcome, Progress, Question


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
    floor = ServiceFloor if question.scenario.service == "nearest" else FlowsFloor
    return floor(question, Hall(question), progress).solve()
