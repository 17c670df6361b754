"""With points for areas the problem is a quadratic assignment, and every permutation can be priced directly."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from facloc import Facility, Flow, Region, Scenario, solve
from facloc.solver.flows.assignment import Assignment
from facloc.solver.flows.link_bounds import pass_messages, sorted_products
from facloc.solver.flows.symmetry import site_mirrors, twin_classes
from facloc.solver.flows.tabu import Tabu
from facloc.solver.flows.tree import Tree
from facloc.solver.problem import build_problem
from tests.solver.flows.cases import NORMS, no_hurry, tables_of

SEEDS = range(24)


def layout(seed):
    random = np.random.default_rng(seed)
    columns, rows, slots, n = [(3, 2, 1, 6), (3, 3, 1, 5), (2, 2, 2, 6)][seed % 3]
    kinds = random.integers(4, size=n) if seed % 2 else np.arange(n)
    weights = np.triu(random.choice([0, 0, 1, 2, 5], (n, n)))
    weights = (weights + weights.T)[np.ix_(kinds, kinds)]
    return Scenario(
        norm=NORMS[seed // 3 % 4],
        regions=[
            Region(f"{x}-{y}", x, x, y, y, slots=slots, fixed_cost=float(seed % 5 == 0 and x == 0))
            for x, y in itertools.product(range(columns), range(rows))
        ],
        facilities=[Facility(f"F{at}") for at in range(n)],
        flows=[Flow(f"F{a}", f"F{b}", float(weights[a, b])) for a, b in itertools.combinations(range(n), 2)],
    )


def link_costs(problem, choices):
    sites = np.vstack(problem.cells)
    return np.triu(problem.links) * problem.norm(sites[:, None] - sites)[choices[..., :, None], choices[..., None, :]]


def totals(problem, choices):
    return link_costs(problem, choices).sum(axis=(-1, -2)) + problem.fixed_costs[choices].sum(axis=-1)


def every_choice(problem):
    choices = np.indices([len(problem.cells)] * len(problem.links)).reshape(len(problem.links), -1).T
    counts = (choices[..., None] == np.arange(len(problem.cells))).sum(axis=1)
    return choices[(counts <= problem.slots[:-1]).all(axis=1)]


@pytest.mark.parametrize("seed", SEEDS)
def test_both_objectives_match_every_permutation(seed):
    problem = build_problem(layout(seed))
    choices = every_choice(problem)
    for objective, values in (("total", totals(problem, choices)), ("worst", link_costs(problem, choices).max((1, 2)))):
        result = solve(replace(layout(seed), objective=objective))
        assert (result.status, result.cost) == ("optimal", pytest.approx(values.min(), rel=problem.tolerance))


@pytest.mark.parametrize("seed", SEEDS)
def test_link_charges_never_exceed_the_links_cost(seed):
    tables = tables_of(problem := build_problem(layout(seed)))
    choices, seats, n = every_choice(problem), tables.options.seats, len(problem.links)
    paid, ends = link_costs(problem, choices).sum(axis=(1, 2)), np.array([tables.costs.first, tables.costs.second])
    assert (sorted_products(tables.links, tables.gaps, seats)[np.arange(n), choices].sum(axis=1) <= paid + 1e-9).all()
    start = np.zeros((*ends.shape, len(problem.cells)))
    found, messages = pass_messages(tables.own, seats, ends, tables.link_tables, start, paid.max() + n, 10)
    charged = np.take_along_axis(messages[None], choices[:, ends][..., None], axis=3).sum(axis=(1, 2, 3))
    assert (charged <= paid + 1e-9).all()
    assert Assignment(tables.own, seats).value - 1e-9 <= found.value <= totals(problem, choices).min() + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_symmetry_leaves_a_choice_of_every_cost_below_the_cutoff(seed):
    tables = tables_of(problem := build_problem(layout(seed)))
    values = np.unique(totals(problem, every_choice(problem)).round(8))[:6]
    leaves = Tree(tables, lambda: values[-1] + 1e-6, no_hurry()).leaves(10**6)
    assert np.unique([totals(problem, choice).round(8) for _, choice in leaves]).tolist() == values.tolist()


@pytest.mark.parametrize(("seed", "count"), [(1, 8), (4, 2), (10, 2), (12, 4)])
def test_mirrors_respect_the_grid_the_norm_and_fixed_costs(seed, count):
    assert len(site_mirrors(tables_of(build_problem(layout(seed))))) == count


def test_twins_need_the_same_links_to_everyone_else():
    flows = [Flow("A", "B", 3), Flow("A", "C", 1), Flow("B", "C", 1), Flow("C", "D", 2)]
    problem = build_problem(replace(layout(1), facilities=[Facility(name) for name in "ABCD"], flows=flows))
    assert twin_classes(problem).tolist() == [0, 0, 2, 3]


@pytest.mark.parametrize("seed", SEEDS[:9])
def test_tabu_search_finds_the_best_permutation_and_keeps_to_the_slots(seed):
    tables = tables_of(problem := build_problem(layout(seed)))
    choices = every_choice(problem)
    found = Tabu(tables.own, tables.links, tables.gaps, tables.options.seats, choices[0]).run(40, lambda: False)
    assert all((choices == choice).all(axis=1).any() for choice in found)
    assert totals(problem, found[0]) == pytest.approx(totals(problem, choices).min())
