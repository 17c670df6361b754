"""How far an uncertain position can change a trip around walls.

There a trip's length is not convex in the position, so the cost range is an outer bound: no trip changes by more
than the way from the point's likely position to the farthest open place of its box (the triangle inequality).
"""

import numpy as np
import shapely

from facloc.basics.geometry import BOX_CORNERS, convex_parts, nearest_point
from facloc.basics.types import Floats
from facloc.scenario import Scenario
from facloc.travel.interface import Places
from facloc.travel.kinds import walls_of
from facloc.travel.walls import AroundWalls

OUTER_BOUND = (
    "Around walls, the cost range for a give or take on positions is an outer bound: "
    "the cost stays within it, but may not reach its ends."
)


def is_outer_bound(scenario: Scenario) -> bool:
    """Whether the cost range may be wider than the costs that can really come about."""
    return scenario.travel == "around_walls" and not scenario.distances and bool(scenario.arrays.point_spreads.any())


def leeway(scenario: Scenario, alpha: float) -> Floats:
    """For each existing point: a trip of length d to it lies between max(d - leeway, 0) and d + leeway."""
    walls, points, halves = walls_of(scenario), scenario.points, (1 - alpha) * scenario.arrays.point_spreads
    leeways = walls.pace * walls.norm(halves[:, None] * BOX_CORNERS).max(axis=1)
    vague = np.flatnonzero(halves.any(axis=1))
    # A give or take along one axis alone is a very thin box, which can be cut as the others are.
    widths = np.maximum(halves[vague], walls.barriers.touch / 4)
    boxes, solid = shapely.box(*(points[vague] - widths).T, *(points[vague] + widths).T), walls.barriers.solid
    for at in np.flatnonzero(shapely.intersects(boxes, solid)):
        leeways[vague[at]] = _farthest(walls, points[vague[at]], boxes[at].difference(solid))
    return leeways


def _farthest(walls: AroundWalls, point: Floats, open_part: shapely.Geometry) -> float:
    """Each convex piece is entered at the best of a few places, and crossed in a straight line."""
    farthest = 0.0
    for piece in [] if open_part.is_empty else convex_parts(open_part):
        doors = np.vstack([piece, nearest_point(piece, point)])
        across = walls.pace * walls.norm(doors[:, None] - piece).max(axis=1)
        ways = walls.trip_lengths(Places.at(np.tile(point, (len(doors), 1))), Places.at(doors)) + across
        # The point cannot be in a room that has no door to its own.
        farthest = max(farthest, ways.min()) if np.isfinite(ways.min()) else farthest
    return float(farthest)
