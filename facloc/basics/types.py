"""Names for the array shapes and choices that the whole package shares."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Corners = tuple[tuple[float, float], ...]

NormKind = Literal["rectilinear", "chebyshev", "euclidean", "block"]
Objective = Literal["total", "worst", "coverage"]
Service = Literal["flows", "nearest"]
Coordinates = Literal["plane", "geographic"]
TravelKind = Literal["direct", "around_walls", "network"]
Measure = Literal["distance", "time"]
Stance = Literal["likely", "cautious", "optimistic"]
STANCES: tuple[Stance, ...] = ("likely", "cautious", "optimistic")
Method = Literal["auto", "paper"]
Status = Literal["optimal", "feasible", "infeasible", "no_plan"]
