"""A covering problem made smaller. HiGHS's own presolve takes longer over this than the whole solve takes after it."""

import math
from dataclasses import replace

import numpy as np

from facloc.basics.types import Bools, Ints
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Pairs, spans, sums


def simplified(choice: Choice) -> tuple[Choice, Ints]:
    """Without dominated sites, and with the points merged that the same sites reach. Also each point's new number."""
    if math.prod(choice.pairs.shape) <= tuning.LARGEST_BIT_TABLE:
        choice = choice.narrowed(choice.usable & ~_dominated(choice))
    pairs = choice.pairs
    # A sum of random 64-bit numbers tells sets apart.
    marks, totals = (
        np.random.default_rng(0).bit_generator.random_raw(pairs.shape[0]),
        np.zeros(pairs.shape[1], np.uint64),
    )
    np.add.at(totals, pairs.point, marks[pairs.site])
    _, firsts, merged = np.unique(totals, return_index=True, return_inverse=True)
    pairs = pairs.where(firsts[merged[pairs.point]] == pairs.point)
    return replace(
        choice,
        pairs=Pairs((pairs.shape[0], len(firsts)), pairs.site, merged[pairs.point], pairs.cost),
        fallback=sums(merged, choice.fallback),
        weights=sums(merged, choice.weights),
        demands=sums(merged, choice.demands),
    ), merged


def _dominated(choice: Choice) -> Bools:
    """The sites whose points another site reaches too. Enough are kept for every facility to stand somewhere.

    Only sites count that every facility with a choice may use, and that no rule ties to another or makes needed.
    """
    _, most, _, needy = choice.left(choice.fixed_kinds, choice.fixed_sites)
    has_choice, regions = choice.usable.sum(axis=1) > 1, choice.regions
    is_alone = np.bincount(regions, choice.usable.any(axis=0))[regions] == 1
    is_plain = (choice.usable == has_choice[:, None]).all(axis=0) & is_alone & ~needy[regions]
    pairs = choice.pairs.where(is_plain[choice.pairs.site])
    sizes, reached = np.diff(pairs.starts), np.bincount(pairs.point, minlength=pairs.shape[1])
    rank, sites = (-sizes).argsort(kind="stable").argsort(), np.flatnonzero(sizes)
    # A site's rivals are the larger sites that reach its rarest point.
    rarest = np.minimum.reduceat(reached[pairs.point] * len(reached) + pairs.point, pairs.starts[sites]) % len(reached)
    keys = np.sort(pairs.point * len(rank) + rank[pairs.site])
    starts, ends = keys.searchsorted(rarest * len(rank)), keys.searchsorted(rarest * len(rank) + rank[sites])
    own, at = spans(starts, np.minimum(ends, starts + tuning.RIVALS // (len(sites) + 1)))
    own, rival = sites[own], rank.argsort()[keys[at] % len(rank)]
    bits = np.zeros((len(reached) // 64 + 1, len(rank)), np.uint64)
    np.bitwise_or.at(bits, (pairs.point // 64, pairs.site), np.uint64(1) << (pairs.point % 64).astype(np.uint64))
    for word in bits:
        is_within = (word[own] & ~word[rival]) == 0
        own, rival = own[is_within], rival[is_within]
    dominated = np.union1d(own, np.flatnonzero(is_plain & (sizes == 0)))
    return np.isin(np.arange(len(regions)), dominated[: max(is_plain.sum() - most[has_choice].sum(), 0)])
