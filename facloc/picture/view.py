"""Fitting a scene into pixels, and the grid and scale bar that go with the fit."""

import math
from dataclasses import dataclass

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS
from facloc.basics.types import Floats
from facloc.basics.words import number
from facloc.picture.scene import Scene

_MARGIN = 26
_MOST_STRETCHES = 20_000
_SCALE_BAR_ROOM = 16


def flattened(places: Floats, is_map: bool) -> Floats:
    """On a map, Web Mercator in degrees of longitude, as the basemap uses."""
    if not is_map:
        return places
    latitude = np.radians(np.clip(places[..., 1], -85, 85))
    return np.stack([places[..., 0], np.degrees(np.arcsinh(np.tan(latitude)))], axis=-1)


def round_step(most: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is at most `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return max(factor * power for factor in (0.5, 1, 2, 5) if factor * power <= most)


@dataclass(frozen=True)
class View:
    """Pixels count from the top left corner."""

    size: tuple[int, int]
    flat_centre: Floats
    scale: float
    is_map: bool

    @classmethod
    def fitting(cls, scene: Scene, width: int, height: int) -> "View":
        low, high = (flattened(corner, scene.is_map) for corner in scene.bounds)
        span = np.maximum(high - low, 1e-3 * (high - low).max() or (0.02 if scene.is_map else 10))
        scale = float(min((width - 2 * _MARGIN) / span[0], (height - 2 * _MARGIN - _SCALE_BAR_ROOM) / span[1]))
        return cls((width, height), (low + high) / 2 - (0, _SCALE_BAR_ROOM / 2 / scale), scale, scene.is_map)

    def pixels(self, places: Floats) -> Floats:
        return (flattened(places, self.is_map) - self.flat_centre) * (self.scale, -self.scale) + np.divide(self.size, 2)

    def place(self, x: float, y: float) -> Floats:
        flat = self.flat_centre + (np.array([x, y]) - np.divide(self.size, 2)) / (self.scale, -self.scale)
        return np.array([flat[0], np.degrees(np.arctan(np.sinh(np.radians(flat[1]))))]) if self.is_map else flat

    def thinned(self, stretches: Floats) -> Floats:
        """Those near the view. If they are too many, ends snap to ever coarser pixels, so that roads stay whole."""
        pixels = self.pixels(stretches)
        near = (
            (pixels.max(axis=1) > -np.divide(self.size, 2)) & (pixels.min(axis=1) < np.multiply(self.size, 1.5))
        ).all(axis=1)
        kept, step = stretches[near], 1.0
        while len(kept) > _MOST_STRETCHES:
            cells = np.round(pixels[near] / step).astype(np.int64) @ np.array([1 << 24, 1])
            _, first, cell = np.unique(cells, return_index=True, return_inverse=True)
            links = np.sort(cell.reshape(-1, 2), axis=1)
            codes = np.unique(links[links[:, 0] < links[:, 1]] @ np.array([len(first), 1]))
            kept = stretches[near].reshape(-1, 2)[first[np.column_stack(np.divmod(codes, len(first)))]]
            step *= 1.6
        return kept

    @property
    def centre(self) -> Floats:
        return self.place(self.size[0] / 2, self.size[1] / 2)

    def scale_bar(self, unit: str) -> tuple[Floats, Floats, str]:
        """Its two ends and its caption. On a map it is true at the middle latitude."""
        per_pixel = 1 / self.scale
        if self.is_map:
            per_pixel *= np.radians(EARTH_RADIUS[unit]) * np.cos(np.radians(self.centre[1]))
        length = round_step(110 * per_pixel)
        left, y = _MARGIN + 14, self.size[1] - 12
        return self.place(left, y), self.place(left + length / per_pixel, y), f"{number(length)} {unit}".strip()

    def grid(self) -> list[tuple[Floats, Floats, str]]:
        """Lines across the view at round coordinates, each starting where its number belongs."""
        if self.is_map:
            return []
        (left, top), (right, bottom) = self.place(0, 0), self.place(*self.size)
        digits = len(f"{max(abs(left), abs(right)):.0f}")
        step = round_step((110 if digits < 5 else 220) / self.scale)
        xs, ys = (
            step * np.arange(math.ceil(a / step), math.floor(b / step) + 1) for a, b in ((left, right), (bottom, top))
        )
        return [
            *((np.array([x, top]), np.array([x, bottom]), number(x, 10)) for x in xs),
            *((np.array([left, y]), np.array([right, y]), number(y, 10)) for y in ys),
        ]
