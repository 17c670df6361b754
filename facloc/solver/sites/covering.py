"""What only a covering problem allows: it shrinks a great deal, and its linear relaxation is then small and sharp."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, coo_array, eye_array

from facloc.basics.types import Bools, Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Pairs, spans
from facloc.solver.sites.relaxation import Relaxation, relax


def simplified(choice: Choice) -> tuple[Choice, Ints]:
    """Without dominated sites, and with the points merged that the same sites reach. Also each point's new number."""
    choice = choice.narrowed(choice.usable & ~_dominated(choice))
    pairs = choice.pairs
    rows = _bit_rows(pairs.point, np.unique(pairs.site, return_inverse=True)[1], pairs.shape[1])
    _, firsts, merged = np.unique(rows.view(f"V{rows[0].nbytes}").ravel(), return_index=True, return_inverse=True)
    pairs = pairs.where(firsts[merged[pairs.point]] == pairs.point)
    return replace(
        choice,
        pairs=Pairs((pairs.shape[0], len(firsts)), pairs.site, merged[pairs.point], pairs.cost),
        fallback=np.bincount(merged, choice.fallback),
        weights=np.bincount(merged, choice.weights),
        demands=np.bincount(merged, choice.demands),
    ), merged


def _bit_rows(row: Ints, column: Ints, rows: int) -> np.ndarray:
    bits = np.zeros((rows, column.max(initial=0) // 64 + 1), np.uint64)
    np.bitwise_or.at(bits, (row, column // 64), np.uint64(1) << (column % 64).astype(np.uint64))
    return bits


def _dominated(choice: Choice) -> Bools:
    """The sites whose points another site reaches too. Enough are kept for every facility to stand somewhere.

    Only sites count that every facility with a choice may use, and that no rule ties to another or makes needed.
    """
    _, most, _, needy = choice.left(choice.fixed_kinds, choice.fixed_sites)
    has_choice, regions = choice.usable.sum(axis=1) > 1, choice.regions
    is_alone = np.bincount(regions, choice.usable.any(axis=0))[regions] == 1
    is_plain = (choice.usable == has_choice[:, None]).all(axis=0) & is_alone & ~needy[regions]
    pairs = choice.pairs.where(is_plain[choice.pairs.site])
    sizes, bits = np.diff(pairs.starts), _bit_rows(pairs.site, pairs.point, len(regions))
    rank = sizes * len(sizes) - np.arange(len(sizes))
    # A site's rivals are those that reach its rarest point.
    reached, sites = np.bincount(pairs.point, minlength=pairs.shape[1]), np.flatnonzero(sizes)
    rarest = np.minimum.reduceat(reached[pairs.point] * len(reached) + pairs.point, pairs.starts[sites]) % len(reached)
    ends = reached.cumsum()[rarest]
    own, at = spans(ends - reached[rarest], ends)
    own, rival = sites[own], pairs.site[pairs.point.argsort()[at]]
    own, rival = own[rank[rival] > rank[own]], rival[rank[rival] > rank[own]]
    for word in bits.T:
        is_within = (word[own] & ~word[rival]) == 0
        own, rival = own[is_within], rival[is_within]
    dominated = np.union1d(own, np.flatnonzero(is_plain & (sizes == 0)))
    return np.isin(np.arange(len(regions)), dominated[: max(is_plain.sum() - most[has_choice].sum(), 0)])


def relaxed(choice: Choice, progress: Progress) -> Relaxation | None:
    """At the multipliers of the linear programme in which any facility may use any site. None if that is too large.

    They are only advice: the bound is the Lagrangian one, so that no tolerance of HiGHS enters a proof.
    """
    pairs, points, unit = choice.pairs, len(choice.fallback), choice.fallback.mean()
    if not (0 < len(pairs) <= tuning.LARGEST_COVERING and 0 < unit < np.inf):
        return None
    sites, site = np.unique(pairs.site, return_inverse=True)
    reaches = coo_array((-np.ones(len(pairs)), (pairs.point, site)), (points, len(sites)))
    answer = linprog(
        np.append(np.zeros(len(sites)), choice.fallback / unit),
        block_array([[reaches, -eye_array(points)], [np.ones((1, len(sites))), None]]),
        np.append(-np.ones(points), choice.most.sum() - len(choice.fixed_sites)),
        options={"presolve": False, "time_limit": progress.remaining / 2},
    )
    if answer.status != 0 or not (found := relax(choice, -unit * answer.ineqlin.marginals[:-1], 0, 0, 1, progress)):
        return None
    shares = np.bincount(sites, answer.x[: len(sites)].round(6), len(choice.regions))[found.vacancies.sites]
    return replace(found, presence=np.broadcast_to(shares, found.presence.shape))
