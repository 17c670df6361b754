"""A cost surface as bands between contours."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from contourpy import FillType, contour_generator

from facloc.basics.types import Floats
from facloc.basics.words import number, percent
from facloc.studies.what_if import Surface

# Viridis from light to dark: its order shows in lightness alone.
_COLOURS = ("#fde725", "#7ad151", "#22a884", "#2a788e", "#414487")
# The rest of the floor gets a colour too, so that only where the facility cannot stand is blank.
_DEARER_STILL = "#c4c1d0"
_SHARES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5)


@dataclass(frozen=True)
class Band:
    title: str
    colour: str
    rings: list[Floats]


def heat_bands(surface: Surface, reference: float) -> list[Band]:
    """Bands of extra cost over `reference`, at round percentages that suit how steep the surface is."""
    extra = np.ma.masked_invalid(surface.costs - reference)
    if not extra.count():
        return []
    typical = float(np.percentile(extra.compressed(), 70))
    if typical <= 1e-9 * reference:
        typical = float(extra.max())
    if reference > 0:
        last = int(np.clip(np.searchsorted(_SHARES, typical / reference), len(_COLOURS) - 1, len(_SHARES)))
        shares = _SHARES[last - len(_COLOURS) + 1 : last]
        steps = [(share * reference, f"up to +{percent(share)}") for share in shares]
    else:
        steps = [(level, f"up to +{number(level, 2)}") for level in (typical or 1) * np.array([0.125, 0.25, 0.5, 1])]
    steps.insert(0, (1e-9 * (reference or typical or 1), "no dearer"))
    steps.append((max(float(extra.max()), steps[-1][0]) * 2, "dearer still"))
    contours = contour_generator(surface.xs, surface.ys, extra, fill_type=FillType.OuterOffset)
    levels = [min(float(extra.min()), 0) - 1, *(level for level, _ in steps)]
    bands = []
    for (low, high), (_, title), colour in zip(pairwise(levels), steps, (*_COLOURS, _DEARER_STILL), strict=True):
        polygons = zip(*contours.filled(low, high), strict=False)
        outlines = [np.split(points, starts[1:-1]) for points, starts, *_ in polygons]
        rings = [ring for outline in outlines for ring in _within(outline, surface.allowed)]
        bands.append(Band(title, colour, rings))
    return bands


def _within(rings: list[Floats], allowed: shapely.Geometry | None) -> list[Floats]:
    if allowed is None:
        return rings
    band = shapely.make_valid(shapely.Polygon(rings[0], rings[1:]), method="structure")
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(band.intersection(allowed)))]
