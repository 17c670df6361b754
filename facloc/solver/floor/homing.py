"""Among plans of one cost, one with fewer moves is better. A group tied to nothing fixed can stand anywhere."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from facloc.basics.geometry import BOX_CORNERS
from facloc.solver.floor.hall import HOME, Hall, Layout
from facloc.solver.floor.pricing import Legs


def with_one_more_at_home(hall: Hall, legs: Legs, layout: Layout) -> Iterator[Layout]:
    """Layouts that travel no more: one goes home, alone or with its group shifted or mirrored. They may break rules."""
    groups, price = connected_components(legs.links > 0)[1], np.array(legs.price(layout.xy))
    for at in np.flatnonzero(hall.may_stay & (layout.area >= 0)).tolist():
        group = (groups == groups[at]) & (layout.area >= 0)
        for members, mirror in ((at, 1.0), *((group, corner) for corner in BOX_CORNERS)):
            trial = layout.copy()
            trial.xy[members] = hall.homes[at] + mirror * (layout.xy[members] - layout.xy[at])
            hall.put(trial, at, HOME, hall.homes[at])
            if (legs.price(trial.xy) <= price * (1 + 1e-12)).all():
                yield trial
