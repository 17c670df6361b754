"""A bound for problems with too many pairs to hold at once, by column generation.

The multipliers are tuned on a core of the sites. One pass over all the sites then gives a true bound, and shows which
of them the multipliers pay too well. Those join the core.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Floats, Ints
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Layout
from facloc.solver.sites.incumbent import Incumbent
from facloc.solver.sites.large import Pose, surroundings
from facloc.solver.sites.matching import Vacancies
from facloc.solver.sites.proof import first_payments, minimise, search_from
from facloc.solver.sites.relaxation import Knapsacks, Relaxation, relax
from facloc.solver.sites.study import Study
from facloc.travel.arrays import ranks_in_groups


class Screened(NamedTuple):
    """A plan costs at least `bound`, plus the `excess` of each site that it uses. The arrays are by site."""

    bound: float
    payments: Floats
    excess: Floats
    # The first of a site's paying points in a shuffled order: sites with much the same points share it (MinHash).
    mark: Ints
    paying: Ints

    def below(self, cutoff: float) -> Ints:
        """The sites that can be in a plan that costs less."""
        return np.flatnonzero(self.excess < cutoff - self.bound)

    def ranked(self, first: Ints) -> Ints:
        """These sites, then the best paid of each neighbourhood, then the second best, and so on."""
        sites = np.flatnonzero(np.isfinite(self.excess))
        sites = sites[np.lexsort([self.excess[sites], self.mark[sites]])]
        sites = sites[np.lexsort([self.excess[sites], ranks_in_groups(self.mark[sites])])]
        return np.append(first, sites[~np.isin(sites, first)])


def generate(study: Study, pose: Pose, best: Incumbent, limits: Floats, offset: float) -> Screened:
    """The highest bound. `best` holds the first core, and is given the later ones and the better plans."""
    assert best.layout
    progress, payments, among = study.progress, first_payments(best.choice, best.layout), study.sites
    highest, gap, misses = None, np.inf, 0
    while True:
        clock = progress.within(progress.remaining / 2)
        relaxation = relax(_capped(best.choice), payments, best.cutoff, best.target, tuning.CORE_STEPS, clock)
        payments = relaxation.payments if relaxation else payments
        if highest:
            # Each core's multipliers overpay some site outside it, and their mean with the best does less so (Wentges).
            payments = (payments + highest.payments) / 2
        found = screen(study, pose, payments, among)
        highest = found if highest is None or found.bound > highest.bound else highest
        study.raise_bound(offset + min(highest.bound, best.cutoff))
        if study.is_settled or relaxation is None:
            return highest
        used = relaxation.vacancies.sites[relaxation.presence.max(axis=0, initial=0) > tuning.USED]
        _search(study, pose, best, relaxation, found.ranked(used), limits)
        among = np.intersect1d(among, found.below(best.cutoff))
        misses = 0 if best.cutoff - highest.bound < (1 - tuning.CORE_STALL) * gap else misses + 1
        gap, is_small = best.cutoff - highest.bound, len(among) * len(limits) <= tuning.MOST_PAIRS
        if is_small or progress.expired or misses >= tuning.CORE_PATIENCE:
            # A lower bound may have ruled out other sites than the highest did.
            is_left = np.isin(np.arange(len(found.excess)), among)
            return highest._replace(excess=np.where(is_left, highest.excess, np.inf))
        # Frees the old core's pairs before the new one's are measured.
        best.choice = study.rules
        best.choice = _core(study, pose, best.layout, found, used, limits)


def _search(study: Study, pose: Pose, best: Incumbent, relaxation: Relaxation, ranked: Ints, limits: Floats) -> None:
    """A core holds only the pairs for plans like the best one. With few facilities, the best sites get all theirs."""
    assert best.layout
    count = tuning.WHOLE_CORE_PAIRS // len(limits)
    if count >= tuning.FAVOURED * len(best.layout.sites):
        sites = np.union1d(best.layout.sites, ranked[:count])
        trips = study.ruler.within(sites, limits)
        assert trips is not None
        best.offer(minimise(Incumbent(pose(study, trips, sites), study.progress, "quick"), best.layout).layout)
    elif not best.choice.is_capacitated:
        # With capacities this takes as long as a pass over all the sites, and seldom gains.
        search_from(best, relaxation)
    study.offer(best.layout)


def _capped(choice: Choice) -> Choice:
    """No point pays more than the pairs that the core left out would cost."""
    if np.isfinite(choice.fallback).all() and not choice.pairs.cost.any():
        return choice
    dearest = np.where(np.isfinite(choice.pairs.extremes[0]), choice.pairs.extremes[1], np.inf)
    return replace(choice, fallback=np.minimum(choice.fallback, dearest))


def _core(study: Study, pose: Pose, layout: Layout, found: Screened, used: Ints, limits: Floats) -> Choice:
    sites, horizons = found.ranked(used), surroundings(study, layout, limits)[0]
    count = int(found.paying[sites].cumsum().searchsorted(tuning.CORE_PAIRS))
    while True:
        core = np.union1d(layout.sites, sites[:count])
        if (trips := study.ruler.within(core, horizons, tuning.MOST_PAIRS if count else np.inf)) is not None:
            return pose(study, trips, core)
        count //= 2


def screen(study: Study, pose: Pose, payments: Floats, sites: Ints) -> Screened:
    """The Lagrangian bound for the plans that use only these sites."""
    siting = study.siting
    limits = np.where(payments > 0, siting.reach, -1)
    if siting.objective == "total":
        supply = 0 if siting.supply is None else siting.supply.min()
        limits = np.minimum(limits, payments / np.maximum(siting.weights, 1e-100) * (1 + 1e-9) - supply)
    rules, order = pose(study, study.rules.pairs, sites[:0]), np.random.default_rng(0).permutation(len(limits))
    gains, done = np.zeros(rules.opening.shape), 0
    mark, paying = np.full(len(siting.regions), len(limits)), np.zeros(len(siting.regions), np.intp)
    # Where each batch of sites takes a search from every point, the fewer batches the better.
    step = len(sites) if siting.work and len(sites) > len(limits) else tuning.MOST_PAIRS // len(limits) + 1
    while done < len(sites):
        if done and study.progress.expired:
            raise OutOfTime
        some = sites[done : done + step]
        if (trips := study.ruler.within(some, limits, tuning.MOST_PAIRS if step > 1 else np.inf)) is None:
            step //= 2
            continue
        pairs = study.costs(trips) if siting.objective == "total" else replace(trips, cost=np.zeros(len(trips)))
        room = rules.room(np.arange(len(gains))[:, None], some)
        gains[:, some] = Knapsacks(rules, pairs, payments).gains(some, room)
        paying += (counts := np.diff(pairs.starts))
        mark[counts > 0] = np.minimum.reduceat(order[pairs.point], pairs.starts[:-1][counts > 0])
        done, step = done + step, int(step * min(4, tuning.MOST_PAIRS / 2 / (len(trips) + 1))) + 1
    usable, by_site = study.rules.usable & np.isin(np.arange(len(mark)), sites), np.full(len(mark), np.inf)
    vacancies = Vacancies(replace(study.rules, opening=rules.opening, usable=usable))
    values = vacancies.opening - gains[vacancies.kinds[:, None], vacancies.sites]
    if (placed := vacancies.cheapest(values)) is None:
        return Screened(np.inf, payments, by_site, mark, paying)
    least, excess = vacancies.duals(values, *placed)
    by_site[vacancies.sites] = excess.min(axis=0)
    return Screened(float(payments.sum() + least), payments, by_site, mark, paying)
