"""Each bound is at most what exhaustive search finds, and no rule drops a choice that could matter."""

import numpy as np
import pytest

from facloc.solver.flows.level_sets import below_level
from facloc.solver.flows.options import Options
from facloc.solver.flows.propagation import Propagation
from facloc.solver.flows.tables import choice_bound
from facloc.solver.flows.tree import Tree
from tests.solver.flows.cases import case, columns_of, no_hurry, tables_of, webers_of

SEEDS = range(36)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_of_a_choice_are_at_most_its_least_total(seed):
    tables = tables_of(case(seed).problem)
    costs = tables.costs
    for cells, least in case(seed).totals.items():
        choice = columns_of(tables.options, cells)
        picked, ends = (np.arange(len(cells)), choice), (choice[costs.first], choice[costs.second])
        own, slack = tables.own[picked].sum(), 2e-6 * least + 1e-5
        assert own + tables.link_tables[np.arange(len(costs.first)), *ends].sum() <= least + slack
        assert own + costs.link_weight @ tables.gaps[ends] <= least + slack
        assert choice_bound(costs, tables.nodes[picked], tables.heights[picked], np.inf)[0] <= least + slack


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_keeps_a_best_choice_and_prices_each_option_below_its_best(seed):
    tables, totals = tables_of(case(seed).problem), case(seed).totals
    least = min(totals.values())
    tree = Tree(tables, lambda: max(totals.values()) + 1, no_hurry())
    for cells, total in totals.items():
        assert tree.forced[np.arange(len(cells)), columns_of(tables.options, cells)].max() <= total * (1 + 2e-6) + 1e-5
    leaves = Tree(tables, lambda: least * 1.0001 + 1e-4, no_hurry()).leaves(10_000)
    kept = [totals[tuple(tables.options.cells_of(choice))] for _, choice in leaves]
    assert min(kept) == pytest.approx(least, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_choice_survives_narrowing_and_propagation_at_its_own_worst_trip(seed):
    problem = case(seed).problem
    webers = webers_of(problem, True)
    for cells, least in list(case(seed).worsts.items())[::2]:
        level = least * (1 + 1e-5) + 1e-5
        options = below_level(Options.of(problem), webers, level)
        assert (choice := columns_of(options, cells)) is not None
        every, propagation = np.arange(len(cells)), Propagation(problem, options, level)
        for last in every:
            assert propagation.within_reach(np.where(every <= last, choice, -1))[every, choice].all()
