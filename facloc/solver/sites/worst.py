"""The worst trip, by asking whether every point can be served within a threshold.

Each question is a covering problem. Few points decide it, so it starts with a handful and adds those that each answer
leaves out (Chen and Chen, 2009): a "no" for some of the points is a "no" for all. Capacities need them all, and come in
once the problem without them is solved.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.sites import large, tuning
from facloc.solver.sites.choice import Choice, Layout, Pairs
from facloc.solver.sites.incumbent import NOBODY_LEFT_OUT, Effort, Incumbent
from facloc.solver.sites.proof import minimise
from facloc.solver.sites.search import centred
from facloc.solver.sites.serving import cheapest_trips
from facloc.solver.sites.study import Study


def solve_worst(study: Study, start: Layout | None) -> None:
    siting = study.siting
    if study.peaks is not None:
        least = np.where(np.isfinite(study.rules.opening), study.peaks, np.inf).min(axis=1, initial=np.inf)
        study.raise_bound(least[study.rules.least > 0].max(initial=0))
    if study.rules.is_capacitated:
        unlimited = replace(
            siting, capacities=np.inf + siting.capacities, site_capacities=np.inf + siting.site_capacities
        )
        easier = Study(unlimited, study.progress.within(study.progress.remaining / 2), "quick", study.cutoff)
        solve_worst(easier, None)
        study.raise_bound(easier.best.bound)
        start = start or (None if easier.best.sites is None else study.layout_of(easier.best.sites))
    if not study.is_settled:
        _Thresholds(study, start).solve()


class _Thresholds:
    def __init__(self, study: Study, start: Layout | None) -> None:
        self._study, self._last, self._sites = study, start, study.sites
        everyone, size = study.ruler.everyone, len(study.sites) * len(study.ruler.everyone)
        if study.rules.is_capacitated and size > tuning.MOST_PAIRS:
            self._sites = large.sample(study, tuning.MOST_PAIRS // len(everyone))
            self._sites = np.union1d(self._sites, start.sites if start else self._sites)
        # Only the pairs that a better plan could use. `point` counts among `_points`.
        self._points, self._pairs = everyone[:0], replace(study.rules.pairs, shape=(len(study.rules.regions), 0))
        if study.rules.is_capacitated or size <= tuning.ALL_POINTS:
            self._add(everyone)
        else:
            self._add(np.unique(np.linspace(0, len(everyone) - 1, 2 * len(study.kind_of) + 4).astype(np.intp)))

    def _add(self, points: Ints) -> None:
        siting, lengths = self._study.siting, self._study.ruler.matrix(self._sites, points)
        is_open, best = np.isfinite(lengths) & (lengths <= siting.reach), self._study.best.cost
        costs = np.multiply(lengths, siting.weights[points], out=np.full(lengths.shape, np.inf), where=is_open)
        old, (row, point) = self._pairs.where(self._pairs.cost < best), np.nonzero(costs < best)
        order = (site := np.append(old.site, self._sites[row])).argsort(kind="stable")
        point, cost = np.append(old.point, len(self._points) + point), np.append(old.cost, costs[costs < best])
        self._points = np.append(self._points, points)
        self._pairs = Pairs((old.shape[0], len(self._points)), site[order], point[order], cost[order])
        self._refute(float(np.nextafter(costs.min(axis=0, initial=np.inf).max(), -1)))

    def solve(self) -> None:
        """Bisect with little effort first, taking no answer for a "no". Only the last threshold then needs a proof."""
        study = self._study
        if self._ask(np.inf, study.effort) and not study.is_settled:
            effort: Effort = "search" if study.effort == "search" else "quick"
            doubted = -1.0
            while (threshold := self._between(doubted, 0.5)) is not None:
                doubted = doubted if self._ask(threshold, effort) else threshold
            share = 1.0
            while study.effort == "full" and (threshold := self._between(-1.0, share)) is not None:
                if (answer := self._ask(threshold, "full")) is None:
                    return
                share = 0.5 if answer else 1.0

    def _between(self, above: float, share: float) -> float | None:
        """A threshold this far from the bound to the best plan, among the values that a plan can cost."""
        study, costs = self._study, self._pairs.cost
        top = min(study.cutoff, study.best.cost) * (1 - tuning.GAP)
        if study.is_settled or study.progress.expired or above >= top:
            return None
        values = costs[(costs > above) & (costs >= study.best.bound) & (costs < top)]
        if share == 1 or not len(values):
            return top if share == 1 or self._has_flows or above < study.best.bound else None
        return float(np.partition(values, rank := int(share * len(values)))[rank])

    @property
    def _has_flows(self) -> bool:
        return self._study.peaks is not None or bool(self._study.rules.links)

    def _refute(self, threshold: float) -> None:
        """No plan keeps within this threshold."""
        if len(self._sites) == len(self._study.sites):
            following = self._pairs.cost.min(initial=self._study.best.cost, where=self._pairs.cost > threshold)
            self._study.raise_bound(threshold if self._has_flows else float(following))

    def _ask(self, threshold: float, effort: Effort) -> bool | None:
        """Whether a plan keeps within the threshold; None if that stays open."""
        study = self._study
        while threshold < study.best.cost or study.layout is None:
            question = self._question(threshold)
            best = minimise(Incumbent(question, study.progress, effort, NOBODY_LEFT_OUT), self._last)
            if best.bound >= NOBODY_LEFT_OUT:
                self._refute(threshold)
                return False
            if best.layout is None or best.layout.fault or best.layout.cost > 0:
                return None
            self._last = best.layout
            if not (question.is_capacitated or question.links):
                # A facility that barely reaches the points in hand would miss many of the others.
                self._last = replace(best.layout, sites=centred(question, best.layout, self._pairs, np.maximum))
            study.offer(self._last)
            if study.best.cost <= threshold and study.layout:
                return True
            missed = self._missed(self._last, threshold)
            if not len(missed) or study.progress.expired or len(self._pairs) > tuning.MOST_PAIRS:
                return None
            self._add(missed)
        return True

    def _question(self, threshold: float) -> Choice:
        """Its cost is the number of points left out."""
        study, points = self._study, self._points
        pairs = self._pairs.where(self._pairs.cost <= threshold)
        pairs = replace(pairs, cost=np.zeros(len(pairs)))
        rules = study.rules_within(threshold).without_costs()
        rules = replace(rules, weights=np.ones(len(points)), demands=rules.demands[points])
        return study.choice(pairs, np.ones(len(points)), self._sites, rules)

    def _missed(self, layout: Layout, threshold: float) -> Ints:
        """Of each facility's points beyond the threshold, the dearest and one more."""
        siting = self._study.siting
        owner, lengths = cheapest_trips(siting, self._study.ruler, layout.sites)
        is_open = np.isfinite(lengths) & (lengths <= siting.reach)
        costs: Floats = np.multiply(lengths, siting.weights, out=np.full(len(owner), np.inf), where=is_open)
        missed = np.setdiff1d(np.flatnonzero((costs > threshold) | ~is_open), self._points)
        by_cost = missed[np.argsort(-costs[missed], kind="stable")]
        shuffled = np.random.default_rng(len(self._points)).permutation(by_cost[: 1 + len(by_cost) // 2])
        return np.union1d(*(order[np.unique(owner[order], return_index=True)[1]] for order in (by_cost, shuffled)))
