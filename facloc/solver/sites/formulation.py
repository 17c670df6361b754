"""A choice as a mixed-integer model for HiGHS.

A bay is a place for one facility where facilities have capacities, and otherwise a site. y_kb counts the facilities of
kind k in bay b, x_bi is the share of point i served from there, and u_i leaves the point out.

    minimise    Σ opening_kb y_kb + Σ cost_bi x_bi + Σ fallback_i u_i + Σ link_bc z_bc
    subject to  least_k <= Σ_b y_kb <= most_k            required_r <= Σ_k Σ_{b in r} y_kb <= slots_r
                Σ_b x_bi + u_i = 1                       x_bi <= Σ_k y_kb
                Σ_i demand_i x_bi <= Σ_k room_kb y_kb    Σ_{b in r} Σ_i demand_i x_bi <= capacity_r
                Σ_c z_bc = y_jb,   Σ_b z_bc = y_kc       for each link of j and k

Without capacities, the bays that cost a point the same share one x, so that coverage shrinks to its usual form.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.model import Model
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Link
from facloc.solver.sites.covering import simplified
from facloc.solver.sites.packing import Packing, with_slack

Placed = tuple[Ints, Ints, Packing | None]


def model_size(choice: Choice) -> int:
    """In pairs, each of which takes a variable and a row."""
    sites, places = _bays(choice), np.maximum(choice.usable.sum(axis=1), 1)
    pairs = int(np.diff(choice.pairs.starts)[sites].sum())
    if not choice.is_capacitated and not choice.pairs.cost.any():
        pairs = len(choice.fallback) + pairs // 8
    return pairs + int(sum(places[link.first] * places[link.second] for link in choice.links))


def solve_model(
    choice: Choice, cutoff: float, progress: Progress, gap: float = tuning.GAP
) -> tuple[Placed | None, float]:
    """The best plan found, and a bound that holds for the plans that cost less than the cutoff."""
    formulation, bound = _Formulation(simplified(choice)[0] if choice.is_covering else choice), -np.inf
    if not formulation.model.variable_count:
        return None, np.inf
    is_lean = choice.is_covering
    while not progress.expired:
        answer = formulation.model.solve(
            0.95 * progress.remaining, gap=gap, cutoff=cutoff, presolve=not is_lean, heuristics=not is_lean
        )
        bound = max(bound, answer.bound)
        if answer.values is None:
            break
        if placed := formulation.read(answer.values, progress):
            return placed, bound
    return None, bound


def _bays(choice: Choice) -> Ints:
    """The site of each, the fixed facilities' first."""
    _, most, slots, _ = choice.left(choice.fixed_kinds, choice.fixed_sites)
    copies = np.minimum(slots[choice.regions], most @ choice.usable).clip(0, None if _has_own_bays(choice) else 1)
    return np.append(choice.fixed_sites, np.repeat(np.arange(len(copies)), copies))


def _has_own_bays(choice: Choice) -> bool:
    return bool(np.isfinite(choice.capacities).any())


class _Formulation:
    def __init__(self, choice: Choice) -> None:
        self._choice, self.model, self._sites = choice, Model(), _bays(choice)
        self._place()
        self._optional = np.flatnonzero(np.isfinite(choice.fallback))
        prices, is_limited = choice.fallback[self._optional], choice.is_capacitated
        self._left_out = self.model.variables(len(prices), cost=prices, upper=1, integer=is_limited and choice.split)
        self._served = self.model.rows(len(choice.fallback), lower=1, upper=1 if is_limited else np.inf)
        self.model.add(self._served[self._optional], self._left_out)
        self._source, self._point, costs = choice.pairs.at(self._sites)
        if is_limited:
            self._serve_within_capacities(costs)
        else:
            self._serve_nearest(costs)
        for link in choice.links:
            self._link(link)

    def _place(self) -> None:
        choice, model, fixed = self._choice, self.model, len(self._choice.fixed_sites)
        kind, bay = np.nonzero(choice.usable[:, self._sites[fixed:]])
        self._kind, self._bay = np.append(choice.fixed_kinds, kind), np.append(np.arange(fixed), fixed + bay)
        self._site, is_fixed = self._sites[self._bay], self._bay < fixed
        regions, most = choice.regions[self._site], choice.most[self._kind]
        self._placed = model.variables(
            len(regions),
            cost=choice.opening[self._kind, self._site],
            lower=is_fixed,
            upper=np.where(is_fixed | _has_own_bays(choice), 1, np.minimum(most, choice.slots[regions])),
            integer=len(regions) > fixed,
        )
        model.add(model.rows(len(choice.most), lower=choice.least, upper=choice.most)[self._kind], self._placed)
        model.add(model.rows(len(choice.slots), lower=choice.required, upper=choice.slots)[regions], self._placed)
        self._open = self._placed
        if not np.array_equal(self._bay, np.arange(len(self._sites))):
            self._open = model.variables(len(self._sites), upper=1 if _has_own_bays(choice) else np.inf, integer=True)
            sums = model.rows(len(self._sites), lower=0, upper=0)
            model.add(sums[self._bay], self._placed)
            model.add(sums, self._open, -1)

    def _serve_nearest(self, costs: Floats) -> None:
        model, order = self.model, np.lexsort((costs, self._point))
        point, costs = self._point[order], costs[order]
        is_new = (np.diff(point, prepend=-1) != 0) | (np.diff(costs, prepend=0) != 0)
        serves = model.variables(int(is_new.sum()), cost=costs[is_new], upper=1)
        model.add(self._served[point[is_new]], serves)
        needs = model.rows(len(serves), upper=0)
        model.add(needs, serves)
        model.add(needs[is_new.cumsum() - 1], self._open[self._source[order]], -1)

    def _serve_within_capacities(self, costs: Floats) -> None:
        choice, model, source = self._choice, self.model, self._source
        self._serves = serves = model.variables(len(costs), cost=costs, upper=1, integer=not choice.split)
        model.add(self._served[self._point], serves)
        doubtful = source >= len(choice.fixed_sites)
        needs = model.rows(int(doubtful.sum()), upper=0)
        model.add(needs, serves[doubtful])
        model.add(needs, self._open[source[doubtful]], -1)
        unit = _unit(choice.demands)
        amounts, room = choice.demands[self._point] / unit, choice.room(self._kind, self._site) / unit
        loads = model.rows(len(self._sites), upper=0)
        model.add(loads[source], serves, amounts)
        model.add(loads[self._bay], self._placed, -room)
        # Implied by the rows above, but HiGHS draws its cover cuts from it.
        model.add(model.rows(1, lower=choice.demands[np.isinf(choice.fallback)].sum() / unit), self._placed, room)
        regions = choice.regions[self._sites[source]]
        shared = (np.isfinite(choice.site_capacities) & (choice.slots > 1))[regions]
        limited, row = np.unique(regions[shared], return_inverse=True)
        rows = model.rows(len(limited), upper=choice.site_capacities[limited] / unit)
        model.add(rows[row], serves[shared], amounts[shared])

    def _link(self, link: Link) -> None:
        model, here, there = self.model, self._kind == link.first, self._kind == link.second
        costs = link.costs(self._site[here], self._site[there])
        is_allowed = np.isfinite(costs)
        if not costs[is_allowed].any():
            # Only a gap to keep, and either facility may be left unbuilt.
            rows = model.rows(len(costs), upper=1)
            model.add(rows, self._placed[here])
            model.add(rows[:, None], self._placed[there], ~is_allowed)
            return
        together = model.variables(int(is_allowed.sum()), cost=costs[is_allowed], upper=1)
        for end, places in zip(np.nonzero(is_allowed), (self._placed[here], self._placed[there]), strict=True):
            rows = model.rows(len(places), lower=0, upper=0)
            model.add(rows[end], together)
            model.add(rows, places, -1)

    def read(self, values: Floats, progress: Progress) -> Placed | None:
        """None if the plan keeps a capacity only within HiGHS's tolerance. It is then cut from the model."""
        choice, counts = self._choice, values[self._placed].round().astype(np.intp)
        kinds, sites, bays = (np.repeat(part, counts) for part in (self._kind, self._site, self._bay))
        if not choice.is_capacitated:
            return kinds, sites, None
        packing = self._packing(values[self._serves], bays)
        loads, regions = packing.loads(choice.demands), choice.regions[sites]
        is_over = loads > with_slack(choice.capacities[kinds])
        is_crowded = np.bincount(regions, loads)[regions] > with_slack(choice.site_capacities[regions])
        if not (is_over | is_crowded).any():
            return kinds, sites, packing
        if choice.split:
            return self._split_again(kinds, sites, packing, counts, progress)
        members = [is_over.argmax()] if is_over.any() else np.flatnonzero(regions == regions[is_crowded.argmax()])
        self._cut_cover(np.flatnonzero(np.isin(packing.served_by, members)))
        return None

    def _packing(self, shares: Floats, bays: Ints) -> Packing:
        facility_in, points = np.full(len(self._sites), -1), len(self._choice.fallback)
        facility_in[bays] = np.arange(len(bays))
        used = np.flatnonzero((shares > (1e-11 if self._choice.split else 0.5)) & (facility_in[self._source] >= 0))
        used = used[(np.bincount(self._point[used], shares[used], points) > 0.5)[self._point[used]]]
        used = used[shares[used].argsort(kind="stable")]
        point, facility, shares = self._point[used], facility_in[self._source[used]], shares[used]
        served_by, splits = np.full(points, -1), {}
        served_by[point] = facility
        for one in np.flatnonzero(np.bincount(point) > 1).tolist():
            parts = np.bincount(facility[point == one], shares[point == one], len(bays))
            splits[one] = parts / parts.sum()
        return Packing(served_by, splits, np.zeros(len(bays)))

    def _cut_cover(self, points: Ints) -> None:
        """These points do not fit together in any facility or site that is too small for them."""
        choice, model, load = self._choice, self.model, self._choice.demands[points].sum()
        theirs, regions = np.isin(self._point, points), choice.regions[self._sites]
        rows = model.rows(len(self._sites), upper=len(points))
        model.add(rows[self._source[theirs]], self._serves[theirs])
        model.add(rows[self._bay], self._placed, with_slack(choice.capacities[self._kind]) < load)
        rows = model.rows(len(choice.slots), upper=len(points) - (with_slack(choice.site_capacities) < load))
        model.add(rows[regions[self._source[theirs]]], self._serves[theirs])

    def _split_again(
        self, kinds: Ints, sites: Ints, packing: Packing, counts: Ints, progress: Progress
    ) -> Placed | None:
        """As a linear programme, whose corners are exact. Failing that, it takes another facility or fewer points."""
        choice, fixed, is_served = self._choice, len(self._choice.fixed_sites), packing.served_by >= 0
        if len(counts) > fixed or choice.fallback[self._optional].any():
            held = choice.holding(kinds[fixed:], sites[fixed:])
            pairs, fallback = held.pairs.where(is_served[held.pairs.point]), np.where(is_served, np.inf, 0)
            if placed := solve_model(replace(held, pairs=pairs, fallback=fallback), np.inf, progress)[0]:
                return placed
        row = self.model.rows(1, lower=1)
        self.model.add(row, self._placed[counts == 0])
        self.model.add(row, self._left_out[is_served[self._optional]])
        return None


def _unit(amounts: Floats) -> float:
    """Whole numbers of a usual size stay whole, which HiGHS's cuts make use of."""
    largest = amounts.max() or 1.0
    return 1.0 if 1 <= largest <= 1e6 else float(2 ** np.round(np.log2(largest / 1000)))
