"""Minimise many convex functions of two variables at once, each over its own box.

The ellipsoid method needs only subgradients, so one routine serves every norm and objective, and it runs on
whole arrays. It stops on a certificate: no point of the ellipse can be lower than the tangent plane allows.
"""

from collections.abc import Callable

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Floats, Ints

# (which functions, a point of [-1, 1]² for each) -> (values, subgradients)
Oracle = Callable[[Ints, Floats], tuple[Floats, Floats]]

_TOLERANCE = 1e-11
# Each step shrinks the ellipse's area to 0.77 of itself or less, so this many leave nothing to find.
_MOST_STEPS = 220


def minimise_in_boxes(oracle: Oracle, count: int) -> tuple[Floats, Floats]:
    """Each function's least value on [-1, 1]², and a point where it is attained."""
    active = np.arange(count)
    best, best_at = np.full(count, np.inf), np.zeros((count, 2))
    floor, size = np.full(count, -np.inf), np.zeros(count)

    def probe(points: Floats) -> tuple[Floats, Floats]:
        values, slopes = oracle(active, points)
        better = values < best[active]
        best[active[better]], best_at[active[better]] = values[better], points[better]
        lowest_on_tangent = values - np.abs(slopes).sum(axis=1) - (slopes * points).sum(axis=1)
        floor[active] = np.maximum(floor[active], lowest_on_tangent)
        return values, slopes

    # A small box far from the facilities has its minimum at a corner, which settles most points here.
    for corner in BOX_CORNERS:
        size = np.maximum(size, probe(np.tile(corner, (count, 1)))[0])
    centres, axes = np.zeros((count, 2)), np.tile(np.sqrt(2) * np.eye(2), (count, 1, 1))
    for _ in range(_MOST_STEPS):
        unsettled = best[active] - floor[active] > _TOLERANCE * size[active]
        active, centres, axes = active[unsettled], centres[unsettled], axes[unsettled]
        if not len(active):
            break
        values, slopes = probe(np.clip(centres, -1, 1))
        overshoot = np.abs(centres).max(axis=1) - 1
        outside = overshoot > 0
        walls = np.sign(centres) * np.eye(2)[np.abs(centres).argmax(axis=1)]
        normals = np.einsum("kij,ki->kj", axes, np.where(outside[:, None], walls, slopes))
        reach = np.maximum(np.hypot(*normals.T), 1e-300)
        floor[active] = np.maximum(floor[active], np.where(outside, -np.inf, values - reach))
        depth = np.minimum(np.where(outside, overshoot, values - best[active]), 0.9 * reach) / reach
        centres, axes = _cut(centres, axes, normals / reach[:, None], depth[:, None])
    return best, best_at


def _cut(centres: Floats, axes: Floats, normals: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """The smallest ellipses {centre + axes @ u: |u| <= 1} around the parts with normal·u <= -depth."""
    step = np.einsum("kij,kj->ki", axes, normals)
    along, across = 2 * (1 - depth) / 3, np.sqrt(4 * (1 - depth**2) / 3)
    axes = across[..., None] * axes + (along - across)[..., None] * step[:, :, None] * normals[:, None, :]
    return centres - (1 + 2 * depth) / 3 * step, axes
