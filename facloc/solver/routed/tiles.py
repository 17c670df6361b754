"""Convex pieces of the places where a facility's centre may be, and how they are cut."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.travel.arrays import as_keys


@dataclass(frozen=True)
class Tiles:
    """`corners` is tiles by corners by 2, filled up with each tile's first corner. A *spot* is a tile of one corner."""

    corners: Floats
    stands: Ints  # which of the `Stands` each belongs to

    @classmethod
    def spots(cls, xy: Floats, stands: Ints | int) -> "Tiles":
        return cls(xy[:, None], np.broadcast_to(np.asarray(stands, np.intp), len(xy)))

    @classmethod
    def joined(cls, parts: list["Tiles"]) -> "Tiles":
        most = max((part.corners.shape[1] for part in parts), default=1)
        steps = np.arange(most)
        filled = [part.corners[:, np.where(steps < part.corners.shape[1], steps, 0)] for part in parts]
        stands = np.concatenate([np.zeros(0, np.intp), *(part.stands for part in parts)])
        return cls(np.concatenate([np.zeros((0, most, 2)), *filled]), stands)

    def __len__(self) -> int:
        return len(self.stands)

    def __getitem__(self, which: Ints | Bools | slice) -> "Tiles":
        return Tiles(self.corners[which], self.stands[which])

    @cached_property
    def low(self) -> Floats:
        return np.asarray(self.corners.min(axis=1))

    @cached_property
    def high(self) -> Floats:
        return np.asarray(self.corners.max(axis=1))

    @cached_property
    def sizes(self) -> Floats:
        return np.asarray((self.high - self.low).max(axis=1))

    @cached_property
    def centres(self) -> Floats:
        """A place inside each."""
        is_new = _differ(self.corners, 0.0)
        return np.asarray((self.corners * is_new[..., None]).sum(axis=1) / is_new.sum(axis=1)[:, None])

    def vertices(self, slack: float) -> tuple["Tiles", Ints]:
        """The different corners of each stand as spots, and which of them each tile's corners are."""
        xy, stands = self.corners.reshape(-1, 2), np.repeat(self.stands, self.corners.shape[1])
        place = np.unique(as_keys(np.round(xy / slack)), return_inverse=True)[1]
        _, firsts, which = np.unique(stands * len(xy) + place, return_index=True, return_inverse=True)
        return Tiles.spots(xy[firsts], stands[firsts]), which.reshape(self.corners.shape[:2])

    def halving(self) -> Floats:
        """For `cut`: across the middle of the longer side."""
        axis = (self.high - self.low).argmax(axis=1)
        offsets = self.corners - (self.low + self.high)[:, None] / 2
        return np.asarray(offsets[np.arange(len(self)), :, axis])

    def cut(self, values: Floats, slack: float) -> tuple["Tiles", Ints]:
        """Each is cut where a function, given at its corners, changes sign. Also which tile each part came from."""
        values = np.where(np.abs(values) > slack, values, 0)
        crossed = (values.min(axis=1) < 0) & (values.max(axis=1) > 0)
        rows = np.flatnonzero(crossed)
        if not len(rows):
            return self, np.arange(len(self))
        corners, values = self.corners[rows], _as_a_plane(self.corners[rows], values[rows], slack)
        parts = [Tiles(_below(corners, sign * values, slack), self.stands[rows]) for sign in (1, -1)]
        return Tiles.joined([self[~crossed], *parts]), np.concatenate([np.flatnonzero(~crossed), rows, rows])


def _as_a_plane(corners: Floats, values: Floats, slack: float) -> Floats:
    """Values that change sign more than twice round a tile are replaced by a plane's, so that a cut is one line."""
    changes = sum((side != np.roll(side, 1, axis=1)).sum(axis=1) for side in (values > 0, values < 0))
    is_twisted, values = np.asarray(changes > 4), values.copy()
    if is_twisted.any():
        own = corners[is_twisted]
        across = own[np.arange(len(own)), values[is_twisted].argmax(axis=1)] - own.mean(axis=1)
        along = ((own - own.mean(axis=1)[:, None]) * across[:, None]).sum(axis=2)
        values[is_twisted] = along / (np.hypot(*across.T)[:, None] + slack)
    return values


def _below(corners: Floats, values: Floats, slack: float) -> Floats:
    """The part of each polygon where the values are at most 0 (Sutherland and Hodgman)."""
    ahead, there = np.roll(corners, -1, axis=1), np.roll(values, -1, axis=1)
    crosses = values * there < 0
    shares = np.divide(values, values - there, out=np.zeros(values.shape), where=crosses)
    points = np.stack([corners, corners + shares[..., None] * (ahead - corners)], axis=2).reshape(len(corners), -1, 2)
    points = _only(points, np.stack([values <= 0, crosses], axis=2).reshape(len(corners), -1))
    return _only(points, _differ(points, slack / 100))


def _differ(corners: Floats, slack: float) -> Bools:
    """Which corners are no repeat of the one before, or of the first."""
    is_new = np.abs(corners - np.roll(corners, 1, axis=1)).max(axis=2) > slack
    is_new &= np.abs(corners - corners[:, :1]).max(axis=2) > slack
    is_new[:, 0] = True
    return np.asarray(is_new)


def _only(points: Floats, kept: Bools) -> Floats:
    counts = kept.sum(axis=1)
    order = np.argsort(~kept, axis=1, kind="stable")[:, : counts.max()]
    order = np.where(np.arange(order.shape[1]) < counts[:, None], order, order[:, :1])
    return np.take_along_axis(points, order[..., None], axis=1)
