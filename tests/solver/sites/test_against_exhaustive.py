"""Each rule, and each pair of rules, against trying everything."""

import itertools
from dataclasses import replace

import pytest

from facloc import solve
from facloc.plans.rules import home_regions
from facloc.solver.sites import branching, proof, tuning
from facloc.travel.trips import likely_total, trips_of
from tests.solver.sites.exhaustive import OBJECTIVES, RULES, optimum, random_case


def check(scenario):
    result, best = solve(scenario, time_limit=60), optimum(scenario, home_regions(scenario))
    if best is None:
        assert result.status == "infeasible"
        assert "keeps all the rules together" not in result.message or scenario.gaps
        return
    assert (result.status, result.cost) == ("optimal", pytest.approx(best[0], abs=1e-6))
    # A point without a route adds nothing to the total, but that is no reason to leave it so.
    if not (scenario.distances and scenario.objective == "coverage"):
        by_shares = replace(scenario, objective="total", suppliers=()) if scenario.objective == "worst" else scenario
        assert likely_total(scenario, trips_of(by_shares, result.plan)) == pytest.approx(best[1], abs=1e-6)


@pytest.fixture(params=["shortlist", "branching", "highs"])
def one_proof(request, monkeypatch):
    """The search finds these optima by itself, which would hide a bound or a pruning rule that is too bold."""
    monkeypatch.setattr(proof, "improved", lambda choice, layout, progress: layout)
    monkeypatch.setattr(proof, "search_from", lambda best, relaxation: None)
    monkeypatch.setattr(tuning, "ALL_POINTS", 0)
    if request.param != "shortlist":
        monkeypatch.setattr(branching, "shortlist", lambda *arguments: None)
        monkeypatch.setattr(tuning, "NODES_A_PAIR", 1e6 if request.param == "branching" else 0)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("rule", RULES)
def test_each_rule_by_each_kind_of_proof(one_proof, rule, objective):
    check(random_case(1, objective, rule))


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(itertools.combinations(RULES, 2))), ids=str)
def test_each_pair_of_rules(seed, rules):
    for objective in OBJECTIVES:
        check(random_case(seed, objective, *rules, points=4 if "split" in rules else 5))
