"""A scene as one self-contained SVG."""

from html import escape

import numpy as np

from facloc.picture.labels import Text, placed_texts
from facloc.picture.scene import CLEAR, GREY, Colour, Dot, Line, Scene, Shape, Strokes, css, faded
from facloc.picture.view import View

_LEGEND_LINE = 20


def scene_svg(scene: Scene, title: str, width: int = 900, height: int = 560) -> str:
    view = View.fitting(scene, width, height)
    bar_start, bar_end, _ = view.scale_bar(scene.unit)
    drawing = [
        _background(scene, view),
        *(_line(view, Line(start, end, faded(GREY, 0.15), 1)) for start, end, _ in view.grid()),
        *(_shape(view, shape) for shape in scene.areas + scene.reach),
        *(_strokes(view, strokes) for strokes in scene.strokes),
        *(_line(view, line) for line in scene.lines),
        *(_shape(view, shape) for shape in scene.machines),
        *(_dot(view, dot) for dot in scene.dots),
        _line(view, Line(bar_start, bar_end, scene.theme.ink, 3)),
        *(_text(view, text, scene.theme.paper) for text in placed_texts(scene, view)),
    ]
    legend, bottom = _legend(scene, width, height + _LEGEND_LINE)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {bottom}" role="img" '
        f'font-family="Helvetica, Arial, sans-serif"><title>{escape(title)}</title>'
        f'<rect width="{width}" height="{bottom}" fill="{css(scene.theme.paper)}"/>'
        f'<svg width="{width}" height="{height}">{"".join(drawing)}</svg>{legend}</svg>'
    )


def _paint(fill: Colour, stroke: Colour, width: float) -> str:
    # Colour and opacity apart, since some drawing programs do not read rgba().
    paints = (
        f'{name}="#{bytes(colour[:3]).hex()}" {name}-opacity="{colour[3] / 255:.2f}"'
        for name, colour in (("fill", fill), ("stroke", stroke))
    )
    return f'{" ".join(paints)} stroke-width="{width:.1f}"'


def _element(tag: str, attributes: str, tip: str = "") -> str:
    return f"<{tag} {attributes}><title>{escape(tip)}</title></{tag}>" if tip else f"<{tag} {attributes}/>"


def _background(scene: Scene, view: View) -> str:
    if not (picture := scene.background):
        return ""
    x, y = view.pixels(np.array([picture.x, picture.y + picture.height]))
    size = f'width="{picture.width * view.scale:.1f}" height="{picture.height * view.scale:.1f}"'
    return f'<image href="{picture.image}" x="{x:.1f}" y="{y:.1f}" {size} opacity="0.6" preserveAspectRatio="none"/>'


def _shape(view: View, shape: Shape) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in view.pixels(shape.corners))
    return _element("polygon", f'points="{points}" {_paint(shape.fill, shape.stroke, shape.width)}', shape.tip)


def _line(view: View, line: Line) -> str:
    ends = 'x1="{:.1f}" y1="{:.1f}" x2="{:.1f}" y2="{:.1f}"'.format(*view.pixels(line.start), *view.pixels(line.end))
    return _element("line", f"{ends} {_paint(CLEAR, line.colour, line.width)}", line.tip)


def _strokes(view: View, strokes: Strokes) -> str:
    moves = "".join(
        "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*ends) for ends in view.pixels(view.thinned(strokes.ends)).reshape(-1, 4)
    )
    return f'<path d="{moves}" stroke-linecap="round" {_paint(CLEAR, strokes.colour, strokes.width)}/>'


def _dot(view: View, dot: Dot) -> str:
    x, y = view.pixels(dot.at)
    circle = f'cx="{x:.1f}" cy="{y:.1f}" r="{dot.radius:.1f}"'
    return _element("circle", f"{circle} {_paint(dot.fill, dot.stroke, 1.3)}", dot.tip)


def _text(view: View, text: Text, halo: Colour) -> str:
    x, y = view.pixels(text.at) + text.offset + (0, 0.35 * text.size)
    style = f'font-size="{text.size}" font-weight="{700 if text.is_bold else 400}" {_paint(text.colour, halo, 2.5)}'
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle" paint-order="stroke" {style}>{escape(text.text)}</text>'


def _legend(scene: Scene, width: int, y: int) -> tuple[str, int]:
    parts, x = [], 12.0
    for title, (symbol, colour) in scene.legend.items():
        room = 36 + 6.5 * len(title)
        if x + room > width:
            x, y = 12.0, y + _LEGEND_LINE
        fill = CLEAR if symbol in ("ring", "outline") else colour
        tall, corner = (3, 0) if symbol == "line" else (12, 6 * (symbol in ("dot", "ring")))
        box = f'x="{x:.0f}" y="{y - 4 - tall / 2}" width="12" height="{tall}" rx="{corner}"'
        parts.append(f"<rect {box} {_paint(fill, colour, 1.3)}/>")
        parts.append(
            f'<text x="{x + 18:.0f}" y="{y}" font-size="12" {_paint(scene.theme.ink, CLEAR, 0)}>{escape(title)}</text>'
        )
        x += room
    if scene.credits:
        y += _LEGEND_LINE
        parts.append(
            f'<text x="12" y="{y}" font-size="10" {_paint(GREY, CLEAR, 0)}>{escape(" · ".join(scene.credits))}</text>'
        )
    return "".join(parts), y + 12
