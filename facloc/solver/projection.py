"""A map problem laid flat, with what it takes to carry positions and bounds back.

Block norms are defined on the graticule, which is flat already. Great circles use the azimuthal equidistant
projection. Within an angle c < 90° of its centre it never shortens a distance and lengthens none by more than
c / sin c. Each flat cell contains the whole image of its curved original, so no real plan is lost.
"""

from dataclasses import replace

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import Sphere, near_longitude
from facloc.basics.types import Floats, Ints
from facloc.scenario.geography import Graticule
from facloc.solver.problem import Problem

_EDGE_SAMPLES = 16
_MOST_CORNERS = 24


class Stretched:
    """Degrees times their length. Exact, unless a trip is shorter the other way round the globe."""

    def __init__(self, problem: Problem, metric: Graticule) -> None:
        self._degree = np.array(metric.degree)
        places = np.vstack([problem.points - problem.boxes, problem.points + problem.boxes, *problem.cells])
        places = np.vstack([places, problem.suppliers])
        self.is_exact = bool(np.ptp(places[:, 0]) <= 180)
        self.flat = replace(
            problem,
            metric=problem.norm,
            points=problem.points * self._degree,
            boxes=problem.boxes * self._degree,
            cells=tuple(cell * self._degree for cell in problem.cells),
            suppliers=problem.suppliers * self._degree,
        )

    def back(self, positions: Floats) -> Floats:
        return positions / self._degree


class Azimuthal:
    """`stretch` is the most by which a flat distance exceeds the real one, as a factor; infinite if unknown.

    `box_error` is, for each point, how far its flat box can lie from the image of its real one.
    """

    def __init__(self, problem: Problem, metric: Sphere) -> None:
        # Importing pyproj takes longer than most solves.
        from pyproj import Proj

        self._problem, self._radius = problem, metric.radius
        self._centre = _centre(problem, metric)
        self._map = Proj(proj="aeqd", lon_0=near_longitude(self._centre[0], 0.0), lat_0=self._centre[1], R=1e6)
        points = self.forward(problem.points)
        boxes, self.box_error = self._boxes(points)
        cells = tuple(self._cell(cell) for cell in problem.cells)
        suppliers = self.forward(problem.suppliers)
        reach = np.hypot(*points.T) + np.hypot(*boxes.T) + self.box_error
        angle = max(reach.max(initial=0), np.hypot(*np.vstack([suppliers, *cells]).T).max()) / metric.radius
        self.stretch = float(1 / np.sinc(angle / np.pi)) if angle < np.pi / 2 else np.inf
        self.flat = replace(
            problem,
            metric=problem.norm,
            points=points,
            boxes=boxes,
            cells=cells,
            suppliers=suppliers,
            max_distance=problem.max_distance * self.stretch if self.stretch < np.inf else np.inf,
        )

    def real_bound(self, flat_bound: float) -> float:
        """What a bound on the flat problem's total or worst trip proves about the real one."""
        problem = self._problem
        errors = np.vstack([problem.flows, *([] if problem.weights is None else [problem.weights])]) * self.box_error
        slack = errors.max(initial=0) if problem.objective == "worst" else errors.sum()
        return flat_bound if flat_bound == np.inf else max(0.0, flat_bound - slack) / self.stretch

    def back(self, positions: Floats, cells: Ints) -> Floats:
        """Longitudes and latitudes, each inside its real cell."""
        x, y = (positions * 1e6 / self._radius).T
        places = np.column_stack(self._map(x, y, inverse=True))
        places = np.where(np.isfinite(places), places, self._centre)
        for place, cell in zip(places, cells, strict=True):
            corners = self._problem.cells[cell]
            place[0] = near_longitude(place[0], corners[:, 0].mean())
            place[:] = geometry.nearest_point(corners, place)
        return places

    def forward(self, places: Floats) -> Floats:
        longitudes, latitudes = near_longitude(places[..., 0], 0.0), places[..., 1].clip(-90, 90)
        flat = np.stack(self._map(longitudes, latitudes), axis=-1) * self._radius / 1e6
        # The point opposite the centre is the map's whole rim.
        return np.where(np.isfinite(flat), flat, [np.pi * self._radius, 0])

    def _cell(self, corners: Floats) -> Floats:
        if len(corners) == 1:
            return self.forward(corners)
        rim = self.forward(_rim(corners))
        if np.hypot(*rim.T).max() >= self._radius * np.pi / 2:
            # So large a cell may hold the far side of the globe, and then its rim does not enclose its image.
            inner = corners.mean(axis=0) + np.linspace(0, 1, 9)[:, None, None] * (_rim(corners) - corners.mean(axis=0))
            return geometry.hull(self.forward(inner[:, :: 1 + len(rim) // 32].reshape(-1, 2)))
        # Between two samples an edge bows out by about an eighth of their second difference; this is twice that.
        along = self.forward(_edges(corners))
        bow = np.hypot(*np.diff(along, 2, axis=1).T).max() / 4 + 1e-12 * self._radius
        step = max(1, int(np.ceil(len(rim) / max(_MOST_CORNERS, len(corners)))))
        step = min(_EDGE_SAMPLES, 2 ** int(np.ceil(np.log2(step))))
        size = np.ptp(rim, axis=0).max()
        coarse = geometry.hull(rim[:: _EDGE_SAMPLES if bow * _EDGE_SAMPLES**2 < 1e-4 * size else step])
        normals, _ = geometry.half_planes(coarse)
        low, high = rim.min(axis=0) - size, rim.max(axis=0) + size
        around = geometry.box(low[0], high[0], low[1], high[1])
        return geometry.clip(around, normals, (normals @ rim.T).max(axis=1) + bow)

    def _boxes(self, points: Floats) -> tuple[Floats, Floats]:
        problem = self._problem
        if not problem.boxes.any():
            return problem.boxes, np.zeros(len(points))
        steps = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
        images = self.forward(problem.points[:, None] + steps * problem.boxes[:, None]) - points[:, None]
        boxes = np.abs(np.column_stack([images[:, 7, 0] - images[:, 1, 0], images[:, 5, 1] - images[:, 3, 1]])) / 2
        # The misfit is nearly quadratic over a box, and so at most 25/16 of its largest value on this grid.
        return boxes, 2 * np.linalg.norm(images - steps * boxes[:, None], axis=2).max(axis=1)


def _edges(corners: Floats) -> Floats:
    """Edges by samples, both ends included."""
    shares = np.linspace(0, 1, _EDGE_SAMPLES + 1)[:, None]
    return corners[:, None] + shares * (np.roll(corners, -1, axis=0) - corners)[:, None]


def _rim(corners: Floats) -> Floats:
    return corners if len(corners) == 1 else _edges(corners)[:, :-1].reshape(-1, 2)


def _centre(problem: Problem, sphere: Sphere) -> Floats:
    """The middle of the data's range, or their mean direction if that is more central, as it is round a pole."""
    places = np.vstack([problem.points, *(_rim(cell) for cell in problem.cells if np.ptp(cell[:, 0]) < 360)])
    places = places if len(places) else np.zeros((1, 2))
    longitudes, latitudes = np.radians(places).T
    around, up = (np.cos(latitudes) * np.exp(1j * longitudes)).mean(), np.sin(latitudes).mean()
    mean = np.degrees([np.angle(around), np.arctan2(up, abs(around))])
    choices = np.array([(places.min(axis=0) + places.max(axis=0)) / 2, mean])
    farthest = sphere.distance(choices[:, None], places).max(axis=1)
    return choices[farthest.argmin()] if farthest.min() < sphere.radius * np.pi / 2 else mean
