"""A part of the search space: the pieces in which each group of alike facilities may still stand."""

from dataclasses import dataclass, replace

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.lagrangian import Lagrangian
from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Pricing


@dataclass(frozen=True)
class Node:
    """The pieces' corners are its sites. Their costs are floors, so that no place in a piece beats its best corner."""

    pricing: Pricing
    groups: list[Ints]
    pieces: Pieces
    costs: Floats  # corners by points
    opening: Floats  # groups by corners, infinite where the group may not stand

    @staticmethod
    def root(pricing: Pricing, pieces: Pieces) -> "Node":
        if pricing.problem.optional.any():
            pieces = pieces + Pieces(np.array([-1]), [pieces.corners.min(axis=0, keepdims=True)])
        groups = [np.flatnonzero(pricing.kinds == kind) for kind in np.unique(pricing.kinds)]
        return Node(pricing, groups, pieces, *_priced(pricing, groups, pieces))

    @property
    def usable(self) -> Bools:
        """Groups by pieces."""
        return np.isfinite(self.opening[:, self.pieces.starts])

    @property
    def lagrangian(self) -> Lagrangian:
        """A link is at least its tangent between the middles of its two ends' pieces, which prices them apart."""
        problem, opening, corners = self.pricing.problem, self.opening.copy(), self.pieces.corners
        group_of = {int(group[0]): at for at, group in enumerate(self.groups)}
        for first, second in zip(*self.pricing.link_pairs, strict=True) if self.pricing.is_flat else ():
            ends = [group_of[first], group_of[second]]
            start, end = (corners[np.isfinite(row)] for row in opening[ends])
            slope = problem.norm.gradient(start.mean(axis=0), end.mean(axis=0))
            # Where the two overlap, the tangent is often below 0, which is the better floor.
            if (end @ slope).mean() - (start @ slope).mean() > (end @ slope).std() + (start @ slope).std():
                pull = problem.links[first, second] * corners @ slope
                opening[ends] += [-pull, pull]
        return Lagrangian(self.pricing, self.groups, self.pieces.cells[self.pieces.owner], self.costs, opening)

    def errors(self, corners: Ints, multipliers: Floats) -> Floats:
        """How much the floors give away at these corners, for the group that gains most by it."""
        places = Pieces(self.pieces.cells[self.pieces.owner[corners]], list(self.pieces.corners[corners, None]))
        true, floors = (
            Lagrangian(self.pricing, self.groups, places.cells, *costs).values(multipliers, np.float64)[0]
            for costs in (_priced(self.pricing, self.groups, places), (self.costs[corners], self.opening[:, corners]))
        )
        return np.subtract(true, floors, out=np.zeros(true.shape), where=floors < np.inf).max(axis=0)

    def within(self, usable: Bools) -> "Node":
        kept = np.asarray(usable.any(axis=0))
        opening, rows = np.where(usable[:, self.pieces.owner], self.opening, np.inf), kept[self.pieces.owner]
        return replace(self, pieces=self.pieces[kept], costs=self.costs[rows], opening=opening[:, rows])

    def refined(self, usable: Bools, coarse: Ints) -> "Node":
        """With only the usable pieces, and the coarse ones cut in four."""
        halves, parents = self.pieces[coarse].halved()
        quarters, halves_of = halves.halved()
        costs, opening = _priced(self.pricing, self.groups, quarters)
        opening[~usable[:, coarse[parents[halves_of]][quarters.owner]]] = np.inf
        rest = self.within(usable & ~np.isin(np.arange(len(self.pieces)), coarse))
        costs, opening = np.vstack([rest.costs, costs]), np.hstack([rest.opening, opening])
        return replace(self, pieces=rest.pieces + quarters, costs=costs, opening=opening)

    def children(self, usage: Floats) -> list["Node"]:
        """Divide one group's pieces in two, with a child for each number of its facilities on the first side.

        The cut is along x, along y or between cells, wherever the relaxation is farthest from a whole number.
        """
        pieces, usable, cuts = self.pieces, self.usable, []
        usage = np.add.reduceat(usage, pieces.starts, axis=1)
        for at, group in enumerate(self.groups):
            own = np.flatnonzero(usable[at])
            # The even share gives every group a cut, and the widest first: links cost little until their ends part.
            mass = 0.9 * usage[at, own] + 0.1 * len(group) / len(own)
            middles, cells = pieces.middles[own], np.unique(pieces.cells[own], return_inverse=True)[1]
            width = np.ptp(middles, axis=0).max() or self.pricing.span
            for key in (*middles.T, width * cells / (cells.max() + 1)) if len(own) > 1 else ():
                order = key.argsort(kind="stable")
                before = mass[order].cumsum()[:-1]
                doubt = np.abs(before - before.round()) * np.diff(key[order])
                level = np.bincount(before.astype(int), doubt).argmax()
                doubt = (doubt * (before.astype(int) == level)).cumsum()
                cuts.append((doubt[-1], at, own[order[: 1 + np.searchsorted(doubt, doubt[-1] / 2)]]))
        if not cuts:
            return []
        _, at, first = max(cuts, key=lambda cut: cut[0])
        is_first, group, children = np.isin(pieces.owner, first), self.groups[at], []
        sides = np.where([is_first, ~is_first], self.opening[at], np.inf)
        for count in range(len(group) + 1):
            parts = [(part, row) for part, row in zip(np.split(group, [count]), sides, strict=True) if len(part)]
            groups = [*self.groups[:at], *self.groups[at + 1 :], *(part for part, _ in parts)]
            opening = np.vstack([np.delete(self.opening, at, axis=0), *(row for _, row in parts)])
            children.append(replace(self, groups=groups, opening=opening))
        return children


def _priced(pricing: Pricing, groups: list[Ints], pieces: Pieces) -> tuple[Floats, Floats]:
    problem, firsts = pricing.problem, np.array([group[0] for group in groups])
    dtype = np.float32 if pricing.points > tuning.DOUBLE_PRECISION_POINTS else np.float64
    cells, step = pieces.cells[pieces.owner], 1 + tuning.CHUNK_ENTRIES // (4 * pricing.points)
    costs, opening = np.empty((len(cells), pricing.points), dtype), pricing.opening(firsts[:, None], cells)
    heavy = np.flatnonzero(pricing.weights > tuning.HEAVY * np.median(pricing.weights))
    for start in range(0, len(pieces), step):
        some = pieces[start : start + step]
        rows, floors = slice(pieces.starts[start], pieces.starts[start] + len(some.owner)), some.floors(pricing.ends)
        # A tangent dips below 0 near its point. For a heavy point that outweighs all else, so its floor there is 0.
        floors[:, heavy] *= (some.least(floors[:, heavy]) >= 0)[some.owner]
        if pricing.has_flows:
            opening[:, rows] += problem.flows[firsts] @ floors.T
        if (limit := pricing.radius if pricing.is_coverage else pricing.longest) < np.inf:
            held = floors if pricing.is_coverage or not pricing.ends.side else some.floors(pricing.cores)
            beyond = (some.least(held) > limit * tuning.RADIUS_SLACK**2)[some.owner]
        if len(pricing.suppliers):
            floors += (some.floors(pricing.suppliers) * problem.supplier_factors).min(axis=1, keepdims=True)
        # Rounded down, so that single precision costs the bound a little and its validity nothing.
        costs[rows] = 0 if pricing.is_coverage else floors * (pricing.weights * (1 - np.finfo(dtype).eps))
        if limit < np.inf:
            costs[rows][beyond] = np.inf
    costs[cells < 0] = np.inf
    return costs, np.where(np.isfinite(opening), 0.0, np.inf) if pricing.is_coverage else opening
