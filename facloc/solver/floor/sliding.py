"""The cheapest positions that keep who is left of, right of, above or below whom: a linear programme."""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import HOME, Hall, Layout
from facloc.solver.floor.lengths import Frame, Lengths
from facloc.solver.floor.pricing import Legs
from facloc.solver.model import Model, ModelTooLarge
from facloc.solver.progress import Progress

# Tangents let a trip run slightly over its limit, so they aim this share below it.
_MARGIN = 2e-5


def slid(hall: Hall, layout: Layout, legs: Legs, progress: Progress, *, precise: bool = False) -> Layout | None:
    """The layout may overlap by a solver's tolerance. Only a `precise` slide fits tangents again and breaks ties."""
    if not (layout.area >= 0).any():
        return None
    frame = Frame.around(layout.xy[layout.is_placed])
    lengths, low, high = Lengths(legs, frame), *_free_boxes(hall, layout)
    ends, cap = np.vstack([legs.points, layout.xy]), None
    if legs.objective == "coverage":
        cap = np.inf

    def solved(cap: float | None) -> tuple[Floats, float] | None:
        model = Model(tuning.MOST_NONZEROS)
        positions = model.variables(low.shape, lower=frame.inward(low), upper=frame.inward(high))
        _keep_sides(model, positions, hall, layout, frame, low, high)
        lengths.add_to(model, positions, cap)
        _keep_limits(model, lengths, layout)
        answer = model.solve(progress.remaining)
        return None if answer.values is None else (lengths.ends_in(answer.values), answer.objective)

    found = None
    try:
        for _ in range(tuning.TANGENT_ROUNDS if precise and not legs.norm.is_block else 1):
            lengths.fit(ends)
            if not (found := solved(cap)):
                return None
            before, ends = ends, found[0]
            if np.allclose(before - frame.origin, ends - frame.origin, rtol=0, atol=1e-4 * frame.scale):
                break
        if found and precise and legs.objective == "worst":
            lengths.fit(ends)
            ends = (solved(found[1]) or found)[0]
    except ModelTooLarge:
        return None
    result = layout.copy()
    result.xy[layout.area >= 0] = np.clip(ends[len(legs.points) :], low, high)[layout.area >= 0]
    return result


def _free_boxes(hall: Hall, layout: Layout) -> tuple[Floats, Floats]:
    """Round each facility, a box of centres that keeps to the side of each fixed obstacle on which it has most play."""
    low = np.where(layout.is_placed[:, None], layout.xy, layout.xy[layout.is_placed][0])
    high = low.copy()
    for at in np.flatnonzero(layout.area >= 0).tolist():
        area, place = hall.areas(at)[layout.area[at]], layout.xy[at]
        side = np.hstack([area.boxes[:, :2] - place, place - area.boxes[:, 2:]]).argmax(axis=1)
        for axis in (0, 1):
            high[at, axis] = area.boxes[side == axis, axis].min(initial=area.bounds[2 + axis])
            low[at, axis] = area.boxes[side == 2 + axis, 2 + axis].max(initial=area.bounds[axis])
    return np.minimum(low, high), high


def _keep_sides(
    model: Model, positions: Ints, hall: Hall, layout: Layout, frame: Frame, low: Floats, high: Floats
) -> None:
    for at in np.flatnonzero(layout.area >= 0).tolist():
        if sides := hall.areas(at)[layout.area[at]].sides:
            rows = model.rows(len(sides[1]), upper=(sides[1] - sides[0] @ frame.origin) / frame.scale)
            model.add(rows[:, None], positions[at], sides[0])
    stays, placed = layout.area == HOME, layout.is_placed
    first, second = np.nonzero(np.triu((hall.gaps > -np.inf) & placed & placed[:, None] & ~(stays & stays[:, None])))
    needed = layout.half[first] + layout.half[second] + hall.gaps[first, second, None]
    apart = layout.xy[second] - layout.xy[first]
    pair, axis = np.arange(len(first)), (np.abs(apart) - needed).argmax(axis=1)
    behind, ahead = np.where(apart[pair, axis] >= 0, [first, second], [second, first])
    needed = needed[pair, axis]
    binds = low[ahead, axis] - high[behind, axis] < needed - hall.slack
    rows = model.rows(int(binds.sum()), lower=needed[binds] / frame.scale)
    model.add(rows, positions[ahead, axis][binds])
    model.add(rows, positions[behind, axis][binds], -1)


def _keep_limits(model: Model, lengths: Lengths, layout: Layout) -> None:
    """Under coverage, only the trips that are within their limit must stay so."""
    legs = lengths.legs
    if legs.limit is None:
        return
    kept = np.isfinite(legs.limit)
    if legs.loss is not None:
        kept &= legs.lengths(layout.xy) <= legs.limit * (1 + 1e-3)
    limit = legs.limit[kept] * (1 - _MARGIN * (not legs.norm.is_block)) / lengths.frame.scale
    model.add(model.rows((len(lengths.lengths), len(limit)), upper=limit), lengths.lengths[:, kept])
