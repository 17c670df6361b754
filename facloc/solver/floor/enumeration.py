"""Depth-first branch and bound over labels, thousands of partial plans at a time.

Costs are those that the ascent leaves, so none is negative. A partial plan's bound is its own cost plus, for each
facility still to place, the cheapest label given those placed.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.floor import tuning

Small = NDArray[np.float32]
# For each facility still to place: the labels that some partial plan can use, and what each would add to each plan.
Open = dict[int, tuple[Ints, Small]]


class Enumeration:
    """Looks for the cheapest choice below `gap` whose labels take no more than the `quotas`.

    `takes[j]` marks, by label and quota, what a label of j counts towards. One quota needs no second axis.
    """

    def __init__(
        self,
        pairs: Mapping[tuple[int, int], Floats | Small],
        takes: list[Bools],
        quotas: int | Ints,
        gap: float,
        margin: float,
    ) -> None:
        self._tables = {pair: np.asarray(table, np.float32) for pair, table in pairs.items()}
        self._tables |= {(k, j): np.ascontiguousarray(table.T) for (j, k), table in self._tables.items()}
        binds = np.atleast_1d(quotas) < len(takes)
        self._quotas, self._takes = np.atleast_1d(quotas)[binds], [own.reshape(len(own), -1)[:, binds] for own in takes]
        self._gap, self._margin = gap, margin
        self.work = 0
        self.choice: Ints | None = None

    def run(self, costs: list[Floats], most_work: float) -> bool:
        """Whether it finished. A choice must beat the last by `margin`."""
        self._most_work = most_work
        start = {at: (np.arange(len(row)), row.astype(np.float32)[None]) for at, row in enumerate(costs)}
        self._expand(np.zeros((1, len(costs)), np.intp), np.zeros(1, np.float32), self._quotas[None], start)
        return self.work <= most_work

    def _expand(self, chosen: Ints, paid: Small, left: Ints, rest: Open) -> None:
        least = {at: added.min(axis=1) for at, (_, added) in rest.items()}
        bounds = paid + sum(least.values())
        if not len(rows := np.flatnonzero(bounds < self._gap)):
            return
        spare, usable = self._gap - bounds[rows], {}
        rest = {at: (labels, added[rows]) for at, (labels, added) in rest.items()}
        for at, (_, added) in rest.items():
            usable[at] = added < (spare + least[at][rows])[:, None]
        at = min(usable, key=lambda at: np.count_nonzero(usable[at]))
        labels, added = rest.pop(at)
        parents, columns = np.nonzero(usable[at])
        left = left[rows[parents]] - self._takes[at][labels[columns]]
        steps = added[parents, columns]
        estimates = bounds[rows[parents]] - least[at][rows[parents]] + steps
        order = estimates.argsort(kind="stable")
        order = order[(left[order] >= 0).all(axis=1)]
        for other, (their_labels, their_added) in rest.items():
            kept = usable[other].any(axis=0)
            rest[other] = their_labels[kept], their_added[:, kept]
        width = sum(len(their_labels) for their_labels, _ in rest.values())
        tables = {k: self._tables[at, k][np.ix_(labels, rest[k][0])] for k in rest if (at, k) in self._tables}
        size = max(1, tuning.ENUMERATED_AT_ONCE // width) if rest else 1
        for first in range(0, len(order) if rest else min(len(order), 1), size):
            batch = order[first : first + size]
            batch = batch[estimates[batch] < self._gap]
            if not len(batch) or self.work > self._most_work:
                return
            self.work += len(batch) * width + tuning.ENUMERATED_AT_ONCE // 4
            children, above = chosen[rows[parents[batch]]], parents[batch]
            children[:, at] = labels[columns[batch]]
            if not rest:
                self.choice, self._gap = children[0], float(estimates[batch[0]]) - self._margin
                return
            later = {k: (their_labels, their_added[above]) for k, (their_labels, their_added) in rest.items()}
            for k, table in tables.items():
                later[k][1][:] += table[columns[batch]]
            for quota, is_spent in enumerate(left[batch].T == 0):
                for k, (their_labels, their_added) in later.items() if is_spent.any() else ():
                    their_added[np.ix_(is_spent, self._takes[k][their_labels, quota])] = np.inf
            self._expand(children, paid[rows[above]] + steps[batch], left[batch], later)
