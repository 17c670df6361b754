"""A greedy first plan, and a local search that swaps, adds and drops facilities."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Layout, Pairs, sums
from facloc.solver.sites.matching import Vacancies
from facloc.solver.sites.relaxation import Knapsacks

_NOBODY = -1


class _Move(NamedTuple):
    """Take facility `out` away and build one of `kind` on `site`. Either half may be nobody."""

    change: float
    out: int
    kind: int
    site: int


def first_layout(choice: Choice, progress: Progress) -> Layout | None:
    """None if the facilities cannot be placed at all."""
    placed = _greedy(choice, progress)
    if placed is None:
        vacancies = Vacancies(choice)
        if (matched := vacancies.cheapest(vacancies.opening)) is None:
            return None
        placed = vacancies.facilities(*matched)
    return choice.priced(*placed, deadline=progress.deadline)


def _greedy(choice: Choice, progress: Progress) -> tuple[Ints, Ints] | None:
    """Add the facility that saves most until none must or pays to be added. None at a dead end."""
    kinds, sites, pairs = choice.fixed_kinds, choice.fixed_sites, choice.pairs
    costs, demand = np.minimum(choice.nearest(sites), choice.penalty), choice.demands[np.isinf(choice.fallback)].sum()
    opening, savings = np.where(choice.usable, choice.opening, np.inf), np.zeros(len(choice.regions))
    while True:
        least, most, slots, needy = choice.left(kinds, sites)
        is_owed, candidates = least.any() or needy.any(), np.flatnonzero(least if least.any() else most)
        if not progress.expired or len(sites) == len(choice.fixed_sites):
            pairs = pairs.below(costs) if len(sites) % 4 == 3 else pairs
            savings = sums(pairs.site, np.maximum(costs[pairs.point] - pairs.cost, 0), len(savings))
        is_open = (needy if needy.any() else slots > 0)[choice.regions]
        values = np.where(is_open, opening[candidates] - savings, np.inf)
        if not np.isfinite(values).any():
            return None if is_owed or min(slots.min(initial=0), most.min()) < 0 else (kinds, sites)
        if not is_owed and values.min() >= 0 and choice.room(kinds, sites).sum() >= demand:
            return kinds, sites
        row, site = divmod(int(values.argmin()), len(savings))
        kinds, sites = np.append(kinds, candidates[row]), np.append(sites, site)
        _, point, cost = pairs.at(sites[-1:])
        costs[point] = np.minimum(costs[point], cost)


def improved(choice: Choice, layout: Layout, progress: Progress) -> Layout:
    """Estimate every move at once, make those that still pay when priced in full, and repeat."""
    while (layout.fault or layout.cost > 0) and not progress.expired:
        if choice.is_capacitated:
            layout = _alternated(choice, layout, progress)
            if len(layout.sites) * len(choice.fallback) > tuning.LARGEST_TRIAL:
                break
        start, moved, misses = layout, set[int](), 0
        kinds, sites = start.kinds, start.sites
        estimates = (_Priced if choice.is_capacitated else _Swaps)(choice, start)
        for move in sorted(_moves(choice, start, estimates, progress)):
            if progress.expired or misses > tuning.MISSES + len(start.sites):
                break
            if move.out in moved:
                continue
            new_kinds, new_sites = np.append(kinds, _NOBODY), np.append(sites, _NOBODY)
            new_kinds[move.out], new_sites[move.out] = move.kind, move.site
            trial = _tried(estimates.judge, new_kinds, new_sites, progress)
            if trial and trial.beats(layout):
                layout, kinds, sites = trial, new_kinds, new_sites
                moved |= {move.out} - {_NOBODY}
            else:
                misses += 1
        if layout is start:
            break
        layout = choice.priced(layout.kinds, layout.sites, layout.packing)
    return layout


def _alternated(choice: Choice, layout: Layout, progress: Progress) -> Layout:
    """Move each facility to the best site for its own points, pack anew, and repeat (Maranzana)."""
    while not progress.expired:
        moved = choice.priced(layout.kinds, centred(choice, layout, choice.pairs, np.add), deadline=progress.deadline)
        if not moved.beats(layout):
            break
        layout = moved
    return layout


def centred(choice: Choice, layout: Layout, pairs: Pairs, combine: np.ufunc) -> Ints:
    """For each facility the site that serves its own points most cheaply, by the sum or the maximum of these pairs."""
    kinds, sites, regions = layout.kinds, layout.sites.copy(), choice.regions
    owner = layout.packing.served_by if layout.packing else two_cheapest(pairs.at(sites), np.inf + choice.fallback)[0]
    rows = owner.astype(np.int16)[pairs.point].argsort(kind="stable")
    starts = owner[pairs.point[rows]].searchsorted(np.arange(len(sites) + 1))
    for at in range(len(choice.fixed_sites), len(sites)):
        _, _, slots, needy = choice.left(np.delete(kinds, at), np.delete(sites, at))
        own, costs = rows[starts[at] : starts[at + 1]], choice.opening[kinds[at]].copy()
        combine.at(costs, pairs.site[own], pairs.cost[own])
        is_open = choice.usable[kinds[at]] & (needy if needy.any() else slots > 0)[regions]
        is_open &= choice.site_capacities[regions] >= choice.demands[owner == at].sum()
        is_open &= np.bincount(pairs.site[own], minlength=len(regions)) == np.count_nonzero(owner == at)
        if (found := np.where(is_open, costs, np.inf)).min() < costs[sites[at]]:
            sites[at] = found.argmin()
    return sites


def _tried(choice: Choice, kinds: Ints, sites: Ints, progress: Progress) -> Layout | None:
    kinds, sites = kinds[kinds >= 0], sites[kinds >= 0]
    return choice.priced(kinds, sites, deadline=progress.deadline) if choice.holds(kinds, sites) else None


def _moves(choice: Choice, layout: Layout, estimates: "_Swaps | _Priced", progress: Progress) -> Iterator[_Move]:
    """For each facility that may go, and for nobody, the most promising moves."""
    kinds, sites, regions = layout.kinds, layout.sites, choice.regions
    _, most, slots, _ = choice.left(kinds, sites)
    opening, spare = np.where(choice.usable, choice.opening, np.inf), np.flatnonzero(most)
    is_surplus = choice.most - most > choice.least
    is_alone = choice.required & (slots == choice.slots - 1)
    has_slot, movable = (slots > 0)[regions], np.arange(len(choice.fixed_sites), len(sites))
    for out in [_NOBODY] * bool(len(spare)) + movable[estimates.losses[movable].argsort(kind="stable")].tolist():
        candidates, is_open, saved, may_go = spare, has_slot, 0.0, False
        if out != _NOBODY:
            kind, region = kinds[out], regions[sites[out]]
            candidates = np.union1d(spare, kind) if is_surplus[kind] else kinds[out : out + 1]
            is_open = (regions == region) | (is_open & ~is_alone[region])
            saved = min(choice.opening[kind, sites[out]], choice.ceiling * len(choice.fallback))
            may_go = is_surplus[kind] and not is_alone[region]
        loss, gains = estimates.without(out, candidates)
        if may_go and loss < saved:
            yield _Move(loss - saved, out, _NOBODY, _NOBODY)
        changes = np.where(is_open, opening[candidates] - gains + (loss - saved), np.inf)
        if choice.links:
            changes += _link_changes(choice, layout, out, candidates)
        for _ in range(tuning.SITES_TRIED if choice.is_capacitated or out == _NOBODY else 1):
            row, site = divmod(int(changes.argmin()), len(regions))
            if not changes[row, site] < -tuning.TIE * layout.cost:
                break
            if out == _NOBODY or (candidates[row], site) != (kinds[out], sites[out]):
                yield _Move(changes[row, site], out, candidates[row], site)
                # Else all the facilities that are little missed would propose the same site.
                has_slot[site] &= choice.is_capacitated or bool(choice.links)
            changes[row, site] = np.inf
        if progress.expired:
            return


def two_cheapest(pairs: tuple[Ints, Ints, Floats], fallback: Floats) -> tuple[Ints, Floats, Floats]:
    """Each point's cheapest facility (or nobody), its cost, and the cost without that facility."""
    (owner, point, cost), first, second = pairs, fallback.copy(), fallback.copy()
    np.minimum.at(first, point, cost)
    nearest, is_first = np.full(len(first), _NOBODY), cost == first[point]
    nearest[point[is_first]] = owner[is_first]
    others = owner != nearest[point]
    np.minimum.at(second, point[others], cost[others])
    return nearest, first, second


class _Swaps:
    """Exact changes without capacities, all from one pass over the pairs, as in FasterPAM (Schubert and Rousseeuw)."""

    def __init__(self, choice: Choice, layout: Layout) -> None:
        nearest, first, second = two_cheapest(choice.pairs.at(layout.sites), choice.penalty)
        pairs, self._sites = choice.pairs.below(np.nextafter(second, np.inf)), len(choice.regions)
        # No swap uses another pair. After several, a layout may seem dearer than it is, but never cheaper.
        self.judge = replace(choice, pairs=pairs)
        pairs = pairs.below(second)
        before = first[pairs.point]
        self._gains = sums(pairs.site, np.maximum(before - pairs.cost, 0), self._sites)
        self.losses = np.bincount(nearest + 1, second - first, len(layout.sites) + 1)[1:]
        # What a new site wins back of a point's loss, grouped by the facility that the point would lose.
        owner = (nearest + 1).astype(np.int16)[pairs.point]
        order = owner.argsort(kind="stable")
        self._site, self._back = pairs.site[order], (second[pairs.point] - np.maximum(before, pairs.cost))[order]
        self._starts = np.bincount(owner, minlength=len(layout.sites) + 1).cumsum()

    def without(self, out: int, kinds: Ints) -> tuple[float, Floats]:
        """What the points lose if this facility goes, and what they then gain from a new one on each site."""
        if out == _NOBODY:
            return 0.0, self._gains
        rows = slice(self._starts[out], self._starts[out + 1])
        return self.losses[out], self._gains + sums(self._site[rows], self._back[rows], self._sites)


class _Priced:
    """Floors under the changes with capacities: the others keep their prices, and the newcomer fills its knapsack."""

    def __init__(self, choice: Choice, layout: Layout) -> None:
        assert layout.packing
        owner, point, cost = choice.pairs.at(layout.sites)
        prices, self._choice, self._everywhere = layout.packing.prices, choice, np.arange(len(choice.regions))
        self.judge, self.losses = choice, np.zeros(len(layout.sites))
        priced = owner, point, cost + prices[owner] * choice.demands[point]
        self._nearest, self._first, self._second = two_cheapest(priced, choice.penalty)
        self._pairs: Pairs = choice.pairs.below(self._second)
        self._rents = np.append(prices * choice.room(layout.kinds, layout.sites), 0)
        self._now = layout.packing.costs(choice.pairs.dense(layout.sites), choice.penalty).sum()

    def without(self, out: int, kinds: Ints) -> tuple[float, Floats]:
        payments = np.where(self._nearest == out, self._second, self._first)
        room = self._choice.room(kinds[:, None], self._everywhere)
        loss = payments.sum() - self._rents.sum() + self._rents[out] - self._now
        return loss, Knapsacks(self._choice, self._pairs, payments).gains(self._everywhere, room)


def _link_changes(choice: Choice, layout: Layout, out: int, kinds: Ints) -> Floats:
    """What the links of a facility of each kind would cost on each site, less those of the one that goes."""
    everywhere, changes = np.arange(len(choice.regions)), np.zeros((len(kinds), len(choice.regions)))
    staying, broken = np.arange(len(layout.sites)) != out, choice.ceiling * len(choice.fallback) + layout.cost
    for link in choice.links:
        for mine, other in ((link.first, link.second), (link.second, link.first)):
            there = layout.sites[staying & (layout.kinds == other)]
            if len(there) and mine in kinds:
                costs = link.costs(everywhere, there) if mine == link.first else link.costs(there, everywhere)
                costs = np.where(np.isfinite(costs), costs, broken).ravel()
                changes[kinds == mine] += costs
                if out != _NOBODY and layout.kinds[out] == mine:
                    changes -= costs[layout.sites[out]]
    return changes
