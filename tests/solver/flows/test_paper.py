from dataclasses import replace

import pytest

from benchmarks.workshops import with_spreads, workshop
from facloc import Norm, ScenarioError, solve
from facloc.solver.flows import tuning
from facloc.solver.model import Answer, Model
from tests.solver.flows.cases import IN_USE, case


@pytest.mark.parametrize("seed", [seed for seed in range(IN_USE - 12, IN_USE + 24, 3) if seed % 4 != 3])
def test_the_papers_models_match_exhaustive_search(seed):
    result = solve(case(seed).scenario, method="paper")
    assert result.status == "optimal"
    assert result.cost == pytest.approx(min(case(seed).totals.values()), abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "stance", "named"),
    [
        ({"norm": Norm("euclidean")}, "likely", "Euclidean"),
        ({"objective": "worst"}, "likely", "worst"),
        ({}, "cautious", "cautious"),
        ({}, "optimistic", "optimistic"),
    ],
)
def test_what_they_cannot_express_is_refused_by_name(changes, stance, named):
    with pytest.raises(ScenarioError, match=named):
        solve(replace(with_spreads(workshop(2, 5, 3)), **changes), method="paper", stance=stance)


@pytest.mark.parametrize("seed", range(3))
def test_both_methods_agree_beyond_the_reach_of_exhaustive_search(seed):
    scenario = workshop(4, 10, 7, seed)
    assert solve(scenario).cost == pytest.approx(solve(scenario, method="paper").cost)


def test_a_model_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(tuning, "PAPER_NONZEROS", 100)
    with pytest.raises(ScenarioError, match="too large for memory"):
        solve(workshop(4, 15, 8), method="paper")


def test_a_first_guess_is_labelled_when_highs_finds_nothing(monkeypatch):
    monkeypatch.setattr(Model, "solve", lambda *arguments: Answer("stopped", None, float("inf"), -float("inf")))
    result = solve(workshop(4, 15, 8), method="paper")
    assert result.status == "feasible"
    assert any("first guess" in notice for notice in result.notices)
