"""Branch and bound on the facilities' sites, best first, with the Lagrangian bound."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice
from facloc.solver.sites.formulation import model_size, solve_model
from facloc.solver.sites.incumbent import Incumbent
from facloc.solver.sites.relaxation import Relaxation, reduced, relax
from facloc.solver.sites.shortlist import shortlist


class _Node(NamedTuple):
    """The root, narrowed. A node holds no pairs, so that many can wait."""

    bound: float
    usable: Bools
    kinds: Ints
    sites: Ints
    payments: Floats


def branch_and_bound(best: Incumbent, root: Choice, relaxation: Relaxation, nodes: float, largest: int) -> None:
    """Visits at most this many nodes, and gives HiGHS no larger model than `largest`."""
    waiting: list[tuple[float, int, _Node]] = []
    fixed, latest_first, unsettled = len(root.fixed_sites), itertools.count(0, -1), math.inf
    children = _children(best, root, relaxation)
    most_waiting = tuning.MOST_PAIRS // (len(root.fallback) + root.usable.size // 8)
    while True:
        for child in children:
            heapq.heappush(waiting, (best.rounded_up(child.bound), next(latest_first), child))
        least = waiting[0][0] if waiting else math.inf
        best.raise_bound(min(least, unsettled))
        if least >= best.cutoff or best.progress.expired or (nodes := nodes - 1) < 0 or len(waiting) > most_waiting:
            return
        node, children = heapq.heappop(waiting)[2], []
        choice = root.narrowed(node.usable, node.kinds[fixed:], node.sites[fixed:])
        if not choice.usable.any():
            unsettled = min(unsettled, max(node.bound, _settle_leaf(best, choice, node.payments, largest)))
            continue
        found = relax(choice, node.payments, best.cutoff, best.target, tuning.NODE_STEPS, best.progress)
        if found and found.bound < best.cutoff:
            if not choice.is_capacitated:
                best.offer_placed((*found.rounded(), None))
            children = _children(best, reduced(choice, found, best.cutoff), found, node.bound)


def _children(best: Incumbent, choice: Choice, relaxation: Relaxation, floor: float = 0.0) -> list[_Node]:
    """Every layout if they are few, else without and with the most doubtful facility."""
    vacancies, fixed = relaxation.vacancies, (choice.fixed_kinds, choice.fixed_sites)
    node = _Node(max(relaxation.bound, floor), choice.usable, *fixed, relaxation.payments)
    if node.bound >= best.cutoff or not choice.usable.any():
        return [node]
    if (listed := shortlist(choice, relaxation, best.cutoff)) is not None:
        nowhere = np.zeros_like(choice.usable)
        return [_Node(max(one.bound, node.bound), nowhere, *one[1:]) for one in listed[::-1]]
    is_usable = choice.usable[vacancies.kinds[:, None], vacancies.sites]
    doubt = np.where(is_usable, abs(relaxation.presence - tuning.MOST_DOUBTFUL), np.inf)
    row, column = np.unravel_index(doubt.argmin(), doubt.shape)
    kind, site, without = vacancies.kinds[row], vacancies.sites[column], choice.usable.copy()
    without[kind, site] = False
    with_it = node._replace(kinds=np.append(node.kinds, kind), sites=np.append(node.sites, site))
    return [node._replace(usable=without), with_it]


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
    return max(relaxation.bound, by_highs(best, choice))


def by_highs(best: Incumbent, choice: Choice) -> float:
    placed, bound = solve_model(choice, best.cutoff, best.progress, tuning.GAP / 2)
    best.offer_placed(placed)
    return bound
