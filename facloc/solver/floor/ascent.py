"""A lower bound for choosing one label for each facility, when costs belong to labels and to pairs of labels.

This is sequential tree-reweighted message passing (TRW-S), an ascent on the dual of the linear relaxation. Messages
only move cost between the labels and the pairs, so every choice keeps its total. They leave no pair with a negative
cost, so the sum of each facility's cheapest label is a bound, and a label dearer than the gap is in no better plan.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.floor import tuning
from facloc.solver.progress import Progress

# For each label of the second facility: the least, over the first one's labels, of these values plus the pair's cost.
Send = Callable[[int, int, Floats], Floats]


class Ascent:
    """`alive[j]` lists the labels that remain, `beliefs[j]` their costs above `bound`."""

    def __init__(self, costs: list[Floats], pairs: Iterable[tuple[int, int]]) -> None:
        self.alive: list[Ints] = [np.flatnonzero(row < np.inf) for row in costs]
        self.beliefs = [row[alive] for row, alive in zip(costs, self.alive, strict=True)]
        self.bound = 0.0
        # What the pair (j, k) has passed on to j's labels.
        self.messages: list[dict[int, Floats]] = [{} for _ in costs]
        for j, k in pairs:
            self.messages[j][k], self.messages[k][j] = np.zeros(len(self.alive[j])), np.zeros(len(self.alive[k]))
        for at in range(len(costs)):
            self._normalise(at)

    def climb(self, sender: Callable[[], Send], cutoff: float, progress: Progress, stall: float = tuning.STALL) -> None:
        """`sender` is asked again whenever many labels have gone. The bound is at least `cutoff` if none are left."""
        order, history, labels = list(range(len(self.alive))), list[float](), math.inf
        for at in order:
            self._screen(at, cutoff)
        while self.bound < cutoff and len(history) < tuning.MOST_PASSES and not progress.expired:
            if (count := sum(map(len, self.alive))) < 0.7 * labels:
                send, labels = sender(), count
            self._pass(order, send, cutoff, progress)
            order.reverse()
            history.append(self.bound)
            if len(history) > 3 and not self.bound - history[-3] > stall * min(cutoff - self.bound, self.bound):
                break

    def _pass(self, order: list[int], send: Send, cutoff: float, progress: Progress) -> None:
        done: set[int] = set()
        for at in order:
            messages = self.messages[at]
            for other in messages.keys() & done:
                message = send(other, at, -self.messages[other][at])
                self.beliefs[at] += message - messages[other]
                messages[other] = np.where(message < np.inf, message, 0)
            self._normalise(at)
            self._screen(at, cutoff)
            if self.bound >= cutoff or progress.expired:
                return
            done.add(at)
            if later := messages.keys() - done:
                share = self.beliefs[at] / max(len(later), len(messages) - len(later))
                for other in later:
                    messages[other] -= share
                self.beliefs[at] = np.maximum(self.beliefs[at] - len(later) * share, 0)

    def _normalise(self, at: int) -> None:
        least = float(self.beliefs[at].min(initial=np.inf))
        self.bound += least
        self.beliefs[at] -= least if least < np.inf else 0

    def _screen(self, at: int, cutoff: float) -> None:
        if self.bound < cutoff and not (keep := self.beliefs[at] < cutoff - self.bound).all():
            self.alive[at], self.beliefs[at] = self.alive[at][keep], self.beliefs[at][keep]
            self.messages[at].update({other: message[keep] for other, message in self.messages[at].items()})

    def decode(self, send: Send, pair_costs: Callable[[int, int, int], Floats]) -> list[int]:
        """A cheap choice, as positions in `alive`, made for one facility after another.

        `pair_costs(j, position, k)` prices that label of j against each of k's.
        """
        chosen: dict[int, int] = {}
        for at in np.argsort([len(alive) for alive in self.alive], kind="stable").tolist():
            total = self.beliefs[at] + sum(pair_costs(other, position, at) for other, position in chosen.items())
            for other, own in self.messages[at].items():
                total -= own
                if other not in chosen:
                    total += send(other, at, self.beliefs[other] - self.messages[other][at])
            chosen[at] = int(total.argmin())
        return [chosen[at] for at in range(len(chosen))]

    def gather(self, send: Send, cutoff: float, progress: Progress) -> list[Floats]:
        """Each facility in turn collects all that its neighbours hold, which screens best. Returns what it saw."""
        seen = []
        for at, messages in enumerate(self.messages):
            total = self.beliefs[at].copy()
            for other, own in messages.items():
                if not progress.expired:
                    total += send(other, at, self.beliefs[other] - self.messages[other][at]) - own
            if total.min() >= cutoff - self.bound:
                self.bound = cutoff
                break
            seen.append(total[total < cutoff - self.bound])
            self.beliefs[at][total >= cutoff - self.bound] = np.inf
            self._screen(at, cutoff)
        return seen
