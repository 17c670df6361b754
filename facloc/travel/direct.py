"""Travel that nothing hinders: in the scenario's norm in the plane, and along great circles on a map."""

from dataclasses import dataclass

from facloc.basics.types import Floats
from facloc.scenario.geography import Metric
from facloc.travel.interface import Places, Travel


@dataclass(frozen=True)
class Direct(Travel):
    metric: Metric
    scale: float = 1.0

    def lengths(self, starts: Places, ends: Places) -> Floats:
        return self.scale * self.metric.distance(starts.xy[:, None], ends.xy)

    def trip_lengths(self, starts: Places, ends: Places) -> Floats:
        return self.scale * self.metric.distance(starts.xy, ends.xy)
