"""The convex-hull MILP: each position is a convex combination of the corners of its one chosen cell."""

import numpy as np

from facloc.geometry import BOX_CORNERS
from facloc.solver.model import Model
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Solution
from facloc.types import Floats, Ints, Method


def solve_flows(problem: Problem, method: Method, progress: Progress) -> Outcome:
    problem, origin, scale = problem.normalised()
    model, n, m = Model(), *problem.flows.shape
    places = model.variables((n, 2), lower=-np.inf)
    facility, cell = np.nonzero(problem.allowed)
    chosen = model.variables(len(cell), upper=1, integer=True)
    model.add(model.rows(n, lower=1, upper=1)[facility], chosen)
    model.add(model.rows(len(problem.slots), upper=problem.slots)[problem.cell_region[cell]], chosen)
    owner = np.repeat(np.arange(len(cell)), [len(problem.cells[at]) for at in cell])
    shares, sums = model.variables(len(owner)), model.rows(len(cell), lower=0, upper=0)
    model.add(sums[owner], shares)
    model.add(sums, chosen, -1)
    mixes = model.rows((n, 2), lower=0, upper=0)
    model.add(mixes, places, -1)
    model.add(mixes[facility[owner]], shares[:, None], np.vstack([problem.cells[at] for at in cell]))

    corners = BOX_CORNERS if problem.stance == "cautious" else np.zeros((1, 2))
    centres = problem.points[:, None] + corners * problem.boxes[:, None]
    room = problem.boxes[:, None] * (problem.stance == "optimistic")
    points = model.variables(centres.shape, lower=centres - room, upper=centres + room)
    (j, i), (a, b) = np.nonzero(problem.flows), np.nonzero(np.triu(problem.links))
    starts = np.vstack([np.repeat(places[j], len(corners), axis=0), places[a]])
    ends = np.vstack([points[i].reshape(-1, 2), places[b]])
    weights = np.append(np.repeat(problem.flows[j, i], len(corners)), problem.links[a, b])
    lengths, split = model.variables(len(weights)), len(j) * len(corners)
    point_costs, point_rows = model.variables(m), model.rows((m, len(corners)), upper=0)
    model.add(point_rows, point_costs[:, None], -1)
    model.add(point_rows[i].ravel(), lengths[:split], weights[:split])
    is_worst = problem.objective == "worst"
    total, total_row = model.variables(1, cost=1e-5 if is_worst else 1), model.rows(1, upper=0)
    for variables, costs in ((total, -1), (point_costs, 1), (chosen, problem.fixed_costs[cell])):
        model.add(total_row, variables, costs)
    model.add(total_row, lengths[split:], weights[split:])
    worst = model.variables(1, cost=float(is_worst))
    if is_worst:
        rows = model.rows(len(weights), upper=0)
        model.add(rows, lengths, weights)
        model.add(rows, worst, -1)

    def cut(trips: Ints, slopes: Floats) -> None:
        rows = model.rows(len(trips), upper=0)
        model.add(rows, lengths[trips], -1)
        model.add(rows[:, None], starts[trips], slopes)
        model.add(rows[:, None], ends[trips], -slopes)

    angles = np.arange(16) * np.pi / 8
    for slope in problem.norm.polar if problem.norm.is_block else np.column_stack([np.cos(angles), np.sin(angles)]):
        cut(np.arange(len(weights)), slope)
    outcome = Outcome()
    while (answer := model.solve(progress.remaining)).values is not None:
        values = answer.values
        bound = (values[worst[0]] if answer.status == "optimal" else 0) if is_worst else answer.bound
        outcome = Outcome(Solution(cell[values[chosen] > 0.5], origin + scale * values[places]), scale * bound)
        vectors = values[starts] - values[ends]
        short = np.flatnonzero(problem.norm(vectors) > values[lengths] * (1 + 2e-5) + 1e-6)
        if not len(short) or progress.expired:
            break
        cut(short, problem.norm.gradient(np.zeros(2), vectors[short]))
    return outcome
