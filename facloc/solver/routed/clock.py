"""Leaving a long computation at the deadline."""

import time

from facloc.basics.clock import OutOfTime
from facloc.solver.progress import Progress

# So that even no time at all gives a plan for a small problem.
_GRACE_SECONDS = 0.3


def watch(progress: Progress) -> None:
    if time.monotonic() > progress.deadline + _GRACE_SECONDS:
        raise OutOfTime


def share(progress: Progress, part: float) -> Progress:
    return progress.within(part * progress.remaining)
