"""A scenario's fields before they are checked, which is all that its checks and its arrays need to know of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from facloc.basics.types import Coordinates, Floats, Objective, Service
from facloc.norms import Norm
from facloc.regions import Region
from facloc.rows import Distance, Existing, Facility, Flow, Picture, Zone


@dataclass(frozen=True, kw_only=True)
class Fields:
    name: str = ""
    notes: str = ""
    service: Service = "flows"
    objective: Objective = "total"
    radius: float | None = None
    coordinates: Coordinates = "plane"
    unit: str = ""
    norm: Norm = field(default_factory=Norm)
    existing: tuple[Existing, ...] = ()
    regions: tuple[Region, ...] = ()
    facilities: tuple[Facility, ...] = ()
    flows: tuple[Flow, ...] | None = None
    distances: tuple[Distance, ...] = ()
    zones: tuple[Zone, ...] = ()
    clearance: float = 0.0
    background: Picture | None = None
    kept: tuple[Self, ...] = ()

    @property
    def is_geographic(self) -> bool:
        return self.coordinates == "geographic"

    @property
    def distance_unit(self) -> str:
        """What to write after a distance. A table of distances is in the user's own unit, which may be time."""
        if self.distances:
            return ""
        return self.unit or ("km" if self.is_geographic else "")

    @cached_property
    def points(self) -> Floats:
        """The existing items' positions."""
        return np.array([(row.x, row.y) for row in self.existing], float).reshape(-1, 2)
