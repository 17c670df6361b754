"""What the hull model has learnt from its own earlier answers: where to put cuts, and which points need variables."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.geometry import circle
from facloc.basics.types import Bools, Floats
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import Costs, Goal
from facloc.solver.flows.decomposition import Decomposition

# Rings of probes around a position, as shares of its shape's size. They save rounds of one cut at a time.
_STENCIL = np.vstack([np.zeros((1, 2)), *(circle(6, ring / 2) / (6 * 4**ring) for ring in range(4))])


@dataclass(frozen=True)
class Iterate:
    """Positions, and the places that the existing points took for the total and for the worst trip."""

    positions: Floats
    total_places: Floats
    worst_places: Floats


class CutPool:
    """A joint point is modelled exactly, with one position for all its trips; the others by Weber functions."""

    def __init__(self, costs: Costs, for_total: Decomposition, for_worst: Decomposition, positions: Floats) -> None:
        self.costs, self.for_total, self.for_worst = costs, for_total, for_worst
        self.total_joint = self.worst_joint = np.zeros(len(costs.uncertain), bool)
        self.iterates = [Iterate(positions, costs.problem.points, costs.problem.points)]

    def probes(self, facility: int, low: Floats, high: Floats) -> list[Floats]:
        """For each of a facility's shapes, given by their boxes, the places at which a cut is known to matter."""
        visited = np.array([iterate.positions[facility] for iterate in self.iterates])
        sizes = (high - low).max(axis=1)
        margin = 1e-6 * sizes[:, None, None]
        inside = ((visited >= low[:, None] - margin) & (visited <= high[:, None] + margin)).all(axis=2)
        return [
            np.vstack([visited[here][:-2], *(place + size * _STENCIL for place in visited[here][-2:])])
            for here, size in zip(inside, sizes, strict=True)
        ]

    def add(self, iterate: Iterate, goal: Goal, level: float) -> bool:
        """Take in an answer whose worst trip the model put at `level`. False if the next model would be no better."""
        costs, joint_before = self.costs, self.total_joint.sum() + self.worst_joint.sum()
        if costs.stance != "likely" and not goal.worst:
            shares = costs.points_at(iterate.positions, False, iterate.total_places)[1]
            missed = shares - self.for_total.shares(iterate.positions) - 1e-9 * shares
            self.total_joint = self._widened(self.total_joint, missed, len(missed))
        if costs.stance == "optimistic" and level < np.inf:
            missed = costs.points_at(iterate.positions, True, iterate.worst_places)[1] - level * (1 + 1e-9)
            self.worst_joint = self._widened(self.worst_joint, missed, tuning.WORST_POINTS_A_ROUND)
        is_new = not any(_same(iterate, earlier) for earlier in self.iterates[1:])
        self.iterates.append(iterate)
        return bool(is_new or self.total_joint.sum() + self.worst_joint.sum() > joint_before)

    def _widened(self, joint: Bools, missed: Floats, most: int) -> Bools:
        trips = np.bincount(self.costs.point, minlength=len(joint))
        wanted = np.flatnonzero((missed > 0) & self.costs.uncertain & ~joint)
        wanted = wanted[np.argsort(-missed[wanted], kind="stable")][:most]
        wider = joint.copy()
        wider[wanted[np.cumsum(trips[wanted]) <= tuning.JOINT_TRIPS - trips[joint].sum()]] = True
        return wider


def _same(first: Iterate, second: Iterate) -> bool:
    return all(
        np.abs(ours - theirs).max(initial=0) < 1e-13
        for ours, theirs in zip(vars(first).values(), vars(second).values(), strict=True)
    )
