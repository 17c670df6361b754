"""The proof for rectilinear totals in upright halls: best-first branch and bound over windows.

A node lays a `Grid` over its windows, climbs to a bound, and narrows the windows to the labels that survive. If those
are few and on exact lines it enumerates them. Otherwise it splits the windows of the most undecided facility.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver import carving
from facloc.solver.floor import tuning
from facloc.solver.floor.ascent import Ascent
from facloc.solver.floor.enumeration import Enumeration
from facloc.solver.floor.grid import Grid, Labels
from facloc.solver.floor.hall import HOME, Areas, Hall, Layout
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.pricing import Legs
from facloc.solver.floor.sweeps import Sweeps
from facloc.solver.floor.terrain import AT_HOME, CLOSED, Patches, Terrain, is_open
from facloc.solver.progress import Progress


def suits_crossings(hall: Hall, legs: Legs) -> bool:
    """Only the enumeration counts slots, so they may bind for just a few facilities, in areas that are apart."""
    areas = [hall.areas(at) for at in range(hall.count)]
    if not legs.is_separable or hall.required.any() or any(area.sides for own in areas for area in own):
        return False
    users = np.zeros(len(hall.slots), int)
    for at, own in enumerate(areas):
        users[np.unique(np.append(own.regions, hall.home_regions[at, None][: int(hall.may_stay[at])]))] += 1
    if (users <= hall.slots).all():
        return True
    return hall.count <= tuning.SLOTS_UP_TO and not any(_share_a_place(own, 2 * hall.slack) for own in areas)


def _share_a_place(areas: Areas, slack: float) -> bool:
    return any(
        (carving.meeting(areas.bounds, area.bounds, -slack) & (areas.regions != area.region)).any() for area in areas
    )


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    ticket: int
    windows: Floats = field(compare=False)
    patches: list[Patches] = field(compare=False)
    most_lines: float = field(compare=False)


class Crossings:
    """It can be run again, and goes on where it stopped. `is_stuck` once a grid is too large for memory.

    `mend` is handed layouts that would be the best so far, if only they kept the rules.
    """

    def __init__(self, hall: Hall, legs: Legs, best: Incumbent, mend: Callable[[Layout], object] | None = None) -> None:
        self._hall, self._legs, self._terrain, self._best, self._mend = hall, legs, Terrain(hall, legs), best, mend
        self._tickets = itertools.count()
        self._nodes: list[_Node] = []
        self._add(_Node(0.0, 0, self._terrain.windows(), [], tuning.COARSE_LINES))
        self.is_stuck = False
        self.work = 0.0  # in steps of the search that would take as long

    def run(self, progress: Progress, most_work: float = math.inf) -> None:
        """Until its `work` since the start reaches `most_work`."""
        best, nodes = self._best, self._nodes
        while nodes and nodes[0].bound < best.cutoff:
            best.raise_bound(nodes[0].bound)
            if self.work >= most_work or progress.expired or self.is_stuck:
                return
            self._explore(heapq.heappop(nodes), progress)
        best.raise_bound(best.cutoff)

    def _add(self, node: _Node) -> None:
        hall, windows = self._hall, node.windows
        moved = hall.counts_as_move & ~is_open(windows[:, AT_HOME])
        if moved.sum() == hall.most_moves:
            windows[hall.counts_as_move & ~moved, :AT_HOME] = CLOSED
        if moved.sum() <= hall.most_moves and is_open(windows).any(axis=1).all():
            heapq.heappush(self._nodes, replace(node, ticket=-next(self._tickets)))

    def _explore(self, node: _Node, progress: Progress) -> None:
        grid, best = Grid(self._terrain, node.windows, node.patches, node.most_lines), self._best
        pairs = grid.pairs(everyone=(is_small := self._hall.count <= tuning.ALL_PAIRS_UP_TO))
        if (cells := 3 * grid.sizes.sum() + grid.sizes[np.array(pairs, np.intp)].sum()) > tuning.MOST_MESSAGE_CELLS:
            self.is_stuck = True
            self._add(node)
            return
        self.work += tuning.STEPS_A_PAIR * len(pairs) + cells / tuning.CELLS_A_STEP
        labels = [grid.labels(at) for at in range(self._hall.count)]
        ascent, stall = Ascent([own.costs for own in labels], pairs), tuning.EARLY_STALL if is_small else tuning.STALL
        ascent.climb(lambda: Sweeps(grid, ascent.alive), best.cutoff, progress, stall)
        if ascent.bound >= best.cutoff:
            return
        sweeps = Sweeps(grid, ascent.alive)
        if self._mend and sum(map(len, ascent.alive)) > tuning.ENUMERATED_LABELS and not progress.expired:
            self._decode(grid, ascent, sweeps, labels)
        regrets = ascent.gather(sweeps, best.cutoff, progress)
        if ascent.bound >= best.cutoff:
            return
        is_few = sum(map(len, ascent.alive)) <= tuning.ENUMERATED_LABELS
        if is_few and not progress.expired and self._enumerate(grid, ascent, labels):
            return
        bound = max(node.bound, ascent.bound + max(float(row.min()) for row in regrets))
        child = replace(node, bound=bound, windows=grid.narrowed(ascent.alive), patches=grid.patches(ascent.alive))
        if grid.is_coarse:
            self._add(replace(child, most_lines=node.most_lines * tuning.REFINEMENT))
        else:
            for half in self._halves(grid, child.windows, ascent.alive, regrets):
                self._add(replace(child, windows=half))

    def _decode(self, grid: Grid, ascent: Ascent, sweeps: Sweeps, labels: list[Labels]) -> None:
        terrain, stands = self._terrain, [grid.unravel(at, alive) for at, alive in enumerate(ascent.alive)]
        weights = terrain.links.sum(axis=1) + [pulls.weights.sum() for pulls in terrain.pulls]

        def pair_costs(j: int, position: int, k: int) -> Floats:
            """An overlap costs about as much as undoing it could."""
            apart = np.abs(stands[k][1] - stands[j][1][position]).T
            depth = np.minimum(*(terrain.needed[j, k, stands[j][0][position], stands[k][0]].T - apart))
            return np.asarray(
                terrain.links[j, k] * (apart[0] + apart[1]) + (weights[j] + weights[k]) * np.maximum(depth, 0)
            )

        self._hint(self._layout(ascent.decode(sweeps, pair_costs), grid, ascent, labels))

    def _hint(self, layout: Layout) -> None:
        if self._mend and self._legs.price(layout.xy)[1] + self._hall.fees(layout) < self._best.cutoff:
            self._mend(layout)

    def _layout(self, choice: Iterable[int], grid: Grid, ascent: Ascent, labels: list[Labels]) -> Layout:
        layout = self._hall.empty()
        for at, position in enumerate(choice):
            label = ascent.alive[at][position, None]
            self._hall.put(layout, at, labels[at].areas[label[0]], grid.unravel(at, label)[1][0])
        return layout

    def _enumerate(self, grid: Grid, ascent: Ascent, labels: list[Labels]) -> bool:
        hall, best, messages = self._hall, self._best, ascent.messages
        tables = {}
        for j, k in grid.pairs(everyone=True):
            tables[j, k] = grid.pair_table(j, k, ascent.alive[j], ascent.alive[k])
            if k in messages[j]:
                tables[j, k] -= np.add.outer(messages[j][k], messages[k][j], dtype=np.float32)
        takes = [self._takes(at, labels[at], alive) for at, alive in enumerate(ascent.alive)]
        # Rounded labels can only close a node by holding no choice at all, so the first one ends the search.
        margin = best.tolerance / 4 * ascent.bound if grid.is_exact else math.inf
        enumeration = Enumeration(
            tables, takes, np.append(hall.slots, hall.most_moves), best.cutoff - ascent.bound, margin
        )
        is_complete = enumeration.run(ascent.beliefs, tuning.ENUMERATION_WORK)
        self.work += enumeration.work / tuning.ADDITIONS_A_STEP
        if enumeration.choice is None:
            return is_complete
        layout = self._layout(enumeration.choice, grid, ascent, labels)
        if not grid.is_exact:
            self._hint(layout)
            return False
        # A plan that fails the recheck leaves this node open for good.
        self.is_stuck |= not best.offer(hall.plan(layout))
        return is_complete and not self.is_stuck

    def _takes(self, at: int, labels: Labels, alive: Ints) -> Bools:
        """For each label: a slot of which region, and whether a move."""
        slots = labels.regions[alive, None] == np.arange(len(self._hall.slots))
        return np.column_stack([slots, (labels.areas[alive] != HOME) & self._hall.counts_as_move[at]])

    def _halves(self, grid: Grid, windows: Floats, alive: list[Ints], regrets: list[Floats]) -> list[Floats]:
        """Splits where the labels that are nearly the best lie farthest apart, weighted by the facility's flows."""
        hall, terrain = self._hall, self._terrain
        is_capped, ways = hall.most_moves < hall.counts_as_move.sum(), []
        for at, (labels, regret) in enumerate(zip(alive, regrets, strict=True)):
            poses, places = grid.unravel(at, labels)
            odds = np.exp(-(regret - regret.min()) / (tuning.SPLIT_SOFTNESS * np.ptp(regret) or 1))
            odds /= odds.sum()
            weight = terrain.links[at].sum() + 0.2 * terrain.pulls[at].weights.sum() + 1e-9
            for axis, values in enumerate(places.T):
                middle = odds @ values
                ways.append((weight * (odds @ np.abs(values - middle)), at, axis, middle))
            if len(open_poses := np.flatnonzero(is_open(windows[at]))) > 1:
                share = odds @ (poses == open_poses[-1])
                size = np.ptp(hall.halves[at]) if open_poses[-1] != AT_HOME else hall.halves[at].sum() + 1e-9
                urgency = np.inf if is_capped and open_poses[-1] == AT_HOME else 2 * weight * size * share * (1 - share)
                ways.append((urgency + 1e-300, at, 2, open_poses[-1]))
        _, at, axis, middle = max(ways, key=lambda way: way[0])
        first, second = windows.copy(), windows.copy()
        if axis == 2:
            first[at, middle], second[at, np.arange(3) != middle] = CLOSED, CLOSED
        else:
            lines = grid.lines[at][axis]
            above = min(lines.searchsorted(middle), len(lines) - 1)
            low, high = (
                (lines[max(above - 1, 0)], lines[max(above, min(1, len(lines) - 1))])
                if grid.is_exact
                else (middle, middle)
            )
            first[at, :, 2 + axis], second[at, :, axis] = (
                np.minimum(first[at, :, 2 + axis], low),
                np.maximum(second[at, :, axis], high),
            )
        for half in (first, second):
            half[~is_open(half)] = CLOSED
        return [first, second]
