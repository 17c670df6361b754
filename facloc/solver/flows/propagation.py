"""Under a cap on every trip, a link demands s·X_j >= s·X_k - cap / v_jk for each slope s of the polar set.

Links that each hold alone often fail together. So the placed facilities trim each other's shapes in turn, and what
is left of those decides which options the others can still reach.
"""

import numpy as np

from facloc.basics.geometry import circle, cut
from facloc.basics.types import Bools, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.options import Options
from facloc.solver.problem import Problem

# In the units of a normalised problem: far above rounding, and far below what would change a plan.
_PLAY = 1e-9


class Propagation:
    def __init__(self, problem: Problem, options: Options, cap: float) -> None:
        self._options = options
        self._slopes = problem.norm.polar if problem.norm.is_block else circle(32)
        corners, owner = options.shapes.corners_of(options.shape[options.alive])
        along, starts = corners @ self._slopes.T, np.flatnonzero(np.diff(owner, prepend=-1))
        self._least, self._most = np.zeros((2, *options.alive.shape, len(self._slopes)))
        self._least[options.alive] = np.minimum.reduceat(along, starts)
        self._most[options.alive] = np.maximum.reduceat(along, starts)
        lengths = np.divide(cap, problem.links, out=np.full(problem.links.shape, np.inf), where=problem.links > 0)
        for via in range(len(lengths)):
            lengths = np.minimum(lengths, lengths[:, via, None] + lengths[via])
        self._lengths = lengths + _PLAY

    def within_reach(self, choice: Ints) -> Bools | None:
        """The options that go with this partial choice (-1: not placed), or None if it is impossible itself."""
        options, placed = self._options, np.flatnonzero(choice >= 0)
        outlines = [options.shapes.polygons[shape] for shape in options.shape[placed, choice[placed]]]
        least = self._least[placed, choice[placed]]
        for _ in range(tuning.PROPAGATION_ROUNDS):
            needed = (least - self._lengths[:, placed, None]).max(axis=1)
            short = np.argwhere(needed[placed] > least + _PLAY)
            if not len(short):
                break
            for at, slope in short.tolist():
                outlines[at] = cut(outlines[at], needed[placed[at], slope] - outlines[at] @ self._slopes[slope])
                if not len(outlines[at]):
                    return None
            for at in np.unique(short[:, 0]):
                least[at] = (outlines[at] @ self._slopes.T).min(axis=0)
        return (self._most >= needed[:, None]).all(axis=2)
