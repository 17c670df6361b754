"""Easier problems, in which no plan costs more than it really does. Their bounds carry over."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from facloc.basics.geometry import BOX_CORNERS
from facloc.solver.nearest import tuning
from facloc.solver.nearest.pricing import Layout, Pricing


def at_dearest_corners(pricing: Pricing, layout: Layout) -> Pricing:
    """Each cautious point with several trips is held at the corner that costs the layout most, so they separate."""
    problem, points = pricing.problem, pricing.problem.points.copy()
    points[pricing.shared] = pricing.shared_ends(layout.positions, layout.assignment)[0]
    held = Pricing(replace(problem, points=points, boxes=problem.boxes * ~pricing.shared[:, None]))
    held.cores = pricing.cores
    return held


def aggregated(pricing: Pricing) -> tuple[Pricing, float]:
    """Neighbouring points merged, without limits on loads or trips, and the most by which that can raise a total.

    By the triangle inequality, moving a point changes its cost by at most its weight times the way moved.
    """
    problem, weights = pricing.problem, pricing.weights
    centres = problem.points[KDTree(problem.points).indices[:: 1 + pricing.points // tuning.AGGREGATED_POINTS]]
    for _ in range(tuning.LLOYD_STEPS):
        group = np.unique(KDTree(centres).query(problem.points)[1], return_inverse=True)[1]
        centres = np.column_stack([np.bincount(group, axis) for axis in problem.points.T]) / np.bincount(group)[:, None]
    merged = replace(
        problem,
        points=centres,
        boxes=np.zeros(centres.shape),
        weights=np.bincount(group, weights).astype(float),
        demands=np.zeros(len(centres)),
        flows=np.zeros((pricing.facilities, len(centres))),
        max_distance=np.inf,
    )
    moved = problem.metric.distance(problem.points, centres[group])
    if pricing.ends.side < 0:
        corners = problem.points + BOX_CORNERS[:, None] * problem.boxes
        moved += problem.metric.distance(problem.points, corners).max(axis=0)
    return Pricing(merged), float(weights @ moved)
