"""The paper's width problem (17), with the regions of the core plan fixed.

    minimise    Σ w_ji Σ_g W(β_gji)
    subject to  W(Xj) + Σ_g |b_g| W(β_gji) = W(Pi)             for each flow to an existing point
                W(Xj) + W(Xk) + Σ_g |b_g| W(λ_gjk) = 0         for each flow between new facilities
                |normal| · W(Xj) <= the edge's spread           for each edge of facility j's region

The second row forces linked facilities to width 0, so the problem splits by facility. For a given W(Xj) the
cheapest β is a maximum of a few linear functions, which leaves two variables and a handful of cuts.
"""

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
from scipy.optimize import linprog

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.basics.words import listing
from facloc.norms import Norm
from facloc.regions import Region
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.travel.kinds import travel_of


@dataclass(frozen=True)
class Widths:
    """`cost` is None where the paper's method has no answer; `notes` say why, or why a width is 0."""

    cost: float | None = None
    facilities: dict[str, tuple[float, float]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any] | None:
        if self.cost is None:
            return None
        return {"cost": self.cost, "facilities": {name: list(width) for name, width in self.facilities.items()}}


def paper_widths(scenario: Scenario, plan: Plan) -> Widths:
    if outside := _outside_the_paper(scenario):
        return Widths(notes=(f"The paper's width method does not cover {outside}, so there are no widths to show.",))
    arrays, m = scenario.arrays, len(scenario.existing)
    pairs, gauge = arrays.flows, _Gauge(scenario.norm)
    between_new = (pairs.other >= m) & (pairs.weight > 0)
    linked = {*pairs.facility[between_new].tolist(), *(pairs.other[between_new] - m).tolist()}
    regions = {region.name: region for region in scenario.regions}
    cost, widths = 0.0, {}
    for at, (facility, placement) in enumerate(zip(scenario.facilities, plan.placements, strict=True)):
        mine = (pairs.facility == at) & (pairs.other < m) & (pairs.weight > 0)
        spreads, weights = arrays.point_spreads[pairs.other[mine]], pairs.weight[mine]
        if at in linked or facility.is_pinned or not spreads.any():
            width = np.zeros(2) if (spreads @ gauge.cone.T >= -1e-12 * spreads.max(initial=0)).all() else None
        else:
            width = _best_width(gauge, spreads, weights, regions.get(placement.region or ""))
        if width is None:
            cause = "this way of measuring distance cannot produce the x and y spreads around"
            return Widths(notes=(f"The paper's width equations have no solution: {cause} {facility.name}.",))
        cost += float(weights @ (gauge.rows @ (spreads - width).T).max(axis=0))
        widths[facility.name] = (float(width[0]), float(width[1]))
    notes = []
    if linked:
        names = listing(scenario.facilities[at].name for at in sorted(linked))
        notes.append(f"{names} have width 0 by construction: the paper's equations force that on linked facilities.")
    if pairs.spread.any():
        notes.append("The paper's weights are exact, so a give or take on traffic does not enter its widths.")
    cost *= scenario.rate * (travel_of(scenario).scale or 1)
    return Widths(max(0.0, round(cost, 12)), widths, tuple(notes))


def _outside_the_paper(scenario: Scenario) -> str | None:
    if scenario.service == "nearest":
        return "points that are each served by one facility"
    if scenario.objective != "total":
        return "the longest trip as the goal"
    if travel_of(scenario).scale is None:
        return "trips around walls or along aisles"
    if scenario.is_geographic:
        return "longitudes and latitudes"
    return None if scenario.norm.is_block else "straight-line distance, which is not a block norm"


class _Gauge:
    """min {Σ β_g: Σ β_g |b_g| = v, β >= 0} is max(rows @ v) where cone @ v >= 0, and has no solution elsewhere."""

    def __init__(self, norm: Norm) -> None:
        steps = np.abs(norm.extreme_points)
        angles = np.arctan2(steps[:, 1], steps[:, 0])
        flattest, steepest = steps[angles.argmin()], steps[angles.argmax()]
        cone = np.array([(-flattest[1], flattest[0]), (steepest[1], -steepest[0]), (1, 0), (0, 1)])
        self.cone: Floats = cone / np.hypot(*cone.T)[:, None]
        # The corners of the dual set {h: steps @ h <= 1}; steps along one ray leave a half-plane.
        longest = steps[np.hypot(*steps.T).argmax()]
        rows = [longest / (longest @ longest)]
        for pair in map(np.array, combinations(steps, 2)):
            if abs(np.linalg.det(pair)) > 1e-12 * (longest @ longest):
                rows.append(np.linalg.solve(pair, np.ones(2)))
        self.rows: Floats = np.array([row for row in rows if (steps @ row).max() <= 1 + 1e-9])


def _best_width(gauge: _Gauge, spreads: Floats, weights: Floats, region: Region | None) -> Floats | None:
    unit = spreads.max()
    spreads, weights = spreads / unit, weights / weights.sum()
    normals, limits = _edge_limits(region)
    sides = np.vstack([gauge.cone, normals])
    matrix = np.column_stack([sides, np.zeros(len(sides))]).tolist()
    bounds = [*(spreads @ gauge.cone.T).min(axis=0), *(limits / unit)]
    while (found := linprog([0, 0, 1], matrix, bounds)).status == 0:
        width = found.x[:2]
        rows = gauge.rows[((spreads - width) @ gauge.rows.T).argmax(axis=1)]
        cut = [*-(weights @ rows), -1.0]
        if weights @ (rows * (spreads - width)).sum(axis=1) <= found.fun + 1e-10 or cut in matrix:
            return np.round(unit * width, 12) + 0.0
        matrix.append(cut)
        bounds.append(-weights @ (rows * spreads).sum(axis=1))
    return None


def _edge_limits(region: Region | None) -> tuple[Floats, Floats]:
    if region is None:
        return np.empty((0, 2)), np.empty(0)
    if region.polygon is None:
        return np.repeat(np.eye(2), 2, axis=0), region.side_spreads
    corners = np.array(list(dict.fromkeys(region.polygon)), float)
    normals, _ = geometry.half_planes(corners)
    return np.abs(normals), np.full(len(normals), float(region.spread))
