"""A scene in pydeck: a floor plan to scale, or a map."""

import json
import math
from typing import Any

import numpy as np
import pydeck as pdk
import streamlit as st
from pydeck.bindings.json_tools import default_serialize
from pydeck.types import String

from facloc.basics.types import Floats
from facloc.picture.labels import placed_texts
from facloc.picture.scene import DARK, GREY, LIGHT, Line, Scene, Shape, Strokes, Theme, faded
from facloc.picture.view import View
from facloc.ui.basemap import basemap
from facloc.ui.keeper import window_width
from facloc.ui.legend import legend

_PHONE_WIDTH = 640
_PIXELS = String("pixels")


def theme() -> Theme:
    return DARK if st.context.theme.type == "dark" else LIGHT


class _CompactDeck(pdk.Deck):
    def to_json(self) -> str:
        """pydeck indents its JSON, which is several times slower and larger."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def floor_plan(scene: Scene, *, share: float, height: int) -> None:
    """`share` is the part of the page's width that the picture takes on a wide screen."""
    window = window_width()
    width = window - 26 if window <= _PHONE_WIDTH else int((window - 90) * share)
    view = View.fitting(scene, max(width, 200), min(height, max(width, 200)))
    # A new key fits the view again when the data move out of it, but keeps the user's zoom through small edits.
    fit = np.round(view.flat_centre * view.scale / 30).tolist(), round(8 * math.log2(view.scale))
    st.pydeck_chart(deck(scene, view), height=view.size[1], key=f"floor-plan-{fit}")
    legend(scene.legend, [*scene.credits, *filter(None, [basemap(scene.theme).credit if scene.is_map else ""])])


def deck(scene: Scene, view: View) -> pdk.Deck:
    options: dict[str, Any] = {"layers": _Layers(scene, view).all(), "tooltip": {"text": "{tip}"}}
    if scene.is_map:
        longitude, latitude = view.centre.tolist()
        camera = pdk.ViewState(longitude=longitude, latitude=latitude, zoom=math.log2(view.scale * 360 / 512))
        style = basemap(scene.theme).style
        return _CompactDeck(initial_view_state=camera, map_provider="carto", map_style=style, **options)
    return _CompactDeck(
        views=[pdk.View(type="OrthographicView", controller=True, flip_y=False)],
        initial_view_state=pdk.ViewState(target=[0, 0, 0], zoom=0),
        map_provider=None,
        map_style=None,
        **options,
    )


def _inert(text: str) -> str:
    """deck.gl evaluates any string that starts with @@, and Streamlit expands $ patterns in tooltips."""
    return ("\u200b" + text if text.startswith("@@") else text).replace("$", "$\u200b")


class _Layers:
    def __init__(self, scene: Scene, view: View) -> None:
        self._scene, self._view = scene, view

    def _at(self, places: Floats) -> Any:
        """A floor is sent in pixels from its centre: survey coordinates do not survive a GPU's single precision."""
        if self._scene.is_map:
            return places.round(6).tolist()
        return ((places - self._view.flat_centre) * self._view.scale).round(2).tolist()

    def all(self) -> list[pdk.Layer]:
        scene, view = self._scene, self._view
        bar_start, bar_end, _ = view.scale_bar(scene.unit)
        guides = [Line(start, end, faded(GREY, 0.15), 1) for start, end, _ in view.grid()]
        guides.append(Line(bar_start, bar_end, scene.theme.ink, 3))
        return [
            *self._background(),
            *self._lines("guides", guides),
            *self._shapes("areas", scene.areas + scene.reach),
            *(self._strokes(f"strokes-{at}", strokes) for at, strokes in enumerate(scene.strokes)),
            *self._lines("flows", scene.lines),
            *self._shapes("machines", scene.machines),
            *self._dots(),
            *self._texts(),
        ]

    def _background(self) -> list[pdk.Layer]:
        if not (picture := self._scene.background):
            return []
        low, high = self._at(
            np.array([(picture.x, picture.y), (picture.x + picture.width, picture.y + picture.height)])
        )
        return [pdk.Layer("BitmapLayer", id="floor", image=String(picture.image), bounds=[*low, *high], opacity=0.4)]

    def _layers(self, kind: str, name: str, rows: list[dict[str, Any]], **options: Any) -> list[pdk.Layer]:
        """Things without a tooltip go in a layer that the pointer ignores."""
        groups = {has_tip: [row for row in rows if bool(row["tip"]) == has_tip] for has_tip in (False, True)}
        return [
            pdk.Layer(kind, id=f"{name}-{has_tip}", data=group, pickable=has_tip, **options)
            for has_tip, group in groups.items()
            if group
        ]

    def _shapes(self, name: str, shapes: list[Shape]) -> list[pdk.Layer]:
        rows = [
            {"at": self._at(one.corners), "fill": one.fill, "edge": one.stroke, "w": one.width, "tip": _inert(one.tip)}
            for one in shapes
        ]
        style = {"get_fill_color": "fill", "get_line_color": "edge", "get_line_width": "w", "line_width_units": _PIXELS}
        return self._layers("PolygonLayer", name, rows, get_polygon="at", **style)

    def _lines(self, name: str, lines: list[Line]) -> list[pdk.Layer]:
        rows = [
            {
                "a": self._at(one.start),
                "b": self._at(one.end),
                "ink": one.colour,
                "w": one.width,
                "tip": _inert(one.tip),
            }
            for one in lines
        ]
        ends = {"get_source_position": "a", "get_target_position": "b"}
        return self._layers("LineLayer", name, rows, get_color="ink", get_width="w", **ends)

    def _strokes(self, name: str, strokes: Strokes) -> pdk.Layer:
        rows = [{"a": start, "b": end} for start, end in self._at(self._view.thinned(strokes.ends))]
        ends = {"get_source_position": "a", "get_target_position": "b"}
        return pdk.Layer(
            "LineLayer", id=name, data=rows, get_color=list(strokes.colour), get_width=strokes.width, **ends
        )

    def _dots(self) -> list[pdk.Layer]:
        dots = self._scene.dots
        places = self._at(np.array([dot.at for dot in dots]).reshape(-1, 2))
        rows = [
            {"at": at, "r": round(float(dot.radius), 1), "fill": dot.fill, "edge": dot.stroke, "tip": _inert(dot.tip)}
            for dot, at in zip(dots, places, strict=True)
        ]
        style = {"get_fill_color": "fill", "get_line_color": "edge", "get_line_width": 1.3, "stroked": True}
        units = {"radius_units": _PIXELS, "line_width_units": _PIXELS}
        return self._layers("ScatterplotLayer", "dots", rows, get_position="at", get_radius="r", **style, **units)

    def _texts(self) -> list[pdk.Layer]:
        texts = placed_texts(self._scene, self._view)
        return [
            pdk.Layer(
                "TextLayer",
                id=f"labels-{bold}",
                data=[
                    {
                        "at": self._at(one.at),
                        "text": _inert(one.text),
                        "by": one.offset.round().tolist(),
                        "size": one.size + 1,
                        "ink": one.colour,
                    }
                    for one in texts
                    if one.is_bold == bold
                ],
                get_position="at",
                get_text="text",
                get_pixel_offset="by",
                get_size="size",
                get_color="ink",
                font_family=String("Source Sans, Helvetica, Arial, sans-serif"),
                font_weight=700 if bold else 500,
                font_settings={"fontSize": 26},
                character_set=String("auto"),
                background=bold or self._scene.is_map or bool(self._scene.background),
                get_background_color=list(faded(self._scene.theme.paper, 0.75)),
            )
            for bold in (False, True)
        ]
