"""A Lagrangian bound: point i pays λ_i to be served, and need no longer be served exactly once.

    L(λ) = Σ_i λ_i + the cheapest placement of the facilities, where one of kind k on site s has the value
    opening_ks + min {Σ_i (cost_si - λ_i) x_i: Σ_i demand_i x_i <= room_ks, 0 <= x <= 1}

Every λ up to the fallback gives a valid bound; links are left out, which only lowers it. λ climbs along an average of
recent subgradients (the volume algorithm of Barahona and Anbil).
"""

from dataclasses import dataclass, replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Pairs, spans
from facloc.solver.sites.matching import Vacancies


class Knapsacks:
    """What a facility gains on each site by serving the points that pay more than they cost, best ratio first."""

    def __init__(self, choice: Choice, pairs: Pairs, payments: Floats) -> None:
        self._points, self._is_limited = len(payments), choice.is_capacitated
        gains = payments[pairs.point]
        gains -= pairs.cost
        if not self._is_limited:
            self._pairs, self._gains = pairs, np.maximum(gains, 0, out=gains)
            return
        paying = np.flatnonzero(gains > 0)
        site, point, gains = pairs.site[paying], pairs.point[paying], gains[paying]
        sizes = choice.demands[point]
        scale = (sizes.sum() or 1) / (gains.sum() or 1)
        order = (site + sizes / (2 * sizes + scale * gains + 1e-300)).argsort()
        self._pairs = Pairs(pairs.shape, site, point[order], gains[order])
        self._loads, self._sums = np.zeros((2, len(order) + 1))
        np.cumsum(sizes[order], out=self._loads[1:])
        np.cumsum(self._pairs.cost, out=self._sums[1:])
        self._sizes, self._gains = np.append(sizes[order], 1), np.append(self._pairs.cost, 0)

    def _filled(self, sites: Ints, room: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """The first pair, the first that does not fit whole, the share of it that does, and the price of room."""
        starts, ends = self._pairs.starts[sites], self._pairs.starts[sites + 1]
        limits = self._loads[starts] + room
        edges = np.minimum(self._loads.searchsorted(limits, "right") - 1, ends)
        per_unit = (edges < ends) / np.maximum(self._sizes[edges], 1e-100)
        return starts, edges, (limits - self._loads[edges]) * per_unit, self._gains[edges] * per_unit

    def gains(self, sites: Ints, room: Floats) -> Floats:
        if self._is_limited:
            starts, edges, share, _ = self._filled(sites, room)
            return self._sums[edges] - self._sums[starts] + share * self._gains[edges]
        starts = self._pairs.starts
        sums, used = np.zeros(len(starts) - 1), np.flatnonzero(starts[1:] > starts[:-1])
        sums[used] = np.add.reduceat(self._gains, starts[used])
        return sums[sites]

    def prices(self, sites: Ints, room: Floats) -> Floats:
        return self._filled(sites, room)[3] if self._is_limited else np.zeros(np.shape(room))

    def served(self, sites: Ints, room: Floats) -> Floats:
        """How often each point is served by facilities on these sites."""
        pairs = self._pairs
        if not self._is_limited:
            rows = spans(pairs.starts[sites], pairs.starts[sites + 1])[1]
            return np.bincount(pairs.point[rows], self._gains[rows] > 0, self._points).astype(float, copy=False)
        starts, edges, share, _ = self._filled(sites, room)
        partly = np.bincount(pairs.point[edges[share > 0]], share[share > 0], self._points)
        return partly + np.bincount(pairs.point[spans(starts, edges)[1]], minlength=self._points).astype(float)


@dataclass(frozen=True)
class Relaxation:
    """A plan costs at least `bound`, plus the `excess` of each free facility on its site."""

    bound: float
    payments: Floats  # (m,) λ
    vacancies: Vacancies
    excess: Floats  # by the vacancies' kinds and sites, like the next three
    values: Floats
    prices: Floats  # of a unit of capacity
    presence: Floats  # how often the recent relaxed plans had a facility there
    standing: float  # a plan also costs at least this, plus its free facilities' values
    fixed_prices: Floats

    def rounded(self) -> tuple[Ints, Ints]:
        """The kinds and sites of the placement that is most like the recent relaxed plans."""
        vacancies = self.vacancies
        placed = vacancies.cheapest(np.where(np.isfinite(self.values), 0.5 - self.presence, np.inf))
        assert placed
        return vacancies.facilities(*placed)


class _Dual:
    def __init__(self, choice: Choice) -> None:
        self.choice, self.pairs, self.ceiling = choice, choice.pairs, choice.fallback
        self._trimmed = np.zeros(len(choice.fallback))
        self.vacancies = vacancies = Vacancies(choice)
        self.room = choice.room(vacancies.kinds[:, None], vacancies.sites)
        self.fixed_room = choice.room(choice.fixed_kinds, choice.fixed_sites)
        self.fixed_cost = choice.opening[choice.fixed_kinds, choice.fixed_sites].sum()

    def trim(self, payments: Floats, scale: Floats) -> None:
        """Work on the pairs that pay at these multipliers or somewhat higher ones, and go no higher."""
        choice = self.choice
        if len(choice.pairs) > tuning.TRIMMED_FROM and (payments >= self._trimmed).any():
            cheapest, dearest = choice.pairs.extremes
            spread = np.maximum(payments - cheapest, 0)
            limits = payments + 0.25 * (spread + scale * spread.mean())
            self._trimmed = np.where((limits > dearest) | (limits >= choice.fallback), np.inf, limits)
            self.pairs, self.ceiling = choice.pairs.below(self._trimmed), np.minimum(self._trimmed, choice.fallback)

    def values(self, payments: Floats) -> tuple[Knapsacks, Floats, float]:
        knapsacks, standing = Knapsacks(self.choice, self.pairs, payments), self.fixed_cost + payments.sum()
        if self.choice.is_capacitated and len(self.fixed_room):
            standing -= knapsacks.gains(self.choice.fixed_sites, self.fixed_room).sum()
        return knapsacks, self.vacancies.opening - knapsacks.gains(self.vacancies.sites, self.room), float(standing)

    def evaluate(self, payments: Floats) -> tuple[float, Floats, tuple[Ints, Ints]] | None:
        """The bound, a subgradient and the relaxed placement."""
        knapsacks, values, standing = self.values(payments)
        if (placed := self.vacancies.cheapest(values)) is None:
            return None
        sites, room = self.vacancies.sites[placed[1]], self.room[placed]
        if self.choice.is_capacitated:
            sites, room = np.concatenate([self.choice.fixed_sites, sites]), np.concatenate([self.fixed_room, room])
        return standing + float(values[placed].sum()), 1 - knapsacks.served(sites, room), placed


def relax(
    choice: Choice, payments: Floats, cutoff: float, target: float, steps: int, progress: Progress
) -> Relaxation | None:
    """Climb from `payments`, aiming at `target`, until the bound reaches `cutoff` or stalls. None: no plan."""
    dual, scale = _Dual(choice), choice.weights / (choice.weights.mean() or 1) + 0.05
    # Below its cheapest pair, a higher payment only raises the bound.
    floor = np.minimum(choice.pairs.extremes[0], choice.fallback)
    if np.isinf(floor).any():
        return None
    payments = payments.clip(floor, choice.fallback)
    dual.trim(payments, scale)
    if (found := dual.evaluate(payments)) is None:
        return None
    best, direction, placed = found
    presence = np.zeros(dual.room.shape)
    presence[placed] = 1
    pace, failures, earlier = 0.3, 0, best
    for step in range(1, steps):
        if step % tuning.STRETCH == 0:
            if step > tuning.STRETCH and best - earlier < tuning.STALL * (cutoff - best):
                break
            earlier = best
            dual.trim(payments, scale)
        stride = scale * direction * np.where(direction > 0, payments < dual.ceiling, payments > floor)
        if best >= cutoff or (length := stride @ direction) < 1e-12 or progress.expired:
            break
        trial = np.minimum(np.maximum(payments + pace * (target - best) / length * stride, floor), dual.ceiling)
        bound, slope, tried = dual.evaluate(trial) or found
        if bound > best:
            pace = min(2, pace * (1.3 if slope @ stride >= 0 else 1))
            best, payments, placed, failures = bound, trial, tried, 0
        elif (failures := failures + 1) % 3 == 0:
            pace *= 0.66
        turn = direction - slope
        share = min(max(float((turned := scale * turn) @ direction / (turned @ turn or 1)), 0.05), 0.3)
        direction -= share * turn
        presence *= 1 - share
        presence[tried] += share
    vacancies, (knapsacks, values, standing) = dual.vacancies, dual.values(payments)
    least, excess = vacancies.duals(values, *placed)
    return Relaxation(
        bound=standing + least,
        payments=payments,
        vacancies=vacancies,
        excess=excess,
        values=values,
        prices=knapsacks.prices(vacancies.sites, dual.room),
        presence=presence,
        standing=standing,
        fixed_prices=knapsacks.prices(choice.fixed_sites, dual.fixed_room),
    )


def reduced(choice: Choice, relaxation: Relaxation, cutoff: float) -> Choice:
    """Reduced-cost fixing: without the placements, pairs and fallbacks that would lift the bound to the cutoff."""
    vacancies, spare, pairs = relaxation.vacancies, cutoff - relaxation.bound, choice.pairs
    usable, affordable = np.zeros_like(choice.usable), relaxation.excess < spare
    usable[vacancies.kinds[:, None], vacancies.sites] = affordable
    excess, prices = np.full((2, len(choice.regions)), np.inf)
    excess[vacancies.sites] = relaxation.excess.min(axis=0, initial=np.inf)
    excess[choice.fixed_sites] = 0
    pairs = pairs.where((excess < spare)[pairs.site])
    # A pair of which only a share is used adds only that share.
    if not (choice.split and choice.is_capacitated):
        losses = pairs.cost - relaxation.payments[pairs.point]
        if choice.is_capacitated:
            prices[vacancies.sites] = relaxation.prices.min(axis=0, initial=np.inf, where=affordable)
            np.minimum.at(prices, choice.fixed_sites, relaxation.fixed_prices)
            losses += prices[pairs.site] * choice.demands[pairs.point]
        pairs = pairs.where(losses < (spare - excess)[pairs.site])
    fallback = np.where(choice.fallback - relaxation.payments < spare, choice.fallback, np.inf)
    return replace(choice, pairs=pairs, fallback=fallback, usable=usable)
