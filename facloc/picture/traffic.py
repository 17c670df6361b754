"""The ways that trips really take, as stretches on which their traffic adds up."""

from dataclasses import dataclass

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.scenario import Scenario
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of

# Finding stretches that overlap only in part takes the square of their number.
_MOST_SPLIT = 1_200


@dataclass(frozen=True)
class Traffic:
    """`ends` is (k, 2, 2). `busiest` is the trip that brings most of each stretch's weight."""

    ends: Floats
    weights: Floats
    trips: Ints
    busiest: Ints


def traffic(scenario: Scenario, starts: Places, ends: Places, weights: Floats) -> Traffic:
    routes = travel_of(scenario).routes(starts, ends) if len(starts) else []
    legs = [np.stack([route[:-1], route[1:]], axis=1) for route in routes]
    owners = np.repeat(np.arange(len(legs)), [len(one) for one in legs])
    stretches = np.vstack([np.empty((0, 2, 2)), *legs])
    if len(stretches) <= _MOST_SPLIT and not scenario.is_geographic:
        stretches, whole = _split(stretches)
        owners = owners[whole]
    has_length = (stretches[:, 0] != stretches[:, 1]).any(axis=1)
    stretches, owners = stretches[has_length], owners[has_length]
    order = np.argsort(-weights[owners], kind="stable")
    stretches, owners = stretches[order], owners[order]
    # As complex numbers, the two ends sort into the same order whichever way the trip ran.
    keys = np.sort(stretches.round(8) @ np.array([1, 1j]), axis=1).view(float)
    _, first, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return Traffic(
        stretches[first], np.bincount(group, weights[owners]).astype(float), np.bincount(group), owners[first]
    )


def _split(stretches: Floats) -> tuple[Floats, Ints]:
    """Cut at every end of another stretch, so that shared parts become equal. Also which stretch each part is of."""
    if not len(stretches):
        return stretches, np.empty(0, np.intp)
    corners, parts = np.unique(stretches.reshape(-1, 2), axis=0), []
    slack = 100 * geometry.rounding_slack(corners)
    for start, end in stretches:
        run, offsets = end - start, corners - start
        along = offsets @ run
        on = (np.abs(geometry.cross(run, offsets)) <= slack * np.hypot(*run)) & (along > 0) & (along < run @ run)
        stops = np.vstack([start, corners[on][np.argsort(along[on])], end])
        parts.append(np.stack([stops[:-1], stops[1:]], axis=1))
    return np.vstack(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])
