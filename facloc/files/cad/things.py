"""Machines and zones with their names, from blocks, closed shapes and the text in them. Lengths are in metres."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from facloc.files.cad.drawing import Block, Stroke, Text, lines_of, own_name
from facloc.files.cad.shapes import JOIN, faces, grown, polygons

# A label on a machine's own layer may stand this far beside it.
_LABEL_REACH = 1.5
_NAMELESS_BLOCK = re.compile(r"\*.*|A\$C.*|(block|blk|group|gruppe)?[\W\d_]*", re.IGNORECASE)
_MEASURE = re.compile(r"""[\d\s.,x×*/'"-]+(mm|cm|m|m2|m²|kw|kg|t|v)?""", re.IGNORECASE)


@dataclass(frozen=True)
class Thing:
    """Its `name` may be empty. A `fallback` is used only if no text names it."""

    shape: shapely.Geometry
    name: str = ""
    fallback: str = ""
    block: Block | None = None


class Labels:
    """The text that can name something. `own_layers` hold the things themselves, so their text is preferred."""

    def __init__(self, texts: list[Text], scale: float, own_layers: set[str]) -> None:
        self._texts = [text for text in texts if not text.is_annotation]
        self._own_layers = own_layers
        self._places = np.array([shapely.multipoints(text.points[:2] * scale) for text in self._texts], object)
        self._tree = shapely.STRtree(self._places)
        self.used: set[Text] = set()

    def within(self, thing: Thing) -> Text | None:
        """Text that is part of a block is the same wherever it is placed, so it yields to the block's own name."""
        found = sorted(self._tree.query(thing.shape, "intersects"))
        texts = [self._texts[at] for at in found if self._texts[at] not in self.used]
        if thing.fallback:
            texts = [text for text in texts if not _MEASURE.fullmatch(text.text) and thing.block not in text.blocks]
        return max(texts, key=self._merit, default=None)

    def _merit(self, text: Text) -> tuple[bool, bool, float]:
        return not _MEASURE.fullmatch(text.text), text.layer in self._own_layers, text.height

    def named(self, things: list[Thing]) -> list[Thing]:
        names = [thing.name for thing in things]
        # The smallest first, since a larger one may reach over its text.
        for at in sorted(range(len(things)), key=lambda at: things[at].shape.area):
            if not names[at] and (text := self.within(things[at])):
                names[at] = text.text
                self.used.add(text)
        nameless = [at for at, thing in enumerate(things) if not names[at] and not thing.fallback]
        beside = [
            (things[at].shape.distance(self._places[near]), at, near)
            for at in nameless
            for near in self._tree.query(things[at].shape, "dwithin", _LABEL_REACH)
        ]
        for _, at, near in sorted(beside):
            if not names[at] and (label := self._texts[near]) not in self.used and label.layer in self._own_layers:
                names[at] = label.text
                self.used.add(label)
        return [replace(thing, name=name or thing.fallback) for thing, name in zip(things, names, strict=True)]


def placed_blocks(blocks: Mapping[Block, list[Stroke]], scale: float) -> list[Thing]:
    things = []
    for block, strokes in blocks.items():
        name = "" if _NAMELESS_BLOCK.fullmatch(own_name(block.name)) else own_name(block.name)
        hull = shapely.multipoints(np.vstack([stroke.points for stroke in strokes]) * scale).convex_hull
        things.append(Thing(hull, block.label, name, block))
    return things


def closed_things(strokes: list[Stroke], scale: float, labels: Labels) -> list[Thing]:
    """A shape within another is a detail of it. Shapes that touch are one thing, unless each has a text of its own."""
    shapes = [
        part for one in strokes if one.is_closed for part in polygons(shapely.Polygon(one.points * scale).buffer(0))
    ]
    shapes = _outermost(shapes + faces(lines_of([one for one in strokes if not one.is_closed], scale)))
    tree, things = shapely.STRtree(shapes), []
    for cluster in polygons(shapely.union_all(grown(np.array(shapes, object), JOIN / 2))):
        members = [shapes[at] for at in sorted(tree.query(cluster, "covers"))]
        heads = {text: shape for shape in members if (text := labels.within(Thing(shape)))}
        groups = {head: [head] for head in heads.values()} if len(heads) > 1 else {members[0]: []}
        for member in members:
            groups[min(groups, key=lambda head: (head != member, head.distance(member)))].append(member)
        things += [Thing(shapely.union_all(group)) for group in groups.values()]
    return things


def _outermost(shapes: list[shapely.Polygon]) -> list[shapely.Polygon]:
    shapes = sorted(shapes, key=lambda shape: -shape.area)
    outer, inner = shapely.STRtree(shapes).query(grown(np.array(shapes, object), JOIN / 2), "covers")
    covered = set(inner[outer < inner].tolist())
    return [shape for at, shape in enumerate(shapes) if at not in covered]


def left_over(strokes: list[Stroke], scale: float, shapes: list[shapely.Geometry]) -> list[Stroke]:
    """The strokes that are part of none of the shapes."""
    boxes = shapely.STRtree(grown(np.array(shapes, object), 2 * JOIN))
    drawn = [shapely.multipoints(stroke.points * scale) for stroke in strokes]
    covered = set(boxes.query(np.array(drawn, object), "covered_by")[0].tolist())
    return [stroke for at, stroke in enumerate(strokes) if at not in covered]
