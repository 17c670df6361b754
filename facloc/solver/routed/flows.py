"""Routed trips under `flows` service: search and screening in turn. docs/walls.md describes the method."""

import math
from contextlib import suppress

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.result import Plan
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.search import Search
from facloc.solver.floor.sliding import slid
from facloc.solver.progress import Progress, Question
from facloc.solver.routed import tuning
from facloc.solver.routed.causes import packing
from facloc.solver.routed.clock import share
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
        self._question = question
        self._free = int(np.count_nonzero(~hall.pinned))
        self._steps = tuning.FIRST_STEPS * self._free**2
        # The floor's search knows nothing of a network's nodes.
        is_floor = self._free and not on_roads(hall).any()
        self._search = Search(hall, self._traffic, lambda found: best.suggest(hall.plan(found))) if is_floor else None
        # Whether the bound is one for all plans, and a plan that keeps every rule but may lack a route.
        self.is_complete, self.attempt = True, Plan(())

    def run(self) -> None:
        if self._search:
            self._search.start(self._progress)
        with suppress(OutOfTime):
            self._stands = stands = Stands(self._hall, self._progress)
            self._estimates, self.is_complete = Estimates(stands, self._traffic, self._progress), stands.is_complete
            tiles = [stands.of(at, stands.tiles) for at in range(self._hall.count)]
            if all(map(len, tiles)):
                self._search_and_screen(tiles)
            else:
                self._best.raise_bound(math.inf)

    def _search_and_screen(self, tiles: list[Tiles]) -> None:
        best, progress, stands, is_few = self._best, self._progress, self._stands, self._free <= tuning.FEW
        affordable = max(tuning.FIRST_TILES, tuning.MOST_DELIVERIES // (len(self._traffic.other) + 1))
        spots, fits = lattice(stands, min(tuning.LATTICE_CROSSINGS // (1 if self._free > 2 else 4), affordable))
        search = SpotSearch(self._estimates, [stands.of(at, spots) for at in range(self._hall.count)])
        search.start(progress)
        self._offer(search.best)
        if not self._estimates.can_sweep:
            self._round(search, True, tuning.SEARCH_SHARE / 2)
        if not best.plan and not self.attempt.placements:
            if (packed := packing(self._question, progress)).infeasible:
                best.raise_bound(math.inf)
                return
            if packed.plan and not best.offer(packed.plan):
                self.attempt = packed.plan
        if not is_few and not stands.is_finite:
            self._round(search, fits, tuning.SEARCH_SHARE)
        clock = share(progress, tuning.PROOF_SHARE if is_few or stands.is_finite else tuning.BOUND_SHARE)
        self._settle(tiles, clock) if stands.is_finite else self._screen(tiles, clock)
        fruitless = 0
        while not (best.is_proven or progress.expired) and (fruitless < tuning.FRUITLESS_ROUNDS or not best.plan):
            before = best.cost
            # A lattice that fits the floor is searched ten times as fast, and another leaves gaps between machines.
            self._round(search, fits != (fruitless % 3 == 2), tuning.LATE_SHARE)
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

    def _round(self, search: SpotSearch, on_lattice: bool, part: float) -> None:
        """Of annealing, longer than the last."""
        clock, plan, steps = share(self._progress, part), self._best.plan, self._steps
        self._steps *= tuning.ROUND_GROWTH
        if on_lattice or not self._search or self._stands.is_finite:
            if plan and self._stands.is_finite:
                search.consider(self._stands.under(plan))
            search.anneal(steps, clock)
            self._offer(search.best)
        else:
            if plan:
                self._search.consider(self._hall.layout(plan))
            self._search.anneal(steps // tuning.FREE_STEP, clock)

    def _settle(self, spots: list[Tiles], progress: Progress) -> None:
        """Among spots that hold a best plan. Those that are too many for tables are screened first."""
        best, is_worst = self._best, self._traffic.objective == "worst"
        while not progress.expired:
            labels = Labels(self._estimates, spots, self._with_ties() if is_worst else best.cutoff, progress)
            if not labels.has_all_pairs:
                before, (bound, spots) = sum(map(len, labels.tiles)), labels.screened()
                best.raise_bound(bound)
                self._try(spots, progress)
                if best.is_proven:
                    return
                if sum(map(len, spots)) < tuning.SHRINKAGE * before:
                    continue
                labels = Labels(self._estimates, spots, best.cutoff, progress, may_sweep=False)
            choice = labels.best(tuning.PROVING_WORK)
            self._offer(choice.tiles)
            best.raise_bound(choice.bound)
            return

    def _try(self, tiles: list[Tiles], progress: Progress) -> None:
        """The best plan on the corners of the most promising tiles."""
        if tiles and (self._free <= tuning.FEW or self._stands.is_finite):
            most = tuning.SPOTS_TRIED if self._estimates.can_sweep else tuning.TILES_TRIED
            spots = [self._stands.spots(own[:most]) for own in tiles]
            self._offer(Labels(self._estimates, spots, self._best.cutoff, progress).best(tuning.TRYING_WORK).tiles)

    def _with_ties(self) -> float:
        """The cutoff that keeps the plans which are as good as the best."""
        return self._best.cost * (1 + 1e-12) + 1e-300

    def _screen(self, tiles: list[Tiles], progress: Progress) -> None:
        """Drops the tiles that no better plan can use, and cuts the others finer, while that gets anywhere."""
        stands, estimates, traffic, best = self._stands, self._estimates, self._traffic, self._best
        pairs = [pair for pair in bonds(estimates) if not self._hall.pinned[list(pair)].any()]
        most = min(tuning.MOST_TILES, math.isqrt(tuning.MOST_CELLS // len(pairs))) if pairs else tuning.MOST_TILES_ALONE
        is_ruled = self._free <= tuning.FEW and (len(self._hall.slots) > 1 or self._hall.most_moves < self._hall.count)
        is_exact = has_exact_lines(stands, traffic) and self._free <= tuning.EXACT_UP_TO
        ends, count = [traffic.points[traffic.other[traffic.fixed(at)]] for at in range(len(tiles))], tuning.FIRST_TILES
        for _ in range(tuning.MOST_ROUNDS):
            tiles = [estimates.at_least(at, own, min(count, most)) for at, own in enumerate(tiles)]
            before = [len(own) for own in tiles]
            bound, tiles = (labels := Labels(estimates, tiles, best.cutoff, progress)).screened()
            # Screening knows nothing of required or full regions, or of a limit on moves, but enumeration does.
            best.raise_bound(max(bound, labels.best(tuning.TRYING_WORK).bound) if is_ruled and tiles else bound)
            if best.is_proven or progress.expired:
                return
            spots = exact_spots(stands, traffic, tiles, ends) if is_exact else None
            if spots and sum(len(spots[j]) * len(spots[k]) for j, k in pairs) <= tuning.MOST_CELLS:
                self._settle(spots, progress)
                if best.is_proven or self._free > tuning.FEW:
                    return
            self._try(tiles, progress)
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
            labels = Labels(self._estimates, choices, self._with_ties(), self._progress)
            self._offer(labels.best(tuning.TRYING_WORK).tiles if labels.has_all_pairs else None)
        if self._search:
            self._slide(self._best.plan or plan)
