"""The paper's models (12) and (14), kept as the baseline.

    minimise    Σ_{j<k} v_jk Σ_g (λ⁺ + λ⁻)_gjk + Σ_j Σ_i w_ji Σ_g (β⁺ + β⁻)_gji
    subject to  X_j - X_k = Σ_g (λ⁺ - λ⁻)_gjk b_g,   X_j - P_i = Σ_g (β⁺ - β⁻)_gji b_g
                a·X_j <= b + M (1 - γ_rj)   for each side a·X <= b of each region r
                Σ_r γ_rj = 1,   Σ_j γ_rj <= 1,   γ binary,   λ, β >= 0

Model (14) is the case b_1 = (1, 0), b_2 = (0, 1). M is the farthest that any region reaches beyond any side. Pairs
without weight are left out. Slots, fixed and moving costs, allowed and required areas and polygons change only
the data.
"""

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.errors import ScenarioError
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import Costs
from facloc.solver.model import Model, refuse_if_too_large
from facloc.solver.problem import Problem
from facloc.solver.progress import Progress, Solution


def refuse_what_it_cannot_express(problem: Problem) -> None:
    if not problem.norm.is_block:
        missing = "Euclidean distance"
    elif problem.objective != "total":
        missing = f'the objective "{problem.objective}"'
    elif Costs(problem).stance != "likely":
        missing = f"the {problem.stance} stance on uncertain positions"
    else:
        return
    raise ScenarioError(f'The paper\'s models cannot express {missing}. Use the method "auto".')


def solve_paper_model(problem: Problem, progress: Progress) -> tuple[Solution | None, float]:
    """The plan that HiGHS found, if any, and its bound."""
    model, positions, chosen, _, cell = paper_model(problem)
    answer = model.solve(progress.remaining)
    if answer.values is None:
        return None, answer.bound
    return Solution(cell[answer.values[chosen] > 0.5], answer.values[positions]), answer.bound


def paper_model(problem: Problem) -> tuple[Model, Ints, Ints, Ints, Ints]:
    """The model without `Costs.constant`, its positions and its binaries, and each binary's facility and cell."""
    costs, model = Costs(problem), Model(tuning.PAPER_NONZEROS)
    corners = np.vstack(problem.cells)
    sides = problem.allowed.sum(axis=0) @ [max(len(cell), 3) for cell in problem.cells]
    steps = (len(costs.point) + len(costs.first)) * 2 * (np.count_nonzero(problem.norm.extreme_points) + 1)
    refuse_if_too_large(int(steps + 2 * sides), tuning.PAPER_NONZEROS)

    positions = model.variables((len(problem.allowed), 2), lower=corners.min(axis=0), upper=corners.max(axis=0))
    places = problem.points[costs.point]
    to_points = _add_steps(model, problem, costs.weight, places)
    model.add(to_points, positions[costs.facility])
    between = _add_steps(model, problem, costs.link_weight, np.zeros((len(costs.first), 2)))
    model.add(between, positions[costs.first])
    model.add(between, positions[costs.second], -1)

    facility, cell = np.nonzero(problem.allowed)
    charges = costs.charges(np.indices(problem.allowed.shape)[1])[problem.allowed]
    chosen = model.variables(len(cell), cost=charges, upper=1, integer=True)
    model.add(model.rows(len(positions), lower=1, upper=1)[facility], chosen)
    seats = model.rows(len(problem.slots), lower=np.where(problem.required, 1, -np.inf), upper=problem.slots)
    model.add(seats[problem.cell_region[cell]], chosen)
    walls, outline = [geometry.half_planes(polygon) for polygon in problem.cells], geometry.hull(corners)
    big_m = max(float((outline @ normals.T - offsets).max()) for normals, offsets in walls)
    for at, (normals, offsets) in enumerate(walls):
        users = cell == at
        rows = model.rows((int(users.sum()), len(offsets)), upper=offsets + big_m)
        model.add(rows[..., None], positions[facility[users], None], normals)
        model.add(rows, chosen[users, None], big_m)
    return model, positions, chosen, facility, cell


def _add_steps(model: Model, problem: Problem, weights: Floats, ends: Floats) -> Ints:
    """Rows `... - Σ_g (λ⁺ - λ⁻)_g b_g = end`, each step costing its trip's weight."""
    ball = problem.norm.ball
    steps = model.variables((len(weights), 1, len(ball)), cost=weights[:, None, None])
    rows = model.rows(ends.shape, lower=ends, upper=ends)
    model.add(rows[..., None], steps, -ball.T)
    return rows
