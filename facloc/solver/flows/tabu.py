"""Many tabu searches side by side, so that numpy's overhead is paid once a step and not once a search.

They minimise Σ own[j, seat_j] + Σ_{j<k} links[j, k] distances[seat_j, seat_k]. A move swaps two facilities or takes
one to an empty seat, and is tabu if it only puts facilities back where they recently were (Taillard). Between runs
each search shuffles part of its best layout, and after a few fruitless runs it moves on to a worse one.
"""

from collections.abc import Callable

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Seats


class Tabu:
    def __init__(self, own: Floats, links: Floats, distances: Floats, seats: Seats, start: Ints) -> None:
        """`own` is by facility and column, `distances` by pairs of columns, and `start` is a valid choice."""
        n = len(own)
        in_group = [slice(*ends) for ends in zip(seats.starts, [*seats.starts[1:], own.shape[1]], strict=True)]
        # In a region of several parts each facility takes its cheapest, and the first stands for all in distances.
        self._column = np.column_stack([part.start + own[:, part].argmin(axis=1) for part in in_group])
        self._group = _few_seats(seats, seats.group[start])
        own = seats.least(own)[:, self._group]
        own = own - own.min(axis=1, keepdims=True)
        distances = distances[np.ix_(seats.starts[self._group], seats.starts[self._group])]
        span = own[np.isfinite(own)].max() + links.sum(axis=1).max() * distances.max() or 1.0
        self._allowed = np.isfinite(own)
        self._own = np.minimum(own / span, 4).astype(np.float32)
        # A reward above any cost keeps the first seat of each required region filled.
        self._needed = seats.required[self._group] & (np.diff(self._group, prepend=-1) > 0)
        self._own[:, self._needed] -= 2
        self._links = (links * (distances.max() / span)).astype(np.float32)
        self._distances = (distances / (distances.max() or 1)).astype(np.float32)
        self._random = np.random.default_rng(0)
        count = int(np.clip(tuning.TABU_ENTRIES // own.size, 4, tuning.TABU_SEARCHES))
        groups = seats.group[start]
        taken = np.searchsorted(self._group, groups) + np.tril(groups == groups[:, None], -1).sum(axis=1)
        # A layout lists every seat: the facilities' first, then the empty ones.
        self._layouts = np.tile(np.append(taken, np.setdiff1d(np.arange(len(self._group)), taken)), (count, 1))
        self._values = self._value(self._layouts)
        self._stale = np.zeros(count, int)
        self._n = n

    def run(self, steps: int, should_stop: Callable[[], bool]) -> list[Ints]:
        """One more run of every search; returns their valid choices, the best first."""
        n, starts = self._n, self._shuffled()
        layouts = self._search(starts, steps, should_stop)
        values = self._value(layouts)
        self._stale = np.where(values < self._values - 1e-7, 0, self._stale + 1)
        moves_on = self._stale >= tuning.TABU_STALE_RUNS
        accepted = (values <= self._values) | moves_on
        self._layouts[accepted], self._values[accepted] = layouts[accepted], values[accepted]
        self._stale[moves_on] = 0
        ranked = layouts[np.unique(values, return_index=True)[1], :n]
        ranked = ranked[self._allowed[np.arange(n), ranked].all(axis=1)]
        ranked = ranked[self._needed[ranked].sum(axis=1) == self._needed.sum()]
        return list(self._column[np.arange(n), self._group[ranked]])

    def _value(self, layouts: Ints) -> Floats:
        seats = layouts[:, : len(self._own)]
        between = self._distances[seats[:, :, None], seats[:, None, :]].astype(float)
        own = self._own[np.arange(len(self._own)), seats].sum(axis=1, dtype=float)
        return own + (between * self._links).sum(axis=(1, 2)) / 2

    def _shuffled(self) -> Ints:
        layouts = self._layouts.copy()
        for layout in layouts[1:]:
            size = min(max(int(self._random.uniform(*tuning.TABU_SHUFFLED) * self._n), 2), self._n)
            empty = self._n + self._random.permutation(len(layout) - self._n)[: self._random.integers(size)]
            moved = np.append(self._random.choice(self._n, size, replace=False), empty)
            layout[moved] = layout[self._random.permutation(moved)]
        return layouts

    def _search(self, layouts: Ints, steps: int, should_stop: Callable[[], bool]) -> Ints:
        n, (count, seats), distances = self._n, layouts.shape, self._distances
        every, facilities = np.arange(count), np.arange(n)
        both = every[:, None]
        links = np.vstack([self._links, np.zeros((seats - n, n), np.float32)])
        between = distances[layouts[:, :, None], layouts[:, None, :n]]
        # [search, p, j]: what facility j would pay in the seat at position p of the layout, were all others to stay.
        pays = self._own.T[layouts] + between @ self._links
        # A swap leaves the link between its two facilities as long as it was, but `pays` counts it as closed.
        kept = between * links
        kept[:, facilities, facilities] = np.inf
        tabu_until = np.zeros(pays.shape, np.int16)
        tenures = self._random.integers(max(n // 4, 2), n + 3, (steps, count, 2), np.int16)
        shares_regions = len(np.unique(self._group)) < seats
        value, lowest, best = np.zeros(count), np.zeros(count), layouts.copy()
        pair = np.empty((count, 2), np.intp)
        for step in range(steps):
            if step % 32 == 31 and should_stop():
                break
            change = pays + kept
            change -= pays[:, facilities, facilities][:, None, :]
            change[:, :n] += change[:, :n].transpose(0, 2, 1).copy()
            if shares_regions:
                groups = self._group[layouts]
                change[groups[:, :, None] == groups[:, None, :n]] = np.inf
            is_tabu = tabu_until > step
            is_tabu[:, :n] &= is_tabu[:, :n].transpose(0, 2, 1).copy()
            change = change.reshape(count, -1)
            boldest = change.argmin(axis=1)
            allowed = (change + is_tabu.reshape(count, -1) * np.float32(100)).argmin(axis=1)
            move = np.where(value + change[every, boldest] < lowest - 1e-6, boldest, allowed)
            value += change[every, move]
            pair[:, 0], pair[:, 1] = np.divmod(move, n)
            swapped = pair[:, ::-1]
            search, end = np.nonzero(pair < n)
            movers = pair[search, end]
            tabu_until[search, movers, movers] = step + tenures[step, search, end]
            layouts[both, pair] = layouts[both, swapped]
            pays[both, pair] = pays[both, swapped]
            tabu_until[both, pair] = tabu_until[both, swapped]
            to_pair = distances[layouts[both, pair][:, :, None], layouts[:, None, :]]
            weights = links[pair]
            pays += np.einsum("bp,bj->bpj", to_pair[:, 0] - to_pair[:, 1], weights[:, 0] - weights[:, 1])
            rows = to_pair[:, :, :n] * weights
            kept[both, pair] = rows
            kept[search, :n, movers] = rows[search, end]
            kept[:, facilities, facilities] = np.inf
            if (improved := value < lowest - 1e-6).any():
                lowest[improved], best[improved] = value[improved], layouts[improved]
        return best


def _few_seats(seats: Seats, used: Ints) -> Ints:
    """The region of each seat searched: all, unless roomy regions would swell the tables."""
    most = max(8 * len(used) // len(seats.room), 2)
    room = np.minimum(seats.room, np.bincount(used, minlength=len(seats.room)) + most)
    return np.repeat(np.arange(len(room)), room)
