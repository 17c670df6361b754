"""The whole answer to "how many do we need?", within one time limit."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from facloc.result import is_settled
from facloc.scenario import Scenario
from facloc.studies.sizing import Fewest, Step, fewest_covering, sweep


@dataclass(frozen=True)
class CountStudy:
    steps: tuple[Step, ...] = ()
    fewest: Fewest | None = None
    is_proven: bool = False

    @property
    def cheapest(self) -> Step | None:
        return min(
            (step for step in self.steps if step.result.plan), key=lambda step: step.result.cost or 0, default=None
        )


def count_study(
    scenario: Scenario, counts: Sequence[int], seconds: float, report: Callable[[CountStudy], None]
) -> CountStudy:
    deadline = time.monotonic() + seconds

    def share(parts: int) -> float:
        return max(0.05, (deadline - time.monotonic()) / parts)

    fewest = None if scenario.radius is None else fewest_covering(scenario, share(3))
    steps: list[Step] = []
    for done, count in enumerate(counts):
        steps += sweep(scenario, [count], share(len(counts) - done))
        report(CountStudy(tuple(steps), fewest))
    if fewest and not fewest.proven and time.monotonic() < deadline:
        # The steps have left time over, and the lengths that they measured are kept.
        again = fewest_covering(scenario, share(1))
        fewest = again if again.proven or not fewest.count else fewest
    settled = all(is_settled(step.result) for step in steps)
    return CountStudy(tuple(steps), fewest, settled and (fewest is None or fewest.proven))
