"""A Lagrangian bound on a choice among sites: point i pays λ_i, and need no longer be served exactly once.

    L = Σ_i λ_i + Σ_j min_s (opening_js + value_js) - what the multipliers of the areas pay out
    value_js = min {Σ_i (cost_si - λ_i) x_i: Σ_i demand_i x_i <= capacity_js, 0 <= x <= 1}

An area's slots, its being required and its shared capacity have multipliers too, so each facility picks its site
alone, and any multipliers give a valid bound. Alike facilities would all pick one site, which makes subgradients
zigzag. So the minimum over sites is smoothed (Nesterov, 2005) and maximised by L-BFGS.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import Bounds, minimize

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.progress import Progress


@dataclass(frozen=True)
class Relaxation:
    """A plan costs at least `bound` plus the `excess` of each facility's site."""

    multipliers: Floats
    bound: float
    smoothed: float
    excess: Floats  # groups by sites
    usage: Floats  # groups by sites: how many facilities the smoothed choice puts there


@dataclass(frozen=True)
class Lagrangian:
    """Facilities come in groups of alike ones. The multipliers are the points' λ, then those of the areas."""

    pricing: Pricing
    groups: list[Ints]
    cells: Ints  # of each site
    costs: Floats  # sites by points, in single precision where there are many
    opening: Floats  # groups by sites, infinite where the group may not stand

    def first_multipliers(self, payments: Floats) -> Floats:
        return np.append(payments, np.zeros(len(self._area_rows[0])))

    def only(self, sites: Ints) -> "Lagrangian":
        return replace(self, cells=self.cells[sites], costs=self.costs[sites], opening=self.opening[:, sites])

    def relaxation(self, multipliers: Floats, smoothing: float) -> Relaxation:
        values = self.values(multipliers, np.float64)[0]
        least = values.min(axis=1, keepdims=True)
        usage, smoothed = self._usage(values, smoothing)
        bounds = self._constant(multipliers) + np.array([least[:, 0], smoothed]) @ self._counts
        return Relaxation(multipliers, float(bounds[0]), float(bounds[1]), values - least, usage)

    def ascended(self, multipliers: Floats, smoothing: float, progress: Progress) -> Floats:
        pricing, (regions, _, is_toll) = self.pricing, self._area_rows
        # One unit of any variable then changes a site's value by about `smoothing`.
        spread = pricing.weights / (pricing.weights.sum() or 1) + 0.01 / pricing.points
        load = pricing.problem.demands.sum() / pricing.facilities or 1
        scale = smoothing * np.append(np.sqrt(spread * pricing.facilities), np.where(is_toll, 1 / load, 1))
        lower = np.append(np.full(pricing.points, -np.inf), np.zeros(len(regions)))
        upper = np.full(len(scale), np.inf)
        if pricing.is_coverage:
            upper[: pricing.points] = pricing.weights
        start = self._smoothed(multipliers, smoothing)[0]

        def loss(step: Floats) -> tuple[float, Floats]:
            if progress.expired:
                return 0.0, np.zeros(len(step))
            value, slope = self._smoothed(multipliers + scale * step, smoothing)
            return (start - value) / smoothing, -slope * scale / smoothing

        bounds = Bounds((lower - multipliers) / scale, (upper - multipliers) / scale)
        options = {"maxfun": tuning.ASCENT_STEPS, "maxls": 10, "ftol": 1e-6, "gtol": 1e-9}
        is_free = not len(regions) and not pricing.is_coverage
        found = minimize(
            loss, 0 * scale, jac=True, method="L-BFGS-B", bounds=None if is_free else bounds, options=options
        )
        return (multipliers + scale * found.x).clip(lower, upper)

    def values(self, multipliers: Floats, precision: type | None = None) -> tuple[Floats, Floats]:
        """Groups by sites: what a facility costs there, and the price of a unit of demand."""
        pricing, (regions, sides, is_toll) = self.pricing, self._area_rows
        payments, of_areas = self._payments(multipliers), multipliers[pricing.points :]
        rents, tolls = (
            np.bincount(regions, of_areas * factor, len(pricing.slots))[pricing.regions[self.cells]]
            for factor in (np.sign(sides) * ~is_toll, is_toll)
        )
        values, prices = self.opening + rents, np.zeros(self.opening.shape)
        step, ones = 1 + tuning.CHUNK_ENTRIES // pricing.points, np.ones(pricing.points, self.costs.dtype)
        for start in range(0, len(self.cells), step):
            rows = slice(start, start + step)
            paid = np.minimum(self.costs[rows], payments)
            if pricing.is_capacitated:
                gains = np.subtract(paid, payments, dtype=precision)
                worth, prices[:, rows] = _knapsacks(gains, pricing.problem.demands, self._room[:, rows], tolls[rows])
                values[:, rows] += worth
            else:
                values[:, rows] += paid.sum(axis=1, dtype=float) if precision else paid @ ones
        return values if pricing.is_capacitated else values - payments.sum(dtype=float), prices

    def _smoothed(self, multipliers: Floats, smoothing: float) -> tuple[float, Floats]:
        pricing, (regions, sides, is_toll), demands = self.pricing, self._area_rows, self.pricing.problem.demands
        values, prices = self.values(multipliers)
        (usage, least), payments = self._usage(values, smoothing), self._payments(multipliers)
        loads = np.zeros(len(self.cells))
        if pricing.is_capacitated:
            group, site = np.nonzero(usage > tuning.NEGLIGIBLE_USAGE)
            margins = self.costs[site] - payments + prices[group, site, None] * demands
            # The point at which a facility fills up is served in part.
            noise = 1e-6 * np.abs(payments)
            inside, edge = margins < -noise, np.abs(margins) <= noise
            share = (self._room[group, site] - inside @ demands) / np.maximum(edge @ demands, 1e-100)
            serves = usage[group, site, None] * (inside + edge * share.clip(0, 1)[:, None])
            served = serves.sum(axis=0)
            np.add.at(loads, site, serves @ demands)
        else:
            site = np.flatnonzero((used := usage.sum(axis=0)) > tuning.NEGLIGIBLE_USAGE)
            served = np.einsum("s,si->i", used[site].astype(payments.dtype), self.costs[site] < payments)
        tenants, area_loads = (
            np.bincount(pricing.regions[self.cells], amounts, len(pricing.slots))[regions]
            for amounts in (usage.sum(axis=0), loads)
        )
        slope = np.append(1 - served, np.where(is_toll, area_loads, np.sign(sides) * tenants) - sides)
        return self._constant(multipliers) + float(self._counts @ least), slope

    def _usage(self, values: Floats, smoothing: float) -> tuple[Floats, Floats]:
        """The smoothed choice, and each group's smoothed minimum."""
        least = values.min(axis=1)
        odds = np.exp(np.maximum((least[:, None] - values) / smoothing, -50))
        return odds * (self._counts / odds.sum(axis=1))[:, None], least - smoothing * np.log(odds.sum(axis=1))

    def _payments(self, multipliers: Floats) -> Floats:
        return multipliers[: self.pricing.points].astype(self.costs.dtype)

    def _constant(self, multipliers: Floats) -> float:
        paid_out = multipliers[self.pricing.points :] @ self._area_rows[1]
        return float(self._payments(multipliers).sum(dtype=float) - paid_out)

    @cached_property
    def _counts(self) -> Floats:
        return np.array([len(group) for group in self.groups], float)

    @cached_property
    def _room(self) -> Floats:
        pricing = self.pricing
        own = pricing.room[[group[0] for group in self.groups], None]
        return np.minimum(own, pricing.area_room[pricing.regions[self.cells]]).clip(max=pricing.problem.demands.sum())

    @cached_property
    def _area_rows(self) -> tuple[Ints, Floats, Bools]:
        """For each rule of an area: the area, the rule's right-hand side, and whether it limits the load."""
        pricing = self.pricing
        few = np.flatnonzero((pricing.slots > 0) & (pricing.slots < pricing.facilities))
        required = np.flatnonzero(pricing.required)
        shared = np.flatnonzero((pricing.slots > 1) & (pricing.area_room < pricing.problem.demands.sum()))
        sides = np.concatenate([pricing.slots[few], -np.ones(len(required)), pricing.area_room[shared]])
        return np.concatenate([few, required, shared]), sides, np.arange(len(sides)) >= len(few) + len(required)


def _knapsacks(gains: Floats, demands: Floats, room: Floats, tolls: Floats) -> tuple[Floats, Floats]:
    """For each group and site, the value of the continuous knapsack and the price at which it fills."""
    ratios = gains / np.maximum(demands, 1e-12 * demands.max()).astype(gains.dtype)
    order, rows = ratios.argsort(axis=1)[:, : 1 + (gains < 0).sum(axis=1).max()], np.arange(len(gains))
    loads, gains, sizes = demands[order].cumsum(axis=1), gains[rows[:, None], order], demands[order]
    values, prices = np.empty((2, *room.shape))
    for group, limit in enumerate(room):
        over = loads > limit[:, None]
        price = prices[group] = np.maximum(-ratios[rows, order[rows, over.argmax(axis=1)]] * over[:, -1], tolls)
        values[group] = np.minimum(gains + price[:, None] * sizes, 0).sum(axis=1) - (price - tolls) * limit
    return values, prices
