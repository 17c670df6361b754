"""A drawing's unit. Many declare none, or keep that of the template they began from."""

from facloc.files.cad.drawing import Drawing
from facloc.files.headers import METRES

# As in the header's $INSUNITS.
UNIT_CODES = {"mm": 4, "cm": 5, "dm": 14, "m": 6, "in": 1, "ft": 2, "yd": 10, "km": 7, "mi": 3}
UNIT_NAMES = {
    "mm": "millimetres",
    "cm": "centimetres",
    "dm": "decimetres",
    "m": "metres",
    "in": "inches",
    "ft": "feet",
    "yd": "yards",
    "km": "kilometres",
    "mi": "miles",
}
# In metres, the longer side of a floor that is believed, and of one that is guessed at.
_POSSIBLE, _USUAL = (2, 3_000), (6, 500)


def likeliest_unit(drawing: Drawing, longer_side: float) -> str:
    def fits(unit: str, sizes: tuple[int, int]) -> bool:
        return sizes[0] <= longer_side * METRES[unit] <= sizes[1]

    if drawing.unit and (fits(drawing.unit, _POSSIBLE) or drawing.unit in ("km", "mi")):
        return drawing.unit
    units = ("in", "ft", "mm", "m", "cm") if drawing.is_imperial else ("mm", "m", "cm")
    fitting = (unit for sizes in (_USUAL, _POSSIBLE) for unit in units if fits(unit, sizes))
    return next(fitting, drawing.unit or "m")
