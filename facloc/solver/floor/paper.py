"""The paper's model with the textbook big-M rows for the floor's rules, kept as the baseline.

A facility has four binaries for each other facility and each upright obstacle, one for each side on which it may stand.
The paper's own binaries choose its region and its turn. Slanted obstacles are cut out of the regions.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.floor.causes import plain_cause, proven_cause
from facloc.solver.floor.hall import HOME, Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.lengths import Frame
from facloc.solver.floor.options import Option, options_of
from facloc.solver.floor.pricing import flow_legs
from facloc.solver.floor.rules_model import Choices
from facloc.solver.floor.search import Search
from facloc.solver.floor.sliding import slid
from facloc.solver.flows.costs import Costs
from facloc.solver.flows.paper import paper_model, refuse_what_it_cannot_express
from facloc.solver.model import Model
from facloc.solver.problem import Problem, build_problem
from facloc.solver.progress import Outcome, Progress, Question

_NO_PLAN = "The paper's model found no plan within the time limit, so this is only a first guess."


def solve_with_big_m(question: Question, hall: Hall, progress: Progress) -> Outcome:
    scenario, legs = question.scenario, flow_legs(question)
    plain = build_problem(scenario, question.stance, question.alpha, np.zeros(len(scenario.existing), bool))
    refuse_what_it_cannot_express(plain)
    # Something without width could stand in the seam between two obstacles, so its cells leave them out.
    is_thin = (hall.halves + scenario.clearance).min(axis=1) == 0
    options = [options_of(hall, at, carved=is_thin[at]) for at in range(hall.count)]
    if not all(options):
        return Outcome(infeasible=plain_cause(hall) or proven_cause(hall))
    problem, origin, scale = _among(plain, hall, options).normalised()
    frame, (model, positions, chosen, *_) = Frame(origin, scale), paper_model(problem)
    choices = Choices.of(options, frame, positions, chosen)
    choices.keep_apart(model, hall, *np.nonzero(np.triu(hall.gaps > -np.inf)))
    choices.cap_moves(model, hall)
    for at in np.flatnonzero(~is_thin & ~hall.pinned).tolist():
        _keep_off(model, choices, at, hall.rooms.upright_obstacles(at))

    best = Incumbent(question, Progress(progress.deadline), hall.least_fees)
    guess = Search(hall, legs, lambda layout: None)
    guess.start(progress)
    answer = model.solve(progress.remaining, gap=best.tolerance / 5)
    if answer.status == "infeasible" and guess.best_score.fault:
        return Outcome(infeasible=plain_cause(hall) or proven_cause(hall))
    if answer.values is not None:
        # HiGHS's tolerance times a big M is an overlap, which a linear programme without binaries takes out.
        layout = choices.layout(hall, answer.values)
        best.offer(hall.plan(slid(hall, layout, legs, progress) or layout))
    is_guess = not best.plan and not guess.best_score.fault and best.offer(hall.plan(guess.best))
    bound = problem.unit * scale * (answer.bound + Costs(problem).constant)
    return Outcome(plan=best.plan, lower_bound=bound, notices=(_NO_PLAN,) * is_guess)


def _among(problem: Problem, hall: Hall, options: list[list[Option]]) -> Problem:
    """With a cell for each option, which bears all its fees."""
    flat = [option for own in options for option in own]
    owners = np.repeat(np.arange(hall.count), [len(own) for own in options])
    return replace(
        problem,
        cells=tuple(option.corners for option in flat),
        cell_region=np.array([option.region for option in flat]),
        allowed=owners == np.arange(hall.count)[:, None],
        turned=np.zeros(len(flat), bool),
        slots=hall.slots,
        fixed_costs=np.array([option.fee for option in flat]) / problem.unit,
        own_costs=np.zeros(hall.count),
        moving_costs=np.zeros(hall.count),
        homes=np.full(hall.count, -1),
    )


def _keep_off(model: Model, choices: Choices, at: int, boxes: Floats) -> None:
    """Unless it stays at home, its footprint is west, south, east or north of each box."""
    own, axis, sign = np.flatnonzero(choices.facility == at), np.arange(4) % 2, np.array([-1.0, -1.0, 1.0, 1.0])
    edges = sign * choices.frame.inward(boxes.reshape(-1, 2)).reshape(-1, 4)
    nearest = np.append(-choices.high[at], choices.low[at]) - choices.half[own].max(axis=0)[axis]
    big = np.maximum(edges - nearest, 0)
    sides = model.variables(big.shape, upper=1, integer=True)
    rows = model.rows(big.shape, lower=edges - big)
    model.add(rows, choices.positions[at, axis], sign)
    model.add(rows, sides, -big)
    model.add(rows[:, None], choices.chosen[own, None], -choices.half[own][:, axis])
    some = model.rows((len(boxes), 1), lower=1)
    model.add(some, sides)
    model.add(some, choices.chosen[own], choices.area[own] == HOME)
