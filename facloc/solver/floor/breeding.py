"""Many short rounds of annealing, from fresh starts and from crosses of the best results (a memetic search).

One long round settles early on who stands in which part of the hall, and then only polishes that choice.
"""

import math

import numpy as np

from facloc.solver.floor import tuning
from facloc.solver.floor.hall import NOWHERE, Layout
from facloc.solver.floor.search import Score, Search
from facloc.solver.progress import Progress


class Breeding:
    def __init__(self, search: Search) -> None:
        self._search, self._hall, self._random = search, search.hall, np.random.default_rng(1)
        self._pool: list[tuple[Score, Layout]] = []
        self._newcomer: Layout | None = None  # seldom good enough for the pool, which would soon hold only near copies

    def run(self, steps: int, progress: Progress) -> None:
        search, each = self._search, tuning.STEPS_A_CHILD * int(np.count_nonzero(~self._hall.pinned))
        for _ in range(max(1, steps // each)):
            self._admit(search.best_score, search.best)
            if progress.expired:
                return
            if len(self._pool) < tuning.LEAST_PARENTS or self._random.random() < tuning.FRESH_SHARE:
                score, layout = search.anneal(each, progress, start=search.completed(self._fresh(), progress))
                self._newcomer = self._newcomer if score.fault else layout
            else:
                score, layout = search.anneal(
                    each, progress, tuning.CHILD_HEAT, search.completed(self._crossed(), progress)
                )
            self._admit(score, layout)

    def _admit(self, score: Score, layout: Layout) -> None:
        if not score.fault and not any(math.isclose(score.total, other.total) for other, _ in self._pool):
            self._pool = sorted([*self._pool, (score, layout)], key=lambda member: member[0])[: tuning.POOL]

    def _fresh(self) -> Layout:
        layout, loose = self._search.best.copy(), ~self._hall.pinned
        layout.area[loose], layout.xy[loose] = NOWHERE, np.nan
        return layout

    def _crossed(self) -> Layout:
        """One parent's facilities on one side of a line, and the other's wherever they still have room."""
        hall, random = self._hall, self._random
        first, second = (self._pool[at][1] for at in random.permutation(len(self._pool))[:2])
        if self._newcomer and random.random() < 0.5:
            first = self._newcomer
        order = np.argsort(first.xy @ random.normal(size=2))
        child, kept = first.copy(), round(random.uniform(0.3, 0.7) * hall.count)
        others = order[kept:][~hall.pinned[order[kept:]]]
        child.area[others], child.xy[others] = NOWHERE, second.xy[others]
        for at in others.tolist():
            if hall.has_room(child, at, second.area[at], second.xy[at]):
                hall.put(child, at, second.area[at], second.xy[at])
        return child
