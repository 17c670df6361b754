"""A first layout, and simulated annealing over ruin and recreate.

A step takes out a few neighbours, or a chain of partners, and puts each back at its cheapest free place; or it lets one
barge in where it would most like to be and finds new places for those it evicts; or it pushes one in between others.
Now and then a linear programme slides the whole layout together.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Floats
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import HOME, NOWHERE, Hall, Layout
from facloc.solver.floor.placing import Placer, Spot
from facloc.solver.floor.pricing import Pricing
from facloc.solver.floor.pushing import push_in
from facloc.solver.floor.sliding import slid
from facloc.solver.progress import Progress


class Score(NamedTuple):
    """Lower is better, field by field. A layout is a plan if it has no `fault`."""

    fault: float  # grows with the facilities that lack a place, and with required regions that are empty
    peak: float
    total: float


class Search:
    """`offer` is given each layout without a fault that is the best so far. The same calls give the same layouts."""

    def __init__(self, hall: Hall, pricing: Pricing, offer: Callable[[Layout], object], seed: int = 0) -> None:
        self.hall, self.pricing, self._offer = hall, pricing, offer
        self._random = np.random.default_rng(seed)
        self._placer = Placer(hall, pricing, self._random)
        self.best, self.best_score = hall.empty(), Score(math.inf, math.inf, math.inf)
        self.wanted = np.ones(hall.count, bool)  # those that are to be built
        bulk = (2 * hall.halves + hall.scenario.clearance).prod(axis=1)
        self._bulk = 1 + bulk / (bulk.max() or 1)
        self._moves = (self._rebuild, self._barge, self._push, self._regroup)
        # For each kind of step, how often it was tried and how often it helped.
        self._tries, self._gains = np.ones(4), np.array([0.2, 0.05, 0.05, 0.2])

    def score(self, layout: Layout) -> Score:
        peak, travel = self.pricing.price(layout.xy)
        fault = float(self._bulk @ (self.wanted & ~layout.is_placed)) + (not math.isfinite(travel))
        if self.hall.required.any():
            fault += np.count_nonzero(self.hall.required & (self.hall.taken(layout) == 0))
        return Score(fault, peak, travel + self.hall.fees(layout))

    def start(self, progress: Progress, layout: Layout | None = None) -> None:
        """Completes a layout, or else today's. If the cheapest places leave no room for all, it packs them tightly."""
        hall, given = self.hall, layout
        if layout is None:
            layout = hall.empty()
            for at in sorted(np.flatnonzero(hall.may_stay & self.wanted).tolist(), key=lambda at: not hall.pinned[at]):
                if not hall.in_the_way(layout, at, HOME, hall.homes[at]).any():
                    hall.put(layout, at, HOME, hall.homes[at])
        standing, layout = layout, layout.copy()
        missing = np.flatnonzero(self.wanted & ~layout.is_placed)
        pull = np.array([self.pricing.pulls(layout.xy, at)[1].sum() for at in missing.tolist()])
        choice = np.array([len(np.unique(hall.areas(at).regions)) for at in missing.tolist()])
        self._put_back(layout, missing[np.lexsort([-pull, choice])], 0.0, progress)
        self.consider(layout)
        for attempt in range(tuning.PACKING_TRIES):
            if self.best_score.fault and not progress.expired:
                self.consider(
                    self._packed(standing.copy() if attempt < 2 and not given else hall.empty(), attempt, progress)
                )
        peak, total = self.best_score[1:]
        if peak and math.isfinite(total):
            self._placer.tie = tuning.TIE_WEIGHT * peak / (total or 1)

    def consider(self, layout: Layout, score: Score | None = None) -> None:
        score = score or self.score(layout)
        if _is_lower(score, self.best_score):
            self.best, self.best_score = layout, score
            if not score.fault:
                self._offer(layout)

    def completed(self, layout: Layout, progress: Progress) -> Layout:
        """With the facilities that lack a place put down in a random order; the best layout if they find no room."""
        return layout if self._refill(layout, progress) else self.best

    def anneal(
        self, steps: int, progress: Progress, heat: float = 1.0, start: Layout | None = None
    ) -> tuple[Score, Layout]:
        """The round's best. It begins at the best so far, and cools in so many steps or by the deadline."""
        free, seconds = np.flatnonzero(self.wanted & ~self.hall.pinned), progress.remaining
        layout, score, is_slid = start or self.best, self.score(start) if start else self.best_score, False
        lowest = score, layout
        if not len(free):
            return lowest
        peak, travel = self.pricing.price(layout.xy)
        unit = heat * (peak / 2 + self._placer.tie * travel / len(free)) if math.isfinite(travel) else 0.0
        for step in range(steps):
            if progress.expired:
                break
            # The clock takes over only when it is clearly ahead, so that a round that fits does not depend on it.
            done = max(step / steps, 1.1 * (1 - progress.remaining / seconds) - 0.1)
            temperature = unit * tuning.HOT * (tuning.COLD / tuning.HOT) ** done
            kind = self._kind_of_step()
            trial = layout.copy()
            self._placer.tolerated = self.best_score.peak * 0.98 * (self._random.random() < 0.5)
            if self._moves[kind](trial, int(free[self._random.integers(len(free))]), progress):
                new = self.score(trial)
                rise = self._rise(score, new)
                self._gains[kind] += rise < -1e-9 * unit
                if rise <= temperature * self._random.exponential():
                    layout, score, is_slid = trial, new, is_slid and rise == 0
                    self.consider(layout, score)
                    lowest = (score, layout) if score < lowest[0] else lowest
            if (step + 1) % (tuning.STEPS_BETWEEN_SLIDES * len(free)) == 0 and not is_slid:
                (layout, score), is_slid = self._slide(layout, score, progress), True
        score, layout = min(lowest, (score, layout), key=lambda one: one[0])
        if not progress.expired:
            layout, score = self._slide(layout, score, progress)
        return score, layout

    def _rise(self, old: Score, new: Score) -> float:
        if abs(new.fault - old.fault) > 1e-9:
            return math.copysign(math.inf, new.fault - old.fault)
        # Until everything has a place, costs would only get in the way.
        return 0.0 if new.fault else new.peak - old.peak + self._placer.tie * (new.total - old.total)

    def _slide(self, layout: Layout, score: Score, progress: Progress) -> tuple[Layout, Score]:
        legs = None if score.fault else self.pricing.straightened(layout.xy)
        if (
            legs
            and (moved := slid(self.hall, layout, legs, progress))
            and self._rise(score, new := self.score(moved)) < 0
        ):
            self.consider(moved, new)
            return moved, new
        return layout, score

    def _kind_of_step(self) -> int:
        odds = np.cumsum(self._gains / self._tries + 0.1 * (self._gains / self._tries).max())
        kind = int(odds.searchsorted(odds[-1] * self._random.random()))
        self._tries[kind] += 1
        return kind

    def _rebuild(self, layout: Layout, seed: int, progress: Progress) -> bool:
        random, placed = self._random, np.flatnonzero(layout.is_placed & ~self.hall.pinned)
        distances = np.abs(layout.xy[placed] - layout.xy[seed]).sum(axis=1)
        if random.random() < 0.25 or not layout.is_placed[seed]:
            distances = np.ones(len(placed)) * (placed != seed)
        removed = placed[
            (distances * random.uniform(0.4, 1, len(placed))).argsort()[: random.integers(tuning.MOST_REMOVED) + 1]
        ]
        layout.area[removed] = NOWHERE
        if random.random() < 0.5:
            layout.xy[removed] = np.nan
        return self._refill(layout, progress)

    def _regroup(self, layout: Layout, seed: int, progress: Progress) -> bool:
        """Partners hold each other in place, so a chain of them is taken out and built up again from one of them."""
        hall, random, group = self.hall, self._random, [seed]
        ties, is_loose = np.zeros(hall.count), self.wanted & ~hall.pinned
        for _ in range(random.integers(1, tuning.MOST_REGROUPED)):
            if (partners := self.pricing.partners(group[-1])) is not None:
                ties += partners * is_loose
            ties[group] = 0
            if not ties.any():
                break
            group.append(int((ties * random.random(hall.count)).argmax()))
        layout.area[group], layout.xy[group] = NOWHERE, np.nan
        others, first = layout.xy[layout.is_placed], 0
        if (
            len(others)
            and random.random() < tuning.JUMP_SHARE
            and (spot := self._placer.beside(layout, seed, random.choice(others)))
        ):
            hall.put(layout, seed, *spot)
            first = 1
        if not self._put_back(layout, group[first:], tuning.NOISE * random.random() ** 2, progress):
            return False
        # The early ones were placed without knowing where their partners would be.
        for at in group[:-1]:
            layout.area[at] = NOWHERE
            if not self._put_back(layout, [at], 0.0, progress):
                return False
        return self._refill(layout, progress)

    def _barge(self, layout: Layout, at: int, progress: Progress) -> bool:
        if not (spot := self._coveted(layout, at)):
            return False
        hall, evicted = self.hall, self.hall.in_the_way(layout, at, *spot)
        hall.put(layout, at, *spot)
        rivals = np.flatnonzero(layout.is_placed & (layout.region == layout.region[at]) & ~evicted)
        if len(rivals) > hall.slots[layout.region[at]]:
            evicted[self._random.choice(rivals[rivals != at])] = True
        layout.area[evicted] = NOWHERE
        return not (evicted & hall.pinned).any() and self._refill(layout, progress)

    def _push(self, layout: Layout, at: int, progress: Progress) -> bool:
        spot = self._coveted(layout, at)
        return spot is not None and self._pushed_in(layout, at, *spot) and self._refill(layout, progress)

    def _pushed_in(self, layout: Layout, at: int, area: int, place: Floats) -> bool:
        hall, axis = self.hall, int(self._random.integers(2))
        if area == HOME or hall.taken(layout)[region := hall.areas(at)[area].region] >= hall.slots[region]:
            return False
        return push_in(hall, layout, at, area, place, axis) or push_in(hall, layout, at, area, place, 1 - axis)

    def _coveted(self, layout: Layout, at: int) -> Spot | None:
        """Takes it out, and picks a place whoever stands there: about its cheapest, or near another facility."""
        random, placed = self._random, np.flatnonzero(layout.is_placed)
        layout.area[at] = NOWHERE
        if random.random() < 0.5 or len(placed) < 2:
            return self._placer.cheapest(layout, at, 1.0, barging=True)
        other = placed[random.integers(len(placed))]
        corner = BOX_CORNERS[random.integers(4)]
        target = layout.xy[other] + corner * np.abs(layout.half[other] - self.hall.halves[at])
        return self._placer.coveted(layout, at, target)

    def _refill(self, layout: Layout, progress: Progress) -> bool:
        missing = self._random.permutation(np.flatnonzero(self.wanted & ~layout.is_placed))
        return self._put_back(layout, missing, tuning.NOISE * self._random.random() ** 2, progress)

    def _put_back(self, layout: Layout, order: Iterable[int], noise: float, progress: Progress) -> bool:
        """False if one finds no place although there is a plan already, so that the layout is of no use."""
        for at in order:
            if progress.expired and not self.best_score.fault:
                return False
            if spot := self._placer.cheapest(layout, at, noise):
                self.hall.put(layout, at, *spot)
            elif not self.best_score.fault:
                return False
            else:
                layout.xy[at] = np.nan
        return True

    def _packed(self, layout: Layout, attempt: int, progress: Progress) -> Layout:
        """Largest first, each as far into one corner as it goes."""
        hall, missing = self.hall, np.flatnonzero(self.wanted & ~layout.is_placed)
        bulk = self._bulk[missing] * self._random.uniform(1, 1 + 0.2 * (attempt > 1), len(missing))
        for at in missing[np.lexsort([-bulk, ~hall.pinned[missing]])]:
            if not progress.expired and (spot := self._placer.tucked_away(layout, at, attempt % 2)):
                hall.put(layout, at, *spot)
        return layout


def _is_lower(score: Score, than: Score) -> bool:
    for mine, theirs in zip(score, than, strict=True):
        if not math.isclose(mine, theirs, rel_tol=1e-13):
            return mine < theirs
    return False
