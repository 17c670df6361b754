"""The one additive problem to which every objective is reduced, and a plan in its terms."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.sites import tuning
from facloc.solver.sites.packing import Packing, pack, shared_room


class Link(NamedTuple):
    """What two facilities cost together. `costs(sites of first, sites of second)` is a matrix; infinity forbids."""

    first: int
    second: int
    costs: Callable[[Ints, Ints], Floats]


def spans(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """For every index in the ranges from `starts` to `ends`: which range it is in, and the index."""
    counts = ends - starts
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (ends - counts.cumsum())[owner]


def sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """`np.bincount`, which gives integers where there are no values."""
    return np.bincount(groups, values, count).astype(float, copy=False)


@dataclass(frozen=True)
class Pairs:
    """Which site can serve which point at what cost, in the order of the sites."""

    shape: tuple[int, int]
    site: Ints
    point: Ints
    cost: Floats

    def __len__(self) -> int:
        return len(self.cost)

    def where(self, keep: Bools) -> "Pairs":
        if keep.all():
            return self
        kept = np.flatnonzero(keep)
        return Pairs(self.shape, self.site[kept], self.point[kept], self.cost[kept])

    def below(self, limits: Floats) -> "Pairs":
        """Those that cost less than their point's limit."""
        return self.where(self.cost < limits[self.point])

    @cached_property
    def starts(self) -> Ints:
        return np.searchsorted(self.site, np.arange(self.shape[0] + 1))

    @cached_property
    def extremes(self) -> tuple[Floats, Floats]:
        """Each point's cheapest and dearest pair."""
        least, most = np.full(self.shape[1], np.inf), np.zeros(self.shape[1])
        np.minimum.at(least, self.point, self.cost)
        np.maximum.at(most, self.point, self.cost)
        return least, most

    def at(self, sites: Ints) -> tuple[Ints, Ints, Floats]:
        """The pairs of these sites: the position in `sites`, the point and the cost."""
        owner, rows = spans(self.starts[sites], self.starts[sites + 1])
        return owner, self.point[rows], self.cost[rows]

    def dense(self, sites: Ints) -> Floats:
        matrix, (owner, point, cost) = np.full((len(sites), self.shape[1]), np.inf), self.at(sites)
        matrix[owner, point] = cost
        return matrix


@dataclass(frozen=True)
class Layout:
    """The facilities that are built. `fault` is 0 if every point that must be served is, and no link is broken."""

    kinds: Ints
    sites: Ints
    cost: float
    fault: float = 0.0
    packing: Packing | None = None

    def beats(self, other: "Layout") -> bool:
        if abs(self.fault - other.fault) > tuning.TIE:
            return self.fault < other.fault
        return self.cost < other.cost * (1 - tuning.TIE)


def _none() -> Ints:
    return np.zeros(0, np.intp)


@dataclass(frozen=True, kw_only=True)
class Choice:
    """Put facilities of K kinds on S sites in R regions and serve m points, at the least sum of costs."""

    pairs: Pairs
    fallback: Floats  # (m,) the cost of a point that no facility serves; infinite if one must
    weights: Floats  # (m,) how large a point's costs are beside the others'
    demands: Floats
    split: bool

    opening: Floats  # (K, S)
    least: Ints  # (K,) how many must be built
    most: Ints
    capacities: Floats  # (K,) infinite where it cannot bind
    links: tuple[Link, ...]  # between kinds that have one facility each

    regions: Ints  # (S,)
    slots: Ints  # (R,)
    required: Bools
    site_capacities: Floats

    # Narrowed by the proof: the facilities that stand for certain, and (K, S) where one more may.
    usable: Bools
    fixed_kinds: Ints = field(default_factory=_none)
    fixed_sites: Ints = field(default_factory=_none)

    @cached_property
    def is_capacitated(self) -> bool:
        return bool(np.isfinite(self.capacities).any() or np.isfinite(self.site_capacities).any())

    @cached_property
    def is_covering(self) -> bool:
        """Whether nothing costs but the points that no facility reaches."""
        return not (self.is_capacitated or self.links or self.pairs.cost.any() or self.opening[self.usable].any())

    @cached_property
    def is_whole(self) -> bool:
        """Whether the best way to serve any layout costs a whole number."""
        parts = self.fallback, self.opening, self.pairs.cost[:100], self.pairs.cost
        divisible = bool(self.links) or (self.split and self.is_capacitated and self.pairs.cost.any())
        return not divisible and all(np.allclose(part, np.rint(part), 0, tuning.WHOLE_ROUNDING) for part in parts)

    @cached_property
    def ceiling(self) -> float:
        """More than any plan costs, apart from its links. The search counts it in place of infinity."""
        dearest = np.maximum(self.pairs.extremes[1], np.where(np.isfinite(self.fallback), self.fallback, 0))
        opening = self.most @ self.opening.max(axis=1, initial=0, where=np.isfinite(self.opening))
        return 2 * float(dearest.sum() + opening) or 1.0

    @property
    def penalty(self) -> Floats:
        return np.minimum(self.fallback, self.ceiling)

    def room(self, kinds: Ints, sites: Ints) -> Floats:
        """The most that a facility of that kind can serve there. The arguments broadcast."""
        return np.minimum(np.minimum(self.capacities[kinds], self.site_capacities[self.regions[sites]]), self._demand)

    @cached_property
    def _demand(self) -> float:
        return 2 * float(self.demands.sum())

    def left(self, kinds: Ints, sites: Ints) -> tuple[Ints, Ints, Ints, Bools]:
        """Beside these facilities: how many more of each kind must and may be built, free slots, and needy regions."""
        built = np.bincount(kinds, minlength=len(self.most))
        taken = np.bincount(self.regions[sites], minlength=len(self.slots))
        return np.maximum(self.least - built, 0), self.most - built, self.slots - taken, self.required & (taken == 0)

    def holds(self, kinds: Ints, sites: Ints) -> bool:
        """Whether just these facilities keep the counts, the slots and the required regions."""
        least, most, slots, needy = self.left(kinds, sites)
        return not (least.any() or needy.any() or (most < 0).any() or (slots < 0).any())

    def narrowed(self, usable: Bools, kinds: Ints | None = None, sites: Ints | None = None) -> "Choice":
        """With these further facilities standing for certain, and without the pairs that can no longer matter."""
        kinds, sites = (_none() if part is None else part for part in (kinds, sites))
        fixed_kinds, fixed_sites = np.append(self.fixed_kinds, kinds), np.append(self.fixed_sites, sites)
        _, most, slots, _ = self.left(fixed_kinds, fixed_sites)
        usable = usable & (most > 0)[:, None] & (slots > 0)[self.regions]
        alive, pairs, fallback = np.asarray(usable.any(axis=0)), self.pairs, self.fallback
        if self.is_capacitated:
            alive[fixed_sites] = True
        elif len(sites):
            fallback = self.nearest(sites)
            pairs = pairs.below(fallback)
        if not alive[np.diff(pairs.starts) > 0].all():
            pairs = pairs.where(alive[pairs.site])
        return replace(
            self, pairs=pairs, fallback=fallback, usable=usable, fixed_kinds=fixed_kinds, fixed_sites=fixed_sites
        )

    def holding(self, kinds: Ints, sites: Ints) -> "Choice":
        """With just these further facilities, so that only the points remain to be assigned."""
        return self.narrowed(np.zeros_like(self.usable), kinds, sites)

    def nearest(self, sites: Ints) -> Floats:
        """What each point costs where room is no concern."""
        costs, (_, point, cost) = self.fallback.copy(), self.pairs.at(sites)
        np.minimum.at(costs, point, cost)
        return costs

    def link_costs(self, kinds: Ints, sites: Ints) -> Floats:
        ends = [(link, sites[kinds == link.first], sites[kinds == link.second]) for link in self.links]
        return np.array([link.costs(here, there).item() for link, here, there in ends if len(here) and len(there)])

    def priced(self, kinds: Ints, sites: Ints, packing: Packing | None = None, deadline: float = np.inf) -> Layout:
        """With the points served by the nearest, by the given packing, or by a quick one."""
        costs, fault = self.opening[kinds, sites], 0.0
        if self.links:
            costs = np.append(costs, self.link_costs(kinds, sites))
        if self.is_capacitated:
            trips = self.pairs.dense(sites)
            if packing is None:
                room = shared_room(self.capacities[kinds], self.regions[sites], self.site_capacities)
                packing = pack(trips, self.demands, room, self.fallback, self.split, deadline=deadline)
            serving = packing.costs(trips, self.fallback)
            fault = float(self.demands[np.isinf(serving)].sum() / (self.demands.max() or 1))
        else:
            serving = self.nearest(sites)
        costs = np.append(costs, serving)
        is_met = np.isfinite(costs)
        return Layout(kinds, sites, float(costs.sum(where=is_met)), fault + np.count_nonzero(~is_met), packing)

    def without_costs(self) -> "Choice":
        """Of the placements and the links, only whether they are allowed."""
        links = tuple(link._replace(costs=_allowed_only(link.costs)) for link in self.links)
        return replace(self, opening=np.where(np.isfinite(self.opening), 0, np.inf), links=links)


def _allowed_only(costs: Callable[[Ints, Ints], Floats]) -> Callable[[Ints, Ints], Floats]:
    return lambda here, there: np.where(np.isfinite(costs(here, there)), 0, np.inf)
