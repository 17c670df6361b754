from dataclasses import replace
from itertools import product

import pytest

from facloc import Facility, Flow, solve
from facloc.studies.alternatives import moves, next_best, why_not
from facloc.studies.twins import twin_groups
from tests.scenarios import NORMS, two_bays, uncertain


def ignore(_):
    pass


@pytest.mark.parametrize("seed", range(6))
def test_the_ranking_matches_trying_every_choice_of_areas(seed):
    scenario = uncertain(seed, norm=NORMS[seed % 4], regions=3 + seed % 2)
    scenario = replace(scenario, regions=[replace(one, slots=2 - at // 2) for at, one in enumerate(scenario.regions)])
    if has_twins := seed >= 3:
        scenario = replace(scenario, flows=None)
    costs = {}
    for choice in product([region.name for region in scenario.regions], repeat=3):
        if not has_twins or list(choice) == sorted(choice):
            fixed = [Facility(f"X{at}", [name]) for at, name in enumerate(choice)]
            costs[choice] = solve(replace(scenario, facilities=fixed)).cost
    best = solve(scenario)

    found = next_best(scenario, best, 4, 600, ignore)

    assert found.is_proven
    assert [one.cost for one in found.results] == pytest.approx(sorted(filter(None, costs.values()))[1:5])
    assert all(moves(scenario, best, other) for other in found.results)


def test_twins_share_their_traffic_and_their_rules():
    facilities = [Facility("A"), Facility("B"), Facility("C"), Facility("D", ["West"])]
    flows = [Flow(name, "Saw", 2) for name in "ABCD"] + [Flow("A", "B", 5)]
    assert twin_groups(two_bays(facilities=facilities, flows=flows)) == [0, 0, 2, 3]


def test_the_list_ends_when_the_choices_run_out():
    found = next_best(two_bays(), solve(two_bays()), 3, 600, ignore)
    assert ([one.cost for one in found.results], found.is_proven) == ([22], True)


@pytest.mark.parametrize(
    ("press", "region", "answer"),
    [
        (Facility("Press"), "East", "The best plan with Press in East costs 8 more (57%)."),
        (Facility("Press"), "West", "Press is in West already."),
        (
            Facility("Press", ["East"]),
            "West",
            "Press may use. If it were: The best plan with Press in West costs 8 less",
        ),
    ],
)
def test_why_not_here(press, region, answer):
    scenario = two_bays(facilities=[press])
    assert answer in why_not(scenario, solve(scenario), "Press", region, 600, ignore)
