"""Which points s of the polar set a trip needs in `length >= s·vector`."""

import numpy as np

from facloc.basics.geometry import circle
from facloc.basics.types import Floats, Ints
from facloc.norms import Norm

_MANY_TRIPS = 500
# Radians either side of a direction that was tried. A miss of 0.01 understates a length by 0.005%.
_NEAR_TURNS = np.array([-0.045, -0.012, 0.012, 0.045])


def needed_slopes(norm: Norm, usual: Floats, room: Floats, tried: list[Floats]) -> tuple[Ints, Floats]:
    """(trip, slope) pairs for vectors in the boxes `usual` ± `room`.

    A slope is exact on one cone of directions, so a trip needs only those whose cone its box may meet. A circle has
    no end of them: it gets a coarse fan, and the directions that earlier answers `tried`.
    """
    many = len(usual) > _MANY_TRIPS
    if norm.is_block:
        slopes, rays = norm.polar, norm.ball
    else:
        count = 8 if many else 24
        slopes, rays = circle(count), circle(count, -0.5)
    left = rays[:, ::-1] * (-1, 1)
    aside, leeway = usual @ left.T, room @ np.abs(left).T + 1e-9 * np.abs(usual) @ np.abs(left).T
    trip, cone = np.nonzero((aside + leeway >= 0) & np.roll(aside - leeway <= 0, -1, axis=1))
    if norm.is_block:
        return trip, slopes[cone]
    angles = np.column_stack([np.arctan2(vectors[:, 1], vectors[:, 0]) for vectors in tried])
    if not many:
        angles = np.hstack([angles, angles[:, -1:] + _NEAR_TURNS])
    angles.sort(axis=1)
    tried_trip, which = np.nonzero(np.diff(angles, axis=1, prepend=-np.inf) > 1e-4)
    angles = angles[tried_trip, which]
    return np.append(trip, tried_trip), np.vstack([slopes[cone], np.column_stack([np.cos(angles), np.sin(angles)])])
