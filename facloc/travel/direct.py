"""Travel that nothing hinders: in the scenario's norm in the plane, and along great circles on a map."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.sphere import near_longitude
from facloc.basics.types import Floats
from facloc.norms import Norm
from facloc.scenario.geography import Graticule, Metric
from facloc.travel.headings import first_moves, without_repeats
from facloc.travel.interface import Places, Travel


@dataclass(frozen=True)
class Direct(Travel):
    metric: Metric
    scale: float = 1.0

    def lengths(self, starts: Places, ends: Places) -> Floats:
        return self.scale * self.metric.distance(starts.xy[:, None], ends.xy)

    def trip_lengths(self, starts: Places, ends: Places) -> Floats:
        return self.scale * self.metric.distance(starts.xy, ends.xy)

    def routes(self, starts: Places, ends: Places) -> list[Floats]:
        metric, vectors = self.metric, ends.xy - starts.xy
        if isinstance(metric, Graticule):
            vectors[:, 0] = near_longitude(vectors[:, 0], 0.0)
            moves = first_moves(metric.norm, vectors * metric.degree) / metric.degree
        elif isinstance(metric, Norm) and metric.is_block:
            moves = first_moves(metric, vectors)
        else:
            return super().routes(starts, ends)
        return [without_repeats(route) for route in np.stack([starts.xy, starts.xy + moves, ends.xy], axis=1)]
