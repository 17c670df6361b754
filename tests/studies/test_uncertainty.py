from dataclasses import replace

import numpy as np
import pytest

from facloc import Existing, Flow, Region, solve
from facloc.examples import example
from facloc.plans.evaluation import evaluate
from facloc.studies.sensitivity import largest_swings
from facloc.studies.stability import draw, loss_sentence, stability
from facloc.studies.stances import headline, membership_curve
from tests.fuzzy.test_ranges import every_kind
from tests.scenarios import any_plan, two_bays, uncertain

CLOSE_CALL = two_bays(flows=[Flow("Press", "Lathe", 3, 2), Flow("Press", "Saw", 2.8, 2)])


def sampled(scenario, wanted):
    return stability(scenario, solve(scenario).plan, 0, wanted, 600, lambda _: None)


def test_sampling_is_seeded_and_finds_both_sides_of_a_close_call():
    study = sampled(CLOSE_CALL, 20)
    assert study == sampled(CLOSE_CALL, 20)
    assert set(study.choices(["Press"])) == {"West", "East"}
    assert all((one.loss > 1e-9) == (one.regions == {"Press": "East"}) for one in study.samples)


def test_draws_in_which_the_plans_area_vanishes_are_counted():
    study = sampled(two_bays(regions=[Region("West", 2, 2.1, 0, 2, x_min_spread=2), Region("East", 6, 8, 0, 2)]), 12)
    assert all((one.loss is None) == (one.regions == {"Press": "East"}) for one in study.samples)
    assert "one of its areas was too small" in loss_sentence(study)


@pytest.mark.parametrize("seed", range(5))
def test_a_draw_is_exact_and_priced_within_the_range(seed):
    scenario = uncertain(seed)
    plan, drawn = any_plan(scenario, seed), draw(scenario, 0.4, np.random.default_rng(seed))
    low, high = evaluate(scenario, plan, alpha=0.4).cost_range
    assert not drawn.is_uncertain
    assert low < evaluate(drawn, plan).cost < high


@every_kind
@pytest.mark.parametrize("seed", range(3))
def test_a_positions_swing_is_the_range_with_that_spread_alone(seed, service, objective):
    scenario = uncertain(seed, service=service, objective=objective)
    plan = any_plan(scenario, seed)
    swings = {one.input: one.swing for one in largest_swings(scenario, plan, 0, 100)}
    flows = scenario.flows and [replace(flow, weight_spread=0) for flow in scenario.flows]
    for point in scenario.existing:
        others = [Existing(one.name, one.x, one.y, one.weight) for one in scenario.existing if one is not point]
        alone = replace(scenario, existing=[*others, replace(point, weight_spread=0)], flows=flows)
        low, high = evaluate(alone, plan).cost_range
        assert swings.get(f"Position of {point.name}", 0) == pytest.approx(high - low, abs=1e-6)


def test_traffic_and_edges_are_ranked_together():
    scenario = replace(CLOSE_CALL, regions=[Region("West", 2, 4, 0, 2, x_min_spread=1)])
    assert [(one.input, one.swing) for one in largest_swings(scenario, solve(scenario).plan, 0, 5)] == [
        ("Trips from Press to Saw", pytest.approx(32)),
        ("Trips from Press to Lathe", pytest.approx(8)),
        ("Edges of West around Press", pytest.approx(0.2)),
    ]


def test_the_membership_curve_rises_to_the_likely_cost():
    curve = membership_curve(CLOSE_CALL, solve(CLOSE_CALL).plan, levels=2)
    assert np.array(curve) == pytest.approx(np.array([(8.4, 0), (28.4, 1), (28.4, 1), (48.4, 0)]))


def test_the_headline_weighs_the_cautious_plan():
    scenario = example("cautious-pays")
    sentence = headline(scenario, {stance: solve(scenario, stance=stance) for stance in ("likely", "cautious")})
    assert "more and lowers the worst case by" in sentence
    assert sentence.endswith("It moves Packing cell from West bay to East bay.")
