"""Alternate location and assignment while that pays (Cooper, 1964)."""

from facloc.solver.nearest.assignment import assigned
from facloc.solver.nearest.locate import ROUGH, located
from facloc.solver.nearest.pricing import Layout, Pricing
from facloc.solver.progress import Progress

# Under `worst`, the share of the dearest trip that a new assignment aims at.
_AIM = 0.97


def settled(pricing: Pricing, layout: Layout, progress: Progress, precision: float) -> Layout:
    for _ in range(30):
        if progress.expired or not pricing.is_area[layout.cells].any():
            break
        moved = located(pricing, layout, precision, progress, break_ties=precision < ROUGH)
        if progress.expired:
            return moved
        aim = _AIM * moved.score.cost
        dealt = assigned(pricing, moved.cells, moved.positions, aim, moved.served_by)
        moved = moved if moved.score.beats(dealt.score) else dealt
        # Weiszfeld's steps, and linked facilities that move in turn, go on even if no point changes hands.
        is_partial = pricing.has_flows or (pricing.is_weber and precision == ROUGH)
        is_still = not is_partial and (moved.served_by == layout.served_by).all()
        if is_still or not moved.score.beats(layout.score, max(precision / 50, 1e-9)):
            return layout if layout.score.beats(moved.score, 0.0) else moved
        layout = moved
    return layout
