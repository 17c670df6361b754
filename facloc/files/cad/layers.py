"""What each layer is for, and a first guess at it: by its name, or else by what is drawn on it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Literal

import numpy as np
import shapely

from facloc.files.cad.drawing import Block, Drawing, Stroke, bounds_of, lines_of, own_name
from facloc.files.cad.shapes import enclosed
from facloc.files.cad.walls import is_slender
from facloc.places.spelling import folded

Role = Literal["outline", "wall", "machine", "no-go", "all", "backdrop", "ignore"]
ROLES: dict[Role, str] = {
    "outline": "Outline",
    "wall": "Walls",
    "machine": "Machines",
    "no-go": "No-go zones",
    "all": "Outline and what is in it",
    "backdrop": "Backdrop",
    "ignore": "Leave out",
}
# The first role with a word in the layer's name has it. A word matches the start of one, all of one if it ends in a
# full stop, and any part of the name if it begins with a star.
_WORDS: dict[Role, str] = {
    "ignore": "defpoints viewport",
    "backdrop": "dim. dims. dimension anno text txt note label iden. title frame border grid axis axes door window "
    "glaz opening stem found footer footing roof ceiling clng elec light hvac plumb pipe demo trips. flow. today "
    "allowed "
    "*bemass *beschrift *schriftfeld rahmen tur. turen tuer *fenster achse cote cota porte. portes. puerta ventana "
    "fenetre *размер *текст *двер *окна *标注 *文字 *寸法",
    "no-go": "*nogo *keepout *keepclear *restrict forbid exclu block. blocked hazard aisle gangway walkway pit. pits. "
    "stair *sperr *verkehrsweg *fluchtweg interdit allee prohib pasillo *запрет *проход *通道 *通路 *禁",
    "wall": "*wall partition column cols. pillar *wand *waende *mauer stutze mur. murs. muro cloison poteau pared "
    "obstacle barrier fence paret pilar scian duvar vagg muur *стен *колонн *墙 *牆 *壁 *柱 *벽",
    "machine": "*machin *maschin equip eqpm mach. workstation station. stations. asset fixt furn case. casework rack "
    "bench *anlage gerat maquin macchin maszyn makine maskin *станк *станок *оборуд "
    "*设备 *設備 *機械 *机器 *설비 *기계",
    "outline": "*outline otln footprint boundar perimet contour contorno *umriss *kontur *контур *轮廓 *外形",
}
# These name the outline only where no clearer word does.
_HALL_WORDS = "hall building bldg floor shell site. room gebaude batiment nave"


def guessed_roles(drawing: Drawing) -> dict[str, Role]:
    named = {layer: "ignore" if layer in drawing.hidden_layers else role_named(layer) for layer in drawing.layers}
    roles: dict[str, Role] = {layer: role or "backdrop" for layer, role in named.items()}
    unnamed = {
        layer: drawn
        for layer, strokes in drawing.layers.items()
        if named[layer] is None and (drawn := [stroke for stroke in strokes if not stroke.is_annotation])
    }
    lacking = {"outline", "wall", "machine"} - set(roles.values())
    if "outline" in lacking and (layer := _enclosing(unnamed, drawing, roles)):
        has_walls = "wall" in lacking and any(_wall_shapes(unnamed[layer], drawing))
        roles[layer] = "all" if has_walls or ("machine" in lacking and len(unnamed) == 1) else "outline"
        del unnamed[layer]
    for layer, strokes in unnamed.items() if lacking - {"outline"} else ():
        walls = _wall_shapes(strokes, drawing)
        if walls and all(walls) and "wall" in lacking and not any(stroke.blocks for stroke in strokes):
            roles[layer] = "wall"
        elif "machine" in lacking and _are_things(strokes):
            roles[layer] = "all" if any(walls) else "machine"
    return roles


def _wall_shapes(strokes: list[Stroke], drawing: Drawing) -> list[bool]:
    """For each closed shape, whether it is slender and holds no text."""
    lines = lines_of([stroke for stroke in strokes if not stroke.blocks])
    shapes = [shapely.polygons(line.coords) for line in lines if line.length and line.is_ring]
    shapes += list(shapely.polygonize([line for line in lines if not line.is_closed]).geoms)
    texts = shapely.STRtree([shapely.multipoints(text.points[:2]) for text in drawing.texts])
    return [is_slender(shape) and not len(texts.query(shape, "intersects")) for shape in shapes]


def role_named(layer: str) -> Role | None:
    roles = (role for role, words in _WORDS.items() if _has_word(layer, words))
    # A machine hall is no machine.
    return next((role for role in roles if role != "machine" or not _has_word(layer, "*hall")), None)


def _has_word(layer: str, words: str) -> bool:
    name = own_name(layer)
    parts = [folded(part) + "." for part in re.split(r"[\W\d_]+|(?<=[a-z])(?=[A-Z])", name)]
    return any(
        folded(word) in folded(name) if word[0] == "*" else any(part.startswith(word) for part in parts)
        for word in words.split()
    )


def _enclosing(unnamed: dict[str, list[Stroke]], drawing: Drawing, roles: Mapping[str, Role]) -> str | None:
    """The layer that closes round the most, if that is most of its own extent and holds the walls and machines."""
    inside = [one for layer, role in roles.items() if role in ("wall", "machine") for one in drawing.layers[layer]]
    must_hold = shapely.box(*bounds_of(inside).ravel()) if inside else None
    areas = {}
    for layer, strokes in unnamed.items():
        size = np.ptp(bounds_of(strokes), axis=0)
        loose = [stroke for stroke in strokes if not stroke.blocks] or strokes
        # The unit is not known yet, so lengths are in shares of the layer's own size.
        shapes = shapely.get_parts(enclosed(lines_of(loose), size.max() / 500)) if size.min() else []
        largest = max(shapes, key=shapely.area, default=shapely.Polygon())
        holds = must_hold is None or largest.envelope.intersection(must_hold).area >= 0.8 * must_hold.area
        if largest.area > 0.3 * size.prod() and holds:
            areas[layer] = largest.area * (10 if _has_word(layer, _HALL_WORDS) else 1)
    return max(areas, key=areas.__getitem__, default=None)


def _are_things(strokes: list[Stroke]) -> bool:
    if 2 * sum(bool(stroke.blocks) or stroke.is_closed for stroke in strokes) > len(strokes):
        return True
    lines = lines_of(strokes)
    shapes = shapely.polygonize(lines)
    return bool(2 * shapes.length > shapely.length(lines).sum())


def sorted_strokes(
    drawing: Drawing, roles: Mapping[str, Role]
) -> tuple[dict[Role, list[Stroke]], dict[Block, list[Stroke]]]:
    """The loose strokes of each role, and the blocks that are machines with their strokes.

    A block is one machine, whichever layers its parts are on. But one that holds walls is a floor brought in whole.
    """
    floors = {
        block
        for stroke in drawing.strokes
        if roles[stroke.layer] in ("outline", "wall") and not stroke.is_annotation
        for block in stroke.blocks
    }
    loose: dict[Role, list[Stroke]] = defaultdict(list)
    machines: dict[Block, list[Stroke]] = defaultdict(list)
    for stroke in drawing.strokes:
        role, blocks = roles[stroke.layer], [block for block in stroke.blocks if block not in floors]
        machine = next((block for block in blocks if roles[block.layer] in ("machine", "all")), None)
        machine = machine or (blocks[-1] if blocks and role == "machine" else None)
        if role == "ignore" or any(roles[block.layer] == "ignore" for block in blocks):
            loose["ignore"].append(stroke)
        elif stroke.is_annotation:
            loose["backdrop"].append(stroke)
        elif machine:
            machines[machine].append(stroke)
        else:
            loose[role].append(stroke)
    return loose, dict(machines)
