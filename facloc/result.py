"""Plans, and what the solver says about them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from facloc.basics.types import Floats, Stance, Status


@dataclass(frozen=True)
class Placement:
    """`x` and `y` are None only at a candidate site that has no position."""

    facility: str
    region: str | None
    x: float | None
    y: float | None
    turned: bool = False

    @property
    def point(self) -> Floats:
        return np.array([self.x, self.y], float)


@dataclass(frozen=True)
class Plan:
    """A place for each facility that is built, in the scenario's order; under `nearest`, also who serves each point.

    A point in `shares` is split among facilities, and its assignment is the one with the largest share. Under
    coverage, a point in `unserved` uses no capacity; it keeps an assignment if it has a route.
    """

    placements: tuple[Placement, ...]
    assignments: Mapping[str, str] | None = None
    shares: Mapping[str, Mapping[str, float]] | None = None
    unserved: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer. `cost` is recomputed from the placements; docs/api.md describes each attribute."""

    status: Status
    message: str
    cost: float | None = None
    lower_bound: float | None = None
    placements: tuple[Placement, ...] = ()
    assignments: Mapping[str, str] | None = None
    cost_range: tuple[float, float] | None = None
    widths: Mapping[str, Any] | None = None
    stance: Stance = "likely"
    alpha: float = 0.0
    notices: tuple[str, ...] = ()
    seconds: float = field(default=0.0, compare=False)
    today_cost: float | None = None
    shares: Mapping[str, Mapping[str, float]] | None = None
    unserved: tuple[str, ...] = ()

    @property
    def plan(self) -> Plan | None:
        return None if self.cost is None else Plan(self.placements, self.assignments, self.shares, self.unserved)

    @property
    def gap(self) -> float | None:
        """The largest share of the cost that a better plan could still save."""
        if self.cost is None or self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost > 0 else 0.0

    def to_dict(self) -> dict[str, Any]:
        """What `facloc solve --json` prints."""
        return vars(self) | {"placements": [asdict(placement) for placement in self.placements], "gap": self.gap}


def is_settled(result: Result) -> bool:
    """Proven, one way or the other, so that more time would change nothing."""
    return result.status in ("optimal", "infeasible")
