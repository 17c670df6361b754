"""The question to be answered: validated at construction and immutable afterwards."""

import hashlib
from dataclasses import dataclass, field, fields
from functools import cached_property

from facloc.arrays import Arrays
from facloc.columns import TABLES
from facloc.errors import ScenarioError
from facloc.geography import Metric, metric_of
from facloc.norms import Norm
from facloc.regions import Region
from facloc.rows import Distance, Existing, Facility, Flow, Picture, Zone
from facloc.types import Coordinates, Objective, Service
from facloc.validation import find_faults


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The fields are those of the scenario file (docs/scenario-file.md). Bad input raises `ScenarioError`.

    `flows=None` is the paper's default, in which every pair costs something; `flows=()` lists no pair.
    """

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
    kept: tuple["Scenario", ...] = ()

    def __post_init__(self) -> None:
        for key in (*TABLES, "kept"):
            if key != "flows" or self.flows is not None:
                object.__setattr__(self, key, tuple(getattr(self, key)))
        if self.service == "nearest" and not self.flows:
            # Here no flows and an empty list mean the same, so they must compare equal.
            object.__setattr__(self, "flows", None)
        if faults := find_faults(self):
            raise ScenarioError(faults)

    def __getstate__(self) -> dict[str, object]:
        """Without the cached arrays, which are large and which another thread may be adding."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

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
    def is_uncertain(self) -> bool:
        return self.arrays.has_spreads or any(region.is_uncertain for region in self.regions)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for scenarios that ask the same question, whatever they are called."""
        incidental = ("name", "notes", "clearance", "background", "kept")
        question = [getattr(self, part.name) for part in fields(self) if part.name not in incidental]
        return hashlib.sha256(repr(question).encode()).hexdigest()

    @cached_property
    def arrays(self) -> Arrays:
        return Arrays(self)

    @cached_property
    def metric(self) -> Metric:
        return metric_of(self)
