"""Plans and bounds against trying everything."""

import pytest

from facloc import solve
from facloc.solver.nearest.search import Search
from facloc.solver.nearest.sites import shortlist
from facloc.travel.trips import likely_total, trips_of
from tests.solver.nearest.exhaustive import best_on_grid, random_case

OBJECTIVES = ("total", "worst", "coverage")


@pytest.fixture
def no_search(monkeypatch):
    """The search finds these optima by itself, which would hide a bound or a pruning rule that is too bold."""
    monkeypatch.setattr(Search, "run", lambda self, patience: None)


def check(scenario, stance, exact_ties):
    result, best = solve(scenario, stance=stance), best_on_grid(scenario, stance)
    if best is None:
        assert result.status == "infeasible"
        return
    cost, total = best
    assert result.status == "optimal"
    assert result.lower_bound <= cost * (1 + 1e-7) + 1e-8
    assert result.cost <= cost * (1 + (1e-6 if exact_ties or scenario.norm.is_block else 1e-4)) + 1e-8
    if exact_ties and stance == "likely":
        assert likely_total(scenario, trips_of(scenario, result.plan)) == pytest.approx(total)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("where", ["sites", "table"])
@pytest.mark.parametrize("seed", range(16))
def test_candidate_points_are_solved_exactly(no_search, seed, where, objective):
    check(*random_case(seed, where, objective), exact_ties=True)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("where", ["sites", "table"])
@pytest.mark.parametrize("seed", range(16, 24))
def test_the_relaxation_and_the_model_agree_without_a_shortlist(no_search, monkeypatch, seed, where, objective):
    monkeypatch.setattr(shortlist, "placements", lambda *arguments: None)
    check(*random_case(seed, where, objective), exact_ties=True)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("where", ["areas", "anywhere"])
@pytest.mark.parametrize("seed", range(6))
def test_no_grid_plan_beats_a_proof_in_areas(no_search, seed, where, objective):
    check(*random_case(seed, where, objective), exact_ties=False)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(30, 34))
def test_the_search_alone_matches_the_grid(monkeypatch, seed, objective):
    monkeypatch.setattr("facloc.solver.nearest.solve.prove", lambda best, largest_model: False)
    scenario, stance = random_case(seed, "sites", objective)
    result, best = solve(scenario, stance=stance), best_on_grid(scenario, stance)
    assert result.status == "infeasible" if best is None else result.cost <= best[0] + 1e-7
