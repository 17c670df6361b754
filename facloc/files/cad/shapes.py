"""Areas from lines that need not quite meet. Lines are thickened until the gaps close, and thinned again."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from facloc.basics import limits

Lines = Sequence[shapely.LineString]

# In metres: ends this near each other were meant to meet.
JOIN = 0.02
# In metres, the openings that an outline is closed across, the narrowest first: slips, doors and gates.
_OPENINGS = (JOIN, 0.2, 1.3, 3.0, 6.5)
# What a line that was thickened and thinned again may be left with, as a share of that thickness.
_RESIDUE = 1e-4


def grown(shape: shapely.Geometry, margin: float) -> shapely.Geometry:
    """With sharp corners, so that growing and shrinking by the same margin gives the same shape."""
    return shapely.buffer(shape, margin, cap_style="square", join_style="mitre", mitre_limit=20)


def thickened(lines: Lines, thickness: float) -> shapely.Geometry:
    return shapely.union_all(grown(np.array(lines, object), thickness / 2))


def thinned(shape: shapely.Geometry, thickness: float) -> shapely.Geometry:
    """The inverse of `thickened`, in which lines that enclose nothing vanish."""
    return grown(grown(shape, -thickness * (0.5 + _RESIDUE)), thickness * _RESIDUE)


def polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area]


def faces(lines: Lines, gap: float = JOIN) -> list[shapely.Polygon]:
    """Each space that the lines close round, with whatever stands free within it."""
    holes = (ring for part in polygons(thickened(lines, gap)) for ring in part.interiors)
    return [face for ring in holes for face in polygons(grown(shapely.Polygon(ring), gap / 2))]


def enclosed(lines: Lines, gap: float = JOIN) -> shapely.Geometry:
    filled = [shapely.Polygon(part.exterior) for part in polygons(thickened(lines, gap))]
    return thinned(shapely.union_all(filled), gap)


def outline_of(lines: Lines, least_width: float = 0.0) -> tuple[shapely.Geometry, float]:
    """What the lines enclose, and the widest opening that had to be bridged. Parts below `least_width` are no floor."""
    best, best_share, bridged = shapely.Polygon(), 0.5, 0.0
    drawn = shapely.multilinestrings(lines) if lines else shapely.LineString()
    for gap in _OPENINGS if drawn.length else ():
        shape = enclosed(lines, gap)
        shape = grown(grown(shape, -least_width / 2), least_width / 2).intersection(shape) if least_width else shape
        share = shapely.length(shapely.intersection(lines, grown(shape, JOIN))).sum() / drawn.length
        # A wider bridge also fills the floor's own nooks, so it must take in clearly more.
        if share > best_share + 0.05:
            best, best_share, bridged = shape, share, gap
        if best_share > 0.95:
            break
    return best, bridged


def simple_pieces(shape: shapely.Geometry) -> Iterator[shapely.Polygon]:
    """Polygons without holes, and with few enough corners, that make up the shape. They touch where it was cut."""
    for part in polygons(shape):
        if not part.interiors and len(part.exterior.coords) <= limits.POLYGON_CORNERS:
            yield part
            continue
        left, bottom, right, top = part.bounds
        holes = sorted(part.interiors, key=lambda ring: ring.bounds)
        across = holes[len(holes) // 2].bounds if holes else part.bounds
        if holes or right - left > top - bottom:
            middle = (across[0] + across[2]) / 2
            halves = [(left - 1, bottom - 1, middle, top + 1), (middle, bottom - 1, right + 1, top + 1)]
        else:
            middle = (bottom + top) / 2
            halves = [(left - 1, bottom - 1, right + 1, middle), (left - 1, middle, right + 1, top + 1)]
        for half in halves:
            yield from simple_pieces(part.intersection(shapely.box(*half)))
