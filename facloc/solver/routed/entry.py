"""The entry point for trips around walls or along a network, wherever the sites solver does not apply."""

from dataclasses import replace

from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.routed import tuning
from facloc.solver.routed.causes import cause, lack_of_room
from facloc.solver.routed.clock import share
from facloc.solver.routed.flows import RoutedFlows
from facloc.solver.routed.service import RoutedService
from facloc.solver.routed.straight import is_worth_it, straight_bound
from facloc.solver.sites.causes import capacity_shortfall

_ON_ROADS = (
    "Within each allowed area, only places on its roads and at its edge were tried; a place off the road is seldom "
    "better. What a better plan could save is judged by straight lines, which overstates it."
)
_UNDECIDED = "No plan was found, and the floor is too tight to tell whether there is one."


def applies(question: Question) -> bool:
    return question.scenario.travel != "direct" and not question.scenario.distances


def solve(question: Question, progress: Progress) -> Outcome:
    scenario = question.scenario
    if scenario.service == "nearest" and (shortfall := capacity_shortfall(scenario)):
        return Outcome(infeasible=shortfall)
    hall = Hall(question)
    if scenario.regions and (shortage := lack_of_room(question, hall)):
        return Outcome(infeasible=shortage)

    straight = straight_bound(question, share(progress, tuning.STRAIGHT_SHARE)) if is_worth_it(hall) else 0.0

    def honest(outcome: Outcome) -> Outcome:
        return outcome if solver.is_complete else replace(outcome, lower_bound=straight or None)

    best = Incumbent(question, progress.through(honest), 0.0 if scenario.is_geographic else hall.least_fees)
    solver = (RoutedService if scenario.service == "nearest" else RoutedFlows)(question, hall, best, progress)
    best.raise_bound(straight)
    solver.run()
    if best.plan:
        return replace(honest(best.outcome), notices=() if solver.is_complete else (_ON_ROADS,))
    if not best.is_proven:
        return Outcome(infeasible=lack_of_room(question, hall), gave_up=None if progress.expired else _UNDECIDED)
    why = cause(question, hall, solver.attempt)
    return Outcome(infeasible=why) if solver.is_complete else Outcome(gave_up=f"Among the places on the roads: {why}")
