"""The examples, each with a small picture of its plan."""

from dataclasses import replace
from functools import cache

import streamlit as st

from facloc.editing.draft import Draft
from facloc.examples import EXAMPLES, example
from facloc.picture.plan import PlanPicture
from facloc.picture.scene import Theme
from facloc.picture.svg import scene_svg
from facloc.result import Plan
from facloc.solver.solve import solve
from facloc.ui.floor_plan import theme
from facloc.ui.navigation import go_to
from facloc.ui.state import Workspace
from facloc.ui.text import plain

_IN_A_ROW = 4
_THUMBNAIL_SECONDS = 0.5


def gallery(work: Workspace) -> None:
    st.caption("Open an example and type over it. Undo brings your own work back.")
    places = {}
    for first in range(0, len(EXAMPLES), _IN_A_ROW):
        for name, card in zip(EXAMPLES[first:], st.columns(_IN_A_ROW, border=True), strict=False):
            scenario = example(name)
            if card.button(plain(scenario.name), key=f"example-{name}", width="stretch", wrap=True):
                work.load(Draft.of(scenario), is_example=True)
                go_to("plan")
            places[name] = card.container()
            card.caption(plain(scenario.notes))
    # Last, so that the buttons do not wait for the solves.
    for name, place in places.items():
        place.image(_thumbnail(name, theme()), width="stretch", alt=f"The plan for {example(name).name}")


@cache
def _plan(name: str) -> Plan | None:
    return solve(example(name), time_limit=_THUMBNAIL_SECONDS).plan


@cache
def _thumbnail(name: str, colours: Theme) -> str:
    scene = PlanPicture(example(name), _plan(name), colours).scene
    return scene_svg(replace(scene, legend={}, labels=[]), example(name).name, 400, 240)
