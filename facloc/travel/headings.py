"""A trip in a block norm, drawn along that norm's directions: with right angles, if it is rectilinear."""

from collections.abc import Callable

import numpy as np

from facloc.basics.geometry import cross
from facloc.basics.types import Bools, Floats
from facloc.norms import Norm

# A leg that no single bend can take past the walls is halved, at most this often, and then drawn straight.
_MOST_HALVINGS = 6


def first_moves(norm: Norm, vectors: Floats) -> Floats:
    """Each vector is the sum of two moves along neighbouring directions, as long together as itself: one of them."""
    edge = np.argmax(vectors @ norm.polar.T, axis=1)
    one, other = norm.ball[edge], norm.ball[(edge + 1) % len(norm.ball)]
    move = (cross(vectors, other) / cross(one, other))[:, None] * one
    # The more level move comes first, so that trips from one place share their first stretch.
    return np.where(np.abs(one[:, 1:]) <= np.abs(other[:, 1:]), move, vectors - move)


def stepped(norm: Norm, routes: list[Floats], is_clear: Callable[[Floats, Floats], Bools]) -> list[Floats]:
    """The routes with every straight leg replaced by moves along the norm's directions that pass the walls."""
    if not norm.is_block or not any(map(len, routes)):
        return routes
    points, trip = np.vstack(routes), np.repeat(np.arange(len(routes)), [len(route) for route in routes])
    unsettled = np.diff(trip, append=-1) == 0  # of the leg that begins at each point
    for _ in range(_MOST_HALVINGS + 1):
        legs = np.flatnonzero(unsettled)
        starts, ends = points[legs], points[legs + 1]
        move = first_moves(norm, ends - starts)
        # The second half of a leg tries the other order first, which makes one Z of the two.
        flipped = (unsettled[legs - 1] & (legs % 2 == 1))[:, None]
        bends = np.where(flipped, [ends - move, starts + move], [starts + move, ends - move])
        first, second = (is_clear(starts, bend) & is_clear(bend, ends) for bend in bends)
        added = np.select([first[:, None], second[:, None]], list(bends), (starts + ends) / 2)
        unsettled[legs] = ~(first | second)
        points, trip = np.insert(points, legs + 1, added, axis=0), np.insert(trip, legs + 1, trip[legs])
        unsettled = np.insert(unsettled, legs + 1, unsettled[legs])
    return [without_repeats(route) for route in np.split(points, np.searchsorted(trip, np.arange(1, len(routes))))]


def without_repeats(route: Floats) -> Floats:
    """Without the points that only rounding sets apart from the one before. Both ends stay as they are."""
    if len(route) <= 2:
        return route
    moved = np.abs(np.diff(route, axis=0)).max(axis=1) > 1e-13 * np.abs(route).max()
    return np.vstack([route[0], route[1:][moved][:-1], route[-1]])
