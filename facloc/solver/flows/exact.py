"""Solve the hull model again and again, adding what its answer shows to be missing, until the bound is reached."""

from functools import cached_property

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.flows.hull import HullModel
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.lessons import Lessons
from facloc.solver.flows.options import Options
from facloc.solver.flows.split import Split
from facloc.solver.model import Answer, ModelTooLarge

_MOST_ROUNDS = 60


class Exact:
    def __init__(self, best: Incumbent) -> None:
        self._best = best

    @cached_property
    def worst_split(self) -> Split:
        return Split(self._best.costs, True, self._best.solution.positions, self._best.progress)

    @cached_property
    def _any_split(self) -> Split:
        return Split(self._best.costs, False, self._best.solution.positions, self._best.progress)

    def total_split(self, reference: Floats) -> Split:
        """A split that is tight at these positions, where that matters."""
        best = self._best
        if best.costs.stance == "likely" or best.goal.worst:
            return self._any_split
        return Split(best.costs, False, reference, best.progress)

    def settle(self, options: Options, choice: Ints, start: Floats) -> float:
        """Find the best positions for one choice, or show that it misses the cutoff. Returns its floor."""
        best, options, lessons, floor = self._best, options.only(choice), self._lessons(start), -np.inf
        for _ in range(_MOST_ROUNDS):
            try:
                hull = HullModel(options, best.goal, lessons, best.value, np.inf)
            except ModelTooLarge:
                break
            answer = self._solve(hull)
            floor = max(floor, answer.bound * hull.unit)
            if floor >= best.value or not self._learn(hull, options, lessons, answer) or floor >= best.cutoff:
                break
        return floor

    def search(self, options: Options, elsewhere: float) -> bool:
        """Let HiGHS choose among all the options; choices outside them cost at least `elsewhere`.

        Returns False if the model is too large, which leaves the time to other means.
        """
        best = self._best
        lessons = self._lessons(best.solution.positions)
        settled: list[Ints] = []
        while not best.is_finished and best.bound < elsewhere:
            try:
                hull = HullModel(options, best.goal, lessons, best.value, best.cutoff)
                for choice in settled:
                    hull.exclude(choice)
            except ModelTooLarge:
                return False
            answer = self._solve(hull)
            if answer.values is not None:
                self._learn(hull, options, lessons, answer)
                choice, trial = hull.read(answer.values)
                settled.append(choice)
            best.prove(min(answer.bound * hull.unit, elsewhere))
            if answer.status != "optimal":
                break
            if not best.is_finished:
                elsewhere = min(elsewhere, max(self.settle(options, choice, trial.positions), best.bound))
        return True

    def _lessons(self, positions: Floats) -> Lessons:
        return Lessons(self._best.costs, self.total_split(positions), self.worst_split, positions)

    def _solve(self, hull: HullModel) -> Answer:
        best, is_quick = self._best, hull.model.is_quick
        best.report(now=not is_quick)
        return hull.model.solve(best.progress.remaining, gap=best.tolerance / 2, presolve=not is_quick)

    def _learn(self, hull: HullModel, options: Options, lessons: Lessons, answer: Answer) -> bool:
        """Offer the answer as a plan. False if another round would not help."""
        if answer.values is None:
            return False
        best = self._best
        choice, trial = hull.read(answer.values)
        cells, positions = options.cells_of(choice), trial.positions
        if options.alive.sum() > len(choice):
            # With binaries HiGHS is ten times less exact, and a plan just outside its area would look too cheap.
            polygons = [best.costs.problem.cells[cell] for cell in cells]
            positions = np.array([geometry.nearest_point(*pair) for pair in zip(polygons, positions, strict=True)])
        best.offer(cells, positions, trial)
        level = answer.objective * hull.unit if best.goal.worst else best.goal.cap
        return lessons.learn(trial, best.goal, level)
