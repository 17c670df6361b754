"""A Weber function over a convex shape, reduced to heights at a few nodes.

The shape is cut into rings and sectors. On each piece the function is at least its tangent at the piece's middle, and
a plane is lowest at a corner. So with each node given the lowest of the tangents around it,

    min over the shape of (Weber function + any linear function) >= min over the nodes of (height + that one).

The two are equal where no kink crosses a piece. Rings narrow towards the edge, where most facilities end up.
"""

from functools import cache

import numpy as np

from facloc.basics.geometry import circle
from facloc.basics.types import Floats, Ints
from facloc.solver.flows.options import Shapes
from facloc.solver.flows.weber import Weber

SECTORS = 24
_RINGS = np.array([0.0, 0.3, 0.55, 0.75, 0.91, 1.0])
NODES = SECTORS * len(_RINGS)


def mesh_nodes(shapes: Shapes, which: Ints) -> Floats:
    """(shapes, rings, sectors, 2). The outer ring of a shape with very many corners lies slightly outside it."""
    rims = np.empty((len(which), SECTORS, 2))
    counts = shapes.counts[which]
    for count in np.unique(counts):
        corners = shapes.corners[shapes.starts[which[counts == count], None] + np.arange(count)]
        rims[counts == count] = _along_edges(count) @ corners if count <= SECTORS else _wrapped(corners)
    centres = shapes.centres[which, None, None]
    return centres + _RINGS[:, None, None] * (rims[:, None] - centres)


def piece_middles(nodes: Floats) -> Floats:
    spokes = nodes[:, 1:] + nodes[:, :-1]
    return (spokes + np.roll(spokes, -1, axis=2)) / 4


def node_heights(weber: Weber, nodes: Floats) -> Floats:
    middles = piece_middles(nodes)
    heights, slopes = weber.tangents(middles.reshape(-1, 2))
    slope_x, slope_y = slopes.T.reshape(2, *middles.shape[:-1])
    at_origin = heights.reshape(slope_x.shape) - slope_x * middles[..., 0] - slope_y * middles[..., 1]
    planes = np.array([at_origin, slope_x, slope_y])
    lowest = np.full(nodes.shape[:-1], np.inf)
    for base, along_x, along_y in (planes, np.roll(planes, 1, axis=3)):
        for rings in (np.s_[:, 1:], np.s_[:, :-1]):
            plane = base + along_x * nodes[rings][..., 0] + along_y * nodes[rings][..., 1]
            np.minimum(lowest[rings], plane, out=lowest[rings])
    return lowest


@cache
def _along_edges(count: int) -> Floats:
    """Weights on a polygon's corners that give the corners themselves and points evenly between them."""
    edge = np.arange(SECTORS) * count // SECTORS
    share = (np.arange(SECTORS) - np.searchsorted(edge, edge)) / np.bincount(edge)[edge]
    return (1 - share[:, None]) * np.eye(count)[edge] + share[:, None] * np.eye(count)[(edge + 1) % count]


def _wrapped(corners: Floats) -> Floats:
    """The corners of the polygon with `SECTORS` evenly turning sides that fits around each shape."""
    normals = circle(SECTORS)
    reach = (corners @ normals.T).max(axis=1)
    sides = np.stack([normals, np.roll(normals, -1, axis=0)], axis=1)
    return np.linalg.solve(sides, np.stack([reach, np.roll(reach, -1, axis=1)], axis=2)[..., None])[..., 0]
