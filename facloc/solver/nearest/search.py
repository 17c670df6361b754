"""Variable neighbourhood search: alternate, take the most promising move to another site, and shake when stuck.

All moves of one facility to one site are priced at once from each point's nearest and second nearest facility
(Whitaker, 1983). Seeds are fixed and effort is counted in work, so only the deadline can make two runs differ.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.assignment import Allocator
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Layout
from facloc.solver.nearest.site_pool import sample_sites
from facloc.solver.progress import Progress


class Search:
    def __init__(self, best: Incumbent, progress: Progress, seed: int = 0) -> None:
        self._best, self._pricing, self._progress = best, best.pricing, progress
        self._allocator, self._random = Allocator(best.pricing, progress), np.random.default_rng(seed)
        self._all_cells, self._all_places = sample_sites(best.pricing, self._random)
        self._width = max(tuning.LEAST_POOL, tuning.POOL_ENTRIES // best.pricing.points)
        self._draw_sites(best.layout)

    def run(self, patience: int) -> None:
        """Descend, then search until `patience` shakes in a row bring nothing."""
        best, idle = self._best, 0
        current = self._descended(best.layout)
        while idle < patience and not self._progress.expired and not best.is_proven:
            if len(self._all_cells) > self._width:
                self._draw_sites(current)
                current = self._improved(current) or current
                best.offer(current)
            record = best.layout.score
            trial = self._descended(self._shaken(current, 1 + idle % 3), current)
            idle = 0 if trial.score.beats(record, tuning.PROGRESS) else idle + 1
            if not current.score.beats(trial.score):
                current = trial
        best.offer(best.allocator.polished(best.layout))

    def _draw_sites(self, layout: Layout) -> None:
        """All sites if their matrix fits in memory; otherwise a sample, half of it near the facilities."""
        cells, places = self._all_cells, self._all_places
        if len(cells) > self._width:
            chosen = self._random.permutation(len(cells))
            apart = np.abs((places[chosen, None] - layout.positions) @ (1, 1j)).min(axis=1)
            close = np.sort(apart.argsort()[: 8 * len(layout.cells)])[: self._width // 2]
            # Closing a facility and going home are moves that no other site stands in for.
            special = np.flatnonzero(np.isin(cells, [-1, *self._pricing.problem.homes]))
            chosen = np.concatenate([chosen[close], np.delete(chosen, close)])[: self._width]
            chosen = np.union1d(chosen, special[-self._width :])
            cells, places = cells[chosen], places[chosen]
        self._cells, self._places = cells, places
        self._burdens = np.ascontiguousarray(self._allocator.burdens(cells, places).T)

    def _descended(self, layout: Layout, known: Layout | None = None) -> Layout:
        """`known` is a local optimum, at which there is no need to look further."""
        layout = self._allocator.alternated(layout, tuning.ROUGH)
        while True:
            self._best.offer(layout)
            pairs = () if known is None else ((known, layout), (layout, known))
            if pairs and not any(one.score.beats(other.score, tuning.PROGRESS) for one, other in pairs):
                return layout
            if self._progress.expired or (better := self._improved(layout)) is None:
                return layout
            layout = better

    def _improved(self, layout: Layout) -> Layout | None:
        for aim in tuning.AIMS if self._pricing.problem.objective == "worst" else (1.0,):
            target = aim * layout.score.cost
            for facility, site in self._promising(layout, self._changes(layout, target)):
                if self._progress.expired:
                    return None
                moved = self._moved(layout.cells, layout.positions, facility, site)
                trial = self._allocator.alternated(self._allocator.assigned(*moved, target), tuning.ROUGH)
                if trial.score.beats(layout.score, tuning.SMALL_GAIN):
                    return trial
        return None

    def _promising(self, layout: Layout, changes: Floats) -> Iterator[tuple[int, int]]:
        """The best move of each sort, even one that seems not to pay: the facilities have yet to settle."""
        opens, closes = (layout.cells < 0)[:, None], self._cells < 0
        for sort in (~opens & ~closes, opens & ~closes, ~opens & closes):
            left = np.where(sort, changes, np.inf)
            facility, site = divmod(int(left.argmin()), left.shape[1])
            if left[facility, site] < np.inf:
                yield facility, site

    def _changes(self, layout: Layout, target: float) -> Floats:
        """Facilities by sites: the estimated change in burden from each move."""
        pricing, rows, count = self._pricing, np.arange(self._pricing.points), self._pricing.facilities
        offered = self._allocator.aimed(self._burdens, target)
        now = self._allocator.aimed(self._allocator.burdens(layout.cells, layout.positions), target).T
        prices = np.zeros(count) if layout.assignment.prices is None else layout.assignment.prices
        if prices.any():
            now = now + pricing.problem.demands[:, None] * prices
        nearest = now.argmin(axis=1)
        first = now[rows, nearest, None]
        now[rows, nearest] = np.inf
        second = now.min(axis=1, keepdims=True)
        if prices.any():
            offered = offered + (pricing.problem.demands * prices[nearest])[:, None]
        members = csr_array((np.ones(len(rows)), (nearest, rows)), (count, len(rows)))
        kept = np.minimum(offered, first)
        changes = kept.sum(axis=0) - first.sum() - members @ kept
        changes += members @ np.minimum(offered, second, out=kept)
        changes += self._standing_costs(layout, self._cells, self._places, target)
        changes -= self._standing_costs(layout, layout.cells, layout.positions, target).diagonal()[:, None]
        staying = (layout.positions[:, None] == self._places).all(axis=2) & (layout.cells[:, None] == self._cells)
        return np.where(self._open(layout.cells) & ~staying, changes, np.inf)

    def _standing_costs(self, layout: Layout, cells: Ints, places: Floats, target: float) -> Floats:
        """Facilities by places: the cost of opening and the listed flows, with the other facilities where they are."""
        pricing, problem = self._pricing, self._pricing.problem
        costs = pricing.opening(np.arange(pricing.facilities)[:, None], cells)
        for at in np.union1d(pricing.flow_pairs[0], pricing.link_pairs) if pricing.has_flows else ():
            points = np.flatnonzero(problem.flows[at])
            flows = problem.flows[at, points] * pricing.ends[points].lengths(places)
            links = problem.links[at] * problem.metric.distance(places[:, None], layout.positions)
            costs[at] += self._allocator.aimed(np.hstack([flows, links]), target).sum(axis=1)
        return costs

    def _open(self, cells: Ints) -> Bools:
        """Facilities by sites: allowed there, with a free slot and none left wanting, or a facility to trade."""
        pricing, kinds = self._pricing, self._pricing.kinds
        here, there = pricing.regions[cells], pricing.regions[self._cells]
        tenants, is_within = np.bincount(here, minlength=len(pricing.slots)), here[:, None] == there
        may_go = is_within | ((tenants < pricing.slots)[there] & (tenants > pricing.required)[here, None])
        if kinds.any():
            may_go |= (pricing.allowed[:, cells].T & (kinds[:, None] != kinds)).astype(float) @ is_within > 0
        return pricing.allowed[:, self._cells] & may_go

    def _moved(self, cells: Ints, positions: Floats, facility: int, site: int) -> tuple[Ints, Floats]:
        pricing, cells, positions = self._pricing, cells.copy(), positions.copy()
        regions, there = pricing.regions[cells], pricing.regions[self._cells[site]]
        is_needed = (regions == regions[facility]).sum() <= pricing.required[regions[facility]]
        if there != regions[facility] and (is_needed or (regions == there).sum() >= pricing.slots[there]):
            traders = (regions == there) & pricing.allowed[:, cells[facility]]
            other = (traders & (pricing.kinds != pricing.kinds[facility])).argmax()
            cells[other], positions[other] = cells[facility], positions[facility]
        cells[facility], positions[facility] = self._cells[site], self._places[site]
        return cells, positions

    def _shaken(self, layout: Layout, moves: int) -> Layout:
        pricing, random, cells, positions = self._pricing, self._random, layout.cells, layout.positions
        dear = self._allocator.burdens(cells, positions).min(axis=0)
        crowding = np.bincount(self._cells + 1)[self._cells + 1]
        for _ in range(moves):
            if not (is_open := self._open(cells)).any():
                break
            facility = random.choice(np.flatnonzero(is_open.any(axis=1)))
            # Towards a point that is badly served, or to any cell with equal chance.
            if random.random() < 0.5:
                appeal = self._burdens[(dear * random.random(len(dear)) ** 64).argmax()]
            else:
                appeal = random.exponential(crowding)
            site = int(np.where(is_open[facility], appeal, np.inf).argmin())
            cells, positions = self._moved(cells, positions, facility, site)
        if pricing.kinds.any() and random.random() < 0.5:
            # Unlike facilities may simply be the wrong way round.
            pair = random.choice(len(cells), 2, replace=False)
            if pricing.allowed[pair, cells[pair[::-1]]].all():
                cells, positions = cells.copy(), positions.copy()
                cells[pair], positions[pair] = cells[pair[::-1]], positions[pair[::-1]]
        return self._allocator.assigned(cells, positions, layout.score.cost)
