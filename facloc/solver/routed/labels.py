"""Choosing one tile for each facility, when costs belong to tiles and to pairs of them. Each tile is a *label*."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.floor.ascent import Ascent
from facloc.solver.floor.enumeration import Enumeration
from facloc.solver.progress import Progress
from facloc.solver.routed import tuning
from facloc.solver.routed.clock import share
from facloc.solver.routed.estimates import Estimates
from facloc.solver.routed.tiles import Tiles

Tables = dict[tuple[int, int], Floats]


@dataclass(frozen=True)
class Choice:
    """`bound` holds for every choice below the cutoff. `tiles` has one for each facility."""

    bound: float
    tiles: Tiles | None = None


def bonds(estimates: Estimates) -> list[tuple[int, int]]:
    """The pairs of facilities that a bound should heed, those with the most traffic first."""
    hall, links = estimates.stands.hall, estimates.traffic.links
    weights, is_linked = np.nan_to_num(links) + np.nan_to_num(links).T, ~np.isnan(links) | ~np.isnan(links).T
    is_few = np.count_nonzero(~hall.pinned) <= tuning.FEW or estimates.stands.is_finite
    are_rivals = ((hall.gaps > -np.inf) | bool(hall.scenario.regions)) & is_few & ~hall.pinned & ~hall.pinned[:, None]
    pairs = [(j, k) for j, k in np.argwhere(np.triu(is_linked | are_rivals, 1)).tolist()]
    return sorted(pairs, key=lambda pair: -weights[pair])


class Labels:
    """Only choices whose objective is below `cutoff` matter. Pairs without room for a table are swept, or left out."""

    def __init__(
        self, estimates: Estimates, tiles: list[Tiles], cutoff: float, progress: Progress, may_sweep: bool = True
    ) -> None:
        self._estimates, self._stands, self._hall = estimates, estimates.stands, estimates.stands.hall
        self._cutoff, self._progress, self._is_worst = cutoff, progress, estimates.traffic.objective == "worst"
        peaks, totals = zip(*(estimates.alone(at, own) for at, own in enumerate(tiles)), strict=True)
        if self._is_worst:
            kept = [row < cutoff for row in peaks]
        else:
            least = [float(row.min(initial=np.inf)) for row in totals]
            kept = [row + sum(least[:at] + least[at + 1 :]) < cutoff for at, row in enumerate(totals)]
        self.tiles = [own[keep] for own, keep in zip(tiles, kept, strict=True)]
        self._peaks: list[Floats] = [row[keep] for row, keep in zip(peaks, kept, strict=True)]
        self._totals: list[Floats] = [row[keep] for row, keep in zip(totals, kept, strict=True)]
        self._pair_peaks: Tables = {}
        self._pair_totals: Tables = {}
        self.is_empty, self.has_all_pairs, room = not all(map(len, self.tiles)), True, tuning.MOST_CELLS
        self._swept: list[tuple[int, int]] = []
        for j, k in () if self.is_empty else bonds(estimates):
            cells, links = len(self.tiles[j]) * len(self.tiles[k]), estimates.traffic.links
            if cells > min(room, tuning.SWEPT_FROM if may_sweep and estimates.can_sweep else room) or progress.expired:
                self.has_all_pairs = False
                self._swept += [(j, k)] * bool(estimates.can_sweep and (links[j, k] > 0 or links[k, j] > 0))
                continue
            room -= cells
            peak, self._pair_totals[j, k] = estimates.together(j, k, self.tiles[j], self.tiles[k])
            if self._is_worst:
                self._pair_peaks[j, k] = peak

    def screened(self) -> tuple[float, list[Tiles]]:
        """A bound, and the tiles that a choice below the cutoff can use, the most promising first."""
        if self.is_empty:
            return self._cutoff, []
        if self._is_worst:
            beliefs = self._bottlenecks()
            bound, alive = max(row.min() for row in beliefs), [np.arange(len(row)) for row in beliefs]
        else:
            ascent, beliefs = self._ascend(self._totals, self._pair_totals, self._cutoff, self._swept)
            bound, alive = ascent.bound + max((row.min() for row in beliefs), default=0), ascent.alive
        if bound >= self._cutoff:
            return self._cutoff, []
        orders = [row.argsort(kind="stable")[: np.count_nonzero(row < self._cutoff)] for row in beliefs]
        return float(bound), [own[rows[order]] for own, rows, order in zip(self.tiles, alive, orders, strict=True)]

    def _bottlenecks(self) -> list[Floats]:
        """The least worst trip with each label, by arc consistency."""
        beliefs = [row.copy() for row in self._peaks]
        for _ in range(len(beliefs)):
            for (j, k), table in self._pair_peaks.items():
                beliefs[j] = np.maximum(beliefs[j], np.maximum(table, beliefs[k]).min(axis=1))
                beliefs[k] = np.maximum(beliefs[k], np.maximum(table, beliefs[j][:, None]).min(axis=0))
            if self._progress.expired:
                break
        return beliefs

    def _ascend(
        self, costs: list[Floats], tables: Tables, cutoff: float, swept: Sequence[tuple[int, int]] = ()
    ) -> tuple[Ascent, list[Floats]]:
        ascent = Ascent(costs, [*tables, *swept])
        current = {(j, k): (np.arange(len(costs[j])), np.arange(len(costs[k])), tables[j, k]) for j, k in tables}

        def send(sender: int, receiver: int, values: Floats) -> Floats:
            j, k = sorted((sender, receiver))
            if (j, k) not in tables:
                mine, theirs = (self.tiles[at][ascent.alive[at]] for at in (sender, receiver))
                return self._estimates.swept(sender, receiver, mine, values, theirs)
            first, second, (rows, columns, table) = ascent.alive[j], ascent.alive[k], current[j, k]
            if table.shape != (len(first), len(second)):
                table = table[rows.searchsorted(first)][:, columns.searchsorted(second)]
                current[j, k] = first, second, table
            return np.asarray((table + values[:, None]).min(axis=0) if sender == j else (table + values).min(axis=1))

        # Sweeps are slow, and without the last round of them the beliefs say little.
        ascent.climb(lambda: send, cutoff, share(self._progress, tuning.CLIMB_SHARE if swept else 1))
        return ascent, ascent.gather(send, cutoff, self._progress) if ascent.bound < cutoff else []

    def best(self, work: float) -> Choice:
        """By enumeration. Of the choices with the least worst trip, it has the least total."""
        if self.is_empty:
            return Choice(self._cutoff)
        if not self._is_worst:
            bound, labels = self._cheapest(self._totals, self._pair_totals, self._cutoff, work)
            return Choice(bound, self._chosen(labels))
        least = max(row.min() for row in self._bottlenecks())
        parts = [*self._peaks, *self._pair_peaks.values()]
        caps = np.unique(np.concatenate([part[(part >= least) & (part < self._cutoff)] for part in parts]))
        low, high, trial, found = 0, len(caps), 0, None
        while low < high:
            cap = caps[trial] * (1 + 1e-12)
            costs = [np.where(peaks <= cap, row, np.inf) for peaks, row in zip(self._peaks, self._totals, strict=True)]
            tables = {at: np.where(self._pair_peaks[at] <= cap, row, np.inf) for at, row in self._pair_totals.items()}
            bound, labels = self._cheapest(costs, tables, math.inf, work)
            if labels is not None:
                found, high = labels, trial
            elif math.isfinite(bound):
                break
            else:
                low = trial + 1
            trial = (low + high) // 2
        return Choice(float(caps[low]) if low < len(caps) else self._cutoff, self._chosen(found))

    def _chosen(self, labels: Ints | None) -> Tiles | None:
        if labels is None:
            return None
        return Tiles.joined([own[label : label + 1] for own, label in zip(self.tiles, labels, strict=True)])

    def _cheapest(self, costs: list[Floats], tables: Tables, cutoff: float, work: float) -> tuple[float, Ints | None]:
        """A bound, and the best labels found. A choice that overfills or neglects a region is branched on."""
        bound, labels = self._enumerated(costs, tables, cutoff, work)
        if labels is None or (ways := self._mended(costs, labels)) is None:
            return bound, labels
        least, found = cutoff, None
        for narrower in ways:
            if self._progress.expired:
                return bound, found
            below, labels = self._cheapest(narrower, tables, cutoff, work)
            least = min(least, max(below, bound))
            if labels is not None:
                cutoff = sum(row[label] for row, label in zip(costs, labels, strict=True))
                cutoff, found = cutoff + sum(table[labels[j], labels[k]] for (j, k), table in tables.items()), labels
        return least, found

    def _mended(self, costs: list[Floats], labels: Ints) -> list[list[Floats]] | None:
        """Narrower costs that between them hold every choice that keeps a rule which this one breaks."""
        regions = [self._stands.regions[own.stands] for own in self.tiles]
        used = np.array([row[label] for row, label in zip(regions, labels, strict=True)])
        taken = np.bincount(used, minlength=len(self._hall.slots))
        if len(full := np.flatnonzero(taken > self._hall.slots)):
            closed = [(at, regions[at] == full[0]) for at in np.flatnonzero(used == full[0]).tolist()]
        elif len(empty := np.flatnonzero(self._hall.required & (taken == 0))):
            closed = [(at, row != empty[0]) for at, row in enumerate(regions)]
        else:
            return None
        return [[*costs[:at], np.where(shut, np.inf, costs[at]), *costs[at + 1 :]] for at, shut in closed]

    def _enumerated(self, costs: list[Floats], tables: Tables, cutoff: float, work: float) -> tuple[float, Ints | None]:
        ascent, _ = self._ascend(costs, tables, cutoff)
        if ascent.bound >= cutoff or self._progress.expired:
            return min(ascent.bound, cutoff), None
        alive, messages, hall = ascent.alive, ascent.messages, self._hall
        reduced = {
            (j, k): table[alive[j]][:, alive[k]] - messages[j][k][:, None] - messages[k][j]
            for (j, k), table in tables.items()
        }
        stays = [self._stands.stays[own.stands[rows]] for own, rows in zip(self.tiles, alive, strict=True)]
        moves = [~row & hall.counts_as_move[at] for at, row in enumerate(stays)]
        enumeration = Enumeration(reduced, moves, hall.most_moves, cutoff - ascent.bound, 1e-8 * ascent.bound)
        is_complete = enumeration.run(ascent.beliefs, min(work, tuning.PROVING_WORK * self._progress.remaining))
        if (choice := enumeration.choice) is None:
            return cutoff if is_complete else ascent.bound, None
        above = sum(row[label] for row, label in zip(ascent.beliefs, choice, strict=True))
        above += sum(table[choice[j], choice[k]] for (j, k), table in reduced.items())
        labels = np.array([rows[label] for rows, label in zip(alive, choice, strict=True)])
        return ascent.bound + is_complete * float(above), labels
