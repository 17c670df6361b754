"""Solve a choice: a first plan, the search, and then the proof.

The proof bounds the root and fixes by reduced cost. What is left goes to a branch and bound on the same bound, which
is quick where few facilities are in doubt, and then to HiGHS, which is quick where many are but independently.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.progress import Progress
from facloc.solver.sites import covering, tuning
from facloc.solver.sites.choice import Choice, Layout
from facloc.solver.sites.formulation import model_size, solve_model
from facloc.solver.sites.incumbent import NOBODY_LEFT_OUT, Incumbent
from facloc.solver.sites.matching import Vacancies
from facloc.solver.sites.relaxation import Relaxation, reduced, relax
from facloc.solver.sites.search import first_layout, improved, two_cheapest
from facloc.solver.sites.shortlist import shortlist


class _Node(NamedTuple):
    bound: float
    choice: Callable[[], Choice]
    payments: Floats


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
    if best.effort == "quick":
        nodes: float = tuning.QUICK_NODES
    else:
        nodes = 1 + tuning.NODES_A_PAIR * size if size <= largest else math.inf
    if choice.is_covering and size <= largest:
        nodes = 1
    cutoff = best.cutoff
    best.raise_bound(_branch_and_bound(best, choice, relaxation, nodes, largest))
    if best.is_settled or best.progress.expired or not choice.usable.any():
        return
    if best.cutoff < cutoff:
        choice = reduced(choice, relaxation, best.cutoff)
    if model_size(choice) <= largest:
        best.raise_bound(_by_highs(best, choice))


def _bound_covering(best: Incumbent) -> tuple[Choice, Relaxation] | None:
    """The same from the linear relaxation, whose sites nearly always hold a best plan."""
    weights = best.choice.fallback
    best.choice, merged = covering.simplified(best.choice)
    choice = best.choice
    if np.isinf(weights).any() or (found := covering.linear_relaxation(choice, best.progress)) is None:
        root = _bound_root(best)
    else:
        root = _bound_from(best, *found)
    if best.payments is not None:
        best.payments = weights * (best.payments / np.maximum(choice.fallback, 1e-300))[merged]
    return root


def _bound_from(best: Incumbent, payments: Floats, shares: Floats) -> tuple[Choice, Relaxation] | None:
    choice, best.payments = best.choice, payments
    relaxation = relax(choice, payments, best.cutoff, best.target, 1, best.progress)
    best.raise_bound(relaxation.bound if relaxation else math.inf)
    vacancies = Vacancies(choice)
    if not best.is_settled and (placed := vacancies.cheapest(vacancies.opening - shares[vacancies.sites])):
        kinds, sites = (
            np.append(choice.fixed_kinds, vacancies.kinds[placed[0]]),
            np.append(choice.fixed_sites, vacancies.sites[placed[1]]),
        )
        best.offer(layout := choice.priced(kinds, sites))
        if not best.is_settled:
            best.offer(improved(choice, layout, best.progress))
    if not best.is_settled and best.effort == "full" and relaxation:
        core = reduced(choice, relaxation, best.cutoff)
        support = core.usable & (shares > 1e-6)
        if support.sum() < 0.5 * core.usable.sum():
            best.offer_placed(
                solve_model(
                    core.narrowed(support), best.cutoff, best.progress.within(best.progress.remaining / 2), 1e-4
                )[0]
            )
    return None if best.is_settled or not relaxation else (reduced(choice, relaxation, best.cutoff), relaxation)


def _bound_root(best: Incumbent) -> tuple[Choice, Relaxation] | None:
    """Bound, search from the relaxed plan and reduce, for as long as that pays. None if nothing is left to do."""
    assert best.layout
    choice, payments, gap = best.choice, first_payments(best.choice, best.layout), math.inf
    while True:
        relaxation = relax(choice, payments, best.cutoff, best.target, tuning.ROOT_STEPS, best.progress)
        best.raise_bound(relaxation.bound if relaxation else math.inf)
        best.payments = relaxation.payments if relaxation and best.payments is None else best.payments
        if relaxation and not best.is_settled:
            _search_from(best, relaxation)
        if relaxation is None or best.is_settled or best.progress.expired:
            return None
        pairs, payments = len(choice.pairs), relaxation.payments
        choice = reduced(choice, relaxation, best.cutoff)
        if len(choice.pairs) >= tuning.SHRINKAGE * pairs and best.cutoff - relaxation.bound >= tuning.SHRINKAGE * gap:
            return choice, relaxation
        gap = best.cutoff - relaxation.bound


def _search_from(best: Incumbent, relaxation: Relaxation) -> None:
    """The Lagrangian heuristic: a local search from the relaxed plan, among the sites that the relaxation favours."""
    assert best.layout
    vacancies, is_favoured = relaxation.vacancies, np.zeros(len(best.choice.regions), bool)
    least_excess = relaxation.excess.min(axis=0, initial=np.inf).argsort(kind="stable")[: 5 * len(relaxation.sites)]
    is_favoured[vacancies.sites[least_excess]] = is_favoured[best.layout.sites] = is_favoured[relaxation.sites] = True
    is_favoured[vacancies.sites[relaxation.presence.any(axis=0)]] = True
    core = best.choice.narrowed(best.choice.usable & is_favoured)
    start = core.priced(relaxation.kinds, relaxation.sites, deadline=best.progress.deadline)
    best.offer(improved(core, start, best.progress))
    if best.choice.is_capacitated and best.choice.split and best.has_plan:
        _repack(best)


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


def _branch_and_bound(best: Incumbent, choice: Choice, relaxation: Relaxation, nodes: float, largest: int) -> float:
    """Depth first. Returns the least bound among what is left open."""
    stack, unsettled = _children(best, choice, relaxation), math.inf
    while stack and not best.progress.expired and not best.is_settled:
        if stack[-1].bound >= best.cutoff:
            stack.pop()
            continue
        if (nodes := nodes - 1) < 0:
            break
        node = stack.pop()
        choice = node.choice()
        if not choice.usable.any():
            unsettled = min(unsettled, max(node.bound, _settle_leaf(best, choice, node.payments, largest)))
            continue
        found = relax(choice, node.payments, best.cutoff, best.target, tuning.NODE_STEPS, best.progress)
        if found and found.bound < best.cutoff:
            if not choice.is_capacitated:
                best.offer_placed((found.kinds, found.sites, None))
            stack += _children(best, reduced(choice, found, best.cutoff), found)
    return min([unsettled, *(node.bound for node in stack)])


def _children(best: Incumbent, choice: Choice, relaxation: Relaxation) -> list[_Node]:
    """The most promising comes last: every layout if they are few, else with and without the most doubtful facility."""
    bound, payments, vacancies = relaxation.bound, relaxation.payments, relaxation.vacancies
    if bound >= best.cutoff:
        return []
    if not choice.usable.any():
        return [_Node(bound, lambda: choice, payments)]
    if (listed := shortlist(choice, relaxation, best.cutoff)) is not None:
        return [_Node(one.bound, partial(choice.holding, one.kinds, one.sites), one.payments) for one in listed[::-1]]
    doubt = np.where(choice.usable[vacancies.kinds[:, None], vacancies.sites], abs(relaxation.presence - 0.55), np.inf)
    row, column = np.unravel_index(doubt.argmin(), doubt.shape)
    kind, site, without = vacancies.kinds[[row]], vacancies.sites[[column]], choice.usable.copy()
    without[kind, site] = False
    return [
        _Node(bound, partial(choice.narrowed, without), payments),
        _Node(bound, partial(choice.narrowed, choice.usable, kind, site), payments),
    ]


def _settle_leaf(best: Incumbent, choice: Choice, payments: Floats, largest: int) -> float:
    """Every facility stands. Returns a bound, which is infinite once the points are assigned in the best way."""
    links = choice.link_costs(choice.fixed_kinds, choice.fixed_sites).sum()
    if math.isinf(links) or not choice.holds(choice.fixed_kinds, choice.fixed_sites):
        return math.inf
    best.offer_placed((choice.fixed_kinds, choice.fixed_sites, None))
    if not choice.is_capacitated:
        return math.inf
    cutoff = best.cutoff - links
    relaxation = relax(choice, payments, cutoff, best.target, 1, best.progress)
    if relaxation is None or relaxation.bound >= cutoff:
        return math.inf
    choice = reduced(choice, relaxation, cutoff)
    if model_size(choice) > largest + len(payments):
        return relaxation.bound
    return max(relaxation.bound, _by_highs(best, choice))


def _by_highs(best: Incumbent, choice: Choice) -> float:
    placed, bound = solve_model(choice, best.cutoff, best.progress, tuning.GAP / 2)
    best.offer_placed(placed)
    return bound
