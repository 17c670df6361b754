"""Alternate location and assignment while that pays (Cooper, 1964)."""

from facloc.solver.nearest.assignment import assigned
from facloc.solver.nearest.locate import located
from facloc.solver.nearest.pricing import Layout, Pricing
from facloc.solver.progress import Progress

# Under `worst`, the share of the dearest trip that a new assignment aims at.
_AIM = 0.97


def settled(pricing: Pricing, layout: Layout, progress: Progress, precision: float) -> Layout:
    for _ in range(30):
        if progress.expired or not pricing.is_area[layout.cells].any():
            break
        moved = located(pricing, layout, precision)
        aim = _AIM * moved.score.cost
        dealt = assigned(pricing, moved.cells, moved.positions, aim, moved.served_by)
        moved = moved if moved.score.beats(dealt.score) else dealt
        if not moved.score.beats(layout.score, max(precision / 50, 1e-9)):
            return layout if layout.score.beats(moved.score, 0.0) else moved
        layout = moved
    return layout
