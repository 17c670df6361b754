"""Routed trips under `flows` service: search and screening in turn. docs/walls.md describes the method."""

import math
from contextlib import suppress

import numpy as np

from facloc.result import Plan
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.search import Search
from facloc.solver.floor.sliding import slid
from facloc.solver.progress import Progress, Question
from facloc.solver.routed import tuning
from facloc.solver.routed.clock import OutOfTime, share
from facloc.solver.routed.estimates import Estimates
from facloc.solver.routed.labels import Labels, bonds
from facloc.solver.routed.lines import exact_spots, has_exact_lines, lattice
from facloc.solver.routed.spot_search import SpotSearch
from facloc.solver.routed.stands import Stands, on_roads
from facloc.solver.routed.tiles import Tiles
from facloc.solver.routed.traffic import Traffic


class RoutedFlows:
    def __init__(self, question: Question, hall: Hall, best: Incumbent, progress: Progress) -> None:
        self._hall, self._best, self._progress, self._traffic = hall, best, progress, Traffic.of(question)
        self._free = int(np.count_nonzero(~hall.pinned))
        self._steps = tuning.FIRST_STEPS * self._free**2
        # The floor's search knows nothing of a network's nodes.
        is_floor = self._free and not on_roads(hall).any()
        self._search = Search(hall, self._traffic, lambda found: best.suggest(hall.plan(found))) if is_floor else None
        # Whether the bound is one for all plans, and a plan that keeps every rule but may lack a route.
        self.is_complete, self.attempt = True, Plan(())

    def run(self) -> None:
        best, progress = self._best, self._progress
        if self._search:
            self._search.start(progress)
        with suppress(OutOfTime):
            self._stands = stands = Stands(self._hall, progress)
            self._estimates, self.is_complete = Estimates(stands, self._traffic, progress), stands.is_complete
            tiles = [stands.of(at, stands.tiles) for at in range(self._hall.count)]
            if not all(map(len, tiles)):
                best.raise_bound(math.inf)
                return
            spots = lattice(stands, tuning.LATTICE_CROSSINGS if self._free > 2 else tuning.LATTICE_CROSSINGS // 4)
            search = SpotSearch(self._estimates, [stands.of(at, spots) for at in range(self._hall.count)])
            search.start(progress)
            self._anneal(search)
            if self._free > tuning.FEW:
                self._anneal(search)
            clock = progress if self._free <= tuning.FEW else share(progress, tuning.BOUND_SHARE)
            self._settle(tiles, clock) if stands.is_finite else self._screen(tiles, clock)
            fruitless = 0
            while not (best.is_proven or progress.expired) and (fruitless < tuning.FRUITLESS_ROUNDS or not best.plan):
                before = best.cost
                self._anneal(search)
                self._roam()
                fruitless = 0 if best.cost < before * (1 - best.tolerance) else fruitless + 1
            if self._traffic.objective == "worst" and not stands.is_finite:
                self._break_ties(spots)

    def _offer(self, spots: Tiles | None) -> None:
        if spots is None:
            return
        plan = self._stands.plan(spots)
        if not self._best.offer(plan):
            self.attempt = plan
        elif self._search and not self._stands.is_finite and self._free > 1:
            self._slide(plan)

    def _slide(self, plan: Plan) -> None:
        layout = self._hall.layout(plan)
        legs = self._traffic.straightened(layout.xy) if layout.is_placed.all() and not self._progress.expired else None
        if legs and (moved := slid(self._hall, layout, legs, self._progress, precise=True)):
            self._best.offer(self._hall.plan(moved))

    def _anneal(self, search: SpotSearch) -> None:
        """One round on the lattice, longer than the last."""
        search.anneal(self._steps, share(self._progress, tuning.SEARCH_SHARE if self._progress.remaining > 1 else 1))
        self._steps *= tuning.ROUND_GROWTH
        self._offer(search.best)

    def _roam(self) -> None:
        """Off the lattice, from the best plan."""
        if self._search and not self._stands.is_finite:
            if self._best.plan:
                self._search.consider(self._hall.layout(self._best.plan))
            steps, clock = self._steps // tuning.FREE_STEP, share(self._progress, tuning.SEARCH_SHARE)
            self._search.anneal(steps, clock, tuning.FREE_HEAT)

    def _settle(self, spots: list[Tiles], progress: Progress) -> None:
        """Among spots that hold a best plan."""
        best, is_worst = self._best, self._traffic.objective == "worst"
        labels = Labels(self._estimates, spots, best.cost * (1 + 1e-12) + 1e-300 if is_worst else best.cutoff, progress)
        choice = labels.best(tuning.PROVING_WORK)
        self._offer(choice.tiles)
        best.raise_bound(choice.bound)

    def _screen(self, tiles: list[Tiles], progress: Progress) -> None:
        """Drops the tiles that no better plan can use, and cuts the others finer, while that gets anywhere."""
        stands, estimates, traffic, best = self._stands, self._estimates, self._traffic, self._best
        pairs = [pair for pair in bonds(estimates) if not self._hall.pinned[list(pair)].any()]
        most = min(tuning.MOST_TILES, math.isqrt(tuning.MOST_CELLS // len(pairs))) if pairs else tuning.MOST_TILES_ALONE
        is_exact = has_exact_lines(stands, traffic) and self._free <= tuning.EXACT_UP_TO
        ends, count = [traffic.points[traffic.other[traffic.fixed(at)]] for at in range(len(tiles))], tuning.FIRST_TILES
        for _ in range(tuning.MOST_ROUNDS):
            tiles = [estimates.at_least(at, own, min(count, most)) for at, own in enumerate(tiles)]
            before = [len(own) for own in tiles]
            bound, tiles = Labels(estimates, tiles, best.cutoff, progress).screened()
            best.raise_bound(bound)
            if best.is_proven or progress.expired:
                return
            spots = exact_spots(stands, traffic, tiles, ends) if is_exact else None
            if spots and sum(len(spots[j]) * len(spots[k]) for j, k in pairs) <= tuning.MOST_CELLS:
                self._settle(spots, progress)
                if best.is_proven or self._free > tuning.FEW:
                    return
            if self._free <= tuning.FEW:
                spots = [stands.spots(own[: tuning.TILES_TRIED]) for own in tiles]
                self._offer(Labels(estimates, spots, best.cutoff, progress).best(tuning.TRYING_WORK).tiles)
            if best.is_proven:
                return
            kept = [len(own) for own in tiles if own.sizes.max() > estimates.smallest]
            if min(kept, default=most) > 0.8 * most:
                return
            if max(len(own) / had for own, had in zip(tiles, before, strict=True) if had > 1) > tuning.TILES_KEPT:
                count *= 2

    def _break_ties(self, spots: Tiles) -> None:
        """Each facility may keep its place or take a spot of the lattice, and then they all slide."""
        if not (plan := self._best.plan) or self._progress.expired:
            return
        if self._free <= tuning.FEW:
            choices = [self._stands.of(at, spots) for at in range(self._hall.count)]
            choices = [Tiles.joined(list(own)) for own in zip(self._stands.under(plan), choices, strict=True)]
            labels = Labels(self._estimates, choices, self._best.cost * (1 + 1e-12) + 1e-300, self._progress)
            self._offer(labels.best(tuning.TRYING_WORK).tiles if labels.has_all_pairs else None)
        if self._search:
            self._slide(self._best.plan or plan)
