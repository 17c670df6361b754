"""Leaving a long computation at a deadline, also in code that knows nothing of solvers and their time limits."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """The deadline passed in the middle of a step. The best plan and bound so far still stand."""


@contextmanager
def stopping_at(deadline: float) -> Iterator[None]:
    """Within this, in this thread, `check_deadline` raises once `time.monotonic` has passed the deadline."""
    token = _deadline.set(min(deadline, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def check_deadline() -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTime
