"""Prove one facility's place on the sphere, however wide the area, by branch and bound over pieces of its cells."""

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.nearest.areas.pieces import Pieces
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing

_MOST_PIECES = 20_000


def prove_single(best: Incumbent) -> None:
    pricing, pieces = best.pricing, Pieces.of(best.pricing.problem)
    while not best.is_proven and not best.progress.expired and len(pieces) <= _MOST_PIECES:
        bounds = _bounds(best, pieces)
        hopeful = [bounds.argmin()]
        layout = pricing.priced(pieces.cells[hopeful], pieces.middles[hopeful], best.layout.served_by)
        if layout.score.cost < best.cutoff:
            best.offer_settled(layout.cells, layout.positions, layout.served_by)
        best.raise_bound(min(float(bounds.min()), best.cutoff))
        if best.is_proven:
            return
        kept = pieces.only(bounds < best.cutoff)
        pieces = kept.halved()
        if len(pieces) == len(kept):
            return


def _bounds(best: Incumbent, pieces: Pieces) -> Floats:
    problem, is_worst = best.pricing.problem, best.pricing.problem.objective == "worst"
    weights = _weights(best.pricing, is_worst)
    totals, worst = problem.fixed_costs[pieces.cells[pieces.owner]], np.zeros(len(pieces))
    for rows in np.array_split(np.arange(len(weights)), 1 + len(weights) * len(pieces.owner) // 400_000):
        if best.progress.expired:
            return np.zeros(len(pieces))
        floors = weights[rows, None] * pieces.floors(rows)
        totals = totals + floors.sum(axis=0)
        worst = np.maximum(worst, np.minimum.reduceat(floors, pieces.starts, axis=1).max(axis=0, initial=0))
    return worst if is_worst else np.minimum.reduceat(totals, pieces.starts)


def _weights(pricing: Pricing, is_worst: bool) -> Floats:
    """A point's own trip and its listed flow have the same length."""
    flows = pricing.problem.flows[0]
    return np.maximum(pricing.weights, flows) if is_worst else pricing.weights + flows
