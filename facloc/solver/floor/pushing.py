"""Making room for a facility by pushing its neighbours along one axis, which is how a tight floor changes at all."""

import numpy as np

from facloc.basics.types import Floats
from facloc.solver.floor.hall import NOWHERE, Area, Hall, Layout


def push_in(hall: Hall, layout: Layout, at: int, area: int, place: Floats, axis: int) -> bool:
    """Puts it at or beside a place that only other facilities block. If they cannot give way, nothing changes."""
    trial = layout.copy()
    hall.put(trial, at, area, place)
    along, across, half = trial.xy[:, axis], trial.xy[:, 1 - axis], trial.half
    in_line = (
        np.abs(across[:, None] - across) < half[:, None, 1 - axis] + half[:, 1 - axis] + hall.gaps - 2 * hall.slack
    )
    in_line &= trial.is_placed & trial.is_placed[:, None]
    rank = along.argsort().argsort()
    # How far the row's facility can move forwards before it meets the column's. Only the new one's can be negative.
    play = along - along[:, None] - half[:, None, axis] - half[:, axis] - hall.gaps
    play = np.where(in_line & (rank[:, None] < rank), play, np.inf)
    others = np.arange(hall.count) != at
    play[np.ix_(others, others)] = np.maximum(play[np.ix_(others, others)], 0)

    farthest = 2 * (half[at, axis] + half[:, axis].max()) + hall.gaps[at].max(initial=0)
    ahead, behind = _chains(play, at), _chains(play.T, at)
    most = _most_shift(hall, trial, ahead, axis, 1, farthest)
    least = -_most_shift(hall, trial, behind, axis, -1, farthest)
    if least > most + hall.slack:
        return False
    shift = min(max(0.0, least), most)
    moves = np.maximum(shift - ahead, 0) - np.maximum(-shift - behind, 0)
    hall.put(layout, at, area, place)
    layout.xy[:, axis] += np.where(layout.area >= 0, moves, 0)
    return True


def _chains(play: Floats, at: int) -> Floats:
    """How far this one moves before each other has to: shortest paths by Bellman and Ford."""
    distances = np.full(len(play), np.inf)
    distances[at] = 0
    while True:
        shorter = np.minimum(distances, (distances[:, None] + play).min(axis=0))
        if (shorter == distances).all():
            return distances
        distances = shorter


def _most_shift(hall: Hall, layout: Layout, chains: Floats, axis: int, sign: int, most: float) -> float:
    for other in chains.argsort().tolist():
        if chains[other] >= most:
            break
        index = layout.area[other]
        if index != NOWHERE:
            free = _free_run(hall.areas(other)[index], layout.xy[other], axis, sign, hall.slack) if index >= 0 else 0
            most = min(most, chains[other] + free)
    return most


def _free_run(area: Area, place: Floats, axis: int, sign: int, slack: float) -> float:
    """How far it can go before something fixed stops it."""
    run = sign * (area.bounds[axis + 1 + sign] - place[axis])
    if len(boxes := area.boxes):
        in_line = (boxes[:, 1 - axis] + slack < place[1 - axis]) & (place[1 - axis] < boxes[:, 3 - axis] - slack)
        distances = sign * (boxes[in_line, axis + 1 - sign] - place[axis])
        run = distances[distances >= -2 * slack].min(initial=run)
    if area.sides:
        normals, offsets = area.sides
        facing = sign * normals[:, axis] > 1e-9
        run = ((offsets - normals @ place)[facing] / (sign * normals[facing, axis])).min(initial=run)
    return max(float(run), 0.0)
