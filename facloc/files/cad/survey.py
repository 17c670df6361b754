"""From a drawing to rows and a backdrop, asking what the file does not say and telling what is not used."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely

from facloc.basics.types import Floats
from facloc.basics.words import count, listing, number, quoted
from facloc.errors import ScenarioError
from facloc.files.cad.backdrop import backdrop
from facloc.files.cad.drawing import Drawing, bounds_of, own_name
from facloc.files.cad.floor import Floor, floor_in
from facloc.files.cad.layers import ROLES, Role, role_named, sorted_strokes
from facloc.files.cad.rows import machine_rows, zone_rows
from facloc.files.cad.units import UNIT_NAMES, likeliest_unit
from facloc.files.dialogue import Dialogue
from facloc.files.headers import METRES
from facloc.rows import Existing, Picture, Zone

LAYER_QUESTION = "layer."
# The backdrop reaches this share of the floor's size beyond it. Further out lie title blocks and stray copies.
_MARGIN = 0.15
# In metres from the origin. Beyond this, rounding is coarser than the gaps that are closed.
_FARTHEST = 1e8


@dataclass(frozen=True)
class FloorPlan:
    """Lengths are in `unit`. The drawing's origin is the scenario's."""

    zones: list[Zone]
    machines: list[Existing]
    picture: Picture | None
    unit: str
    drawing_unit: str
    size: str
    unit_doubt: str


def survey(drawing: Drawing, guesses: Mapping[str, Role], unit: str, dialogue: Dialogue) -> FloorPlan:
    roles = _asked_roles(guesses, dialogue)
    strokes, blocks = sorted_strokes(drawing, roles)
    machines = strokes["machine"] + [stroke for own in blocks.values() for stroke in own]
    used = strokes["wall"] + strokes["no-go"] + machines
    edge = strokes["outline"] + strokes["all"]
    if not (edge or used or strokes["backdrop"]):
        raise ScenarioError("Every layer of this drawing is left out. Give at least one a role.")
    extent = bounds_of(edge + used or strokes["backdrop"])
    drawing_unit, doubt = _asked_unit(drawing, np.ptp(bounds_of(edge) if edge else extent, axis=0), dialogue)
    metres, scale = METRES[drawing_unit], METRES[drawing_unit] / METRES[unit]
    if abs(extent).max() * metres > _FARTHEST:
        raise ScenarioError(f"In {UNIT_NAMES[drawing_unit]}, this drawing reaches beyond the Earth. Check its unit.")
    try:
        floor = floor_in(drawing, roles, strokes, blocks, metres, dialogue)
        zones, rows = zone_rows(floor, 1 / METRES[unit]), machine_rows(floor, 1 / METRES[unit])
    except shapely.errors.GEOSException:
        raise ScenarioError("The lines of this drawing could not be joined. Make fewer layers walls.") from None
    sides = np.ptp(extent if floor.outline.is_empty else np.reshape(floor.outline.bounds, (2, 2)) / metres, axis=0)
    window = _window(floor, extent, dialogue)
    _tell_of_machines(floor, rows, dialogue)
    _tell_of_layers(drawing, roles, floor, dialogue)
    picture = backdrop(floor.rest, floor.rest_of_texts, window, scale)
    return FloorPlan(zones, rows, picture, unit, drawing_unit, _size(sides * scale, unit), doubt)


def _asked_roles(guesses: Mapping[str, Role], dialogue: Dialogue) -> dict[str, Role]:
    short = [own_name(layer).casefold() for layer in guesses]
    roles, unsure = {}, []
    for layer, guess in guesses.items():
        name = own_name(layer) if short.count(own_name(layer).casefold()) == 1 else layer
        key, options = LAYER_QUESTION + name, cast(Mapping[str, str], ROLES)
        roles[layer] = cast(Role, dialogue.ask(key, f"The layer {quoted(name)} is", options, guess))
        if guess in ("wall", "machine", "all") and not role_named(layer) and not dialogue.given(key, options):
            unsure.append(f"{quoted(name)} as {ROLES[guess].lower()}")
    if unsure:
        dialogue.warn(f"Guessed from the shapes alone, since the layer's name does not say: {listing(unsure)}.")
    return roles


def _size(sides: Floats, unit: str) -> str:
    return f"{number(sides[0], 3)} × {number(sides[1], 3)} {unit}"


def _asked_unit(drawing: Drawing, sides: Floats, dialogue: Dialogue) -> tuple[str, str]:
    """With a warning, if neither the drawing nor the user gave it."""
    sizes = {unit: _size(sides * METRES[unit], "m") for unit in UNIT_NAMES}
    options = {unit: f"{name.capitalize()}: {sizes[unit]}" for unit, name in UNIT_NAMES.items()}
    likeliest = likeliest_unit(drawing, sides.max())
    unit = dialogue.ask("unit", "The drawing is in", options, likeliest) or likeliest
    if unit == drawing.unit or dialogue.given("unit", options):
        return unit, ""
    declared = "does not say its unit"
    if drawing.unit:
        declared = f"says it is in {UNIT_NAMES[drawing.unit]}, which would make it {sizes[drawing.unit]}"
    doubt = f"The drawing {declared}. It was read in {UNIT_NAMES[unit]}, as {sizes[unit]}. Check that size."
    dialogue.warn(doubt)
    return unit, doubt


def _window(floor: Floor, extent: Floats, dialogue: Dialogue) -> Floats:
    window = extent + np.ptp(extent, axis=0).max() * _MARGIN * np.array([[-1], [1]])
    if beyond := sum(((one.points < window[0]).all(0) | (one.points > window[1]).all(0)).any() for one in floor.rest):
        dialogue.tell(f"Too far from the floor to be in the backdrop: {count(int(beyond), 'line')}.")
    points = np.vstack([extent, *(mark.points for mark in floor.rest), *(text.points for text in floor.rest_of_texts)])
    edge = np.ptp(extent, axis=0).max() / 100
    return np.clip([points.min(axis=0) - edge, points.max(axis=0) + edge], *window)


def _tell_of_machines(floor: Floor, rows: list[Existing], dialogue: Dialogue) -> None:
    shapes = {row.name: machine.shape for row, machine in zip(rows, floor.machines, strict=True)}
    if boxed := [name for name, shape in shapes.items() if shape.area < 0.75 * shape.envelope.area]:
        dialogue.tell(f"Turned or irregular, so taken as the upright box round each: {listing(boxed)}.")
    if outside := [name for name, shape in shapes.items() if floor.outline and not floor.outline.intersects(shape)]:
        dialogue.warn(f"In the drawing, these stand outside the outline: {listing(outside)}.")


def _tell_of_layers(drawing: Drawing, roles: Mapping[str, Role], floor: Floor, dialogue: Dialogue) -> None:
    def names(layers: Iterable[str]) -> str:
        return listing((quoted(own_name(layer)) for layer in layers), 20)

    for role in ("outline", "wall", "machine", "no-go", "all"):
        if layers := names(layer for layer in roles if roles[layer] == role):
            dialogue.tell(f"{ROLES[role]}: {layers}.")
    shown = {mark.layer for marks in (floor.rest, floor.rest_of_texts) for mark in marks}
    if layers := names(layer for layer in roles if roles[layer] == "backdrop" and layer in shown):
        dialogue.warn(f"These layers of the drawing are only a backdrop, and block nothing: {layers}.")
    if layers := names(layer for layer in roles if roles[layer] == "ignore"):
        dialogue.warn(f"These layers of the drawing are left out: {layers}.")
    if skipped := listing(f"{kind} ({amount:,})" for kind, amount in drawing.skipped.items()):
        dialogue.warn(f"Not read from the drawing: {skipped}.")
