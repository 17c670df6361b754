"""Cut each option down to the part of its shape where the facility's own worst trip stays below a level."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from facloc.basics.geometry import cut
from facloc.solver.flows import tuning
from facloc.solver.flows.options import Options, Shapes
from facloc.solver.flows.weber import Weber


def below_level(options: Options, webers: Sequence[Weber], level: float) -> Options:
    """A tangent lies below its function, so cutting where it passes the level never loses a valid position."""
    options = options.keeping(options.rough_costs(webers)[0] <= level)
    if not options.alive.any():
        return options
    polygons, shape, alive = list(options.shapes.polygons), options.shape.copy(), options.alive.copy()
    for facility, weber in enumerate(webers):
        columns = np.flatnonzero(alive[facility])
        for _ in range(tuning.LEVEL_CUTS):
            if not len(columns):
                break
            outlines = Shapes([polygons[at] for at in shape[facility, columns]])
            heights, slopes = weber.tangents(outlines.corners)
            over = np.maximum.reduceat(heights, outlines.starts) > level * (1 + 1e-9)
            columns = columns[over]
            for column, start, count in zip(columns, outlines.starts[over], outlines.counts[over], strict=True):
                top = start + heights[start : start + count].argmax()
                corners = outlines.corners[start : start + count]
                rest = cut(corners, heights[top] - level + (corners - outlines.corners[top]) @ slopes[top])
                if alive_after := len(rest) > 0:
                    shape[facility, column] = len(polygons)
                    polygons.append(rest)
                alive[facility, column] = alive_after
            columns = columns[alive[facility, columns]]
    used, renumbered = np.unique(np.where(alive, shape, 0), return_inverse=True)
    return replace(options, shape=renumbered, shapes=Shapes([polygons[at] for at in used])).keeping(alive)
