"""The floor that a drawing shows, once each layer has a role. Lengths are in metres."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from facloc.basics import limits
from facloc.basics.words import count, listing, number, quoted
from facloc.errors import ScenarioError
from facloc.files.cad.drawing import Block, Drawing, Stroke, Text, lines_of, own_name
from facloc.files.cad.layers import Role
from facloc.files.cad.shapes import JOIN, faces, grown, outline_of, polygons
from facloc.files.cad.things import Labels, Thing, closed_things, left_over, placed_blocks
from facloc.files.cad.walls import is_slender, walls_of
from facloc.files.dialogue import Dialogue

# Joining lines into shapes takes about a second for this many of their points.
MOST_JOINED_POINTS = 40_000
# A space between walls that is narrower than this is no hall.
_NARROWEST_HALL = 1.5
_OUTLINES = {"walls": "Along the outer walls", "none": "Nowhere: the floor has no edge"}


@dataclass(frozen=True)
class Floor:
    """`rest` and `rest_of_texts` are what the backdrop shows."""

    outline: shapely.Geometry
    walls: shapely.Geometry
    no_go: list[Thing]
    machines: list[Thing]
    rest: list[Stroke]
    rest_of_texts: list[Text]


def floor_in(
    drawing: Drawing,
    roles: Mapping[str, Role],
    strokes: dict[Role, list[Stroke]],
    blocks: Mapping[Block, list[Stroke]],
    scale: float,
    dialogue: Dialogue,
) -> Floor:
    check_joinable([stroke for role, own in strokes.items() if role not in ("backdrop", "ignore") for stroke in own])
    texts = [text for text in drawing.texts if roles[text.layer] != "ignore"]
    labels = Labels(texts, scale, {layer for layer, role in roles.items() if role in ("machine", "no-go", "all")})
    outline = _drawn_outline(strokes["outline"] + strokes["all"], scale, dialogue)
    edge = [grown(part.exterior, JOIN) for part in polygons(outline)]
    inside = left_over(strokes["all"], scale, edge)
    machines = _machines(strokes["machine"] + inside, blocks, scale, labels)
    if slender := [one for one in machines if _is_wall(one, inside, scale)]:
        dialogue.warn(f"Long, thin and without a name, so taken as walls: {count(len(slender), 'closed shape')}.")
        machines = [one for one in machines if one not in slender]
    footprints = [machine.shape.envelope for machine in machines]
    wall_strokes = strokes["wall"] + left_over(inside, scale, footprints)
    centres = [footprint.centroid for footprint in footprints]
    if outline.is_empty:
        outline = _outline_along(wall_strokes, scale, dialogue)
    walls = walls_of(wall_strokes, scale, outline, centres, dialogue)
    no_go = labels.named(closed_things(strokes["no-go"], scale, labels))
    unused = {
        "outline": left_over(strokes["outline"], scale, edge),
        "machine": left_over(strokes["machine"], scale, footprints),
        "no-go": left_over(strokes["no-go"], scale, [zone.shape for zone in no_go]),
    }
    for role, own in unused.items():
        _warn_of(own, role, dialogue)
    rest = [*strokes["backdrop"], *(stroke for own in unused.values() for stroke in own)]
    named_by_block = {machine.block for machine in machines}
    texts = [text for text in texts if text not in labels.used and named_by_block.isdisjoint(text.blocks)]
    return Floor(outline, walls, no_go, machines, rest, texts)


def check_joinable(strokes: list[Stroke]) -> None:
    if sum(len(stroke.points) for stroke in strokes) > MOST_JOINED_POINTS:
        raise ScenarioError(
            f"The lines to be joined into shapes have more than {MOST_JOINED_POINTS:,} points, which is the limit. "
            f"Make some of these layers the backdrop: {_layers_of(strokes)}."
        )


def _drawn_outline(strokes: list[Stroke], scale: float, dialogue: Dialogue) -> shapely.Geometry:
    lines = lines_of(strokes, scale)
    outline, bridged = outline_of(lines)
    if bridged > JOIN:
        dialogue.warn(f"The outline is not closed. It was closed across gaps of up to {number(bridged)} m.")
    # Where both faces of the outer wall are drawn, the floor ends at the inner one.
    inner = [face for face in faces(lines) if 0.8 * outline.area < face.area and outline.contains_properly(face)]
    return min(inner, key=shapely.area, default=outline)


def _outline_along(walls: list[Stroke], scale: float, dialogue: Dialogue) -> shapely.Geometry:
    lines = lines_of(walls, scale)
    outline, _ = outline_of(lines, _NARROWEST_HALL)
    if not outline.is_empty and dialogue.ask("outline", "Where does the floor end?", _OUTLINES, "walls") == "walls":
        dialogue.tell("No layer gives an outline, so it follows the outer walls, across their doors.")
        return outline
    dialogue.warn("The floor has no outline, so machines may be placed outside the drawing.")
    return shapely.Polygon()


def _machines(strokes: list[Stroke], blocks: Mapping[Block, list[Stroke]], scale: float, labels: Labels) -> list[Thing]:
    if len(blocks) > limits.EXISTING:
        raise ScenarioError(f"This drawing has {len(blocks):,} machines; the limit is {limits.EXISTING:,}.")
    machines = placed_blocks(blocks, scale)
    machines += closed_things(left_over(strokes, scale, [one.shape.envelope for one in machines]), scale, labels)
    dots = left_over([one for one in strokes if len(one.points) == 1], scale, [one.shape.envelope for one in machines])
    machines += [Thing(shapely.Point(dot.points[0] * scale)) for dot in dots]
    return labels.named(sorted(machines, key=lambda one: tuple(np.round(one.shape.bounds, 3))))


def _is_wall(thing: Thing, mixed: list[Stroke], scale: float) -> bool:
    """`mixed` are the strokes whose layer does not say what they are."""
    is_plain = not thing.name and not thing.block and is_slender(thing.shape)
    return is_plain and len(left_over(mixed, scale, [thing.shape])) < len(mixed)


def _warn_of(strokes: list[Stroke], role: str, dialogue: Dialogue) -> None:
    if strokes:
        what = "not part of the outline" if role == "outline" else "part of no closed shape"
        dialogue.warn(f"Only in the backdrop, as {what}: {count(len(strokes), 'line')} on {_layers_of(strokes)}.")


def _layers_of(strokes: list[Stroke]) -> str:
    return listing(map(quoted, dict.fromkeys(own_name(stroke.layer) for stroke in strokes)))
