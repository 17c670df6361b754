"""Among the plans that are equally good by the worst trip or by coverage, the one with the lowest total."""

from dataclasses import replace
from functools import partial

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.sites import columns, large, tuning
from facloc.solver.sites.additive import cover_choice, total_choice
from facloc.solver.sites.choice import Choice, Layout, Pairs
from facloc.solver.sites.incumbent import Effort, Incumbent
from facloc.solver.sites.proof import minimise
from facloc.solver.sites.study import Study


def break_worst_ties(study: Study) -> None:
    """The total, without the trips that cost more than the worst."""
    siting, worst = study.siting, study.best.cost * (1 + tuning.TIE / 2)
    limits = np.divide(worst, siting.weights, out=np.full(len(siting.weights), np.inf), where=siting.weights > 0)
    pose = partial(total_choice, rules=study.rules_within(worst))
    study.offer(_lowest(study, pose, np.minimum(limits, siting.reach), study.sites, _effort(study, study.sites)))


def break_coverage_ties(study: Study, payments: Floats | None) -> None:
    """The total, with a price on uncovered weight. Whatever the price, a best plan that covers no less is the answer.

    A price far above any saving suits the search. It blurs the proof, which starts lower and raises it as needed.
    """
    siting, among, uncovered = study.siting, study.sites, study.best.cost
    assert study.layout
    if payments is not None:
        screened = columns.screen(study, cover_choice, payments, among)
        among = np.union1d(screened.below(uncovered * (1 + 1e-6) + 1e-9), study.layout.sites)
    limits = np.full(len(siting.weights), siting.reach if siting.has_capacities else np.inf)
    total, lightest = study.best.total + 1e-9, siting.weights.min(initial=np.inf, where=siting.weights > 0)
    safe = min(1e3 * total / lightest, 1e9 * total / (siting.weights.sum() or 1))
    study.offer(_lowest(study, partial(_penalised, price=safe), limits, among, "search"))
    price, effort = min(tuning.TIE_PRICE * total / (siting.weights.sum() or 1), safe), _effort(study, among)
    while effort != "search" and not study.progress.expired and 0 < price <= 4 * safe:
        if study.offer(layout := _lowest(study, partial(_penalised, price=price), limits, among, effort)) or not layout:
            return
        price *= 8


def _effort(study: Study, among: Ints) -> Effort:
    is_packed = study.rules.is_capacitated and study.siting.objective == "coverage"
    is_small = len(among) * len(study.siting.weights) <= (tuning.EXACT_PACKED_TIES if is_packed else tuning.EXACT_TIES)
    return study.effort if is_small and study.is_settled else "search"


def _lowest(study: Study, pose: large.Pose, limits: Floats, among: Ints, effort: Effort) -> Layout | None:
    assert study.layout
    if (trips := study.ruler.within(among, limits, tuning.REFINED_PAIRS)) is None:
        return large.refine(study, pose, study.layout, limits, among).layout
    return minimise(Incumbent(pose(study, trips, among), study.progress, effort), study.layout).layout


def _penalised(study: Study, trips: Pairs, among: Ints, price: float) -> Choice:
    """With capacities a point that is left out has no trip. Without, it has one, or as good as the longest."""
    siting, weights = study.siting, study.siting.weights
    lengths = trips.cost + price * (trips.cost > siting.reach)
    longest = 0 if siting.has_capacities else trips.cost.max(initial=0)
    return study.choice(replace(trips, cost=weights[trips.point] * lengths), weights * (price + longest), among)
