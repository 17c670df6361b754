import math
import time
from dataclasses import replace

import numpy as np
import pytest

from facloc import Region, Zone, solve
from facloc.plans.evaluation import evaluate
from facloc.solver.floor import tuning
from facloc.solver.floor.crossings import Crossings
from facloc.solver.floor.exact import Exact
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.options import options_of
from facloc.solver.floor.pricing import flow_legs
from facloc.solver.floor.tiles import Screening
from facloc.solver.progress import Progress, Question
from facloc.solver.solve import answer
from tests.scenarios import NORMS
from tests.solver.floor.small_floors import SURVEY, least_cost, moved, small_floor, with_service


def clock():
    return Progress(time.monotonic() + 100)


def assert_is(result, least):
    assert result.status == ("optimal" if math.isfinite(least) else "infeasible"), result.message
    assert result.cost == (pytest.approx(least, abs=1e-5) if math.isfinite(least) else None)


def assert_is_at_most(result, least):
    """Off the whole numbers there may be a better plan, or the only one."""
    assert result.status in (["optimal"] if math.isfinite(least) else ["optimal", "infeasible"]), result.message
    assert (result.cost or 0) <= least * (1 + 1e-4) + 1e-6
    assert (result.lower_bound or 0) <= least + 1e-6


@pytest.mark.parametrize("seed", range(36))
def test_the_rectilinear_total_is_that_of_exhaustive_search(seed):
    scenario = small_floor(seed, regions=seed % 3 == 1, today=seed % 2 == 1)
    asked = moved(scenario, *SURVEY) if seed % 5 < 2 else scenario
    assert_is(solve(asked, time_limit=100), least_cost(scenario))


@pytest.mark.parametrize("seed", range(10))
def test_a_cap_on_moves_is_kept_and_proven(seed):
    scenario = small_floor(1000 + seed, today=True, regions=seed % 5 == 0)
    assert_is(answer(Question(scenario, most_moves=seed % 2), 100), least_cost(scenario, seed % 2))


@pytest.mark.parametrize("seed", range(15))
def test_other_norms_and_the_worst_trip_are_no_dearer_than_any_whole_number_plan(seed):
    scenario = small_floor(2000 + seed, regions=seed % 4 == 1, today=seed % 4 == 2)
    scenario = replace(scenario, norm=NORMS[seed % 5], objective="worst" if seed % 3 == 0 else "total")
    assert_is_at_most(solve(moved(scenario, *SURVEY) if seed % 2 else scenario, time_limit=100), least_cost(scenario))


@pytest.mark.parametrize("seed", range(18))
def test_nearest_service_is_no_dearer_than_any_whole_number_plan(seed):
    scenario = with_service(small_floor(3000 + seed, 2, regions=seed % 5 == 1, today=seed % 5 == 2), seed)
    scenario = replace(scenario, norm=NORMS[4 if seed % 7 == 3 else 0])
    assert_is_at_most(solve(scenario, time_limit=100), least_cost(scenario))


@pytest.mark.parametrize("seed", range(8))
def test_a_stance_is_proven_and_beats_the_likely_plan_at_its_own_cost(seed):
    scenario, stance = small_floor(4000 + seed, 2), ("cautious", "optimistic")[seed % 2]
    scenario = replace(
        scenario,
        existing=[replace(row, x_spread=2, y_spread=1) for row in scenario.existing],
        flows=[replace(flow, weight_spread=flow.weight * (at % 3) / 2) for at, flow in enumerate(scenario.flows)],
        norm=NORMS[seed % 5],
        objective="worst" if seed % 8 > 5 else "total",
    )
    likely = solve(scenario, time_limit=100).plan
    result = solve(scenario, stance=stance, alpha=0.25, time_limit=100)
    assert_is_at_most(result, evaluate(scenario, likely, stance, 0.25).cost if likely else math.inf)


def by_crossings(scenario):
    question = Question(scenario)
    best = Incumbent(question, clock())
    Crossings(Hall(question), flow_legs(question), best).run(clock())
    assert best.is_proven
    return best.cost


def by_model(scenario, cutoff=math.inf):
    hall, legs = Hall(Question(scenario)), flow_legs(Question(scenario))
    options = [options_of(hall, at) for at in range(hall.count)]
    options = all(options) and Screening(hall, legs, options, cutoff, math.inf).run(clock(), tuning.FIRST_TILES)
    return Exact(hall, legs, options).prove(None, lambda *_: math.inf, 1e-9, clock()) if options else math.inf


@pytest.mark.parametrize("seed", range(16))
def test_each_proof_finds_the_optimum_without_the_search(seed):
    scenario = small_floor(5000 + seed, today=seed % 2 == 1)
    least = least_cost(scenario)
    assert by_crossings(scenario) == pytest.approx(least)
    assert by_model(scenario, least) == pytest.approx(least, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_slots_in_separate_areas_are_counted_by_the_enumeration(seed):
    bays = [Region("West", 0, 4, 0, 6, slots=1 + seed % 2), Region("East", 5, 10, 0, 6, slots=2, fixed_cost=3)]
    scenario = replace(small_floor(7000 + seed, today=seed % 3 == 0), regions=bays)
    assert by_crossings(scenario) == pytest.approx(least_cost(scenario))


@pytest.mark.parametrize("seed", range(8))
def test_the_two_proofs_agree_where_no_lattice_holds_the_optimum(seed, monkeypatch):
    for name, value in {"EXACT_LINES": 12, "EXACT_LINES_RATIO": 0.5, "COARSE_LINES": 8}.items():
        monkeypatch.setattr(tuning, name, value)
    scenario, random = small_floor(6000 + seed, today=seed % 4 == 1), np.random.default_rng(seed)

    def rough(row):
        return replace(row, width=row.width * random.uniform(0.5, 1), depth=row.depth * random.uniform(0.5, 1))

    scenario = replace(scenario, existing=map(rough, scenario.existing), facilities=map(rough, scenario.facilities))
    least = by_crossings(moved(scenario, *SURVEY) if seed % 2 else scenario)
    assert least == pytest.approx(by_model(scenario, least), abs=1e-5, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_the_papers_model_with_big_m_rows_finds_the_same_total(seed):
    scenario = small_floor(8000 + seed, regions=seed % 3 == 1, today=seed % 2 == 1)
    asked = moved(scenario, *SURVEY) if seed % 4 < 2 else scenario
    assert_is(solve(asked, method="paper", time_limit=100), least_cost(scenario))


@pytest.mark.parametrize("seed", range(8))
def test_a_slanted_hall_is_no_dearer_than_any_whole_number_plan(seed):
    hall = Zone("Hall", "outline", [(0, 0), (10, 0), (10, 3), (7, 6), (5, 4), (3, 6), (0, 5)])
    zones = [hall, Zone("Pit", "no-go", [(4, 0), (6, 0), (5, 1)])]
    scenario = replace(small_floor(9000 + seed, 2, today=seed % 4 == 3), zones=zones, norm=NORMS[seed % 5])
    result = solve(moved(scenario, *SURVEY) if seed % 2 else scenario, time_limit=100)
    assert_is_at_most(result, least_cost(scenario))
    if scenario.norm.is_block:
        assert solve(scenario, method="paper", time_limit=100).cost == pytest.approx(result.cost, abs=1e-5)
