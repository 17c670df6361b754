"""What every kind of travel can tell: the lengths between places, and the route of a trip."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from facloc.basics.types import Floats, Ints


@dataclass(frozen=True)
class Places:
    """Positions, and for a table of distances which row each is: a site's region, or an existing point. -1 is none."""

    xy: Floats
    rows: Ints

    @classmethod
    def at(cls, xy: ArrayLike, rows: ArrayLike = -1) -> "Places":
        xy = np.asarray(xy, float).reshape(-1, 2)
        return cls(xy, np.broadcast_to(np.asarray(rows, np.intp), len(xy)))

    def __len__(self) -> int:
        return len(self.xy)

    def __getitem__(self, which: Ints | slice) -> "Places":
        return Places(self.xy[which], self.rows[which])


class Travel(ABC):
    """Lengths are in the scenario's measure, and infinite where there is no route."""

    # Set where a trip is this many times the straight line (`Scenario.metric`), so that its length is convex.
    scale: float | None = None
    # Set where lengths take a search for each place on the side with fewer: the links that one search passes.
    search_work = 0

    @abstractmethod
    def lengths(self, starts: Places, ends: Places) -> Floats:
        """From every start (rows) to every end (columns)."""

    def lengths_up_to(self, starts: Places, ends: Places, limit: float) -> Floats:
        """The same, except that those beyond the limit may come out longer than they are."""
        return self.lengths(starts, ends)

    @abstractmethod
    def trip_lengths(self, starts: Places, ends: Places) -> Floats:
        """From each start to its own end."""

    def routes(self, starts: Places, ends: Places) -> list[Floats]:
        """The corners of the way from each start to its own end; none where there is no route."""
        return list(np.stack([starts.xy, ends.xy], axis=1))

    def obstacle(self, start: Floats, end: Floats, names: tuple[str, str]) -> str:
        """The likely cause that there is no route between two named positions, as the end of a sentence."""
        return "the table of distances does not list that trip"
