"""The objectives that are sums over the points: the total, and the weight left uncovered."""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.sites import columns, large, tuning
from facloc.solver.sites.choice import Choice, Layout, Pairs
from facloc.solver.sites.incumbent import Effort, Incumbent
from facloc.solver.sites.proof import minimise
from facloc.solver.sites.siting import Siting
from facloc.solver.sites.study import Study


def total_choice(study: Study, trips: Pairs, among: Ints, rules: Choice | None = None) -> Choice:
    return study.choice(study.costs(trips), np.full(trips.shape[1], np.inf), among, rules)


def cover_choice(study: Study, trips: Pairs, among: Ints) -> Choice:
    free = replace(trips, cost=np.zeros(len(trips)))
    return study.choice(free, study.siting.weights, among, study.rules.without_costs())


def pose_for(siting: Siting) -> large.Pose:
    return cover_choice if siting.objective == "coverage" else total_choice


def solve_additive(study: Study, start: Layout | None) -> Floats | None:
    """Returns the points' multipliers, if the proof came to use any."""
    siting, among = study.siting, study.sites
    pose, offset = pose_for(siting), 0.0 if siting.objective == "coverage" else study.offset
    limits = np.full(len(siting.weights), siting.reach)
    most = tuning.MOST_PAIRS if callable(siting.lengths) else np.inf
    if siting.is_slow or (trips := study.ruler.within(among, limits, most)) is None:
        # A start from straight lines is no match for a coarse problem with the true ones.
        if not (start and siting.is_slow):
            start = _coarse_layout(study)
        if start is None:
            study.raise_bound(np.inf)
            return None
        best = large.refine(study, pose, start, limits)
        if study.effort == "search" or not best.has_plan or study.is_settled:
            return None
        screened = columns.generate(study, pose, best, limits, offset)
        assert best.layout
        start, among = best.layout, np.union1d(screened.below(best.cutoff), best.layout.sites)
        del best
        if study.is_settled or (trips := study.ruler.within(among, limits, tuning.MOST_PAIRS)) is None:
            return screened.payments

    def report(best: Incumbent) -> None:
        study.offer(best.layout)
        study.raise_bound(offset + best.bound)

    choice = pose(study, trips, among)
    del trips
    best = Incumbent(choice, study.progress, study.effort, study.cutoff - offset, report if study.is_watched else None)
    report(minimise(best, start))
    return best.payments


def _coarse_layout(study: Study) -> Layout | None:
    """The best layout for groups of points on a sample of the sites."""
    coarse = Study(large.grouped(study.siting, 4 * len(study.kind_of)), study.progress, "search")
    among = large.sample(study, max(tuning.COARSE_SITES, 2 * len(study.kind_of)))
    trips = coarse.ruler.within(among, np.full(len(coarse.siting.weights), coarse.siting.reach))
    assert trips is not None
    choice = pose_for(study.siting)(coarse, trips, among)
    effort: Effort = "search" if choice.is_capacitated else "quick"
    layout = minimise(Incumbent(choice, study.progress.within(study.progress.remaining / 4), effort)).layout
    return layout and replace(layout, packing=None)
