"""Solve a choice: a first plan, the search, and then the proof.

The proof bounds the root and fixes by reduced cost. What is left goes to a branch and bound on the same bound, which
is quick where few facilities are in doubt, and then to HiGHS, which is quick where many are but independently.
"""

import math
from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.branching import branch_and_bound, by_highs
from facloc.solver.sites.choice import Choice, Layout, sums
from facloc.solver.sites.covering import simplified
from facloc.solver.sites.formulation import model_size
from facloc.solver.sites.incumbent import NOBODY_LEFT_OUT, Incumbent
from facloc.solver.sites.relaxation import Relaxation, reduced, relax
from facloc.solver.sites.search import first_layout, improved, two_cheapest


def minimise(best: Incumbent, start: Layout | None = None) -> Incumbent:
    """`start` need not be priced for this choice. Its packing is used if that is better than a quick one."""
    choice, progress = best.choice, best.progress
    start = _repriced(choice, start, progress) if start else first_layout(choice, progress)
    if start is None:
        best.raise_bound(math.inf)
        return best
    best.offer(start)
    if not choice.usable.any() and not choice.is_capacitated:
        best.raise_bound(math.inf)
    if not best.is_settled:
        best.offer(improved(choice, start, progress))
    if best.effort != "search" and math.isinf(best.cutoff) and not best.is_settled:
        _find_any_plan(best)
    if best.effort != "search" and math.isfinite(best.cutoff) and not best.is_settled and not progress.expired:
        _prove(best)
    return best


def _repriced(choice: Choice, start: Layout, progress: Progress) -> Layout:
    kept = start.packing and choice.priced(
        start.kinds, start.sites, start.packing.within(choice.pairs.dense(start.sites))
    )
    if kept and (progress.expired or kept.fault == kept.cost == 0):
        return kept
    quick = choice.priced(start.kinds, start.sites, deadline=progress.deadline)
    return kept if kept and not quick.beats(kept) else quick


def _find_any_plan(best: Incumbent) -> None:
    """By a choice that costs only the number of points left out."""
    choice = best.choice
    free, must = replace(choice.pairs, cost=np.zeros(len(choice.pairs))), np.isinf(choice.fallback).astype(float)
    question = replace(choice.without_costs(), pairs=free, fallback=must, weights=np.ones(len(must)))
    answer = minimise(Incumbent(question, best.progress, best.effort, NOBODY_LEFT_OUT), best.layout)
    if answer.bound >= NOBODY_LEFT_OUT:
        best.raise_bound(math.inf)
    elif found := answer.layout:
        best.offer(improved(choice, choice.priced(found.kinds, found.sites, found.packing), best.progress))


def first_payments(choice: Choice, layout: Layout) -> Floats:
    """A little of the way from each point's cheapest facility to its second, at the capacities' prices."""
    owner, point, cost = choice.pairs.at(layout.sites)
    if layout.packing:
        cost = cost + layout.packing.prices[owner] * choice.demands[point]
    _, first, second = two_cheapest((owner, point, cost), choice.fallback)
    dearest = np.where(np.isfinite(choice.fallback), choice.fallback, choice.pairs.extremes[1])
    first = np.minimum(first, np.maximum(dearest, layout.cost / len(first)))
    return first + 0.2 * np.where(np.isfinite(second), second - first, 0)


def _prove(best: Incumbent) -> None:
    assert best.layout
    choice, progress, payments = best.choice, best.progress, first_payments(best.choice, best.layout)
    weights, merged = choice.fallback, None
    if choice.is_covering and np.isfinite(weights).all():
        choice, merged = simplified(choice)
        best.choice, payments = choice, sums(merged, payments)
    relaxation = relax(choice, payments, best.cutoff, best.target, tuning.ROOT_STEPS, progress)
    best.raise_bound(relaxation.bound if relaxation else math.inf)
    if relaxation is None:
        return
    best.payments = relaxation.payments
    if merged is not None:
        best.payments = weights * (relaxation.payments / np.maximum(choice.fallback, 1e-300))[merged]
    if not best.is_settled:
        search_from(best, relaxation)
    if not best.is_settled and not progress.expired:
        _close_gap(best, relaxation)


def _close_gap(best: Incumbent, relaxation: Relaxation) -> None:
    choice = reduced(best.choice, relaxation, best.cutoff)
    size, largest = model_size(choice), tuning.LARGEST_MODEL if best.effort == "full" else tuning.QUICK_MODEL
    nodes = tuning.QUICK_NODES if best.effort == "quick" else math.inf
    if size > largest or not choice.is_covering:
        nodes = min(nodes, 1 + tuning.NODES_A_PAIR * size) if size <= largest else nodes
        branch_and_bound(best, choice, relaxation, nodes, largest)
        if best.is_settled or best.progress.expired or not choice.usable.any():
            return
        choice = reduced(choice, relaxation, best.cutoff)
    if model_size(choice) <= largest:
        best.raise_bound(by_highs(best, choice))


def search_from(best: Incumbent, relaxation: Relaxation) -> None:
    """The Lagrangian heuristic: a local search from the rounded relaxation, among the sites that it favours."""
    assert best.layout
    kinds, sites = relaxation.rounded()
    vacancies, is_favoured = relaxation.vacancies, np.zeros(len(best.choice.regions), bool)
    least_excess = relaxation.excess.min(axis=0, initial=np.inf).argsort(kind="stable")[: tuning.FAVOURED * len(sites)]
    is_favoured[vacancies.sites[least_excess]] = is_favoured[best.layout.sites] = is_favoured[sites] = True
    is_favoured[vacancies.sites[relaxation.presence.any(axis=0)]] = True
    core = best.choice.narrowed(best.choice.usable & is_favoured)
    best.offer(start := core.priced(kinds, sites, deadline=best.progress.deadline))
    if not best.is_settled:
        best.offer(improved(core, start, best.progress))
