from dataclasses import replace
from itertools import combinations

import pytest

from facloc import Existing, Facility, Flow, Scenario, Zone, solve
from facloc.plans.evaluation import evaluate
from facloc.studies.alternatives import moves, next_best
from facloc.studies.rearranging import curve_sentence, move_curve

HALL = Zone("Hall", "outline", [(0, 0), (20, 0), (20, 8), (0, 8)])


def shop(size):
    machines = [
        Facility(name, width=size, depth=size, today_x=x, today_y=6, moving_cost=1)
        for name, x in zip("ABC", (18, 14, 10), strict=True)
    ]
    flows = [Flow("Store", "A", 20), Flow("Store", "B", 2), Flow("Store", "C", 1)]
    return Scenario(
        existing=[Existing("Store", 1, 1, width=size, depth=size)], facilities=machines, flows=flows, zones=[HALL]
    )


@pytest.mark.parametrize("size", [0, 2])
def test_the_curve_equals_trying_every_set_of_movers(size):
    scenario = shop(size)
    curve = move_curve(scenario, solve(scenario), 600, lambda _: None)

    def with_only(movers):
        rows = [row if row in movers else replace(row, x=row.today_x, y=row.today_y) for row in scenario.facilities]
        return solve(replace(scenario, facilities=rows)).cost

    wanted = [min(map(with_only, combinations(scenario.facilities, most))) for most in range(4)]
    assert [step.result.cost for step in curve.steps] == pytest.approx(wanted)
    assert curve.base == solve(scenario).today_cost == wanted[0]
    assert curve_sentence(curve).startswith("1 move brings")


def test_other_layouts_keep_the_rules_and_really_differ():
    scenario = shop(2)
    best = solve(scenario)
    found = next_best(scenario, best, 3, 600, lambda _: None).results
    assert found
    for one, other in combinations((best, *found), 2):
        assert moves(scenario, one, other)
        assert one.cost <= other.cost + 1e-9
        priced = evaluate(scenario, other.plan)
        assert (priced.cost, priced.violations) == (pytest.approx(other.cost), ())
