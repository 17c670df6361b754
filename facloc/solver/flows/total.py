"""Minimise the total: drop hopeless options, then let the tree and the tabu search take turns.

Turns are counted in nodes and steps, never in seconds, so a solve that finishes always finds the same plan.
"""

import numpy as np

from facloc.solver.flows.assignment import Assignment
from facloc.solver.flows.exact import Exact
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.leaves import Leaves
from facloc.solver.flows.mesh import NODES
from facloc.solver.flows.options import Options
from facloc.solver.flows.tables import Tables
from facloc.solver.flows.tabu import Tabu, patience, run_length
from facloc.solver.flows.tree import Tree

# Distances that may be measured one by one, for the first look at every option and for the tables.
_SCREENING_BUDGET, _TABLES_BUDGET = 2e7, 1e8
_FIRST_NODES = 60
_QUICK_OPTIONS = 1_000


def minimise_total(options: Options, exact: Exact, best: Incumbent) -> None:
    options, elsewhere = _screened(options, exact, best)
    if best.is_finished:
        return
    search = _Search(options, elsewhere, exact, best)
    search.branch(_FIRST_NODES)
    if search.is_over:
        return
    search.improve()
    if search.would_gain_from_new_tables:
        search = _Search(search.survivors, elsewhere, exact, best)
    n, idle = len(options.alive), 0
    while not search.is_over:
        # A wide gap will not be closed, so the time is better spent on the plan than on the proof.
        is_hopeful = idle < patience(n) * min(10 * (1 - best.bound / best.value), 1)
        search.branch(run_length(n) // 16 + 1 if is_hopeful else 10 * run_length(n))
        if search.is_bogged_down and not search.is_over and search.hand_over():
            return
        if not search.is_over:
            idle = 0 if search.improve() else idle + 1


def _screened(options: Options, exact: Exact, best: Incumbent) -> tuple[Options, float]:
    """The options worth a table, judged without the links, and a floor under the plans that use any other."""
    pulls = exact.total_split(best.solution.positions).affordable(len(options.region), _SCREENING_BUDGET)
    relaxed = Assignment(options.rough_costs(pulls)[0] + best.costs.charges(options.cell), options.seats)
    best.offer(options.cells_of(relaxed.choice), options.centres_of(relaxed.choice))
    best.prove(relaxed.value)
    forced = relaxed.forced()
    listed = options.shortlist(forced, relaxed.choice)
    return options.keeping(listed & (forced < best.cutoff)), float(forced[:, ~listed].min(initial=np.inf))


class _Search:
    def __init__(self, options: Options, elsewhere: float, exact: Exact, best: Incumbent) -> None:
        self._options, self._elsewhere, self._exact, self._best = options, elsewhere, exact, best
        self._reference, self._fits_highs = best.solution, True
        best.report(now=options.alive.size > _QUICK_OPTIONS)
        evaluations = len(options.region) * (1 if options.are_points else NODES)
        pulls = exact.total_split(best.solution.positions).affordable(evaluations, _TABLES_BUDGET)
        self._tables = Tables(best.costs, options, pulls, best.goal.loose_cap)
        self._leaves = Leaves(self._tables, exact, best)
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
        has_shrunk = len(self.survivors.region) < 0.8 * len(self._options.region)
        return has_moved or (has_shrunk and self._tables.link_tables is None)

    @property
    def is_bogged_down(self) -> bool:
        """Ties and large overlapping areas leave the tables blind, where HiGHS sees the positions themselves."""
        open_options = int((self._tree.forced < self._best.cutoff).sum())
        return self._fits_highs and self._leaves.effort > 50 + open_options**2 / 16

    def hand_over(self) -> bool:
        """Leave the rest to HiGHS. False if the model is too large."""
        self._fits_highs = self._exact.search(self.survivors, self._elsewhere)
        return self._fits_highs

    def branch(self, nodes: int) -> None:
        for done in range(0, nodes, _FIRST_NODES):
            for floor, choice in self._tree.leaves(min(nodes - done, _FIRST_NODES)):
                self._leaves.consider(choice, floor)
            self._leaves.settle(1 if self._tree.bound < self._best.cutoff else 8)
            self._prove()
            if self.is_over or self.is_bogged_down:
                return

    def improve(self) -> bool:
        best, tables, before = self._best, self._tables, self._best.cutoff
        if self._tree.guess is None or self._tree.bound >= best.cutoff:
            return False
        if self._tabu is None:
            self._tabu = Tabu(tables.own, tables.links, tables.site_distances, self._options.seats, self._tree.guess)
        for choice in self._tabu.run(run_length(len(tables.own)), lambda: best.progress.expired)[:4]:
            self._leaves.consider(choice)
        self._leaves.settle(1)
        self._prove()
        return best.value < before

    def _prove(self) -> None:
        self._best.prove(min(max(self._root_bound, min(self._tree.bound, self._leaves.bound)), self._elsewhere))
