"""The likely, cautious and optimistic plans side by side."""

from collections.abc import Mapping

import numpy as np

from facloc.basics.words import listing, number, percent
from facloc.fuzzy.ranges import cost_range
from facloc.plans.evaluation import likely_cost
from facloc.plans.phrases import cost_words, range_words
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.studies.alternatives import moves
from facloc.travel.trips import trips_of


def headline(scenario: Scenario, results: Mapping[str, Result]) -> str:
    likely, cautious = results["likely"], results.get("cautious")
    if likely.cost is None or likely.cost_range is None:
        return f"There is no plan. {likely.message}"
    low, high = likely.cost_range
    sentence = f"Most likely {cost_words(scenario, likely.cost)}; between {range_words(scenario, low, high)}."
    if cautious is None:
        return sentence
    if cautious.plan is None or cautious.cost is None:
        return f"{sentence} There is no cautious plan."
    usual = likely_cost(scenario, cautious.plan)
    if np.allclose((usual, cautious.cost), (likely.cost, high), rtol=1e-6, atol=0):
        return f"{sentence} The cautious plan does no better: this one is as safe."
    price = "costs the same" if usual <= likely.cost * (1 + 1e-6) else f"costs {_change(likely.cost, usual)} more"
    if cautious.cost < high * (1 - 1e-6):
        effect = f"and lowers the worst case by {_change(high, cautious.cost)}"
    else:
        effect = "and does not lower the worst case, but it keeps to what is certainly allowed"
    changes = moves(scenario, likely, cautious)
    return f"{sentence} The cautious plan {price} {effect}." + (f" It moves {listing(changes)}." if changes else "")


def _change(before: float, after: float) -> str:
    return percent(abs(after - before) / before) if before else number(abs(after - before), 4)


def membership_curve(scenario: Scenario, plan: Plan, levels: int = 6) -> list[tuple[float, float]]:
    """(cost, α) up the left side of the fuzzy cost and down its right. Each point is exact."""
    trips, alphas = trips_of(scenario, plan), np.linspace(0, 1, levels).tolist()
    ranges = [(alpha, cost_range(scenario, trips, alpha)) for alpha in alphas]
    return [*((low, alpha) for alpha, (low, _) in ranges), *((high, alpha) for alpha, (_, high) in ranges[::-1])]
