"""Solve a choice: a first plan, the search, and then the proof.

The proof bounds the root and fixes by reduced cost. What is left goes to a branch and bound on the same bound, which
is quick where few facilities are in doubt, and then to HiGHS, which is quick where many are but independently.
"""

import math
from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.progress import Progress
from facloc.solver.sites import covering, tuning
from facloc.solver.sites.branching import branch_and_bound, by_highs
from facloc.solver.sites.choice import Choice, Layout
from facloc.solver.sites.formulation import model_size, solve_model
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
    if (root := _bound_covering(best) if best.choice.is_covering else _bound_root(best)) is None:
        return
    choice, relaxation = root
    size, largest = model_size(choice), tuning.LARGEST_MODEL if best.effort == "full" else tuning.QUICK_MODEL
    nodes = tuning.QUICK_NODES if best.effort == "quick" else math.inf
    if size <= largest:
        is_easy = choice.is_covering or (
            size <= tuning.EASY_MODEL and not choice.is_capacitated and choice.most.sum() > tuning.LISTED_FACILITIES
        )
        nodes = 0 if is_easy else min(nodes, 1 + tuning.NODES_A_PAIR * size)
    cutoff = best.cutoff
    if nodes:
        branch_and_bound(best, choice, relaxation, nodes, largest)
    if best.is_settled or best.progress.expired or (nodes and not choice.usable.any()):
        return
    if best.cutoff < cutoff:
        choice = reduced(choice, relaxation, best.cutoff)
    if model_size(choice) <= largest:
        best.raise_bound(by_highs(best, choice))


def _bound_root(best: Incumbent) -> tuple[Choice, Relaxation] | None:
    """Bound, search from the relaxed plan and reduce, for as long as that pays. None if nothing is left to do."""
    assert best.layout
    choice, payments, gap = best.choice, first_payments(best.choice, best.layout), math.inf
    while True:
        relaxation = relax(choice, payments, best.cutoff, best.target, tuning.ROOT_STEPS, best.progress)
        if not _learn_from(best, relaxation) or relaxation is None:
            return None
        pairs, payments = len(choice.pairs), relaxation.payments
        choice = reduced(choice, relaxation, best.cutoff)
        if len(choice.pairs) >= tuning.SHRINKAGE * pairs and best.cutoff - relaxation.bound >= tuning.SHRINKAGE * gap:
            return choice, relaxation
        gap = best.cutoff - relaxation.bound


def _bound_covering(best: Incumbent) -> tuple[Choice, Relaxation] | None:
    """The same for the simplified problem, in one step from its linear relaxation if that can be had."""
    weights, root = best.choice.fallback, None
    best.choice, merged = covering.simplified(best.choice)
    if (relaxation := covering.relaxed(best.choice, best.progress)) is None:
        root = _bound_root(best)
    elif _learn_from(best, relaxation):
        if best.effort == "full":
            _search_support(best, relaxation)
        root = None if best.is_settled else (reduced(best.choice, relaxation, best.cutoff), relaxation)
    if best.payments is not None:
        shares = (best.payments / np.maximum(best.choice.fallback, 1e-300))[merged]
        best.payments = weights * shares if np.isfinite(weights).all() else None
    return root


def _learn_from(best: Incumbent, relaxation: Relaxation | None) -> bool:
    """Take its bound, and search from its plan. False if nothing is left to do."""
    best.raise_bound(relaxation.bound if relaxation else math.inf)
    if relaxation and best.payments is None:
        best.payments = relaxation.payments
    if relaxation and not best.is_settled:
        _search_from(best, relaxation)
    return not (best.is_settled or best.progress.expired)


def _search_from(best: Incumbent, relaxation: Relaxation) -> None:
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
    if best.choice.is_capacitated and best.choice.split and best.has_plan:
        _repack(best)


def _search_support(best: Incumbent, relaxation: Relaxation) -> None:
    """HiGHS among the sites that the linear relaxation uses, which nearly always hold a best plan."""
    choice, is_used = reduced(best.choice, relaxation, best.cutoff), np.zeros(len(best.choice.regions), bool)
    is_used[relaxation.vacancies.sites] = relaxation.presence.any(axis=0)
    if (choice.usable & is_used).sum() < choice.usable.sum() / 2:
        progress = best.progress.within(best.progress.remaining / 2)
        best.offer_placed(solve_model(choice.narrowed(choice.usable & is_used), best.cutoff, progress)[0])


def _repack(best: Incumbent) -> None:
    """Let HiGHS reassign the points that lie nearest to a border."""
    layout, fixed = best.layout, len(best.choice.fixed_sites)
    assert layout and layout.packing
    held = best.choice.holding(layout.kinds[fixed:], layout.sites[fixed:])
    pairs, prices = held.pairs, np.zeros(len(held.regions))
    prices[layout.sites] = layout.packing.prices
    priced = replace(pairs, cost=pairs.cost + prices[pairs.site] * held.demands[pairs.point])
    regrets = (priced.cost - priced.extremes[0][pairs.point]) / np.maximum(held.demands, 1e-100)[pairs.point]
    keep = (pairs.site == layout.sites[layout.packing.served_by][pairs.point]) | np.isin(
        pairs.point, list(layout.packing.splits)
    )
    keep[np.where(keep, np.inf, regrets).argsort()[: tuning.REPACKED_PAIRS]] = True
    best.offer_placed(solve_model(replace(held, pairs=pairs.where(keep)), np.inf, best.progress, gap=1e-3)[0])
