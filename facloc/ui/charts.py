"""Altair charts. Series differ by dash or position as well as by colour."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

from facloc.basics.types import Floats
from facloc.picture.scene import BLUE, GREEN, ORANGE, PURPLE, css

_COLOURS = [css(colour) for colour in (ORANGE, GREEN, BLUE)]
_DASHES = [[1, 0], [7, 4], [2, 3]]
_BELOW = alt.Legend(orient="bottom", title=None, symbolType="stroke", symbolSize=600)


def _series(field: str, names: Sequence[str]) -> dict[str, alt.Color | alt.StrokeDash]:
    return {
        "color": alt.Color(f"{field}:N", scale=alt.Scale(domain=list(names), range=_COLOURS), legend=_BELOW),
        "strokeDash": alt.StrokeDash(f"{field}:N", scale=alt.Scale(domain=list(names), range=_DASHES), legend=_BELOW),
    }


def membership_chart(curves: Mapping[str, Sequence[tuple[float, float]]], alpha: float, cost_title: str) -> None:
    rows = [(name, step, *point) for name, curve in curves.items() for step, point in enumerate(curve)]
    lines = (
        alt.Chart(pd.DataFrame(rows, columns=["Plan", "step", "Cost", "α"]))
        .mark_line(strokeWidth=2.5)
        .encode(
            x=alt.X("Cost:Q", title=cost_title, scale=alt.Scale(zero=False)),
            y=alt.Y("α:Q", title="How possible (α)"),
            order="step:Q",
            tooltip=["Plan:N", alt.Tooltip("Cost:Q", format=",.6~r"), alt.Tooltip("α:Q", format=".2f")],
        )
        .encode(**_series("Plan", list(curves)))
    )
    level = alt.Chart(pd.DataFrame({"α": [alpha]})).mark_rule(color="gray").encode(y="α:Q")
    st.altair_chart(lines + level, height=290, width="stretch")


def bar_chart(values: Sequence[tuple[str, float]], title: str, number_format: str = ",.4~r") -> None:
    frame = pd.DataFrame(values, columns=["name", "value"])
    longest = 1.25 * max(value for _, value in values)
    bars = alt.Chart(frame).encode(
        y=alt.Y("name:N", sort=None, title=None, axis=alt.Axis(labelLimit=260, labelOverlap=False)),
        x=alt.X(
            "value:Q",
            title=title,
            axis=alt.Axis(labels=False, grid=False),
            scale=alt.Scale(domain=[0, longest], nice=False),
        ),
        tooltip=[alt.Tooltip("name:N", title="Name"), alt.Tooltip("value:Q", title=title, format=number_format)],
    )
    figures = bars.mark_text(align="left", dx=4, color="gray").encode(text=alt.Text("value:Q", format=number_format))
    st.altair_chart((bars.mark_bar(color=css(BLUE)) + figures).properties(height=alt.Step(25)), width="stretch")


def interval_chart(intervals: Sequence[tuple[str, float, float, float]], title: str) -> None:
    """Rows of name, low, core and high."""
    base = alt.Chart(pd.DataFrame(intervals, columns=["Name", "From", "Core", "To"])).encode(
        y=alt.Y("Name:N", sort=None, title=None, axis=alt.Axis(labelLimit=220, labelOverlap=False)),
        tooltip=["Name:N", *(alt.Tooltip(f"{end}:Q", format=",.6~r") for end in ("From", "Core", "To"))],
    )
    scale = alt.Scale(zero=False, padding=20)
    spans = base.mark_bar(color=css(BLUE), height=7, opacity=0.6).encode(
        x=alt.X("From:Q", title=title, scale=scale, axis=alt.Axis(tickCount=4)), x2="To:Q"
    )
    cores = base.mark_point(color=css(ORANGE), filled=True, size=80, opacity=1).encode(x="Core:Q")
    st.altair_chart((spans + cores).properties(height=alt.Step(28)), width="stretch")


def outline_chart(outlines: Mapping[str, Floats], size: int) -> None:
    """Closed outlines on equal axes."""
    rows = [
        (name, step, *corner)
        for name, corners in outlines.items()
        for step, corner in enumerate(np.vstack([corners, corners[:1]]).tolist())
    ]
    reach = 1.15 * max(float(np.abs(corners).max()) for corners in outlines.values())
    scale = alt.Scale(domain=[-reach, reach], nice=False)
    chart = (
        alt.Chart(pd.DataFrame(rows, columns=["Outline", "step", "x", "y"]))
        .mark_line(strokeWidth=2.5)
        .encode(
            x=alt.X("x:Q", scale=scale, title=None, axis=alt.Axis(grid=True, tickCount=5)),
            y=alt.Y("y:Q", scale=scale, title=None, axis=alt.Axis(tickCount=5)),
            order="step:Q",
            tooltip=["Outline:N", alt.Tooltip("x:Q", format=".4~f"), alt.Tooltip("y:Q", format=".4~f")],
        )
        .encode(**_series("Outline", list(outlines)))
        .properties(width=size, height=size, autosize="pad")
    )
    st.altair_chart(chart, width="content")


def count_chart(
    values: Sequence[tuple[int, float]], title: str, number_format: str, now: int, across_title: str
) -> None:
    across = alt.X("Facilities:O", title=across_title, axis=alt.Axis(labelAngle=0))
    base = alt.Chart(pd.DataFrame(values, columns=["Facilities", "value"])).encode(
        x=across,
        y=alt.Y("value:Q", title=title, axis=alt.Axis(format=number_format)),
        tooltip=[
            alt.Tooltip("Facilities:O", title=across_title),
            alt.Tooltip("value:Q", title=title, format=number_format),
        ],
    )
    current = base.transform_filter(alt.datum.Facilities == now).mark_point(size=260, color=css(ORANGE), strokeWidth=3)
    line = base.mark_line(color=css(BLUE), point=alt.OverlayMarkDef(color=css(BLUE), size=60))
    st.altair_chart(line + current, height=260, width="stretch")


def split_chart(
    rows: Sequence[tuple[int, str, float]], across: str, title: str, marked: tuple[int, float, str]
) -> None:
    """Stacked bars from rows of count, part and cost. `marked` is the count, height and word of one of them."""
    frame = pd.DataFrame(rows, columns=["Count", "Part", "Cost"])
    parts = list(dict.fromkeys(frame["Part"]))
    x = alt.X("Count:O", title=across, axis=alt.Axis(labelAngle=0))
    colours = alt.Scale(domain=parts, range=[css(colour) for colour in (BLUE, GREEN, ORANGE, PURPLE)][: len(parts)])
    bars = (
        alt.Chart(frame.assign(order=frame["Part"].map(parts.index)))
        .mark_bar()
        .encode(
            x=x,
            y=alt.Y("Cost:Q", title=title, axis=alt.Axis(format="~s")),
            color=alt.Color("Part:N", scale=colours, legend=alt.Legend(orient="bottom", title=None)),
            order="order:Q",
            tooltip=["Count:O", "Part:N", alt.Tooltip("Cost:Q", format=",.6~r")],
        )
    )
    word = alt.Chart(pd.DataFrame([marked], columns=["Count", "Cost", "word"]))
    mark = word.mark_text(dy=-9, color="gray", fontWeight="bold", fontSize=13).encode(x=x, y="Cost:Q", text="word:N")
    st.altair_chart(bars + mark, height=300, width="stretch")


def load_chart(table: pd.DataFrame) -> None:
    """Each facility's load, with a tick at its capacity."""
    base = alt.Chart(table[[name for name in ("Facility", "Load", "Capacity") if name in table]]).encode(
        y=alt.Y("Facility:N", sort=None, title=None, axis=alt.Axis(labelLimit=200, labelOverlap=False))
    )
    has_capacity = "Capacity" in table
    x = alt.X("Load:Q", title="Load, and capacity (tick)" if has_capacity else "Load", axis=alt.Axis(tickCount=5))
    bars = base.mark_bar(color=css(BLUE)).encode(x=x, tooltip=["Facility:N", alt.Tooltip("Load:Q", format=",.6~r")])
    ticks = base.mark_tick(color=css(ORANGE), thickness=3).encode(x="Capacity:Q", tooltip=["Facility:N", "Capacity:Q"])
    st.altair_chart((bars + ticks if has_capacity else bars).properties(height=alt.Step(25)), width="stretch")
