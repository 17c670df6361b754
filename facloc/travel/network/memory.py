"""Lengths that took long to find, kept by network and position: a new weight or count changes neither."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.travel.arrays import as_keys
from facloc.travel.recent import Recent

_KEPT_BLOCKS, _KEPT_BYTES = 128, 64 * 2**20


@dataclass(frozen=True, eq=False)
class Block:
    """The lengths between distinct, sorted positions on the network with this digest."""

    network: str
    starts: Floats
    ends: Floats
    lengths: Floats


_blocks: Recent[Block] = Recent(_KEPT_BLOCKS, _KEPT_BYTES, lambda block: block.lengths.nbytes)


def recall(network: str, starts: Floats, ends: Floats, search: Callable[[Floats, Floats], Floats]) -> Floats:
    """The lengths between distinct, sorted positions. Only those that no block holds are searched for."""
    lengths = np.full((len(starts), len(ends)), np.nan)
    for key, block in _blocks.items():
        if block.network == network:
            (rows, its_rows), (columns, its_columns) = _shared(starts, block.starts), _shared(ends, block.ends)
            if len(rows) and len(columns):
                lengths[np.ix_(rows, columns)] = block.lengths[np.ix_(its_rows, its_columns)]
                _blocks.put(key, block)
    # A new start and a new end leave a row and a column to find, which are two searches and not a whole matrix.
    unknown = np.isnan(lengths)
    new_starts = unknown.all(axis=1)
    for rows in map(np.flatnonzero, (new_starts, unknown.any(axis=1) & ~new_starts)):
        if len(columns := np.flatnonzero(unknown[rows].any(axis=0))):
            found = lengths[np.ix_(rows, columns)] = search(starts[rows], ends[columns])
            remember([Block(network, starts[rows], ends[columns], found)])
    return lengths


def _shared(positions: Floats, known: Floats) -> tuple[Ints, Ints]:
    wanted, keys = as_keys(positions), as_keys(known)
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    found = np.flatnonzero(keys[at] == wanted)
    return found, at[found]


def remember(blocks: list[Block]) -> None:
    for block in reversed(blocks):
        if block.lengths.nbytes <= _KEPT_BYTES:
            _blocks.put((block.network, block.starts.tobytes(), block.ends.tobytes()), block)


def remembered() -> list[Block]:
    return [block for _, block in _blocks.items()]
