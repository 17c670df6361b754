"""Minimise the total: drop hopeless options, then let the search (tabu) and the proof (the tree) take turns.

Turns are counted in nodes and steps, never in seconds, so a solve that finishes always finds the same plan.
"""

import numpy as np

from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Assignment
from facloc.solver.flows.cutting_planes import CuttingPlanes
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.leaves import Leaves
from facloc.solver.flows.mesh import NODES
from facloc.solver.flows.options import Options
from facloc.solver.flows.tables import Tables
from facloc.solver.flows.tabu import Tabu
from facloc.solver.flows.tree import Tree


def minimise_total(options: Options, cutting: CuttingPlanes, best: Incumbent) -> None:
    options, elsewhere = _screened(options, cutting, best)
    if best.is_finished:
        return
    search = _Search(options, elsewhere, cutting, best)
    search.branch(tuning.FIRST_NODES)
    if search.is_over:
        return
    search.improve()
    if search.would_gain_from_new_tables:
        search = _Search(search.survivors, elsewhere, cutting, best)
    n, idle = len(options.alive), 0
    while not search.is_over:
        search.branch(tuning.nodes_between_searches(n, idle, gap=1 - best.bound / best.value))
        if search.has_stalled and not search.is_over and search.hand_over():
            return
        if not search.is_over:
            idle = 0 if search.improve() else idle + 1


def _screened(options: Options, cutting: CuttingPlanes, best: Incumbent) -> tuple[Options, float]:
    """The options worth a table, judged without the links, and a lower bound on the plans that use any other."""
    webers = cutting.for_total(best.solution.positions).affordable(len(options.region), tuning.SCREENING_BUDGET)
    relaxed = Assignment(options.rough_costs(webers)[0] + best.costs.charges(options.cell), options.seats)
    best.prove(relaxed.value)
    forced = relaxed.forced()
    listed = options.shortlist(forced, relaxed.choice)
    return options.keeping(listed & (forced < best.cutoff)), float(forced[:, ~listed].min(initial=np.inf))


class _Search:
    def __init__(self, options: Options, elsewhere: float, cutting: CuttingPlanes, best: Incumbent) -> None:
        self._options, self._elsewhere, self._cutting, self._best = options, elsewhere, cutting, best
        self._reference, self._fits_highs = best.solution, True
        best.report(now=options.alive.size > tuning.QUICK_OPTIONS)
        evaluations = len(options.region) * (1 if options.are_points else NODES)
        webers = cutting.for_total(best.solution.positions).affordable(evaluations, tuning.TABLES_BUDGET)
        self._tables = Tables(best.costs, options, webers, best.goal.loose_cap)
        self._leaves = Leaves(self._tables, cutting, best)
        self._tree = Tree(self._tables, lambda: best.cutoff, best.progress)
        self._root_bound = self._tree.bound
        self._tabu: Tabu | None = None
        if self._tree.guess is not None:
            self._leaves.consider(self._tree.guess)
        self._prove()

    @property
    def is_over(self) -> bool:
        cutoff = self._best.cutoff
        is_exhausted = self._tree.bound >= cutoff and not self._leaves.are_waiting
        return self._best.is_finished or is_exhausted or self._root_bound >= cutoff

    @property
    def survivors(self) -> Options:
        return self._options.keeping(self._tree.forced < self._best.cutoff)

    @property
    def would_gain_from_new_tables(self) -> bool:
        if self.is_over:
            return False
        has_moved = self._best.costs.stance != "likely" and self._best.solution is not self._reference
        has_shrunk = len(self.survivors.region) < tuning.REBUILD_SHARE * len(self._options.region)
        return has_moved or (has_shrunk and self._tables.link_tables is None)

    @property
    def has_stalled(self) -> bool:
        """Ties and large overlapping areas leave the tables blind, where HiGHS sees the positions themselves."""
        open_options = int((self._tree.forced < self._best.cutoff).sum())
        return self._fits_highs and self._leaves.effort > tuning.programmes_before_highs(open_options)

    def hand_over(self) -> bool:
        """Leave the rest to HiGHS. False if the model is too large."""
        self._fits_highs = self._cutting.search(self.survivors, self._elsewhere)
        return self._fits_highs

    def branch(self, nodes: int) -> None:
        for done in range(0, nodes, tuning.NODES_A_TURN):
            for bound, choice in self._tree.leaves(min(nodes - done, tuning.NODES_A_TURN)):
                self._leaves.consider(choice, bound)
            self._leaves.solve(1 if self._tree.bound < self._best.cutoff else tuning.LAST_LEAVES_A_TURN)
            self._prove()
            if self.is_over or self.has_stalled:
                return

    def improve(self) -> bool:
        best, tables, before = self._best, self._tables, self._best.cutoff
        if self._tree.guess is None or self._tree.bound >= best.cutoff:
            return False
        if self._tabu is None:
            self._tabu = Tabu(tables.own, tables.links, tables.site_distances, self._options.seats, self._tree.guess)
        choices = self._tabu.run(tuning.tabu_steps(len(tables.own)), lambda: best.progress.expired)
        for choice in choices[: tuning.TABU_CHOICES]:
            self._leaves.consider(choice)
        self._leaves.solve(1)
        self._prove()
        return best.value < before

    def _prove(self) -> None:
        self._best.prove(min(max(self._root_bound, min(self._tree.bound, self._leaves.bound)), self._elsewhere))
