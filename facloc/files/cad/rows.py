"""A floor's shapes as the rows of a scenario."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from facloc.basics import limits
from facloc.errors import ScenarioError
from facloc.files.cad.floor import Floor
from facloc.files.cad.shapes import simple_pieces
from facloc.rows import Existing, Zone, ZoneKind

# Of the scenario's unit. Joining lines leaves noise well below this.
_DECIMALS = 6


def machine_rows(floor: Floor, scale: float) -> list[Existing]:
    """`scale` is the scenario's units in a metre. A footprint is the upright box round the shape."""
    names = _numbered([machine.name or "Machine" for machine in floor.machines])
    rows = []
    for name, machine in zip(names, floor.machines, strict=True):
        low, high = np.reshape(machine.shape.bounds, (2, 2)) * scale
        (x, y), (width, depth) = (np.round([(low + high) / 2, high - low], _DECIMALS) + 0).tolist()
        rows.append(Existing(name, x, y, width=width, depth=depth))
    return rows


def zone_rows(floor: Floor, scale: float) -> list[Zone]:
    shapes: list[tuple[str, ZoneKind, shapely.Geometry]] = [
        ("Outline", "outline", floor.outline),
        ("Wall", "wall", floor.walls),
        *((zone.name or "No-go zone", "no-go", zone.shape) for zone in floor.no_go),
    ]
    pieces = [(name, kind, piece) for name, kind, shape in shapes for piece in _pieces(shape, scale)]
    if len(pieces) > limits.ZONES:
        raise ScenarioError(
            f"The outline, walls and no-go zones come to {len(pieces):,} shapes; the limit is {limits.ZONES:,}. "
            "Make a layer of small things, such as pillars, the backdrop."
        )
    names = _numbered([name for name, _, _ in pieces])
    return [
        Zone(name, kind, tuple(piece.exterior.coords[:-1]))
        for name, (_, kind, piece) in zip(names, pieces, strict=True)
    ]


def _pieces(shape: shapely.Geometry, scale: float) -> Iterator[shapely.Polygon]:
    grid = 10.0**-_DECIMALS
    snapped = shapely.set_precision(shapely.transform(shape, lambda points: points * scale), grid).simplify(2 * grid)
    for piece in sorted(simple_pieces(snapped), key=lambda piece: piece.bounds):
        piece = shapely.transform(piece, lambda points: points.round(_DECIMALS) + 0).normalize()
        if piece.is_valid and piece.area > 10 * grid * piece.length:
            yield piece


def _numbered(names: list[str]) -> list[str]:
    """Names that repeat become "Lathe 1" and "Lathe 2"."""
    repeated = {name for name, times in Counter(names).items() if times > 1}
    taken, numbers, unique = set(names), Counter[str](), []
    for stem in names:
        name = stem
        while stem in repeated and name in taken:
            numbers[stem] += 1
            name = f"{stem} {numbers[stem]}"
        taken.add(name)
        unique.append(name)
    return unique
