"""Where each facility stands best inside its cell once its points are fixed: a convex problem in two variables.

Weiszfeld's iteration is the quick step for straight-line totals. The ellipsoid method covers every other norm,
stance, objective and limit on a trip, on the plane or the sphere, and moves all unlinked facilities at once.
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import Sphere
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.ends import Ends
from facloc.solver.nearest import tuning
from facloc.solver.nearest.pricing import Layout, Pricing
from facloc.solver.progress import Progress

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@dataclass(frozen=True)
class _Trips:
    """The trips of the facilities that move, sorted by facility; trip t may be at most `limits[t]` long."""

    owner: Ints
    ends: Ends
    weights: Floats
    limits: Floats


def is_weber(pricing: Pricing) -> bool:
    """A plain straight-line total, for which Weiszfeld's iteration works."""
    problem = pricing.problem
    extras = problem.norm.is_block or problem.links.any() or pricing.ends.side or pricing.longest < np.inf
    return problem.objective == "total" and not extras


def located(
    pricing: Pricing, layout: Layout, precision: float, progress: Progress, covered: Bools | None = None
) -> Layout:
    """The same cells and assignments, with positions that are no worse.

    Under coverage the facilities keep within reach of the points that they cover now, or that `covered` marks.
    """
    problem, waiting = pricing.problem, pricing.is_area[layout.cells]
    aims = (False,) if problem.objective != "worst" else (True,) if precision == tuning.ROUGH else (True, False)
    while waiting.any() and not progress.expired:
        moving = waiting.copy()
        for first, second in zip(*pricing.link_pairs, strict=True):
            moving[second] &= ~moving[first]
        waiting &= ~moving
        for largest in aims:
            if not len((trips := _trips(pricing, layout, moving, largest, covered)).owner):
                break
            if precision == tuning.ROUGH and is_weber(pricing):
                positions = _weiszfeld(pricing, layout, trips)
            else:
                positions = _ellipsoids(pricing, layout, trips, largest, precision, progress)
            moved = pricing.priced(layout.cells, positions, layout.assignment)
            if largest or not layout.score.beats(moved.score, 0.0):
                layout = moved
    return layout


def nudged(pricing: Pricing, layout: Layout, progress: Progress) -> Floats:
    """Coverage has no slope to follow, so each facility in turn tries places around it, in ever smaller spirals."""
    problem, positions, served_by = pricing.problem, layout.positions.copy(), layout.assignment.served_by
    reach, turns = pricing.radius * tuning.RADIUS_SLACK, np.arange(tuning.NUDGES)
    spiral = (np.sqrt(turns / tuning.NUDGES) * np.exp(1j * _GOLDEN_ANGLE * turns)).view(float).reshape(-1, 2)
    lengths = pricing.lengths(positions)
    covers = (lengths <= reach) & (layout.cells >= 0)[:, None]
    if pricing.turns_away:
        covers &= served_by == np.arange(pricing.facilities)[:, None]
    cover_count = covers.sum(axis=0)
    for at in np.flatnonzero(pricing.is_area[layout.cells]):
        cover_count -= covers[at]
        wanting = np.flatnonzero((cover_count == 0) & (lengths[at] <= reach * (1 + sum(tuning.NUDGE_STEPS))))
        ends, unit = pricing.ends[wanting], problem.metric.distance(positions[at], positions[at] + np.eye(2))
        for step in () if progress.expired else tuning.NUDGE_STEPS:
            places = positions[at] + spiral * step * reach / unit.clip(min=1e-3 * unit.max())
            places = geometry.nearest_point(problem.cells[layout.cells[at]], places)
            positions[at] = places[((ends.lengths(places) <= reach) @ pricing.weights[wanting]).argmax()]
        if not pricing.turns_away:
            covers[at] = pricing.lengths(positions[[at]])[0] <= reach
        cover_count += covers[at]
    return positions


def _trips(pricing: Pricing, layout: Layout, moving: Bools, largest: bool, covered: Bools | None) -> _Trips:
    problem, positions, ends = pricing.problem, layout.positions, pricing.ends
    points, servers, shares = layout.assignment.deliveries
    if pricing.shared.any():
        ends = Ends(problem, ends.places.copy(), ends.boxes * ~pricing.shared[:, None])
        ends.places[pricing.shared] = pricing.shared_ends(positions, layout.assignment)[0]
    weights = pricing.weights[points] * (1 if largest else shares)
    parts = [(servers, ends[points], weights, np.inf)]
    if pricing.has_flows:
        (facility, point), (first, second) = pricing.flow_pairs, np.nonzero(problem.links)
        parts.append((facility, ends[point], problem.flows[facility, point], np.inf))
        parts.append((first, Ends.exact(problem, positions[second]), problem.links[first, second], np.inf))
    if len(pricing.suppliers):
        cheapest = (pricing.suppliers.lengths(positions) * problem.supplier_factors).argmin(axis=1)
        inbound = np.bincount(servers, weights, len(positions)) * problem.supplier_factors[cheapest]
        parts.append((np.arange(len(positions)), pricing.suppliers[cheapest], inbound, np.inf))
    if pricing.longest < np.inf:
        parts.append((servers, pricing.cores[points], np.zeros(len(points)), pricing.longest))
    owner, weights = (np.concatenate([part[at] for part in parts]) for at in (0, 2))
    ends = sum((part[1] for part in parts[1:]), parts[0][1])
    limits = np.concatenate([np.full(len(part[0]), part[3]) for part in parts])
    if problem.objective == "worst" and not largest:
        whole = np.append(pricing.weights[points], weights[len(points) :])
        limits[whole > 0] = layout.score.cost / whole[whole > 0]
    elif pricing.is_coverage:
        within = ends.lengths(positions, owner) <= pricing.radius * tuning.RADIUS_SLACK
        limits[(within if covered is None else covered[points]) & (weights > 0)] = pricing.radius
    kept = np.flatnonzero(moving[owner] & ((weights > 0) | (limits < np.inf)))
    kept = kept[owner[kept].astype(np.int16).argsort(kind="stable")]
    return _Trips(owner[kept], ends[kept], weights[kept], limits[kept] * tuning.LIMIT_SLACK)


def _weiszfeld(pricing: Pricing, layout: Layout, trips: _Trips) -> Floats:
    """Each facility sees its trips' ends on a flat map centred on itself, in complex numbers."""
    positions, metric = layout.positions.copy(), pricing.problem.metric
    movers, starts, group = _groups(trips.owner)
    scale = np.ones(positions.shape)
    if isinstance(metric, Sphere):
        scale[:, 0] = np.cos(np.radians(positions[:, 1])).clip(1e-6)
        scale *= np.radians(metric.radius)
    length, (east, north) = trips.ends.tangents(positions, trips.owner)
    ends = -length * (east / scale[trips.owner, 0] + 1j * north / scale[trips.owner, 1])
    near, at = 1e-9 * pricing.span, np.zeros(len(movers), complex)
    cells = [pricing.problem.cells[cell] for cell in layout.cells[movers]]
    padding = np.arange(max(map(len, cells)))
    corners = np.array([cell.take(padding, axis=0, mode="clip") for cell in cells]) - positions[movers, None]
    corners = (corners * scale[movers, None]) @ (1, 1j)
    edges = np.roll(corners, -1, axis=1) - corners
    for _ in range(tuning.WEISZFELD_STEPS):
        offsets = ends - at[group]
        distances = np.abs(offsets)
        apart = distances > near
        pulls = apart * trips.weights / np.maximum(distances, near)
        force = np.add.reduceat(pulls * offsets, starts)
        # A point under the facility holds it back with its whole weight (Vardi and Zhang).
        held = np.add.reduceat(~apart * trips.weights, starts)
        share = np.maximum(1 - held / np.maximum(np.abs(force), 1e-100), 0)
        at += tuning.WEISZFELD_STRIDE * share * force / np.maximum(np.add.reduceat(pulls, starts), 1e-100)
        along = (at[:, None] - corners) / np.where(edges == 0, np.inf, edges)
        if (outside := (along.imag.min(axis=1) < 0) | (along.imag.max(axis=1) < 1e-12)).any():
            feet = (corners + along.real.clip(0, 1) * edges)[outside]
            at[outside] = feet[np.arange(len(feet)), np.abs(feet - at[outside, None]).argmin(axis=1)]
    positions[movers] += at.view(float).reshape(-1, 2) / scale[movers]
    return positions


def _ellipsoids(
    pricing: Pricing, layout: Layout, trips: _Trips, largest: bool, precision: float, progress: Progress
) -> Floats:
    """Minimise each facility's total, or `largest` cost, within its cell. An exact penalty keeps its trips' limits."""
    positions, (movers, starts, group) = layout.positions.copy(), _groups(trips.owner)
    normals, offsets, centres, axes = _enclosures([pricing.problem.cells[cell] for cell in layout.cells[movers]])
    rows, is_limited = np.arange(len(movers)), np.isfinite(trips.limits).any()
    penalty = tuning.LIMIT_PENALTY * (trips.weights.sum() or 1)

    def greatest(values: Floats) -> Ints:
        is_top = values == np.maximum.reduceat(values, starts)[group]
        return np.maximum.reduceat(is_top * np.arange(len(values)), starts)

    def probe(places: Floats) -> tuple[Floats, Floats]:
        length, slope = trips.ends.tangents(places, group)
        costs, pulls = trips.weights * length, trips.weights * slope
        if largest:
            top = greatest(costs)
            cost, pull = costs[top], pulls[:, top]
        else:
            cost, pull = np.add.reduceat(costs, starts), np.add.reduceat(pulls, starts, axis=1)
        if is_limited:
            top = greatest(length - trips.limits)
            excess = np.maximum(length[top] - trips.limits[top], 0)
            cost, pull = cost + penalty * excess, pull + penalty * (excess > 0) * slope[:, top]
        return cost, pull.T

    best, floor = probe(positions[movers])[0], np.zeros(len(movers))
    for _ in range(tuning.ELLIPSOID_STEPS):
        cost, pull = probe(centres)
        outside = (normals @ centres[..., None])[..., 0] - offsets
        wall = outside.argmax(axis=1)
        valid = (excess := outside[rows, wall]) <= 0
        better = valid & (cost < best)
        best[better], positions[movers[better]] = cost[better], centres[better]
        normal = (np.where(valid[:, None], pull, normals[rows, wall])[:, None] @ axes)[:, 0]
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


def _groups(owner: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct values of a sorted array, where each starts, and which one each entry is."""
    is_first = np.append(True, owner[1:] != owner[:-1])
    return owner[is_first], np.flatnonzero(is_first), is_first.cumsum() - 1


def _enclosures(cells: list[Floats]) -> tuple[Floats, Floats, Floats, Floats]:
    """Each cell's half-planes, padded to one length, and the centre and axes of an ellipse around it."""
    most = max(4, *map(len, cells))
    normals, offsets = np.zeros((len(cells), most, 2)), np.ones((len(cells), most))
    centres, axes = np.zeros((len(cells), 2)), np.zeros((len(cells), 2, 2))
    for corners in {id(cell): cell for cell in cells}.values():
        at, (normal, offset) = [cell is corners for cell in cells], geometry.half_planes(corners)
        normals[at, : len(offset)], offsets[at, : len(offset)] = normal, offset + geometry.rounding_slack(corners) / 10
        low, high = corners.min(axis=0), corners.max(axis=0)
        centres[at] = (low + high) / 2
        if len(corners) == 2:
            axes[at, :, 0] = 0.51 * (corners[1] - corners[0])
        else:
            axes[at] = np.diag(0.71 * (high - low))
    return normals, offsets, centres, axes
