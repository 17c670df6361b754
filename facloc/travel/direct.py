"""Travel that nothing hinders: in the scenario's norm in the plane, and along great circles on a map."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from facloc.basics.sphere import Sphere, near_longitude
from facloc.basics.types import Floats
from facloc.norms import Norm
from facloc.scenario.geography import Graticule, Metric
from facloc.travel.arrays import unit_vectors
from facloc.travel.headings import first_moves, without_repeats
from facloc.travel.interface import Places, Travel

# A matrix of lengths is the solvers' inner loop, and SciPy fills it several times faster than broadcasting does.
_SCIPY_NAMES = {"euclidean": "euclidean", "rectilinear": "cityblock", "chebyshev": "chebyshev"}


@dataclass(frozen=True)
class Direct(Travel):
    metric: Metric
    scale: float = 1.0

    def lengths(self, starts: Places, ends: Places) -> Floats:
        metric = self.metric
        if isinstance(metric, Sphere):
            lengths = cdist(unit_vectors(starts.xy) / 2, unit_vectors(ends.xy) / 2)
            np.arcsin(np.minimum(lengths, 1, out=lengths), out=lengths)
            lengths *= 2 * metric.radius
        elif isinstance(metric, Norm) and metric.kind in _SCIPY_NAMES:
            lengths = cdist(starts.xy, ends.xy, _SCIPY_NAMES[metric.kind])
        else:
            lengths = metric.distance(starts.xy[:, None], ends.xy)
        return np.multiply(lengths, self.scale, out=lengths)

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
