"""A sparse mixed-integer model, built from blocks of arrays and solved by HiGHS."""

import math
import time
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, csr_array

from facloc import limits
from facloc.errors import ScenarioError
from facloc.types import Floats, Ints


@dataclass(frozen=True)
class Answer:
    """`bound` is HiGHS's proven lower bound, or -inf if it stopped without one."""

    status: Literal["optimal", "stopped", "infeasible"]
    values: Floats | None
    objective: float
    bound: float


def refuse_if_too_large(nonzeros: int) -> None:
    if nonzeros > limits.MODEL_NONZEROS:
        raise ScenarioError(
            f"The model is too large for memory: it needs {nonzeros:,} coefficients and the limit is "
            f"{limits.MODEL_NONZEROS:,}. Use fewer facilities, areas or existing points."
        )


class Model:
    """Variables and rows are arrays of indices, so `add(rows[:, None], variables, 1)` sums along an axis."""

    def __init__(self) -> None:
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
        indices = self.variable_count + np.arange(np.prod(shape, dtype=int)).reshape(shape)
        self._columns.append(_stacked(indices.shape, cost, lower, upper, integer))
        self.variable_count += indices.size
        return indices

    def rows(self, shape: int | tuple[int, ...], *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        indices = self.row_count + np.arange(np.prod(shape, dtype=int)).reshape(shape)
        self._rows.append(_stacked(indices.shape, lower, upper))
        self.row_count += indices.size
        return indices

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        """Add coefficient x variable to each row; the three are broadcast together."""
        row, variable, value = np.broadcast_arrays(rows, variables, coefficients)
        used = value != 0
        self.nonzeros += int(np.count_nonzero(used))
        refuse_if_too_large(self.nonzeros)
        self._entries.append((row[used], variable[used], value[used].astype(float)))

    @property
    def columns(self) -> Floats:
        """Four rows: each variable's cost, lower bound, upper bound and integrality."""
        return np.hstack(self._columns)

    def constraints(self) -> tuple[csr_array, Floats, Floats]:
        empty = (np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        row, variable, value = map(np.concatenate, zip(empty, *self._entries, strict=True))
        lower, upper = np.hstack([np.empty((2, 0)), *self._rows])
        return coo_array((value, (row, variable)), (self.row_count, self.variable_count)).tocsr(), lower, upper

    def solve(self, seconds: float, *, gap: float = 1e-7, presolve: bool = True) -> Answer:
        started = time.monotonic()
        cost, lower, upper, integer = self.columns
        # HiGHS's tolerances are absolute, so the objective must not be tiny or huge. A power of two is exact.
        unit = 2.0 ** np.round(np.log2(np.abs(cost).max() / 1000 or 1))
        found = milp(
            cost / unit,
            integrality=integer,
            bounds=Bounds(lower, upper),
            constraints=LinearConstraint(*self.constraints()),
            options={"time_limit": max(seconds, 0.01), "mip_rel_gap": gap, "presolve": presolve},
        )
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


def _stacked(shape: tuple[int, ...], *parts: ArrayLike) -> Floats:
    return np.array([np.broadcast_to(part, shape).ravel() for part in parts], float)
