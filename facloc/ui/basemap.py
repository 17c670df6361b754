"""The tiles under a map. OpenFreeMap's terms allow any use without a key; the operator can name another style."""

import os
from dataclasses import dataclass

from facloc.picture.scene import DARK, Theme

_OPENFREEMAP = "https://tiles.openfreemap.org/styles/"
_OPENFREEMAP_CREDIT = "Basemap: OpenFreeMap © OpenMapTiles, data from OpenStreetMap"


@dataclass(frozen=True)
class Basemap:
    """`style` is the address of a MapLibre style, or None for no tiles."""

    style: str | None
    credit: str


def basemap(theme: Theme) -> Basemap:
    chosen = os.environ.get("FACLOC_BASEMAP", "")
    if not chosen:
        return Basemap(_OPENFREEMAP + ("dark" if theme is DARK else "positron"), _OPENFREEMAP_CREDIT)
    if chosen.casefold() == "none":
        return Basemap(None, "")
    style = os.environ.get("FACLOC_BASEMAP_DARK", chosen) if theme is DARK else chosen
    return Basemap(style, os.environ.get("FACLOC_BASEMAP_CREDIT", ""))
