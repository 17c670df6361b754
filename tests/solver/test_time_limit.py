"""The clock here is a stand-in that moves only when told to, so the machine's speed plays no part."""

import time
from dataclasses import replace

import pytest

from benchmarks.workshops import workshop
from facloc import solve
from facloc.examples import example
from facloc.solver import solve as entry
from facloc.solver.progress import OPEN_TIE, STILL_PREPARING, Outcome
from facloc.travel import arrays
from tests.travel.floors import block


@pytest.mark.parametrize("is_watched", [False, True])
@pytest.mark.parametrize(("limit", "least"), [(30, 22), (8, 4), (4, 3)])
def test_a_slow_recheck_comes_out_of_the_time_limit(limit, least, is_watched, monkeypatch):
    scenario, now, evaluate = workshop(2, 5, 3), [0.0], entry.evaluate
    first = solve(scenario).plan
    other = solve(replace(scenario, flows=scenario.flows[:1])).plan
    assert first != other

    def slow(*arguments):
        now[0] += 3
        return evaluate(*arguments)

    def search(question, progress):
        now[0] += 0.5
        inner, plan = progress.within(100).through(lambda outcome: outcome), first
        inner.report(Outcome(plan=plan))
        while not inner.expired:
            now[0], plan = now[0] + 0.25, other
        return Outcome(plan=plan)

    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(entry, "evaluate", slow)
    monkeypatch.setattr(entry, "run_algorithm", search)
    result = entry.solve_reporting(scenario, limit, "auto", "likely", 0, (lambda result: None) if is_watched else None)
    assert result.plan and least <= result.seconds <= limit


@pytest.mark.parametrize(("spent", "is_named"), [(1, False), (10, True)])
def test_ties_that_the_time_limit_may_have_left_open_are_named(spent, is_named, monkeypatch):
    scenario, now, run = replace(workshop(2, 5, 3), objective="worst"), [0.0], entry.run_algorithm

    def search(question, progress):
        outcome = run(question, progress)
        now[0] += spent
        return outcome

    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(entry, "run_algorithm", search)
    result = solve(scenario, time_limit=10)
    assert (result.status, OPEN_TIE in result.notices) == ("optimal", is_named)


@pytest.fixture
def slow_batches(monkeypatch):
    """Batches are tiny, and each takes a second."""
    now, check = [0.0], arrays.check_deadline

    def tick():
        now[0] += 1
        check()

    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(arrays, "BATCH_CELLS", 1)
    monkeypatch.setattr(arrays, "check_deadline", tick)
    return monkeypatch


def test_preparing_the_walls_ends_at_the_limit_and_spoils_no_later_solve(slow_batches):
    scenario = example("rooms")
    scenario = replace(scenario, zones=(*scenario.zones, block("Pillar", 0.011, 0.012, 0.011, 0.012)))
    result = solve(scenario, time_limit=3)
    assert (result.status, result.message, result.seconds) == ("no_plan", STILL_PREPARING, 4)
    slow_batches.undo()
    assert solve(scenario, time_limit=600).status == "optimal"


def test_the_last_plan_stands_when_measuring_is_broken_off(slow_batches):
    scenario = workshop(2, 5, 3)
    best = solve(scenario)

    def search(question, progress):
        progress.report(Outcome(plan=best.plan, lower_bound=1))
        list(arrays.batches(100, 1))
        return Outcome(plan=best.plan, lower_bound=best.cost)

    slow_batches.setattr(entry, "run_algorithm", search)
    result = solve(scenario, time_limit=3)
    assert (result.status, result.cost, result.lower_bound, result.seconds) == ("feasible", best.cost, 1, 4)
