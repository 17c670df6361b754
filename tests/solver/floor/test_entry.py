import itertools
import time
from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Facility, Flow, Norm, Region, Scenario, ScenarioError, Zone, solve
from facloc.basics.geometry import circle
from facloc.examples import example
from facloc.plans.evaluation import evaluate
from facloc.solver.floor import entry, tuning
from facloc.solver.floor.exact import Exact
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.options import options_of
from facloc.solver.floor.pricing import flow_legs
from facloc.solver.floor.search import Search
from facloc.solver.progress import Progress, Question
from tests.scenarios import NORMS
from tests.solver.floor.small_floors import rectangle

POINTS = Scenario(existing=[Existing("Door", 0, 0)], facilities=[Facility("A"), Facility("B")])


def test_points_are_left_to_the_other_solvers():
    assert not entry.applies(Question(POINTS))
    assert not entry.applies(Question(replace(POINTS, zones=[Zone("Hall", "outline", rectangle(0, 5, 0, 5))])))
    assert entry.applies(Question(replace(POINTS, facilities=[Facility("A", width=1, depth=1)])))


@pytest.mark.parametrize("name", ["free-floor", "rearrangement", "workshop"])
def test_the_gallerys_floors_are_proven(name):
    assert solve(example(name), time_limit=100).status == "optimal"


@pytest.mark.parametrize(("seed", "clearance"), [(0, 0), (1, 0), (2, 1), (3, 0.5)])
def test_a_single_row_has_the_best_of_all_orders(seed, clearance):
    random, names = np.random.default_rng(seed), "ABCDEF"
    lengths, weights = random.integers(1, 8, 6), np.triu(random.integers(0, 6, (6, 6)), 1)
    scenario = Scenario(
        zones=[Zone("Hall", "outline", rectangle(0, lengths.sum() + 7 * clearance + seed % 2, 0, 3 + 2 * clearance))],
        facilities=[Facility(name, width=int(length), depth=2) for name, length in zip(names, lengths, strict=True)],
        flows=[Flow(names[a], names[b], int(weights[a, b])) for a, b in np.argwhere(weights)],
        clearance=clearance,
    )

    def cost(order):
        centres = np.empty(6)
        centres[order] = np.cumsum(lengths[order] + clearance) - lengths[order] / 2
        return (weights * np.abs(centres[:, None] - centres)).sum()

    result = solve(scenario, time_limit=100)
    assert (result.status, result.cost) == (
        "optimal",
        pytest.approx(min(map(cost, map(list, itertools.permutations(range(6)))))),
    )


def test_of_equal_plans_one_leaves_a_machine_where_it_stands():
    machines = [Facility(name, width=2, depth=2, today_x=10 * at, today_y=0) for at, name in enumerate("ABCD")]
    result = solve(Scenario(facilities=machines, flows=[Flow("A", "B", 30), Flow("B", "C", 20), Flow("C", "D", 10)]))
    assert result.cost == pytest.approx(120)
    assert any((one.x, one.y) == row.home for one, row in zip(result.placements, machines, strict=True))


def crowded_hall(seed, count):
    random, names = np.random.default_rng(seed), [f"F{at}" for at in range(count)]
    return Scenario(
        zones=[Zone("Hall", "outline", [(0, 0), (24, 0), (26, 16), (0, 16)])],
        regions=[Region("West", 0, 13, 0, 16, slots=count // 2), Region("East", 12, 26, 0, 16, slots=count)]
        * (seed % 2),
        existing=[Existing("Lathe", 8, 8, width=3, depth=3), Existing("Door", 0, 5)],
        facilities=[Facility(name, width=random.uniform(1, 4), depth=2, may_turn=True) for name in names],
        flows=[Flow(name, str(random.choice(["Lathe", "Door", *names[:at]])), at + 1) for at, name in enumerate(names)],
        clearance=0.5,
        norm=NORMS[seed % 5],
    )


@pytest.mark.parametrize("seed", range(4))
def test_every_layout_that_the_search_offers_keeps_the_rules_and_is_cheaper(seed):
    question, offered = Question(scenario := crowded_hall(seed, 14)), []
    hall, clock = Hall(question), Progress(time.monotonic() + 100)
    search = Search(hall, flow_legs(question), lambda layout: offered.append(evaluate(scenario, hall.plan(layout))))
    search.start(clock)
    search.anneal(60, clock)
    assert len(offered) > 1 and not any(one.violations for one in offered)
    assert offered[-1].cost == pytest.approx(search.best_score.total) and offered[-1].cost < offered[0].cost


@pytest.mark.parametrize("objective", ["total", "worst"])
def test_the_bound_for_large_floors_which_ignores_what_is_in_the_way_is_valid(objective):
    flows = [Flow("F0", "Lathe", 3), Flow("F0", "F1", 2), Flow("F1", "Door", 1)]
    question = Question(
        scenario := replace(crowded_hall(0, 2), norm=Norm("euclidean"), objective=objective, flows=flows)
    )
    hall, clock = Hall(question), Progress(time.monotonic() + 100)
    options = [options_of(hall, at, carved=False) for at in range(hall.count)]
    assert 0 < Exact(hall, flow_legs(question), options).relaxed_bound(clock) <= solve(scenario, time_limit=100).cost


def test_the_papers_method_refuses_walls():
    with pytest.raises(ScenarioError, match="only direct trips"):
        solve(replace(crowded_hall(0, 2), travel="around_walls"), method="paper")


@pytest.mark.parametrize("flows", [[Flow("Press", "Centre", 1)], [Flow("Press", "Door", 1)]])
def test_boxes_that_stand_in_for_round_columns_do_not_change_the_answer(flows, monkeypatch):
    column = Zone("Column", "no-go", (np.array([5, 5]) + 2 * circle(12)).tolist())
    scenario = Scenario(
        zones=[Zone("Hall", "outline", rectangle(0, 10, 0, 10)), column],
        existing=[Existing("Centre", 6.4, 6.4), Existing("Door", 0, 0)],
        facilities=[Facility("Press", width=1, depth=1)],
        flows=flows,
        norm=Norm("chebyshev"),
    )
    exact = solve(scenario, time_limit=100)
    monkeypatch.setattr(tuning, "MOST_SLANTED_SIDES", 0)
    staged = solve(scenario, time_limit=100)
    assert (staged.status, staged.cost) == ("optimal", pytest.approx(exact.cost))


def test_an_uncertain_point_that_may_be_split_is_served_from_sized_facilities():
    scenario = Scenario(
        service="nearest",
        split_demand=True,
        existing=[Existing("Line", 0, 0, 10, x_spread=1)],
        facilities=[Facility(name, capacity=5, width=2, depth=2) for name in "AB"],
    )
    result = solve(scenario, stance="cautious", time_limit=1)
    assert result.shares == {"Line": pytest.approx({"A": 0.5, "B": 0.5})}
