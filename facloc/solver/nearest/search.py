"""Variable neighbourhood search: settle, take the most promising move to another site, and kick when stuck.

All moves of one facility to one site are priced at once
from each point's nearest and second nearest facility (Whitaker). Seeds are fixed and effort is counted in work,
so only the deadline can make two runs differ.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest.assignment import assigned, capacity_prices, unlimited
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.lengths import lengths
from facloc.solver.nearest.locate import EXACT, ROUGH
from facloc.solver.nearest.pricing import Layout, Pricing, as_complex
from facloc.solver.nearest.settling import settled
from facloc.solver.nearest.site_pool import nudged_sites, sample_sites
from facloc.solver.progress import Progress

_MATRIX_ENTRIES = 1_500_000
# Under `worst`, trips above these shares of the longest are the ones to shorten. The last only breaks ties.
_AIMS = (0.8, 0.97, 1.0)
_SMALL_GAIN = 1e-6
_WANDER = 0.1


class Search:
    def __init__(self, pricing: Pricing, progress: Progress, best: Incumbent | None = None) -> None:
        self._pricing, self._progress, self._random = pricing, progress, np.random.default_rng(0)
        self._all_cells, self._all_places = sample_sites(pricing, self._random)
        self._width = max(24, _MATRIX_ENTRIES // pricing.points)
        # Coverage has no slope for a facility to follow, so it needs sites to try all around each one.
        self._needs_nudges = pricing.problem.objective == "coverage" and pricing.is_area.any()
        self._draw_sites(None)
        self.best = best or Incumbent(pricing, progress, self._first_layout())
        self.best.report()

    def descend(self) -> Layout:
        """Improve the best layout until no single move helps."""
        return self._descended(self.best.layout)

    def run(self, patience: int) -> None:
        """Search until `patience` kicks in a row bring nothing."""
        current = self.descend()
        idle = 0
        while idle < patience and not self._progress.expired and not self.best.is_proven:
            if len(self._all_cells) > self._width or self._needs_nudges:
                self._draw_sites(current)
                current = self._improved(current) or current
                self.best.offer(current)
            record = self.best.layout.score
            trial = self._descended(self._kicked(current, 1 + idle % 3), current)
            idle = 0 if trial.score.beats(record, 1e-5) else idle + 1
            if not current.score.beats(trial.score) or self._is_tolerable(trial):
                current = trial
        self.best.offer(settled(self._pricing, self.best.layout, self._progress, EXACT))

    def _is_tolerable(self, trial: Layout) -> bool:
        """Capacities make the landscape rugged, so the search may wander a little above its best."""
        slack = _WANDER * self._random.exponential() / self._pricing.facilities
        return (
            self._pricing.is_capacitated and not trial.score.fault and trial.score.cost < (1 + slack) * self.best.cost
        )

    def _draw_sites(self, layout: Layout | None) -> None:
        """All sites if their matrix fits in memory; otherwise a sample, half of it near the facilities."""
        chosen = np.arange(len(self._all_cells))
        if len(chosen) > self._width:
            chosen = self._random.permutation(chosen)
            if layout is not None:
                apart = np.abs(as_complex(self._all_places[chosen, None] - layout.positions)).min(axis=1)
                close = np.sort(apart.argsort()[: 8 * len(layout.cells)])[: self._width // 2]
                chosen = np.concatenate([chosen[close], np.delete(chosen, close)])
            chosen = chosen[: self._width]
        self._cells, self._places = self._all_cells[chosen], self._all_places[chosen]
        if self._needs_nudges and layout is not None:
            cells, places = nudged_sites(self._pricing, layout, min(self._width // 2, 600), self._random)
            kept = self._width - len(cells)
            self._cells, self._places = np.append(cells, self._cells[:kept]), np.vstack([places, self._places[:kept]])
        self._trips = self._pricing.lengths(self._cells, self._places)
        self._burdens = self._pricing.burdens(self._trips, np.inf)

    def _first_layout(self) -> Layout:
        """Any matching of facilities to slots, each then at a random site of its area."""
        pricing, problem = self._pricing, self._pricing.problem
        draws = np.where(problem.allowed[:, self._all_cells], 1.0, np.inf)
        draws += self._random.random(draws.shape)
        regions = problem.cell_region[self._all_cells]
        cheapest = np.full((len(problem.slots), pricing.facilities), np.inf)
        np.minimum.at(cheapest, regions, draws.T)
        slot_region = np.repeat(np.arange(len(problem.slots)), problem.slots)
        taken = slot_region[linear_sum_assignment(cheapest[slot_region].T)[1]]
        sites = np.where(regions == taken[:, None], draws, np.inf).argmin(axis=1)
        return assigned(pricing, self._all_cells[sites], self._all_places[sites], np.inf)

    def _descended(self, layout: Layout, known: Layout | None = None) -> Layout:
        """`known` is a local optimum, at which there is no need to look further."""
        layout = settled(self._pricing, layout, self._progress, ROUGH)
        while True:
            self.best.offer(layout)
            if known is not None and not (
                known.score.beats(layout.score, 1e-5) or layout.score.beats(known.score, 1e-5)
            ):
                return layout
            if self._progress.expired or (better := self._improved(layout)) is None:
                return layout
            layout = better

    def _improved(self, layout: Layout) -> Layout | None:
        pricing = self._pricing
        if pricing.is_capacitated and (trial := self._recentred(layout)).score.beats(layout.score, _SMALL_GAIN):
            return trial
        for aim in _AIMS if pricing.problem.objective == "worst" else (1.0,):
            target = aim * layout.score.cost
            changes = self._changes(layout, target)
            # With capacities the estimate is rough, so a few moves get a trial.
            for move in changes.argsort(axis=None)[:4] if pricing.is_capacitated else [changes.argmin()]:
                facility, site = divmod(int(move), changes.shape[1])
                hopeful = pricing.is_capacitated or pricing.is_area[self._cells[site]]
                if changes[facility, site] >= (np.inf if hopeful else 0) or self._progress.expired:
                    break
                cells, positions = self._moved(layout.cells, layout.positions, facility, site)
                is_final = pricing.is_capacitated and not pricing.is_area[cells].any()
                if is_final and not unlimited(pricing, cells, positions).beats(layout.score):
                    continue
                trial = settled(pricing, assigned(pricing, cells, positions, target), self._progress, ROUGH)
                if trial.score.beats(layout.score, _SMALL_GAIN):
                    return trial
        return None

    def _recentred(self, layout: Layout) -> Layout:
        """Facilities on the candidate points that suit their present points best, which needs no new packing."""
        pricing, cells, positions = self._pricing, layout.cells, layout.positions
        if pricing.is_area.any() or pricing.has_flows or pricing.problem.objective == "worst":
            return layout
        members, regions = layout.served_by == np.arange(len(cells))[:, None], pricing.problem.cell_region
        costs = members @ self._burdens + pricing.problem.fixed_costs[self._cells]
        now = (members.T * pricing.burdens(pricing.lengths(cells, positions), np.inf)).sum(axis=0)
        gains = np.where(
            pricing.problem.allowed[:, self._cells], (now + pricing.problem.fixed_costs[cells])[:, None] - costs, 0
        )
        for facility in np.flatnonzero(gains.max(axis=1) > _SMALL_GAIN * now):
            site = int(gains[facility].argmax())
            if (regions[cells] == (region := regions[self._cells[site]])).sum() < pricing.problem.slots[region]:
                cells, positions = self._moved(cells, positions, int(facility), site)
        return layout if cells is layout.cells else assigned(pricing, cells, positions, np.inf, layout.served_by)

    def _changes(self, layout: Layout, target: float) -> Floats:
        """Facilities by sites: the estimated change in burden from each move."""
        pricing, rows, count = self._pricing, np.arange(self._pricing.points), self._pricing.facilities
        offered = pricing.burdens(self._trips, target) if pricing.problem.objective == "worst" else self._burdens
        now = pricing.burdens(pricing.lengths(layout.cells, layout.positions), target)
        surcharge = np.zeros(1)
        if pricing.is_capacitated:
            surcharge = pricing.problem.demands[:, None] * capacity_prices(now, pricing.problem.demands, pricing.room)
            now += surcharge
        nearest = now.argmin(axis=1)
        first = now[rows, nearest, None]
        now[rows, nearest] = np.inf
        second = now.min(axis=1, keepdims=True)
        if surcharge.any() and offered.size * count <= 10 * _MATRIX_ENTRIES:
            without = np.where(nearest[:, None] == np.arange(count), second, first) - surcharge
            changes = np.array([np.minimum(offered, without[:, [at]]).sum(axis=0) for at in range(count)])
            changes += (surcharge.sum(axis=0) - first.sum())[:, None]
        else:
            offered = offered + surcharge[rows, nearest, None] if surcharge.any() else offered
            members = csr_array((np.ones(len(rows)), (nearest, rows)), (count, len(rows)))
            kept = np.minimum(offered, first)
            changes = kept.sum(axis=0) - first.sum() - members @ kept
            changes += members @ np.minimum(offered, second, out=kept)
        changes += self._standing_costs(layout, self._cells, self._places, target)
        changes -= self._standing_costs(layout, layout.cells, layout.positions, target).diagonal()[:, None]
        staying = (layout.positions[:, None] == self._places).all(axis=2) & (layout.cells[:, None] == self._cells)
        return np.where(self._open(layout.cells) & ~staying, changes, np.inf)

    def _standing_costs(self, layout: Layout, cells: Ints, places: Floats, target: float) -> Floats:
        """Facilities by places: the fixed cost and the listed flows, with the other facilities where they are."""
        pricing, problem = self._pricing, self._pricing.problem
        costs = np.tile(problem.fixed_costs[cells], (pricing.facilities, 1))
        if not pricing.has_flows:
            return costs
        between = problem.metric.distance(layout.positions[:, None], places)
        for at in range(pricing.facilities):
            ends = np.flatnonzero(problem.flows[at])
            to_points = lengths(problem, places, problem.points[ends, None], problem.boxes[ends, None])
            trips = np.vstack([problem.flows[at, ends, None] * to_points, problem.links[at, :, None] * between])
            if problem.objective == "worst":
                trips += 100 * pricing.points * np.maximum(trips - target, 0)
            costs[at] += trips.sum(axis=0)
        return costs

    def _open(self, cells: Ints) -> Bools:
        """Facilities by sites: allowed there, and with a free slot or a facility to trade places with."""
        problem, kinds = self._pricing.problem, self._pricing.kinds
        here, there = problem.cell_region[cells], problem.cell_region[self._cells]
        has_room = (np.bincount(here, minlength=len(problem.slots)) < problem.slots)[there] | (here[:, None] == there)
        if kinds.any():
            trades = problem.allowed[:, cells].T & (kinds[:, None] != kinds)
            has_room |= trades.astype(float) @ (here[:, None] == there) > 0
        return problem.allowed[:, self._cells] & has_room

    def _moved(self, cells: Ints, positions: Floats, facility: int, site: int) -> tuple[Ints, Floats]:
        problem, kinds = self._pricing.problem, self._pricing.kinds
        cells, positions = cells.copy(), positions.copy()
        region = problem.cell_region[self._cells[site]]
        tenants = (problem.cell_region[cells] == region) & (np.arange(len(cells)) != facility)
        if tenants.sum() >= problem.slots[region]:
            other = (tenants & problem.allowed[:, cells[facility]] & (kinds != kinds[facility])).argmax()
            cells[other], positions[other] = cells[facility], positions[facility]
        cells[facility], positions[facility] = self._cells[site], self._places[site]
        return cells, positions

    def _kicked(self, layout: Layout, moves: int) -> Layout:
        pricing, cells, positions = self._pricing, layout.cells, layout.positions
        dear = pricing.burdens(pricing.own_trips(cells, positions, layout.served_by)[:, None], layout.score.cost)[:, 0]
        for _ in range(moves):
            is_open = self._open(cells)
            if not is_open.any():
                break
            facility = self._random.choice(np.flatnonzero(is_open.any(axis=1)))
            # Towards a point that is badly served, or anywhere.
            point = (dear * self._random.random(len(dear)) ** 64).argmax() if self._random.random() < 0.5 else None
            appeal = self._random.random(len(self._cells)) if point is None else self._burdens[point]
            site = int(np.where(is_open[facility], appeal, np.inf).argmin())
            cells, positions = self._moved(cells, positions, facility, site)
        if pricing.kinds.any() and self._random.random() < 0.5:
            # Unlike facilities may simply be the wrong way round.
            pair = self._random.choice(len(cells), 2, replace=False)
            if pricing.problem.allowed[pair, cells[pair[::-1]]].all():
                cells, positions = cells.copy(), positions.copy()
                cells[pair], positions[pair] = cells[pair[::-1]], positions[pair[::-1]]
        return assigned(pricing, cells, positions, layout.score.cost)
