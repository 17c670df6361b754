"""What an algorithm has found so far, and how long it may go on."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from facloc.basics.types import Bools, Floats, Ints, Method, Stance
from facloc.result import Plan
from facloc.scenario import Scenario

OPEN_TIE = "Among the plans that meet the goal as well, the total is the lowest found, not proven lowest."
STILL_PREPARING = (
    "The time limit ran out while working out the routes or where each facility fits. "
    "Allow more time, or simplify the roads, the walls or the slanted and curved sides."
)


@dataclass(frozen=True)
class Question:
    """What each entry point is asked."""

    scenario: Scenario
    stance: Stance = "likely"
    alpha: float = 0.0
    method: Method = "auto"
    # How many of the facilities that stand somewhere today may move.
    most_moves: int | None = None


@dataclass(frozen=True)
class Solution:
    """A plan in a `Problem`'s terms: each facility's cell and position and, under `nearest`, each point's facility.

    A cell of -1 is not built. `shares` (m, n) is set where demand is split, and `unserved` (m,) where coverage turns
    points away; a point without any route is served by -1.
    """

    cells: Ints
    positions: Floats
    served_by: Ints | None = None
    shares: Floats | None = None
    unserved: Bools | None = None


@dataclass(frozen=True)
class Outcome:
    """`lower_bound` must hold for the true problem; the caller decides from it whether the plan is proven.

    Inside an algorithm the answer is a `solution`, and the bound is in its problem's units. An entry point hands back
    a `plan`, and a bound in the scenario's units. `infeasible` is the sentence that explains a proven impossibility,
    and `gave_up` says why there is no plan when the cause is not the time limit.
    """

    solution: Solution | None = None
    lower_bound: float | None = None
    infeasible: str | None = None
    notices: tuple[str, ...] = ()
    plan: Plan | None = None
    gave_up: str | None = None


@dataclass(frozen=True)
class Progress:
    """The deadline, and where to send the best plan and bound whenever either improves."""

    until: float
    report: Callable[[Outcome], None] = lambda outcome: None
    # The caller's own deadline, which comes forward once it knows how long it needs to recheck a plan.
    latest: Callable[[], float] = lambda: math.inf

    @property
    def deadline(self) -> float:
        return min(self.until, self.latest())

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def within(self, seconds: float) -> "Progress":
        return replace(self, until=min(self.until, time.monotonic() + seconds))

    def through(self, convert: Callable[[Outcome], Outcome]) -> "Progress":
        """For a transformed problem: `convert` turns its outcomes into the original's."""
        return replace(self, report=lambda outcome: self.report(convert(outcome)))
