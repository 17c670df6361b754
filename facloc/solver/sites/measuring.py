"""The lengths between sites and points, in batches, and only those that can matter."""

import time
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Floats, Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Pairs
from facloc.solver.sites.siting import Siting


def tiles(positions: Floats, size: float) -> list[Ints]:
    """Groups of at most `size` points that lie together, by halving along the longer side (a k-d tree)."""
    found, todo = [], [np.arange(len(positions))]
    while todo:
        if len(group := todo.pop()) <= size:
            found.append(group)
        else:
            order = group[positions[group, np.ptp(positions[group], axis=0).argmax()].argsort(kind="stable")]
            todo += [order[: len(order) // 2], order[len(order) // 2 :]]
    return found


def middle(positions: Floats, group: Ints, weights: Floats | None = None) -> int:
    """The member nearest to the group's centre of gravity."""
    centre = np.average(positions[group], axis=0, weights=None if weights is None else weights[group] + 1e-100)
    return int(group[((positions[group] - centre) ** 2).sum(axis=1).argmin()])


class Ruler:
    def __init__(self, siting: Siting, progress: Progress) -> None:
        self._siting, self._progress = siting, progress
        self.everyone = np.arange(len(siting.weights))
        self._is_quick = not callable(siting.lengths) or bool(siting.geometry and siting.geometry.apart)

    def _look_at_clock(self, started: float) -> None:
        # A moment's grace, so that even no time at all gives a sensible plan for a small problem.
        if self._progress.expired and time.monotonic() > started + tuning.MEASURING_GRACE:
            raise OutOfTime

    def matrix(self, sites: Ints, points: Ints, patient: bool = False, limit: float = np.inf) -> Floats:
        """Sites by points. On a network each place on the smaller side costs a search, so that side is batched."""
        found, started, done = np.empty((len(sites), len(points))), time.monotonic(), 0
        by_site = len(sites) <= len(points) or self._is_quick
        count, most = len(sites if by_site else points), 1 + tuning.BLOCK // max(len(points if by_site else sites), 1)
        step = most if self._is_quick else 4
        while done < count:
            if not patient:
                self._look_at_clock(started)
            batch, before = slice(done, done + step), time.monotonic()
            if by_site:
                found[batch] = self._siting.between(sites[batch], points, limit)
            else:
                found[:, batch] = self._siting.between(sites, points[batch], limit)
            done += step
            if not self._is_quick:
                allowed = max(self._progress.remaining, tuning.MEASURING_GRACE) / (time.monotonic() - before + 1e-9)
                step = max(4, int(step * min(allowed / 2, 100)))
        return found

    def within(self, sites: Ints, limits: Floats, most: float = np.inf) -> Pairs | None:
        """The pairs of these sites that are no longer than their point's limit; None if there are more than `most`."""
        size, is_limited = len(sites) * len(limits), np.isfinite(limits).any()
        if size > most and not is_limited:
            return None
        parts, count, done, started = [], 0, 0, time.monotonic()
        for some, points in self._blocks(sites, limits):
            self._look_at_clock(started)
            lengths = self.matrix(some, points, limit=limits[points].max())
            kept = np.flatnonzero(lengths <= limits[points].clip(max=np.finfo(float).max))
            count, done = count + len(kept), done + lengths.size
            # Searching is too slow to go on until the count is reached.
            if count > most or (self._siting.work and count * size > 2 * most * done):
                return None
            row, column = np.divmod(kept, len(points))
            parts.append((some.astype(np.int32)[row], points.astype(np.int32)[column], lengths.ravel()[kept]))
        site, point, length = map(np.concatenate, zip(*parts, strict=True))
        del parts
        # NumPy sorts short integers by radix, in one pass.
        is_sorted = (np.diff(site) >= 0).all()
        order = slice(None) if is_sorted else site.astype(np.min_scalar_type(site.max())).argsort(kind="stable")
        shape = len(self._siting.regions), len(limits)
        return Pairs(shape, site[order].astype(np.intp), point[order].astype(np.intp), length[order])

    def _blocks(self, sites: Ints, limits: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Sites and points that hold every pair within the limits."""
        size = len(sites) * len(limits)
        if callable(self._siting.lengths) and self._is_quick and size > tuning.BLOCK and np.isfinite(limits).any():
            limits = limits.clip(max=np.finfo(float).max)
            return (self._near(sites, limits, *tile) for tile in self._tiles)
        if not self._is_quick and len(sites) > len(limits):
            # Each point is searched from once, together with others that need look about as far.
            points, step = limits.argsort(kind="stable"), 1 + tuning.MOST_PAIRS // len(sites)
            return ((sites, points[start : start + step]) for start in range(0, len(points), step))
        step = 1 + (tuning.BLOCK if self._is_quick else tuning.MOST_PAIRS) // len(limits)
        return ((sites[start : start + step], self.everyone) for start in range(0, len(sites) or 1, step))

    def _near(self, sites: Ints, limits: Floats, points: Ints, centre: Ints, apart: Floats) -> tuple[Ints, Ints]:
        """The sites that the triangle inequality does not rule out for a tile's points."""
        farthest = (limits[points] / 2 + apart / 2).max()
        return sites[self._siting.between(sites, centre)[:, 0] * (0.5 - 1e-9) <= farthest], points

    @cached_property
    def _tiles(self) -> list[tuple[Ints, Ints, Floats]]:
        geometry = self._siting.geometry
        assert geometry and geometry.apart
        groups = [(tile, middle(geometry.positions, tile)) for tile in tiles(geometry.positions, tuning.TILE)]
        return [(tile, np.array([at]), geometry.apart(tile, np.full(len(tile), at))) for tile, at in groups]
