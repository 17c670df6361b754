"""The outline of what a facility covers."""

import numpy as np

from facloc import geometry
from facloc.geography import EARTH_RADIUS
from facloc.scenario import Scenario
from facloc.types import Floats

_TURN = np.linspace(0, 2 * np.pi, 72, endpoint=False)


def reach_outline(scenario: Scenario, centre: Floats, covered: Floats) -> Floats:
    """Every place at the radius. Road distances have no such curve, so there it is the hull of the covered points."""
    if scenario.distances:
        return geometry.hull(np.vstack([covered, centre]))
    radius, norm = scenario.radius or 0.0, scenario.norm
    if not scenario.is_geographic:
        return centre + radius * (norm.ball if norm.is_block else np.column_stack([np.cos(_TURN), np.sin(_TURN)]))
    if norm.is_block:
        per_degree = scenario.metric.distance(np.zeros((2, 2)), np.eye(2)) / norm(np.eye(2))
        return centre + radius * norm.ball / per_degree
    arc, here = min(radius / EARTH_RADIUS[scenario.unit or "km"], 3), np.radians(centre[1])
    there = np.arcsin(np.sin(here) * np.cos(arc) + np.cos(here) * np.sin(arc) * np.cos(_TURN))
    east = np.arctan2(np.sin(_TURN) * np.sin(arc) * np.cos(here), np.cos(arc) - np.sin(here) * np.sin(there))
    return np.column_stack([centre[0] + np.degrees(east), np.degrees(there)])
