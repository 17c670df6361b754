"""Plans and bounds against trying everything."""

import itertools

import pytest

from facloc import solve
from facloc.solver.nearest.search import Search
from tests.solver.nearest.exhaustive import best_on_grid, random_case
from tests.solver.nearest.rules import RULES, case_with, suppliers

OBJECTIVES = ("total", "worst", "coverage")


@pytest.fixture
def no_search(monkeypatch):
    """The search finds these optima by itself, which would hide a bound or a pruning rule that is too bold."""
    monkeypatch.setattr(Search, "run", lambda self, patience: None)


def check(scenario, stance):
    result, best = solve(scenario, stance=stance, time_limit=600), best_on_grid(scenario, stance)
    if best is None:
        # The grid may miss the one spot that keeps a longest trip. Any plan handed back has passed the recheck.
        assert result.status == "infeasible" or (result.status == "optimal" and scenario.max_distance)
        return
    assert (result.lower_bound or 0) <= best * (1 + 1e-7) + 1e-8
    if scenario.split_demand and stance != "likely" and result.status == "feasible":
        # One uncertain position serves all the shares of a point, which the proofs only relax.
        assert result.cost <= 1.1 * best
        return
    assert result.status == "optimal"
    assert result.cost <= best * (1 + (1e-6 if scenario.norm.is_block else 1e-4)) + 1e-8


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("where", ["areas", "anywhere"])
@pytest.mark.parametrize("seed", range(4))
def test_no_grid_plan_beats_a_proof(no_search, seed, where, objective):
    check(*random_case(seed, where, objective))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("rule", RULES)
def test_each_rule(no_search, rule, objective):
    check(*case_with([rule], RULES.index(rule), objective))


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(itertools.combinations(RULES, 2))))
def test_each_pair_of_rules(no_search, seed, rules):
    check(*case_with(rules, seed, "total" if suppliers in rules else OBJECTIVES[seed % 3]))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(30, 34))
def test_the_search_alone_matches_the_grid(monkeypatch, seed, objective):
    monkeypatch.setattr("facloc.solver.nearest.solve.prove", lambda best: None)
    scenario, stance = random_case(seed, "areas", objective)
    result, best = solve(scenario, stance=stance, time_limit=600), best_on_grid(scenario, stance)
    assert result.status == "infeasible" if best is None else result.cost <= best * (1 + 1e-4) + 1e-7
