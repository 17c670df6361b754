"""Tiny floors and networks."""

import numpy as np

from facloc import Existing, Facility, Scenario
from facloc.rows import Zone
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of


def block(name, x_min, x_max, y_min, y_max, kind="wall"):
    return Zone(name, kind, ((x_min, y_min), (x_max, y_min), (x_max, y_max), (x_min, y_max)))


HALL = block("Hall", 0, 20, 0, 10, "outline")
PARTITION = block("Partition", 9, 10, 0, 8)


def travelling(travel, **fields):
    return Scenario(
        **{"existing": (Existing("Saw", 3, 5),), "facilities": (Facility("Press"),), "travel": travel} | fields
    )


def length(scenario, start, end):
    return travel_of(scenario).lengths(Places.at(start), Places.at(end)).item()


def every_trip(starts, ends):
    start, end = np.indices((len(starts), len(ends))).reshape(2, -1)
    return Places.at(starts[start]), Places.at(ends[end])
