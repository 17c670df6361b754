"""Solve the hull model again and again, adding what its answer shows to be missing, until the bound is reached."""

from functools import cached_property

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.cut_pool import CutPool
from facloc.solver.flows.decomposition import Decomposition
from facloc.solver.flows.hull import HullModel
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.options import Options
from facloc.solver.model import Answer, ModelTooLarge


class CuttingPlanes:
    def __init__(self, best: Incumbent) -> None:
        self._best = best

    @cached_property
    def for_worst(self) -> Decomposition:
        return Decomposition(self._best.costs, True, self._best.solution.positions, self._best.progress)

    @cached_property
    def _for_any_plan(self) -> Decomposition:
        return Decomposition(self._best.costs, False, self._best.solution.positions, self._best.progress)

    def for_total(self, reference: Floats) -> Decomposition:
        """A decomposition that is tight at these positions, where that matters."""
        best = self._best
        if best.costs.stance == "likely" or best.goal.worst:
            return self._for_any_plan
        return Decomposition(best.costs, False, reference, best.progress)

    def solve(self, options: Options, choice: Ints, start: Floats) -> float:
        """Find the best positions for one choice, or show that it misses the cutoff. Returns its bound."""
        best, options, pool, bound = self._best, options.only(choice), self._pool(start), -np.inf
        for _ in range(tuning.CUT_ROUNDS):
            try:
                hull = HullModel(options, best.goal, pool, best.value, np.inf)
            except ModelTooLarge:
                break
            answer = self._solve(hull)
            bound = max(bound, answer.bound * hull.unit)
            if bound >= best.value or not self._take(hull, options, pool, answer) or bound >= best.cutoff:
                break
        return bound

    def search(self, options: Options, elsewhere: float) -> bool:
        """Let HiGHS choose among all the options; choices outside them cost at least `elsewhere`.

        Returns False if the model is too large, which leaves the time to other means.
        """
        best = self._best
        pool = self._pool(best.solution.positions)
        solved: list[Ints] = []
        while not best.is_finished and best.bound < elsewhere:
            try:
                hull = HullModel(options, best.goal, pool, best.value, best.cutoff)
                for choice in solved:
                    hull.exclude(choice)
            except ModelTooLarge:
                return False
            answer = self._solve(hull)
            if answer.values is not None:
                self._take(hull, options, pool, answer)
                choice, iterate = hull.read(answer.values)
                solved.append(choice)
            best.prove(min(answer.bound * hull.unit, elsewhere))
            if answer.status != "optimal":
                break
            if not best.is_finished:
                elsewhere = min(elsewhere, max(self.solve(options, choice, iterate.positions), best.bound))
        return True

    def _pool(self, positions: Floats) -> CutPool:
        return CutPool(self._best.costs, self.for_total(positions), self.for_worst, positions)

    def _solve(self, hull: HullModel) -> Answer:
        best, is_quick = self._best, hull.model.is_quick
        best.report(now=not is_quick)
        return hull.model.solve(best.progress.remaining, gap=best.tolerance / 2, presolve=not is_quick)

    def _take(self, hull: HullModel, options: Options, pool: CutPool, answer: Answer) -> bool:
        """Offer the answer as a plan. False if another round would not help."""
        if answer.values is None:
            return False
        best = self._best
        choice, iterate = hull.read(answer.values)
        cells, positions = options.cells_of(choice), iterate.positions
        if options.alive.sum() > len(choice):
            # With binaries HiGHS is ten times less exact, and a plan just outside its area would look too cheap.
            polygons = [best.costs.problem.cells[cell] for cell in cells]
            positions = np.array([geometry.nearest_point(*pair) for pair in zip(polygons, positions, strict=True)])
        best.offer(cells, positions, iterate)
        level = answer.objective * hull.unit if best.goal.worst else best.goal.cap
        return not best.progress.expired and pool.add(iterate, best.goal, level)
