"""Finitely many sites that reach every set of ends which any place in the cells can reach.

The places within a given length of an end form a convex zone. In the plane its rim is circles and lines, and where
some zones and a cell overlap, the overlap has a corner at which two such curves cross, or it is a whole zone. So the
crossings, the cells' corners and the ends themselves are enough (Church, 1984). On the sphere, pieces are cut until
a site is known that reaches all that they might.
"""

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import Sphere
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.ends import Ends
from facloc.solver.nearest import tuning
from facloc.solver.nearest.curves import Curves
from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.progress import Progress
from facloc.solver.projection import Azimuthal

# Each site's cell and place, and sites by ends whether it reaches them.
Sites = tuple[Ints, Floats, Bools]


def reaching_sites(pricing: Pricing, ends: Ends, radii: Floats, progress: Progress) -> Sites | None:
    """None if they are too many, or time runs out."""
    return (_at_crossings if pricing.is_flat else _by_halving)(pricing, ends, radii, progress)


def covering_sites(pricing: Pricing, points: Ints, progress: Progress) -> Sites | None:
    """For the problem's radius. A town is so nearly flat that the crossings on a map of it will do."""
    problem, radii = pricing.problem, np.full(len(points), pricing.radius)
    if (
        isinstance(problem.metric, Sphere)
        and not pricing.ends.side
        and pricing.span < tuning.TOWN * problem.metric.radius
    ):
        chart = Azimuthal(problem, problem.metric)
        flat = Pricing(chart.flat)
        found = _at_crossings(flat, flat.ends[points], radii * chart.stretch, progress)
        return found and (found[0], chart.back(found[1], found[0]), found[2])
    return reaching_sites(pricing, pricing.ends[points], radii, progress)


def _at_crossings(pricing: Pricing, ends: Ends, radii: Floats, progress: Progress) -> Sites | None:
    zones, reach = Curves.of_zones(ends, radii), radii * tuning.RADIUS_SLACK
    if len(zones) ** 2 > tuning.MOST_CROSSINGS:
        return None

    def on_zone(places: Floats, owners: Ints) -> Bools:
        return ends[owners].lengths(places, np.arange(len(places))) <= reach[owners]

    places, first, second = zones.crossings(zones)
    places, first, second = places[first <= second], first[first <= second], second[first <= second]
    inner = np.vstack([ends.places, places[on_zone(places, first) & on_zone(places, second)]])
    found, tests = [], 0
    for cell, corners in enumerate(pricing.problem.cells):
        sites = corners
        if len(corners) > 1:
            normals, offsets = geometry.half_planes(corners)
            places, first, _ = zones.crossings(Curves.of_lines(normals, offsets))
            sites = np.vstack([corners, inner, places[on_zone(places, first)]])
            sites = sites[(sites @ normals.T <= offsets + 1e-13 * pricing.span).all(axis=1)]
            tests += len(inner)
        if (tests := tests + len(sites) * len(ends)) > tuning.MOST_TESTS or progress.expired:
            return None
        parts = np.array_split(sites, 1 + len(sites) * len(ends) // tuning.CHUNK_ENTRIES)
        found.append(_maximal(np.full(len(sites), cell), sites, np.vstack([ends.lengths(at) <= reach for at in parts])))
    return _joined(*found)


def _by_halving(pricing: Pricing, ends: Ends, radii: Floats, progress: Progress) -> Sites | None:
    """A piece that is still in doubt at the finest size becomes a site that reaches all that it might."""
    pieces, reach, tests = Pieces.of(pricing.problem), radii * tuning.RADIUS_SLACK, 0
    finest = tuning.RESOLUTION * radii.min(initial=pricing.span) / pricing.problem.metric.distance(*np.eye(2))
    found: Sites = np.zeros(0, np.intp), np.zeros((0, 2)), np.zeros((0, len(ends)), bool)
    while len(pieces):
        tests += len(pieces.owner) * (len(ends) + len(found[0]) // 100)
        if tests > tuning.MOST_TESTS or len(pieces) > tuning.MOST_PIECES or progress.expired:
            return None
        possible, middles = pieces.least(pieces.floors(ends)) <= reach, pieces.middles
        is_finest = pieces.sizes.max(axis=1) <= max(finest, 1e-12)
        reached = np.where(is_finest[:, None], possible, ends.lengths(middles) <= reach)
        is_new = ~_is_dominated(pieces.cells, reached, found)
        found = _joined(found, _maximal(pieces.cells[is_new], middles[is_new], reached[is_new]))
        pieces = pieces[~_is_dominated(pieces.cells, possible, found)].halved()[0].halved()[0]
    return _maximal(*found)


def _is_dominated(cells: Ints, reached: Bools, sites: Sites) -> Bools:
    """Whether a site in the same cell reaches all that each row does."""
    missed, parts = (~sites[2]).T.astype(np.float32), 1 + len(cells) * len(sites[0]) // tuning.MOST_CROSSINGS
    chunks = zip(np.array_split(cells, parts), np.array_split(reached, parts), strict=True)
    return np.hstack([((rows @ missed == 0) & (own[:, None] == sites[0])).any(axis=1) for own, rows in chunks])


def _maximal(cells: Ints, places: Floats, reached: Bools) -> Sites:
    """In each cell, one site for each set of ends that no other site's set contains."""
    bits = np.packbits(np.pad(reached, ((0, 0), (0, 64 - reached.shape[1] % 64))), axis=1)
    waiting, kept = np.argsort(-reached.sum(axis=1), kind="stable"), []
    words = np.ascontiguousarray(bits).view(np.uint64)[waiting]
    while len(waiting):
        kept.append(waiting[0])
        others = (words & ~words[0]).any(axis=1) | (cells[waiting] != cells[waiting[0]])
        waiting, words = waiting[others], words[others]
    return cells[kept], places[kept], reached[kept]


def _joined(*parts: Sites) -> Sites:
    cells, places, reached = map(np.concatenate, zip(*parts, strict=True))
    return cells, places, reached
