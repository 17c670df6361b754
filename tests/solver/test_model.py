import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy.optimize import OptimizeResult

from facloc import ScenarioError
from facloc.solver import model as model_module
from facloc.solver.model import Model, is_overrunning


def knapsack(scale=1.0, integer=True):
    model = Model()
    items = model.variables(3, cost=-scale * np.array([6, 5, 4]), upper=1, integer=integer)
    model.add(model.rows(1, upper=5), items, [4, 3, 2])
    return model


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_optimum_and_bound_do_not_depend_on_the_unit_of_cost(scale):
    answer = knapsack(scale).solve(10)
    assert answer.status == "optimal"
    assert answer.values == pytest.approx([0, 1, 1])
    assert (answer.objective / scale, answer.bound / scale) == pytest.approx((-9, -9))


def test_a_linear_programme_is_its_own_bound():
    answer = knapsack(integer=False).solve(10)
    assert answer.bound == answer.objective == pytest.approx(-9)


def test_blocks_broadcast_and_repeated_entries_add_up():
    model = Model()
    grid, rows = model.variables((2, 3), cost=1), model.rows(2, lower=[8, 6])
    model.add(rows[:, None], grid, [1, 0, 2])
    model.add(rows[0], grid[0, 0], 3)
    assert model.solve(10).values[grid].tolist() == [[2, 0, 0], [0, 0, 3]]


@pytest.mark.parametrize("dear", [1, 4, 6, 8])
@pytest.mark.parametrize("huge", [1e7, 1e12, 1e18])
@pytest.mark.parametrize("seed", range(3))
def test_huge_costs_do_not_blur_the_others(dear, huge, seed):
    random = np.random.default_rng(seed)
    costs, covers = random.uniform(1, 9, 10), random.random((6, 10)) < 0.4
    costs[:dear] *= huge
    covers[np.arange(6), random.integers(8 * (seed > 0), 10, 6)] = True
    model = Model()
    model.add(model.rows((6, 1), lower=1), model.variables(10, cost=costs, upper=1, integer=True), covers)
    subsets = np.indices([2] * 10).reshape(10, -1)
    least = (costs @ subsets)[(covers @ subsets >= 1).all(axis=0)].min()
    answer = model.solve(10)
    assert answer.status == "optimal"
    assert (costs @ answer.values.round(), answer.objective, answer.bound) == pytest.approx((least,) * 3, rel=1e-6)


def test_a_bound_in_too_coarse_a_unit_is_withheld(monkeypatch):
    monkeypatch.setattr(model_module, "_MOST_UNITS", 1)
    model = Model()
    model.add(model.rows(1, lower=1), model.variables(5, cost=[1e12, 1e12, 1e12, 2, 1], upper=1, integer=True))
    answer = model.solve(10)
    assert (answer.status, answer.bound) == ("stopped", -np.inf) and answer.values.sum() >= 1


def test_a_model_that_highs_cannot_read_is_not_called_impossible():
    model = knapsack()
    model.add(model.rows(1, upper=1e18), np.arange(3), 1e17)
    assert model.solve(10).status != "infeasible"


def test_highs_is_not_started_once_the_time_is_up(monkeypatch):
    monkeypatch.setattr(model_module, "milp", None)
    assert knapsack().solve(0).status == "stopped"


def test_an_impossible_model_is_an_answer():
    model = knapsack()
    model.add(model.rows(1, lower=3), np.arange(3))
    assert model.solve(10).status == "infeasible"


def test_a_verdict_of_presolve_is_confirmed_without_it(monkeypatch):
    real = model_module.milp

    def mistaken(*arguments, options, **rest):
        return OptimizeResult(status=2) if options["presolve"] else real(*arguments, options=options, **rest)

    monkeypatch.setattr(model_module, "milp", mistaken)
    assert knapsack().solve(10).objective == pytest.approx(-9)


def test_a_model_is_refused_as_soon_as_it_grows_too_large():
    model = Model(most_nonzeros=10)
    with pytest.raises(ScenarioError, match="needs 12 coefficients and the limit is 10"):
        model.add(model.rows((3, 1)), model.variables(4))


def test_highs_is_left_behind_when_it_ignores_its_limit(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(model_module, "milp", lambda *arguments, **options: release.wait(30))
    monkeypatch.setattr(model_module, "_GRACE_SECONDS", 0.01)
    try:
        answer = knapsack().solve(0.2)
        assert is_overrunning()
    finally:
        release.set()
    assert (answer.status, answer.values, answer.bound) == ("stopped", None, -np.inf)


def test_an_error_in_highs_reaches_the_caller(monkeypatch):
    def fail(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr(model_module, "milp", fail)
    with pytest.raises(MemoryError):
        knapsack().solve(10)


def test_a_process_that_left_highs_behind_exits_cleanly():
    script = """
import numpy as np
from facloc.solver import model as module
module._GRACE_SECONDS = -0.29
model = module.Model()
sizes = np.random.default_rng(0).integers(100, size=(6, 50))
halves = sizes.sum(axis=1, keepdims=True) // 2
model.add(model.rows((6, 1), lower=halves, upper=halves), model.variables(50, cost=1, upper=1, integer=True), sizes)
print(model.solve(0.3).status)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.split()[0], done.stderr) == (0, "stopped", "")


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_a_cutoff_keeps_cheaper_solutions_and_limits_the_bound(unit):
    model = Model()
    model.add(model.rows(1, lower=7), model.variables(3, cost=unit * np.array([4, 5, 7]), integer=True), [3, 4, 5])
    assert model.solve(10, cutoff=9.5 * unit, heuristics=False).objective == pytest.approx(9 * unit)
    assert model.solve(10, cutoff=8.5 * unit, heuristics=False).bound == pytest.approx(8.5 * unit)
