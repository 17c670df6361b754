"""A sparse mixed-integer model, built from blocks of arrays and solved by HiGHS."""

import math
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp
from scipy.sparse import coo_array

from facloc.basics import limits
from facloc.basics.types import Floats, Ints
from facloc.errors import ScenarioError

_THREAD_NAME = "facloc-highs"
# How long past its limit HiGHS may take to hand back what it has.
_GRACE_SECONDS = 0.5
# A linear programme up to this size takes milliseconds, so it needs no thread and gets a moment even when time is up.
_QUICK_NONZEROS, _LEAST_SECONDS = 20_000, 0.05
# A typical cost is this large to HiGHS, whose tolerances are 1e-7 to 1e-6.
_SCALED_COST = 1_000
# The largest cost counts as typical, unless it is more than this many times the median.
_WIDE_RANGE = 1_000
# In typical costs: a larger cost would amplify HiGHS's tolerances, and a smaller objective would drown in them.
_COST_CAP, _LEAST_OBJECTIVE = 10_000, 0.01
# One unit nearly always does; each further one copes with another tier of costs.
_MOST_UNITS = 4
_ROUNDING = 1e-9
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
}
# SciPy hands HiGHS the options that it does not know itself, and says so each time.
warnings.filterwarnings("ignore", "Unrecognized options detected", module=__name__)


@dataclass(frozen=True)
class Answer:
    """`bound` is HiGHS's proven lower bound, or -inf if it stopped without one that can be trusted."""

    status: Literal["optimal", "stopped", "infeasible"]
    values: Floats | None
    objective: float
    bound: float


_NOTHING = Answer("stopped", None, math.inf, -math.inf)


class ModelTooLarge(ScenarioError):
    """Raised while a model is being built, before HiGHS has spent memory on it."""


def refuse_if_too_large(nonzeros: int, limit: int | None = None) -> None:
    if nonzeros > (limit := limit or limits.MODEL_NONZEROS):
        raise ModelTooLarge(
            f"The model is too large for memory: it needs {nonzeros:,} coefficients and the limit is "
            f"{limit:,}. Use fewer facilities, areas or existing points."
        )


def ordinary_weight(weights: Floats) -> float:
    """The sum with huge weights cut down, so that an allowance for their rounding cannot swallow the other trips."""
    return float(np.minimum(weights, _COST_CAP * weights[weights > 0].min(initial=np.inf)).sum())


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
    def is_quick(self) -> bool:
        """A small linear programme, which takes milliseconds."""
        return self.nonzeros <= _QUICK_NONZEROS and not any(block[3].any() for block in self._columns)

    def solve(
        self,
        seconds: float,
        *,
        gap: float = 1e-7,
        presolve: bool = True,
        cutoff: float = math.inf,
        heuristics: bool = True,
    ) -> Answer:
        """Returns within half a second of the limit, with nothing if HiGHS has not stopped by then.

        With a `cutoff`, "infeasible" means that nothing costs less, and the bound goes no higher. Without `heuristics`
        HiGHS is quicker to prove a known plan, and slower to find one.

        HiGHS's tolerances are absolute, so it sees costs in a unit that suits a typical one. An answer that shows the
        unit to be wrong is solved again in a better one.
        """
        deadline, columns = time.monotonic() + seconds, np.hstack(self._columns)
        sizes = np.abs(columns[0, columns[0] != 0]) if columns[0].any() else np.ones(1)
        typical, best = min(sizes.max(), _WIDE_RANGE * np.median(sizes)), _NOTHING
        options = {"mip_rel_gap": gap, "presolve": presolve, **({} if heuristics else _NO_HEURISTICS)}
        for _ in range(_MOST_UNITS):
            answer, is_capped = self._solve_scaled(columns, typical, deadline, cutoff, options)
            if answer.values is None:
                return answer if best.values is None else best
            paid = max(np.abs(columns[0]) @ np.abs(answer.values), sizes.min())
            is_blurred = paid < _LEAST_OBJECTIVE * typical
            if answer.status == "optimal" and not is_blurred and not is_capped:
                return answer
            cheaper = min(answer, best, key=lambda found: found.objective)
            best = replace(cheaper, status="stopped", bound=max(best.bound, -math.inf if is_blurred else answer.bound))
            if answer.status != "optimal":
                break
            typical = paid
        return best

    def _solve_scaled(
        self, columns: Floats, typical: float, deadline: float, cutoff: float, options: dict[str, float]
    ) -> tuple[Answer, bool]:
        """The answer at its true cost, and whether it took advantage of a capped cost.

        A cost far above `typical` is capped where its variable has a bound to rest at, which relaxes the model.
        """
        cost, lower, upper, integer = columns
        rest, cap = np.where(cost > 0, lower, upper), _COST_CAP * typical
        capped = np.flatnonzero((np.abs(cost) > cap) & np.isfinite(rest))
        excess, seen = cost[capped] - np.sign(cost[capped]) * cap, cost.copy()
        seen[capped] = np.sign(cost[capped]) * cap
        unit = 2.0 ** np.round(np.log2(typical / _SCALED_COST))  # a power of two is exact
        if integer.any() and _LEAST_OBJECTIVE * typical <= (spare := cutoff - excess @ rest[capped]) < math.inf:
            options = options | {"objective_bound": float(spare / unit)}
        found = self._highs(seen / unit, Bounds(lower, upper), integer, deadline, options)
        if found is None:
            return _NOTHING, False
        # SciPy gives a model that HiGHS could not read the same status.
        if found.status == 2 and "infeasible" in found.message:
            return Answer("infeasible", None, math.inf, cutoff), False
        proven = found.mip_dual_bound if integer.any() else found.fun if found.status == 0 else None
        bound = -math.inf if proven is None else min(float(unit * proven + excess @ rest[capped]), cutoff)
        if found.x is None:
            return replace(_NOTHING, bound=bound), False
        is_resting = np.abs(found.x[capped] - rest[capped]) < np.where(integer[capped], 0.5, _ROUNDING)
        objective = float(unit * found.fun + excess @ np.where(is_resting, rest[capped], found.x[capped]))
        found.x[capped[is_resting]] = rest[capped[is_resting]]
        return Answer("optimal" if found.status == 0 else "stopped", found.x, objective, bound), not is_resting.all()

    def _highs(
        self, cost: Floats, bounds: Bounds, integer: Floats, deadline: float, options: dict[str, float]
    ) -> OptimizeResult | None:
        if not self.is_quick and time.monotonic() >= deadline:
            return None
        empty = (np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        row, variable, value = map(np.concatenate, zip(empty, *self._entries, strict=True))
        matrix = coo_array((value, (row, variable)), (self.row_count, self.variable_count)).tocsc()
        constraints = LinearConstraint(matrix, *np.hstack([np.empty((2, 0)), *self._rows]))
        seconds = deadline - time.monotonic()
        options = options | {"time_limit": max(seconds, _LEAST_SECONDS)}
        run = partial(milp, cost, integrality=integer, bounds=bounds, constraints=constraints, options=options)
        found = run() if self.is_quick else _wait_for(run, seconds + _GRACE_SECONDS)
        if found is not None and found.status not in (0, 1) and options["presolve"]:
            # Presolve has called feasible models infeasible (SciPy issue 18907).
            return self._highs(cost, bounds, integer, deadline, options | {"presolve": False})
        return found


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
