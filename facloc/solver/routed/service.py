"""Routed trips under `nearest` service: the sites solver chooses among spots for plans, and among tiles for bounds."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Floats, Ints
from facloc.plans.assignment import with_nearest
from facloc.result import Plan
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.search import Search
from facloc.solver.floor.sliding import slid
from facloc.solver.pinning import pinned
from facloc.solver.progress import Progress, Question
from facloc.solver.routed import tuning
from facloc.solver.routed.causes import packing
from facloc.solver.routed.clock import share
from facloc.solver.routed.deliveries import Deliveries
from facloc.solver.routed.estimates import Estimates
from facloc.solver.routed.lines import exact_spots, has_exact_lines, lattice
from facloc.solver.routed.siting import TileSiting
from facloc.solver.routed.stands import Stands, on_roads
from facloc.solver.routed.tiles import Tiles
from facloc.solver.sites import entry as sites
from facloc.solver.sites.incumbent import Effort
from facloc.travel.arrays import ranks_in_groups


class RoutedService:
    def __init__(self, question: Question, hall: Hall, best: Incumbent, progress: Progress) -> None:
        self._question, self._hall, self._best, self._progress = question, hall, best, progress
        self._deliveries, self._is_floor = Deliveries(question), not on_roads(hall).any()
        self._most_sites = max(tuning.FIRST_TILES, tuning.MOST_DELIVERIES // len(hall.scenario.existing))
        # Whether the bound is one for all plans, and a plan that keeps the floor's rules but may not serve everyone.
        self.is_complete, self.attempt = True, Plan(())

    def run(self) -> None:
        best, progress = self._best, self._progress
        with suppress(OutOfTime):
            self._stands = stands = Stands(self._hall, progress)
            self._estimates = Estimates(stands, self._deliveries.flows, progress)
            self.is_complete = stands.is_complete
            spots, _ = lattice(stands, min(self._most_sites, tuning.LATTICE_CROSSINGS) // 4)
            if not len(spots) and stands.is_carved:
                best.raise_bound(math.inf)
                return
            if not self._among_samples(spots):
                return
            if stands.is_finite:
                best.raise_bound(self._choose(spots, "full", progress))
            else:
                self._choose(spots, "quick", share(progress, tuning.SEARCH_SHARE))
                if not best.plan and not self._fits():
                    best.raise_bound(math.inf)
                    return
                if not self._on_exact_lines():
                    self._screen()
            if not best.plan and best.is_proven:
                siting = TileSiting(self._estimates, self._deliveries, spots)
                self.attempt = siting.plan(siting.reaching_most(progress)) or self.attempt

    def _among_samples(self, spots: Tiles) -> bool:
        """Where measuring all the spots takes long, plans come first from a few of each kind, and then from more.

        False if memory cannot hold them all.
        """
        most = tuning.LARGEST_CHOICE // len(self._hall.scenario.existing)
        if len(spots) <= most and len(spots) * self._estimates.work_of_a_spot <= tuning.MEASURED_AT_ONCE:
            return True
        kinds = self._stands.kinds[spots.stands]
        order = np.lexsort([np.random.default_rng(0).random(len(spots)), kinds])
        rank = ranks_in_groups(kinds[order])
        each = math.ceil(tuning.SAMPLED_SPOTS * self._hall.count / len(np.unique(kinds)))
        while True:
            sample, each = order[rank < each], each * tuning.SAMPLED_SPOTS
            if len(spots) <= min(most, 2 * len(sample)):
                return True
            self._choose(spots[sample], "search", share(self._progress, tuning.SEARCH_SHARE))
            if np.count_nonzero(rank < each) > most:
                return False

    def _fits(self) -> bool:
        """False if it is proven that the facilities have no room."""
        if (packed := packing(self._question, self._progress)).plan:
            self._improve(self._offer(packed.plan))
        return not packed.infeasible

    def _choose(self, spots: Tiles, effort: Effort, progress: Progress) -> float:
        """Offers the best plan on these spots, and returns a bound for them."""
        if not len(spots):
            return math.inf
        siting = TileSiting(self._estimates, self._deliveries, spots)
        sited = siting.choose(effort, math.inf, progress, keep_apart=effort == "full")
        if (plan := siting.plan(sited)) and not (self._best.offer(plan) and effort == "full") and self._is_floor:
            self._improve(plan)
        return sited.bound

    def _on_exact_lines(self) -> bool:
        stands, count, flows = self._stands, self._hall.count, self._deliveries.flows
        if not has_exact_lines(stands, flows) or self._best.is_proven:
            return False
        tiles = [stands.of(at, stands.tiles) for at in range(count)]
        if not all(map(len, tiles)) or not (spots := exact_spots(stands, flows, tiles, [flows.points] * count)):
            return False
        if len(together := stands.spots(Tiles.joined(spots))) <= self._most_sites:
            self._best.raise_bound(self._choose(together, "full", share(self._progress, 1 - tuning.CHOICE_SHARE)))
        return self._best.is_proven

    def _screen(self) -> None:
        """The best choice among tiles is a bound. Those that could take a facility's place in it are cut finer."""
        best, progress, estimates, hall = self._best, self._progress, self._estimates, self._hall
        everyone = np.arange(len(hall.scenario.existing))
        anyone = self._deliveries.serving(0 * everyone, everyone, np.ones(len(everyone)))
        tiles = estimates.at_least(0, self._stands.tiles, min(4 * tuning.FIRST_TILES, self._most_sites // 3), anyone)
        keep_apart = False
        for _ in range(tuning.MOST_ROUNDS):
            if best.is_proven or progress.expired:
                return
            siting = TileSiting(estimates, self._deliveries, tiles)
            sited = siting.choose("full", best.cutoff, share(progress, tuning.CHOICE_SHARE), keep_apart, ties=False)
            best.raise_bound(sited.bound)
            if best.is_proven or sited.sites is None or sited.served_by is None or len(tiles) > self._most_sites:
                return
            keep_apart = keep_apart or bool(siting.clashing(sited.sites))
            served = np.flatnonzero(sited.served_by >= 0)
            traffic = self._deliveries.serving(sited.served_by[served], served, np.ones(len(served)))
            is_left, parts = np.ones(len(tiles), bool), []
            for at in np.flatnonzero(sited.sites >= 0).tolist():
                regrets = siting.regrets(sited.sites, at)
                if hall.count == 1 and not (
                    hall.scenario.arrays.has_capacities and hall.scenario.objective == "coverage"
                ):
                    is_left &= regrets < best.cutoff - sited.cost + best.tolerance * sited.cost
                rows = self._promising(tiles, np.where(is_left, regrets, np.inf), best.cutoff - sited.cost)
                is_left[rows] = False
                finer = estimates.finer(at, tiles[rows], traffic)
                parts.append(estimates.at_least(at, finer, 3 * tuning.TILES_CUT, traffic))
            if not len(finer := Tiles.joined(parts)):
                return
            kept = Tiles.joined(
                [finer, tiles[siting.tiles_at(sited.sites)], *self._stands.under(best.plan or Plan(()))]
            )
            tiles = Tiles.joined([tiles[is_left], finer])
            self._choose(self._stands.spots(kept), "quick", share(progress, tuning.ALLOCATION_SHARE))

    def _promising(self, tiles: Tiles, regrets: Floats, gap: float) -> Ints:
        rows = np.flatnonzero((regrets < max(gap, 1e-300)) & (tiles.sizes > self._estimates.smallest))
        most = tuning.TILES_CUT * (8 if self._hall.count == 1 else 1)
        return rows[np.lexsort([-tiles.sizes[rows], regrets[rows]])[:most]]

    def _improve(self, plan: Plan) -> None:
        """Moves the facilities for the points that they serve, and serves the points anew, while that gains."""
        hall, progress, best = self._hall, self._progress, self._best
        if (best.plan and best.cost < self._deliveries.cost_of(plan) * (1 - best.tolerance)) or self._stands.is_finite:
            return
        for _ in range(tuning.ALLOCATIONS):
            traffic, layout, before = self._deliveries.of(plan), hall.layout(plan), best.cost
            if (~np.isnan(layout.xy[:, 0]) & ~layout.is_placed).any():
                search = Search(hall, traffic, lambda _: None)
                search.wanted = ~np.isnan(layout.xy[:, 0])
                search.start(progress, layout)
                if (search.wanted & ~search.best.is_placed).any():
                    return
                self._offer(hall.plan(search.best))
                search.anneal(tuning.STEPS_AN_ALLOCATION * hall.count, share(progress, tuning.ALLOCATION_SHARE))
                layout = search.best
            if progress.expired:
                return
            legs = traffic.straightened(layout.xy)
            plan = self._offer(hall.plan((legs and slid(hall, layout, legs, progress, precise=True)) or layout))
            if not best.cost < before * (1 - best.tolerance):
                return

    def _offer(self, plan: Plan) -> Plan:
        """These places, with the points served as well as can be."""
        question, scenario = self._question, self._hall.scenario
        served = with_nearest(scenario, plan.placements)
        if scenario.arrays.has_capacities:
            settled = Question(pinned(scenario, plan), question.stance, question.alpha)
            found = sites.solve(settled, Progress(share(self._progress, tuning.ALLOCATION_SHARE).deadline)).plan
            served = replace(found, placements=plan.placements) if found else served
        self._best.offer(served)
        return served
