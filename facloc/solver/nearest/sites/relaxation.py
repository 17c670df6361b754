"""A Lagrangian bound: point i pays λ_i to be served, and need no longer be served exactly once.

    L(λ) = Σ_i λ_i + the cheapest matching of facilities to slots, where facility j on site s is worth
    opening_js + min {Σ_i (cost_is - λ_i) x_i: Σ_i demand_i x_i <= capacity_j, 0 <= x <= 1}

Every λ gives a valid bound; flows between facilities are left out, which only lowers it. λ climbs along an average
of recent subgradients (the volume algorithm of Barahona and Anbil).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.sites.choice import Choice
from facloc.solver.progress import Progress


@dataclass(frozen=True)
class Relaxation:
    """A plan costs at least Σ `payments` + Σ `values`, and so at least `bound` + Σ `excess`, over its placements."""

    bound: float
    payments: Floats  # (m,) λ
    values: Floats  # (n, S)
    excess: Floats  # (n, S)
    prices: Floats  # (n, S) of a unit of capacity
    sites: Ints  # (n,) the relaxed optimum


def relax(choice: Choice, upper: float, cutoff: float, payments: Floats, steps: int, progress: Progress) -> Relaxation:
    """Climb from `payments` until the bound reaches `cutoff` or stalls. `upper` is a known plan's cost."""
    dual = _Dual(choice)
    best, direction = dual.evaluate(payments)
    pace, failures, earlier = 0.3, 0, -np.inf
    for step in range(1, steps):
        length = direction @ direction
        if best >= cutoff or length < 1e-12 or progress.expired:
            break
        if step % 40 == 0:
            if best - earlier < 0.03 * (upper - best):
                break
            earlier = best
        trial = payments + pace * (upper - best) / length * direction
        bound, slope = dual.evaluate(trial)
        if bound > best:
            pace *= 1.3 if slope @ direction >= 0 else 1
            best, payments, failures = bound, trial, 0
        elif (failures := failures + 1) % 3 == 0:
            pace *= 0.66
        turn = direction - slope
        direction -= np.clip(direction @ turn / (turn @ turn or 1), 0.03, 0.3) * turn
        pace = min(pace, 2)
    return dual.relaxation(payments)


class _Dual:
    def __init__(self, choice: Choice) -> None:
        self._choice = choice
        self._costs = np.ascontiguousarray(choice.costs.T)
        self._gains = np.empty_like(self._costs)
        self._order = choice.regions.argsort(kind="stable")
        regions, self._starts = np.unique(choice.regions[self._order], return_index=True)
        self._region_of = np.searchsorted(regions, choice.regions)
        self._slot_region = np.repeat(np.arange(len(regions)), choice.slots[regions])
        if choice.room is not None:
            self._capacities, self._size = np.unique(choice.room, return_inverse=True)

    def evaluate(self, payments: Floats) -> tuple[float, Floats]:
        """The bound and a subgradient."""
        values, prices = self._values(payments)
        sites, facilities = self._matched(values)[0], np.arange(len(values))
        served = (self._gains[sites] < 0).astype(float)
        if (room := self._choice.room) is not None:
            demands = self._choice.demands
            margin = self._gains[sites] + prices[facilities, sites, None] * demands
            inside = margin < 1e-12 * self._gains[sites]
            edge = served * ~inside * (margin <= -1e-12 * self._gains[sites])
            share = (room - inside @ demands) / np.maximum(edge @ demands, 1e-100)
            served = inside + edge * share.clip(0, 1)[:, None]
        return float(payments.sum() + values[facilities, sites].sum()), 1 - served.sum(axis=0)

    def relaxation(self, payments: Floats) -> Relaxation:
        values, prices = self._values(payments)
        sites, by_region = self._matched(values)
        own, facilities = self._region_of[sites], np.arange(len(values))
        # The least rents at which no facility would rather have another's slot: the matching's dual solution.
        rents = np.zeros(by_region.shape[1])
        for _ in facilities:
            rents = np.maximum(rents, ((by_region[facilities, own] + rents[own])[:, None] - by_region).max(axis=0))
        rented = values + rents[self._region_of]
        least = rented.min(axis=1)
        bound = payments.sum() + least.sum() - rents[self._slot_region].sum()
        return Relaxation(float(bound), payments, values, rented - least[:, None], prices, sites)

    def _values(self, payments: Floats) -> tuple[Floats, Floats]:
        choice = self._choice
        gains = np.minimum(np.subtract(self._costs, payments, out=self._gains), 0, out=self._gains)
        if choice.room is None:
            return choice.opening + gains.sum(axis=1), np.broadcast_to(0.0, choice.opening.shape)
        prices, worth = (
            np.zeros((len(self._capacities), len(gains))),
            np.tile(gains.sum(axis=1), (len(self._capacities), 1)),
        )
        full = np.flatnonzero((gains < 0) @ choice.demands > self._capacities[0])
        ratios = gains[full] / np.maximum(choice.demands, 1e-100)
        order, rows = ratios.argsort(axis=1), np.arange(len(full))
        loads = choice.demands[order].cumsum(axis=1)
        for size, capacity in enumerate(self._capacities):
            over = loads > capacity
            price = prices[size, full] = -ratios[rows, order[rows, over.argmax(axis=1)]] * over[:, -1]
            worth[size, full] = (
                np.minimum(gains[full] + price[:, None] * choice.demands, 0).sum(axis=1) - price * capacity
            )
        return choice.opening + worth[self._size], prices[self._size]

    def _matched(self, values: Floats) -> tuple[Ints, Floats]:
        """Each facility's site in the cheapest matching, and its least value in each region."""
        ordered = values[:, self._order]
        by_region = np.minimum.reduceat(ordered, self._starts, axis=1)
        regions = self._slot_region[linear_sum_assignment(by_region[:, self._slot_region])[1]]
        return np.where(self._region_of == regions[:, None], values, np.inf).argmin(axis=1), by_region
