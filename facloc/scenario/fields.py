"""A scenario's fields before they are checked, which is all that its checks and its arrays need to know of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from facloc.basics.types import Coordinates, Floats, Measure, Objective, Service, TravelKind
from facloc.norms import Norm
from facloc.regions import Region
from facloc.rows import Distance, Existing, Facility, Flow, Gap, Path, Picture, Supplier, Zone
from facloc.scenario.roads import Roads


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
    gaps: tuple[Gap, ...] = ()
    paths: tuple[Path, ...] = ()
    suppliers: tuple[Supplier, ...] = ()
    travel: TravelKind = "direct"
    measure: Measure = "distance"
    speed: float | None = None
    detour: float = 1.0
    split_demand: bool = False
    max_distance: float | None = None
    rate: float = 1.0
    currency: str = ""
    weight_unit: str = ""
    drawing_unit: str = ""
    roads: Roads | None = None

    @property
    def is_geographic(self) -> bool:
        return self.coordinates == "geographic"

    @property
    def length_unit(self) -> str:
        return self.unit or ("km" if self.is_geographic else "")

    @property
    def distance_unit(self) -> str:
        """What to write after a trip's length. A table of distances is in the user's own unit, which may be time."""
        if self.measure == "time":
            return "min"
        return "" if self.distances else self.length_unit

    @cached_property
    def has_positions(self) -> bool:
        """False where a table of distances stands in for some of them, so that there is no picture to draw."""
        return not np.isnan(self.points).any() and all(region.has_position for region in self.regions)

    @cached_property
    def points(self) -> Floats:
        """The existing items' positions; NaN where there is none."""
        return np.array([(row.x, row.y) for row in self.existing], float).reshape(-1, 2)
