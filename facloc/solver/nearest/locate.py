"""Where each facility stands best inside its cell once its points are fixed: a convex problem in two variables.

Weiszfeld's iteration is the quick step for straight-line totals. The ellipsoid method covers every other norm,
stance and objective, on the plane or the sphere, and moves all unlinked facilities at once.
"""

from dataclasses import dataclass, replace

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest.lengths import lengths, tangents
from facloc.solver.nearest.pricing import Layout, Pricing, as_complex
from facloc.solver.progress import Progress

ROUGH, EXACT = 1e-3, 1e-11
_MOST_STEPS = 260


@dataclass(frozen=True)
class _Trips:
    """The trips of the facilities that move, sorted by facility; trip t may be at most `limits[t]` long."""

    owner: Ints
    ends: Floats
    boxes: Floats
    weights: Floats
    limits: Floats


def located(pricing: Pricing, layout: Layout, precision: float, progress: Progress, break_ties: bool = True) -> Layout:
    """The same cells and assignments, with positions that are no worse."""
    problem = pricing.problem
    waiting = pricing.is_area[layout.cells]
    if not waiting.any():
        return layout
    if pricing.is_weber and precision == ROUGH:
        return pricing.priced(layout.cells, _weiszfeld(pricing, layout), layout.served_by)
    while waiting.any() and not progress.expired:
        moving = waiting & ~(np.tril(problem.links) @ waiting).astype(bool)
        waiting &= ~moving
        for largest in (True, False)[: 1 + break_ties] if problem.objective == "worst" else (False,):
            positions = _ellipsoids(
                pricing, layout, _trips(pricing, layout, moving, largest), largest, precision, progress
            )
            moved = pricing.priced(layout.cells, positions, layout.served_by)
            if largest or not layout.score.beats(moved.score, 0.0):
                layout = moved
    return layout


def _weiszfeld(pricing: Pricing, layout: Layout) -> Floats:
    count, owner = pricing.facilities, layout.served_by
    points, at = as_complex(pricing.problem.points), as_complex(layout.positions)
    near, bounded = 1e-9 * pricing.span, np.flatnonzero(~pricing.is_roomy[layout.cells])
    for _ in range(6):
        offsets = points - at[owner]
        distances = np.abs(offsets)
        apart = distances > near
        pulls = apart * pricing.weights / np.maximum(distances, near)
        force = np.bincount(owner, pulls * offsets.real, count) + 1j * np.bincount(owner, pulls * offsets.imag, count)
        # A point under the facility holds it back with its whole weight (Vardi and Zhang).
        held = np.bincount(owner, ~apart * pricing.weights, count)
        share = np.maximum(1 - held / np.maximum(np.abs(force), 1e-100), 0)
        # Any step below twice Weiszfeld's still descends.
        at = at + 1.6 * share * force / np.maximum(np.bincount(owner, pulls, count), 1e-100)
        for facility in bounded:
            at[facility] = _inside(pricing, layout.cells[facility], at[facility])
    return np.column_stack([at.real, at.imag])


def _inside(pricing: Pricing, cell: int, place: complex) -> complex:
    """The cell's nearest place, in complex numbers because this runs in the search's inner loop."""
    corners, edges = pricing.outline(cell)
    if len(corners) == 1:
        return corners[0]
    along = (place - corners) / edges
    if len(corners) > 2 and along.imag.min() >= 0:
        return place
    feet = corners + along.real.clip(0, 1) * edges
    return feet[np.abs(feet - place).argmin()]


def _trips(pricing: Pricing, layout: Layout, moving: Bools, largest: bool) -> _Trips:
    problem, (facility, point) = pricing.problem, pricing.flow_pairs
    points, boxes = problem.points, problem.boxes
    if pricing.shared.any():
        points, boxes = points.copy(), boxes * ~pricing.shared[:, None]
        points[pricing.shared] = pricing.shared_ends(layout.positions, layout.served_by)[0]
    first, second = np.nonzero(problem.links)
    owner = np.concatenate([layout.served_by, facility, first])
    weights = np.concatenate([pricing.weights, problem.flows[facility, point], problem.links[first, second]])
    kept = np.flatnonzero(moving[owner] & (weights > 0))
    kept = kept[owner[kept].argsort(kind="stable")]
    ends = np.vstack([points, points[point], layout.positions[second]])[kept]
    boxes = np.vstack([boxes, boxes[point], np.zeros((len(first), 2))])[kept]
    trips = _Trips(owner[kept], ends, boxes, weights[kept], np.full(len(kept), np.inf))
    if largest or problem.objective == "total":
        return trips
    if problem.objective == "worst":
        # The margin lets a facility slide along a face of a block norm's ball.
        return replace(trips, limits=layout.score.cost * (1 + 1e-10) / trips.weights)
    now = lengths(problem, layout.positions[trips.owner], ends, boxes)
    return replace(trips, limits=np.where(now <= pricing.radius, (problem.radius or 0) * (1 + 1e-10), np.inf))


def _ellipsoids(
    pricing: Pricing, layout: Layout, trips: _Trips, largest: bool, precision: float, progress: Progress
) -> Floats:
    """Minimise each facility's total, or `largest` cost, within its cell and its trips' limits."""
    positions = layout.positions.copy()
    if not len(trips.owner):
        return positions
    movers, starts, group = np.unique(trips.owner, return_index=True, return_inverse=True)
    cells, rows, limited = layout.cells[movers], np.arange(len(movers)), np.isfinite(trips.limits).any()
    normals, offsets, centres, axes = _enclosures(pricing, cells)

    def greatest(values: Floats) -> Ints:
        is_top = values == np.maximum.reduceat(values, starts)[group]
        return np.maximum.reduceat(is_top * np.arange(len(values)), starts)

    def probe(places: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The cost and its slope, then the most broken constraint's excess and slope."""
        length, slope = tangents(pricing.problem, places[group], trips.ends, trips.boxes)
        costs, pulls = trips.weights * length, trips.weights[:, None] * slope
        if largest:
            top = greatest(costs)
            cost, pull = costs[top], pulls[top]
        else:
            cost, pull = np.add.reduceat(costs, starts), np.add.reduceat(pulls, starts)
        outside = (normals @ places[..., None])[..., 0] - offsets
        wall = outside.argmax(axis=1)
        excess, push = outside[rows, wall], normals[rows, wall]
        if limited:
            top = greatest(length - trips.limits)
            inside = excess <= 0
            excess = np.where(inside, length[top] - trips.limits[top], excess)
            push = np.where(inside[:, None], slope[top], push)
        return cost, pull, excess, push

    best, floor = probe(positions[movers])[0], np.zeros(len(movers))
    for _ in range(_MOST_STEPS):
        cost, pull, excess, push = probe(centres)
        valid = excess <= 0
        better = valid & (cost < best)
        best[better], positions[movers[better]] = cost[better], centres[better]
        normal = (np.where(valid[:, None], pull, push)[:, None] @ axes)[:, 0]
        reach = np.maximum(np.hypot(normal[:, 0], normal[:, 1]), 1e-100)
        depth = np.where(valid, cost - best, excess) / reach
        floor = np.maximum(floor, np.where(depth >= 1, best, valid * (cost - reach)))
        if (best - floor <= precision * best).all() or progress.expired:
            break
        normal, depth = normal / reach[:, None], np.minimum(depth, 0.9)[:, None]
        step = (axes @ normal[..., None])[..., 0]
        along, across = 2 * (1 - depth) / 3, np.sqrt(4 * (1 - depth**2) / 3)
        axes = across[..., None] * axes + ((along - across) * step)[..., None] * normal[:, None]
        centres = centres - (1 + 2 * depth) / 3 * step
    return positions


def _enclosures(pricing: Pricing, cells: Ints) -> tuple[Floats, Floats, Floats, Floats]:
    """Each cell's half-planes, padded to one length, and the centre and axes of an ellipse around it."""
    walls = [pricing.walls(cell) for cell in cells]
    most = max(len(offsets) for _, offsets in walls)
    normals, offsets = np.zeros((len(cells), most, 2)), np.ones((len(cells), most))
    centres, axes = np.zeros((len(cells), 2)), np.zeros((len(cells), 2, 2))
    for at, (cell, (normal, offset)) in enumerate(zip(cells, walls, strict=True)):
        corners = pricing.problem.cells[cell]
        normals[at, : len(offset)], offsets[at, : len(offset)] = normal, offset + geometry.rounding_slack(corners) / 10
        low, high = corners.min(axis=0), corners.max(axis=0)
        centres[at] = (low + high) / 2
        if len(corners) == 2:
            axes[at, :, 0] = 0.51 * (corners[1] - corners[0])
        else:
            axes[at] = np.diag(0.71 * (high - low))
    return normals, offsets, centres, axes
