"""One DXF entity as strokes and text. Curves become short straight lines."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from ezdxf import decode_dxf_unicode, path
from ezdxf.math import Vec3

from facloc.basics import limits
from facloc.basics.types import Floats
from facloc.files.cad.drawing import Stroke, Text

_PATHS = {"ARC", "CIRCLE", "ELLIPSE", "SPLINE", "HELIX", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE", "3DFACE"}
_ANNOTATIONS = {
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
    "ACAD_TABLE",
}
_COMPOUNDS = _ANNOTATIONS | {"MLINE", "ACAD_PROXY_ENTITY"}
# A curve strays from its straight pieces by at most this share of its size.
_FLATNESS = 0.002
# Fitting a spline takes the square of its points, and more with its degree.
_MOST_SPLINE_POINTS, _HIGHEST_DEGREE = 1_000, 11
# Of a letter and of a line of text, in text heights.
_LETTER_WIDTH, _LINE_HEIGHT = 0.7, 1.6
# A label often gives a size or a rating under the name.
_SIZE = re.compile(r"\(?[\d\s.,]+([x×][\d\s.,x×]+(mm|cm|m)?|mm|cm|m|m2|m²|kw|kg)\)?\s*", re.IGNORECASE)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class NotDrawnError(Exception):
    """A kind of entity that has no lines on a plan, such as a picture or a 3D solid."""


def clean(text: str) -> str:
    """One line that can serve as a name."""
    return " ".join(_UNPRINTABLE.sub(" ", decode_dxf_unicode(text[:2_000])).split())[: limits.NAME_LENGTH - 10]


def marks_of(entity: Any, layer: str) -> Iterator[Stroke | Text]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield Stroke(layer, _plane([entity.dxf.start, entity.dxf.end]))
    elif kind == "POINT":
        yield Stroke(layer, _plane([entity.dxf.location]))
    elif kind in ("TEXT", "ATTRIB", "MTEXT"):
        yield from _text(entity, layer)
    elif kind in ("HATCH", "MPOLYGON"):
        yield from _hatch(entity, layer)
    elif kind in _COMPOUNDS or (kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)):
        parts = [part for part in entity.virtual_entities() if part.dxftype() not in (*_COMPOUNDS, "INSERT", "POINT")]
        if not parts:
            raise NotDrawnError
        for part in parts:
            yield from (replace(mark, is_annotation=kind in _ANNOTATIONS) for mark in marks_of(part, layer))
    elif kind in _PATHS:
        if kind == "SPLINE" and (
            max(len(entity.fit_points), len(entity.control_points)) > _MOST_SPLINE_POINTS
            or entity.dxf.degree > _HIGHEST_DEGREE
        ):
            raise NotDrawnError
        if len(points := _flattened(path.make_path(entity))):
            yield Stroke(layer, points, width=_width(entity), is_filled=kind in ("SOLID", "TRACE"))
    else:
        raise NotDrawnError


def _plane(vertices: Any) -> Floats:
    return checked(np.array([(vertex.x, vertex.y) for vertex in vertices], float).reshape(-1, 2))


def checked(points: Floats) -> Floats:
    if not (abs(points) < 1e12).all():
        raise ValueError("not a position")
    return points


def _flattened(curve: path.Path) -> Floats:
    controls = _plane(curve.control_vertices())
    if not curve.has_curves or not (size := np.ptp(controls, axis=0).max()):
        return controls
    points = _plane(curve.flattening(_FLATNESS * size + 1e-12 * abs(controls).max(), segments=2))
    if curve.is_closed:
        points[-1] = points[0]
    return points


def _width(entity: Any) -> float:
    """Walls are often drawn as one wide polyline."""
    width = 0.0
    if entity.dxftype() == "LWPOLYLINE":
        width = max([entity.dxf.const_width, *(min(ends) for ends in entity.get_points("se"))])
    elif entity.dxftype() == "POLYLINE":
        width = entity.dxf.default_start_width
    return float(checked(np.array(abs(width))))


def _hatch(entity: Any, layer: str) -> Iterator[Stroke]:
    rings = [ring for ring in map(_flattened, path.from_hatch(entity)) if len(ring) > 2]
    # With several edges, some may be islands. Their lines alone still show where a wall is.
    yield from (Stroke(layer, np.vstack([ring, ring[:1]]), is_filled=len(rings) == 1) for ring in rings)


def _text(entity: Any, layer: str) -> Iterator[Text]:
    """Its centre is estimated from the number of letters, since the drawing's fonts are not at hand."""
    lines = entity.plain_text().splitlines()
    if not (text := clean(" ".join(line for at, line in enumerate(lines) if not (at and _SIZE.fullmatch(line))))):
        return
    if entity.dxftype() == "MTEXT":
        height, anchor, angle = entity.dxf.char_height, entity.dxf.insert, entity.get_rotation()
        down, across = divmod(entity.dxf.attachment_point - 1, 3)
        sides = (1 - across, down - 1)
    else:
        height, angle, (_, anchor, other_end) = entity.dxf.height, entity.dxf.rotation, entity.get_placement()
        anchor = entity.ocs().to_wcs(anchor.lerp(other_end) if other_end else anchor)
        across, up = entity.dxf.halign, entity.dxf.valign
        sides = ({0: 1, 2: -1}.get(across, 0), 0 if across == 4 else {2: 0, 3: -1}.get(up, 1))
    along = Vec3.from_angle(math.radians(angle), height)
    upwards = along.orthogonal()
    size = (_LETTER_WIDTH * max(map(len, lines)), _LINE_HEIGHT * (len(lines) - 1) + 1)
    centre = anchor + (along * sides[0] * size[0] + upwards * sides[1] * size[1]) / 2
    yield Text(layer, _plane([centre, anchor, centre + upwards]), text)
