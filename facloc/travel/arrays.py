"""Array idioms that the searches around walls and along networks share."""

from collections.abc import Iterator

import numpy as np

from facloc.basics.clock import check_deadline
from facloc.basics.types import Floats, Ints

# Work is cut into batches of about this many numbers, so that memory does not grow with the job.
BATCH_CELLS = 1_000_000


def batches(count: int, cells_each: int) -> Iterator[slice]:
    """A solve's deadline can end the work between two of them, so a job of one batch is always finished."""
    size = max(1, BATCH_CELLS // max(cells_each, 1))
    for first in range(0, count, size):
        if first:
            check_deadline()
        yield slice(first, min(first + size, count))


def runs(firsts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """first, first + 1, ... for each run, one run after another; and the run that each number belongs to."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return (firsts - np.cumsum(counts) + counts)[owners] + np.arange(len(owners)), owners


def group_starts(groups: Ints) -> Ints:
    """Where each run of equal numbers begins. None of them is negative."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


def ranks_in_groups(groups: Ints) -> Ints:
    """For sorted numbers: how many equal ones come before each."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)


def least_of_groups(groups: Ints, values: Floats) -> Ints:
    """The index of each group's least value, in the order of the groups."""
    order = np.argsort(groups, kind="stable")
    groups, values = groups[order], np.where(np.isnan(values), np.inf, values)[order]
    firsts = group_starts(groups)
    least = np.flatnonzero(values == np.repeat(np.minimum.reduceat(values, firsts), np.diff(firsts, append=len(order))))
    return order[least[group_starts(groups[least])]]


def as_keys(xy: Floats) -> np.ndarray:
    """Each position as one complex number, which NumPy can sort and search."""
    return np.ascontiguousarray(xy, float).view(complex)[:, 0]


def distinct(xy: Floats) -> tuple[Floats, Ints]:
    """The different positions, sorted, and which of them each row is."""
    keys, which = np.unique(as_keys(xy), return_inverse=True)
    return keys.view(float).reshape(-1, 2), which


def unit_vectors(degrees: Floats) -> Floats:
    """Longitudes and latitudes as points in space, where the date line is no seam."""
    east, north = np.radians(degrees).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
