"""The question to be answered: validated at construction and immutable afterwards."""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property

from facloc.errors import ScenarioError
from facloc.scenario.arrays import Arrays
from facloc.scenario.columns import TABLES
from facloc.scenario.fields import Fields
from facloc.scenario.geography import Metric, metric_of
from facloc.scenario.validation import find_faults


@dataclass(frozen=True, kw_only=True)
class Scenario(Fields):
    """The fields are those of the scenario file (docs/scenario-file.md). Bad input raises `ScenarioError`.

    `flows=None` is the paper's default, in which every pair costs something; `flows=()` lists no pair.
    """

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

    @cached_property
    def is_uncertain(self) -> bool:
        return self.arrays.has_spreads or any(region.is_uncertain for region in self.regions)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for scenarios that ask the same question, whatever they are called."""
        incidental = ("name", "notes", "currency", "weight_unit", "drawing_unit", "background", "kept")
        question = [getattr(self, part.name) for part in fields(self) if part.name not in incidental]
        return hashlib.sha256(repr(question).encode()).hexdigest()

    @cached_property
    def arrays(self) -> Arrays:
        return Arrays(self)

    @cached_property
    def metric(self) -> Metric:
        """What a straight line measures in these coordinates. For the length of a trip, ask `travel`."""
        return metric_of(self)
