"""DXF drawings of our own making."""

import io
from itertools import pairwise

import ezdxf


class Sketch:
    """In metres unless `units` says otherwise."""

    def __init__(self, units=6, version="R2010"):
        self.document = ezdxf.new(version, units=units)
        self.space = self.document.modelspace()

    def box(self, layer, left, bottom, right, top, into=None):
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        (self.space if into is None else into).add_polyline2d(corners, close=True, dxfattribs={"layer": layer})
        return self

    def lines(self, layer, *points):
        for start, end in pairwise(points):
            self.space.add_line(start, end, dxfattribs={"layer": layer})
        return self

    def text(self, layer, text, x, y, height=0.2):
        self.space.add_text(text, height=height, dxfattribs={"layer": layer, "insert": (x, y)})
        return self

    def block(self, name, width, depth):
        self.box("0", -width / 2, -depth / 2, width / 2, depth / 2, self.document.blocks.new(name))
        return self

    def place(self, layer, name, x, y, **attributes):
        return self.space.add_blockref(name, (x, y), dxfattribs={"layer": layer, **attributes})

    def saved(self, binary=False):
        output = io.BytesIO() if binary else io.StringIO()
        self.document.write(output, fmt="bin" if binary else "asc")
        return output.getvalue() if binary else self.document.encode(output.getvalue())


def hall(scale=1, **options):
    """20 by 10, with a wall that leaves a door at its top, and a machine on each side."""
    sketch = Sketch(**options).box("Outline", 0, 0, 20 * scale, 10 * scale)
    sketch.box("Walls", 9 * scale, 0, 10 * scale, 8 * scale)
    for name, x in (("Saw", 3), ("Store", 16)):
        sketch.block(name, 2 * scale, 2 * scale).place("Machines", name, x * scale, 2 * scale)
    return sketch
