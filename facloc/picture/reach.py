"""The outline of what a facility covers."""

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import EARTH_RADIUS
from facloc.basics.types import Floats
from facloc.scenario import Scenario
from facloc.travel.kinds import travel_of

_CIRCLE = geometry.circle(72)


def reach_outline(scenario: Scenario, centre: Floats, covered: Floats) -> Floats:
    """Every place at the radius. A table has no such curve, so there it is the hull of the covered points."""
    if (scale := travel_of(scenario).scale) is None:
        return geometry.hull(np.vstack([covered, centre]))
    radius, norm = (scenario.radius or 0.0) / scale, scenario.norm
    if not scenario.is_geographic:
        return centre + radius * (norm.ball if norm.is_block else _CIRCLE)
    if norm.is_block:
        per_degree = scenario.metric.distance(np.zeros((2, 2)), np.eye(2)) / norm(np.eye(2))
        return centre + radius * norm.ball / per_degree
    arc, here = min(radius / EARTH_RADIUS[scenario.unit or "km"], 3), np.radians(centre[1])
    there = np.arcsin(np.sin(here) * np.cos(arc) + np.cos(here) * np.sin(arc) * _CIRCLE[:, 0])
    east = np.arctan2(_CIRCLE[:, 1] * np.sin(arc) * np.cos(here), np.cos(arc) - np.sin(here) * np.sin(there))
    return np.column_stack([centre[0] + np.degrees(east), np.degrees(there)])
