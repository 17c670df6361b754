"""What the solver is asked, as arrays, and what it answers. There are n facilities, S sites, R regions and m points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from facloc.basics.types import Bools, Floats, Ints, Objective
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Link
from facloc.solver.sites.packing import Packing

__all__ = ["Geometry", "Link", "Searches", "Sited", "Siting"]


class Geometry(NamedTuple):
    """Where the points lie, so that a large problem can group them.

    `apart(points, others)` is, pair by pair, the most by which their lengths from one site can differ. It is given
    where lengths are quick to compute for a few sites and points at a time.
    """

    positions: Floats
    apart: Callable[[Ints, Ints], Floats] | None = None


class Searches(NamedTuple):
    """Where lengths take a search of so much `work` for each site or each point, whichever are fewer.

    `up_to(sites, points, limit)` is quicker, and may overstate the lengths beyond the limit.
    """

    work: int
    up_to: Callable[[Ints, Ints, float], Floats]


@dataclass(frozen=True, kw_only=True)
class Siting:
    """Costs are in units of weight times length, and none is negative. Infinity forbids."""

    objective: Objective
    lengths: Floats | Callable[[Ints, Ints], Floats]  # sites by points, or that for the given sites and points
    weights: Floats
    demands: Floats

    opening: Floats | Sequence[Floats]  # (n, S): fixed and moving costs, and the flows to existing points
    capacities: Floats  # (n,)
    optional: Bools

    regions: Ints  # (S,) index into the next three
    slots: Ints
    required: Bools
    site_capacities: Floats

    supply: Floats | None = None  # (S,) added to each length in the total
    radius: float = np.inf
    max_distance: float = np.inf
    split_demand: bool = False
    links: tuple[Link, ...] = ()  # one for each flow or gap between two facilities
    peaks: Floats | Sequence[Floats] | None = None  # (n, S) the dearest flow to an existing point, for `worst`
    geometry: Geometry | None = None
    searches: Searches | None = None

    @property
    def has_capacities(self) -> bool:
        return bool(np.isfinite(self.capacities).any() or np.isfinite(self.site_capacities).any())

    @property
    def reach(self) -> float:
        """The longest trip that serves a point. Rounding gets half of what the recheck allows it."""
        return min(self.max_distance, self.radius if self.objective == "coverage" else np.inf) * (1 + 5e-10)

    @property
    def work(self) -> int:
        """Of the searches for all the lengths."""
        each = self.searches.work if self.searches and callable(self.lengths) else 0
        return each * min(len(self.regions), len(self.weights))

    @property
    def is_slow(self) -> bool:
        """Whether only a few sites at a time can be searched from."""
        is_wide = self.searches is not None and self.searches.work > tuning.WIDE_NETWORK
        return is_wide and self.work > tuning.MOST_SEARCHING

    def between(self, sites: Ints, points: Ints, limit: float = np.inf) -> Floats:
        """Lengths beyond the limit may be overstated."""
        if self.searches and self.work and np.isfinite(limit):
            return self.searches.up_to(sites, points, limit)
        if callable(self.lengths):
            return self.lengths(sites, points)
        if len(points) == len(self.weights) and (np.diff(points) == 1).all():
            return self.lengths[sites]
        return self.lengths[sites[:, None], points]


@dataclass(frozen=True)
class Sited:
    """`bound` holds for every plan, and is infinite if there is none. `sites` is None if no plan was found."""

    bound: float
    sites: Ints | None = None  # (n,) -1 if not built
    served_by: Ints | None = None  # (m,) -1 without any route; an unserved point has its nearest facility
    splits: dict[int, Floats] | None = None  # for each split point, its (n,) shares
    unserved: Bools | None = None
    cost: float = np.inf
    total: float = np.inf  # which breaks ties under the other objectives

    @property
    def shares(self) -> Floats | None:
        """Points by facilities, if any point is split."""
        if not self.splits or self.sites is None or self.served_by is None:
            return None
        return Packing(self.served_by, self.splits, np.zeros(len(self.sites))).shares
