"""A sparse mixed-integer model, built from blocks of arrays and solved by HiGHS."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp
from scipy.sparse import coo_array, csr_array

from facloc.basics import limits
from facloc.basics.types import Floats, Ints
from facloc.errors import ScenarioError

_THREAD_NAME = "facloc-highs"
# How long past its limit HiGHS may take to hand back what it has.
_GRACE_SECONDS = 0.5
_QUICK_NONZEROS = 20_000


@dataclass(frozen=True)
class Answer:
    """`bound` is HiGHS's proven lower bound, or -inf if it stopped without one."""

    status: Literal["optimal", "stopped", "infeasible"]
    values: Floats | None
    objective: float
    bound: float


class ModelTooLarge(ScenarioError):
    """Raised while a model is being built, before HiGHS has spent memory on it."""


def refuse_if_too_large(nonzeros: int, limit: int | None = None) -> None:
    if nonzeros > (limit := limit or limits.MODEL_NONZEROS):
        raise ModelTooLarge(
            f"The model is too large for memory: it needs {nonzeros:,} coefficients and the limit is "
            f"{limit:,}. Use fewer facilities, areas or existing points."
        )


def is_overrunning() -> bool:
    """Whether HiGHS is still busy with a model. Python waits for it at exit, unless ended with `os._exit`."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


class Model:
    """Variables and rows are arrays of indices, so `add(rows[:, None], variables, 1)` sums along an axis."""

    def __init__(self, most_nonzeros: int | None = None) -> None:
        self._most_nonzeros = most_nonzeros
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self.variable_count = self.row_count = self.nonzeros = 0

    def variables(
        self,
        shape: int | tuple[int, ...],
        *,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
    ) -> Ints:
        indices = _numbered(shape, self.variable_count)
        self._columns.append(_stacked(indices.shape, cost, lower, upper, integer))
        self.variable_count += indices.size
        return indices

    def rows(self, shape: int | tuple[int, ...], *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        indices = _numbered(shape, self.row_count)
        self._rows.append(_stacked(indices.shape, lower, upper))
        self.row_count += indices.size
        return indices

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        """Add coefficient x variable to each row; the three are broadcast together."""
        row, variable, value = np.broadcast_arrays(rows, variables, coefficients)
        used = value != 0
        self.nonzeros += int(np.count_nonzero(used))
        refuse_if_too_large(self.nonzeros, self._most_nonzeros)
        self._entries.append((row[used], variable[used], value[used].astype(float)))

    @property
    def columns(self) -> Floats:
        """Four rows: each variable's cost, lower bound, upper bound and integrality."""
        return np.hstack(self._columns)

    @property
    def is_quick(self) -> bool:
        """A small linear programme, which takes milliseconds."""
        return self.nonzeros <= _QUICK_NONZEROS and not any(block[3].any() for block in self._columns)

    def constraints(self) -> tuple[csr_array, Floats, Floats]:
        empty = (np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        row, variable, value = map(np.concatenate, zip(empty, *self._entries, strict=True))
        lower, upper = np.hstack([np.empty((2, 0)), *self._rows])
        return coo_array((value, (row, variable)), (self.row_count, self.variable_count)).tocsr(), lower, upper

    def solve(self, seconds: float, *, gap: float = 1e-7, presolve: bool = True) -> Answer:
        """Returns within half a second of the limit, with nothing if HiGHS has not stopped by then."""
        started = time.monotonic()
        cost, lower, upper, integer = self.columns
        # HiGHS's tolerances are absolute, so the objective must not be tiny or huge. A power of two is exact.
        unit = 2.0 ** np.round(np.log2(np.abs(cost).max() / 1000 or 1))
        run = partial(
            milp,
            cost / unit,
            integrality=integer,
            bounds=Bounds(lower, upper),
            constraints=LinearConstraint(*self.constraints()),
            options={"time_limit": max(seconds, 0.01), "mip_rel_gap": gap, "presolve": presolve},
        )
        found = run() if self.is_quick else _wait_for(run, max(seconds, 0) + _GRACE_SECONDS)
        if found is None:
            return Answer("stopped", None, math.inf, -math.inf)
        if found.status not in (0, 1) and presolve:
            # Presolve has called feasible models infeasible (SciPy issue 18907).
            return self.solve(seconds - (time.monotonic() - started), gap=gap, presolve=False)
        if found.status == 2:
            return Answer("infeasible", None, math.inf, math.inf)
        objective = math.inf if found.x is None else unit * found.fun
        if not integer.any():
            bound = objective if found.status == 0 else -math.inf
        else:
            bound = -math.inf if found.mip_dual_bound is None else unit * found.mip_dual_bound
        return Answer("optimal" if found.status == 0 else "stopped", found.x, objective, bound)


def _wait_for(run: Callable[[], OptimizeResult], seconds: float) -> OptimizeResult | None:
    """HiGHS looks at its clock rarely and cannot be cancelled, so it runs in a thread that can be left to finish."""
    future: Future[OptimizeResult] = Future()

    def work() -> None:
        try:
            future.set_result(run())
        except Exception as error:
            future.set_exception(error)

    # Not a daemon: one that returns from C++ while Python shuts down aborts the process.
    thread = threading.Thread(target=work, name=_THREAD_NAME, daemon=False)
    thread.start()
    thread.join(min(seconds, threading.TIMEOUT_MAX))
    return future.result() if future.done() else None


def _numbered(shape: int | tuple[int, ...], first: int) -> Ints:
    return np.arange(first, first + (math.prod(shape) if isinstance(shape, tuple) else shape)).reshape(shape)


def _stacked(shape: tuple[int, ...], *parts: ArrayLike) -> Floats:
    stack = np.empty((len(parts), *shape))
    for at, part in enumerate(parts):
        stack[at] = part
    return stack.reshape(len(parts), -1)
