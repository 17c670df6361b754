"""The ways in which each facility can stand: in one convex cell of free floor, at home, or not at all."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats
from facloc.solver import carving
from facloc.solver.floor.hall import HOME, NOWHERE, Hall


@dataclass(frozen=True, eq=False)
class Option:
    """`least` is a lower bound on what its trips to fixed points add to the objective."""

    area: int
    corners: Floats
    half: Floats
    region: int
    fee: float
    least: float = 0.0


def options_of(hall: Hall, at: int, carved: bool = True) -> list[Option]:
    """Unless they are `carved`, the cells still hold the upright obstacles."""
    options, own = [], hall.own_costs[at]
    for index, area in enumerate(hall.areas(at)):
        half, fee = hall.half(at, area.turned), own + hall.region_costs[area.region] + hall.moving_costs[at]
        cells = carving.without_boxes(area.corners, area.boxes, hall.slack) if carved else [area.corners]
        options += [Option(index, cell, half, area.region, fee) for cell in cells]
    if hall.may_stay[at]:
        region = hall.home_regions[at]
        options.append(Option(HOME, hall.homes[at, None], hall.halves[at], region, own + hall.region_costs[region]))
    if hall.optional[at]:
        anywhere = options[0].corners if options else hall.rooms.outer_wall
        options.append(Option(NOWHERE, anywhere[:1], np.zeros(2), len(hall.slots) - 1, 0.0))
    return options
