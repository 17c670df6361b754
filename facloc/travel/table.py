"""Travel by the user's own table, which knows the trips between candidate sites and points, and no others."""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.travel.interface import Places, Travel


class Table(Travel):
    def __init__(self, points_by_sites: Floats) -> None:
        self._table = points_by_sites

    def lengths(self, starts: Places, ends: Places) -> Floats:
        return self._look_up(starts.rows[:, None], ends.rows)

    def trip_lengths(self, starts: Places, ends: Places) -> Floats:
        return self._look_up(starts.rows, ends.rows)

    def _look_up(self, sites: Ints, points: Ints) -> Floats:
        return np.where((sites < 0) | (points < 0), np.inf, self._table[points, sites])
