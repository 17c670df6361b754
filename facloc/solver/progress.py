"""What an algorithm has found so far, and how long it may go on."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from facloc.basics.types import Floats, Ints


@dataclass(frozen=True)
class Solution:
    """A plan in a `Problem`'s terms: each facility's cell and position and, under `nearest`, each point's facility."""

    cells: Ints
    positions: Floats
    served_by: Ints | None = None


@dataclass(frozen=True)
class Outcome:
    """`lower_bound` must hold for the true problem; the caller decides from it whether the plan is proven.

    `infeasible` is the sentence that explains a proven impossibility.
    """

    solution: Solution | None = None
    lower_bound: float | None = None
    infeasible: str | None = None
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Progress:
    """The deadline, and where to send the best plan and bound whenever either improves."""

    deadline: float
    report: Callable[[Outcome], None] = lambda outcome: None

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def within(self, seconds: float) -> "Progress":
        return Progress(min(self.deadline, time.monotonic() + seconds), self.report)

    def through(self, convert: Callable[[Outcome], Outcome]) -> "Progress":
        """For a transformed problem: `convert` turns its outcomes into the original's."""
        return Progress(self.deadline, lambda outcome: self.report(convert(outcome)))
