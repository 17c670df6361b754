"""The reference: every choice of cells, each solved as its own dense linear programme. It shares no solver code."""

import itertools

import numpy as np
from scipy.optimize import linprog

from facloc.basics.geometry import BOX_CORNERS, half_planes


def choices(problem):
    for cells in itertools.product(*(np.flatnonzero(row).tolist() for row in problem.allowed)):
        taken = np.bincount(problem.cell_region[[*cells]], minlength=len(problem.slots))
        if ((problem.required <= taken) & (taken <= problem.slots)).all():
            yield cells


def least_cost(problem, cells, worst=False, cap=np.inf):
    """The least total (or worst trip) of one choice, with no trip above `cap`; for a circle, within 1e-6 below."""
    programme = _Programme(problem, cells)
    level = programme.variable(0, cap)
    if worst or cap < np.inf:
        links, points = programme.trips()
        for trip in [*links, *(trip for cases in points for case in cases for trip in case)]:
            programme.rows.append(({trip: 1, level: -1}, 0))
    if worst:
        return programme.minimum([level])
    paid, points = programme.trips()
    for cases in points:
        paid.append(programme.variable(0, None))
        programme.rows += [(dict.fromkeys(case, 1) | {paid[-1]: -1}, 0) for case in cases]
    return (
        programme.minimum(paid) + problem.fixed_costs[[*cells]].sum() + problem.moving_costs @ (problem.homes != cells)
    )


class _Programme:
    def __init__(self, problem, cells):
        self.problem, self.bounds, self.rows, self.lengths = problem, [], [], []
        self.places = [self.place(np.full(2, -np.inf), np.full(2, np.inf)) for _ in cells]
        for (x, y), cell in zip(self.places, cells, strict=True):
            self.rows += [
                ({x: a, y: b}, limit) for (a, b), limit in zip(*half_planes(problem.cells[cell]), strict=True)
            ]

    def variable(self, low, high):
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def place(self, low, high):
        return [self.variable(low[0], high[0]), self.variable(low[1], high[1])]

    def trips(self):
        """The links' costs and, for each point and each place that it may take, the costs of its trips."""
        problem, places, points = self.problem, self.places, []
        pairs = itertools.combinations(range(len(places)), 2)
        links = [self.trip(problem.links[j, k], places[j], places[k]) for j, k in pairs if problem.links[j, k]]
        for centre, half, weights in zip(problem.points, problem.boxes, problem.flows.T, strict=True):
            if problem.stance == "cautious" and half.any():
                ends = [self.place(corner, corner) for corner in centre + BOX_CORNERS * half]
            else:
                ends = [self.place(centre - half, centre + half)]
            points.append([[self.trip(w, at, end) for w, at in zip(weights, places, strict=True) if w] for end in ends])
        return links, points

    def trip(self, weight, start, end):
        self.lengths.append((self.variable(0, None), weight, start, end))
        angles = np.arange(12) * np.pi / 6
        for slope in self.problem.norm.polar if self.problem.norm.is_block else np.c_[np.cos(angles), np.sin(angles)]:
            self.cut(*self.lengths[-1], slope)
        return self.lengths[-1][0]

    def cut(self, cost, weight, start, end, slope):
        terms = dict(zip([*start, *end], [*(weight * slope), *(-weight * slope)], strict=True))
        self.rows.append((terms | {cost: -1}, 0))

    def minimum(self, paid):
        while True:
            matrix, objective = np.zeros((len(self.rows), len(self.bounds))), np.zeros(len(self.bounds))
            objective[paid] = 1
            for row, (terms, _) in zip(matrix, self.rows, strict=True):
                row[list(terms)] = list(terms.values())
            found = linprog(objective, matrix, [limit for _, limit in self.rows], bounds=self.bounds)
            if found.status == 2:
                return np.inf
            count = len(self.rows)
            for cost, weight, start, end in [] if self.problem.norm.is_block else self.lengths:
                vector = found.x[start] - found.x[end]
                if weight * np.hypot(*vector) > found.x[cost] * (1 + 1e-6) + 1e-6:
                    self.cut(cost, weight, start, end, vector / np.hypot(*vector))
            if len(self.rows) == count:
                return found.fun
