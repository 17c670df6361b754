"""The length of a trip under the problem's stance.

A point lies somewhere in its box: a cautious trip ends at the farthest corner, an optimistic one at the nearest
place. In the plane both lengths are convex in the facility's position. All arguments broadcast.
"""

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.sphere import Sphere, near_longitude
from facloc.basics.types import Floats
from facloc.plans.evaluation import STANCE_SIDE
from facloc.solver.problem import Problem


def lengths(problem: Problem, positions: Floats, points: Floats, boxes: Floats) -> Floats:
    side = STANCE_SIDE[problem.stance] if boxes.any() else 0
    if isinstance(problem.metric, Sphere):
        return problem.metric.distance(_ends_on_sphere(problem.metric, positions, points, boxes, side), positions)
    x, y = positions[..., 0] - points[..., 0], positions[..., 1] - points[..., 1]
    if not problem.norm.is_block:
        if side:
            x, y = np.maximum(np.abs(x) + side * boxes[..., 0], 0), np.maximum(np.abs(y) + side * boxes[..., 1], 0)
        return np.sqrt(x * x + y * y)
    longest = np.zeros(x.shape)
    for face in faces(problem, side):
        along = np.abs(face[0] * x + face[1] * y)
        np.maximum(longest, along + side * (boxes @ np.abs(face)) if side else along, out=longest)
    return longest


def tangents(problem: Problem, positions: Floats, points: Floats, boxes: Floats) -> tuple[Floats, Floats]:
    """The lengths, and their subgradients with respect to the facility's position."""
    side = STANCE_SIDE[problem.stance] if boxes.any() else 0
    if isinstance(problem.metric, Sphere):
        ends = _ends_on_sphere(problem.metric, positions, points, boxes, side)
        return problem.metric.distance(ends, positions), problem.metric.gradient(ends, positions)
    offsets = positions - points
    if not problem.norm.is_block:
        if side:
            offsets = np.copysign(np.maximum(np.abs(offsets) + side * boxes, 0), offsets)
        length = np.sqrt(offsets[..., 0] ** 2 + offsets[..., 1] ** 2)
        return length, offsets / np.maximum(length, 1e-300)[..., None]
    half = faces(problem, side)
    normals = np.vstack([np.zeros(2), half, -half])
    along = offsets @ normals.T + side * (boxes @ np.abs(normals).T) if side else offsets @ normals.T
    steepest = along.argmax(axis=-1)
    return np.take_along_axis(along, steepest[..., None], axis=-1)[..., 0], normals[steepest]


def faces(problem: Problem, side: int) -> Floats:
    """Rows g for which a block length is the greatest of 0 and |g·v| + side |g|·box."""
    polar = problem.norm.polar[: len(problem.norm.polar) // 2]
    if side >= 0:
        return polar
    # A ball swept over a box gains the box's own sides.
    return np.vstack([polar, np.diag(1 / np.abs(problem.norm.ball).max(axis=0))])


def _ends_on_sphere(sphere: Sphere, positions: Floats, points: Floats, boxes: Floats, side: int) -> Floats:
    if not side:
        return points
    if side > 0:
        corners = points[..., None, :] + BOX_CORNERS * boxes[..., None, :]
        farthest = sphere.distance(corners, positions[..., None, :]).argmax(axis=-1)
        return points + BOX_CORNERS[farthest] * boxes
    low, high = points - boxes, points + boxes
    longitude = np.clip(near_longitude(positions[..., 0] - points[..., 0], 0.0), -boxes[..., 0], boxes[..., 0])
    longitude = longitude + points[..., 0]
    turn, here = np.radians(longitude - positions[..., 0]), np.radians(positions[..., 1])
    foot = np.degrees(np.arctan2(np.sin(here), np.cos(here) * np.cos(turn)))
    return np.stack(
        [longitude, np.clip(near_longitude(foot - points[..., 1], 0.0) + points[..., 1], low[..., 1], high[..., 1])], -1
    )
