"""The best layout and bound so far for one choice, and the cutoff that they set."""

import math
from collections.abc import Callable
from typing import Literal

from facloc.basics.types import Floats
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Layout
from facloc.solver.sites.formulation import Placed

# "search" proves nothing, "quick" gives up on a proof that does not come soon, and "full" goes on until the deadline.
Effort = Literal["search", "quick", "full"]
# A question costs the number of points left out, so a plan is anything below this.
NOBODY_LEFT_OUT = 0.5


class Incumbent:
    def __init__(
        self,
        choice: Choice,
        progress: Progress,
        effort: Effort,
        cutoff: float = math.inf,
        report: Callable[["Incumbent"], None] | None = None,
    ) -> None:
        """Only plans that cost less than `cutoff` matter."""
        self.choice, self.progress, self.effort = choice, progress, effort
        self._report = report or (lambda best: None)
        self.payments: Floats | None = None  # the root's multipliers
        self.layout: Layout | None = None
        self.bound, self.cutoff = 0.0, self._below(cutoff)

    def _below(self, cost: float) -> float:
        if self.choice.is_whole and math.isfinite(cost):
            return math.ceil(cost - tuning.WHOLE_MARGIN) - 1 + 2 * tuning.WHOLE_MARGIN
        return cost

    @property
    def has_plan(self) -> bool:
        return self.layout is not None and not self.layout.fault

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def target(self) -> float:
        """What the bound aims at: a little above the cutoff, which it would otherwise only approach."""
        return self.cutoff + max(1e-3 * self.cutoff, float(self.choice.is_whole))

    def offer(self, layout: Layout | None) -> bool:
        """True if it is the best so far."""
        if layout is None or (self.layout and not layout.beats(self.layout)):
            return False
        self.layout = layout
        if not layout.fault:
            self.cutoff = min(self.cutoff, layout.cost * (1 - tuning.GAP), self._below(layout.cost))
            self._report(self)
        return True

    def offer_placed(self, placed: Placed | None) -> bool:
        return placed is not None and self.offer(self.choice.priced(*placed, deadline=self.progress.deadline))

    def rounded_up(self, bound: float) -> float:
        return math.ceil(bound - tuning.WHOLE_MARGIN) if self.choice.is_whole and math.isfinite(bound) else bound

    def raise_bound(self, bound: float) -> None:
        """`bound` need hold only for the plans below the cutoff."""
        if (bound := self.rounded_up(min(bound, self.cutoff))) > self.bound:
            self.bound = bound
            if self.has_plan and not self.is_settled:
                self._report(self)
