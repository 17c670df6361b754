"""A hall one machine deep: the best order by dynamic programming over subsets (Picard and Queyranne).

Whatever the order of the facilities on either side, the trips that cross a boundary are those between the two sides.
So the next facility adds half its length times the trips across its near end, and half times those across its far end.
"""

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import Hall, Layout
from facloc.solver.floor.placing import Pulls
from facloc.solver.floor.pricing import Legs
from facloc.solver.progress import Progress


def row_axis(hall: Hall, legs: Legs) -> int | None:
    """The axis along which a best plan stands side by side on one line, if that is certain."""
    areas, gaps = [hall.areas(at) for at in range(hall.count)], hall.gaps[~np.eye(hall.count, dtype=bool)]
    if not (legs.is_separable and 1 < hall.count <= tuning.ROW_UP_TO and gaps.min() == gaps.max() >= 0):
        return None
    if hall.counts_as_move.any() or len(hall.slots) > 1:
        return None
    if any(len(own) != 1 or len(own[0].boxes) or own[0].sides or own[0].turned for own in areas):
        return None
    low, high = np.vstack([own.bounds for own in areas]).reshape(-1, 2, 2).swapaxes(0, 1)
    west, east, is_tied = low - hall.halves, high + hall.halves, (legs.other < len(legs.points)).any()
    for along, across in ((0, 1), (1, 0)):
        spare = east[:, along].min() - west[:, along].max() - (2 * hall.halves[:, along] + gaps[0]).sum() + gaps[0]
        play = high[:, across, None] - low[:, across]
        can_pass = play >= hall.halves[:, across, None] + hall.halves[:, across] + gaps[0] - 2 * hall.slack
        is_row = not can_pass[~np.eye(hall.count, dtype=bool)].any() and play.min() >= -hall.slack
        # Trips to fixed points could make it pay to leave spaces, or to step out of line.
        if is_row and spare >= -hall.slack and not (is_tied and max(spare, play.max()) > hall.slack):
            return along
    return None


def best_row(hall: Hall, legs: Legs, axis: int, progress: Progress) -> Layout | None:
    count, layout = hall.count, hall.empty()
    low = np.array([hall.areas(at)[0].bounds[:2] for at in range(count)])
    lengths, links = 2 * hall.halves[:, axis] + hall.gaps[0, 1], legs.rate * legs.links
    start = (low - hall.halves)[:, axis].max() - hall.gaps[0, 1] / 2
    pulls = [Pulls(*legs.pulls(layout.xy, at)) for at in range(count)]
    ends, sizes, crossing = start + _subset_sums(lengths), _subset_sums(np.ones(count)).astype(np.int8), np.zeros(1)
    for at in range(count):
        crossing = np.append(crossing, crossing + links[at].sum() - 2 * _subset_sums(links[at, :at]))
    costs, last = np.zeros(2**count), np.zeros(2**count, np.int8)
    for size in range(1, count + 1):
        subsets = np.flatnonzero(sizes == size)
        costs[subsets] = np.inf
        for at in range(count):
            if progress.expired:
                return None
            whole = subsets[subsets & (1 << at) != 0]
            rest = whole ^ (1 << at)
            trial = costs[rest] + lengths[at] / 2 * (crossing[rest] + crossing[whole])
            if len(pulls[at].weights):
                trial += pulls[at].along(ends[whole] - lengths[at] / 2, axis)
            is_better = trial < costs[whole]
            costs[whole[is_better]], last[whole[is_better]] = trial[is_better], at
    subset = 2**count - 1
    while subset:
        at, place = int(last[subset]), low.max(axis=0)
        place[axis] = ends[subset] - lengths[at] / 2
        hall.put(layout, at, 0, place)
        subset ^= 1 << at
    return layout


def _subset_sums(values: Floats) -> Floats:
    sums = np.zeros(1)
    for value in values:
        sums = np.append(sums, sums + value)
    return sums
