"""The one place where a plan is priced and verified. No solver is involved."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Stance
from facloc.fuzzy.ranges import cost_range, extreme
from facloc.plans.rules import breaches
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.travel.trips import Trips, objective_value, reach, trips_of

# Which end of the cost range a stance minimises. Regions move the other way.
STANCE_SIDE: dict[Stance, int] = {"likely": 0, "cautious": 1, "optimistic": -1}


@dataclass(frozen=True)
class Evaluation:
    """`cost` is the objective under the stance; `likely_cost` is the objective at the data's cores."""

    cost: float
    likely_cost: float
    cost_range: tuple[float, float]
    trips: Trips
    violations: tuple[str, ...]
    warnings: tuple[str, ...]


def region_growth(stance: Stance, alpha: float) -> float:
    """How many spreads each edge of a region moves outwards."""
    return -STANCE_SIDE[stance] * (1 - alpha)


def likely_cost(scenario: Scenario, plan: Plan) -> float:
    """`evaluate(...).likely_cost`, without the range and the rule checks."""
    trips = trips_of(scenario, plan)
    return objective_value(scenario, trips, trips.pairs.weight, trips.distance)


def evaluate(scenario: Scenario, plan: Plan, stance: Stance = "likely", alpha: float = 0.0) -> Evaluation:
    trips = trips_of(scenario, plan)
    likely = objective_value(scenario, trips, trips.pairs.weight, trips.distance)
    low, high = cost_range(scenario, trips, alpha) if scenario.arrays.has_spreads else (likely, likely)
    low = min(low, likely)
    broken = list(breaches(scenario, plan, trips, region_growth(stance, alpha)))
    return Evaluation(
        cost={"likely": likely, "cautious": high, "optimistic": low}[stance],
        likely_cost=likely,
        cost_range=(low, high),
        trips=trips,
        violations=tuple(sentence for sentence, binds in broken if binds),
        warnings=tuple(sentence for sentence, binds in broken if not binds),
    )


def unserved(scenario: Scenario, trips: Trips, stance: Stance = "likely", alpha: float = 0.0) -> tuple[str, ...]:
    """The points that coverage counts as lost: out of reach, without a route, or without room."""
    if scenario.objective != "coverage":
        return ()
    side = STANCE_SIDE[stance]
    distances = extreme(scenario, trips, alpha, side).distances if side else trips.distance
    lost = np.union1d(trips.left_out, trips.pairs.other[distances > reach(scenario)])
    return tuple(scenario.existing[at].name for at in lost)
