"""The answer in plain words, its picture and its costs."""

from html import escape

import pandas as pd
import streamlit as st

from facloc.basics.words import cost_text, count
from facloc.picture.plan import PlanPicture
from facloc.plans.breakdown import by_facility, by_flow, service_sentence
from facloc.plans.summary import NORMS, cost_label, placement_sentence, range_sentence
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.ui.floor_plan import floor_plan, theme
from facloc.ui.grid import ROW_HEIGHT
from facloc.ui.solving import result_of
from facloc.ui.state import Workspace

_LISTED_PLACEMENTS = 6
_LISTED_FLOWS = 1_000
_COUNTED = ("Trips per day", "Weight", "Load", "Capacity", "Fixed cost")


def answer_and_picture(work: Workspace, share: float) -> tuple[Scenario, Result] | None:
    """Returns the scenario and its result if the plan on screen is up to date."""
    scenario = work.scenario
    with st.container():
        result = result_of(scenario, work.stance, work.alpha) if scenario else None
        words = st.container(gap="xsmall")
    current = (scenario, result) if scenario and result and result.plan else None
    shown = work.last_good = current or work.last_good
    with words:
        if result and not result.plan:
            _no_plan(result)
        elif scenario and not shown:
            answer_box("stale", "<p>This scenario is large, so it is solved when you press <b>Solve</b>.</p>")
        elif not shown:
            answer_box("stale", _GETTING_STARTED)
        if shown:
            _answer(*shown, stale_because=None if current else _stale_reason(work, result))
    if pictured := (shown[0] if shown else scenario):
        picture = PlanPicture(pictured, shown[1].plan if shown else None, theme())
        with st.container(gap="xsmall"):
            floor_plan(picture.scene, share=share, height=430 if pictured.service == "flows" else 385)
    return current


def short_answer(work: Workspace) -> None:
    """The words alone, for a page that has its own picture."""
    if scenario := work.scenario:
        result = result_of(scenario, work.stance, work.alpha)
        if result and result.plan:
            _answer(scenario, result, stale_because=None)
        elif result:
            _no_plan(result)


def _no_plan(result: Result) -> None:
    answer_box("none", f'<p class="verdict"><b>No plan.</b> {escape(result.message)}</p>')


_GETTING_STARTED = (
    '<p class="verdict"><b>The plan appears here</b> once the tables are complete.</p>'
    "<p>Type what <b>exists</b>, name the <b>new facilities</b>, and add <b>allowed areas</b> and <b>flows</b> if you "
    "have them. Or draw the floor on the Draw page, or bring a spreadsheet to Import &amp; share.</p>"
)


def _stale_reason(work: Workspace, result: Result | None) -> str:
    if work.faults:
        return f"{count(len(work.faults), 'thing')} to fix, listed under the tables."
    return "This is the last plan that worked." if result else "Press Solve to bring it up to date."


def answer_box(kind: str, content: str) -> None:
    st.html(f'<div class="answer {kind}" role="status">{content}</div>')


def _answer(scenario: Scenario, result: Result, stale_because: str | None) -> None:
    assert result.plan and result.cost is not None
    sentences = [placement_sentence(scenario, placement) for placement in result.placements]
    if len(sentences) > _LISTED_PLACEMENTS:
        rest = len(sentences) - _LISTED_PLACEMENTS + 1
        sentences[-rest:] = [f"The other {rest} are in the table at the foot of the Plan page."]
    verdict = f"<b>{cost_label(scenario, result)} {cost_text(result.cost)}.</b> {escape(result.message)}"
    measure = None if scenario.distances else f"Measured {NORMS[scenario.norm.kind].lower()}."
    facts = " ".join(filter(None, [service_sentence(scenario, result.plan), range_sentence(result), measure]))
    notices = (
        result.notices if len(result.notices) < 5 else (*result.notices[:3], "More are at the foot of the Plan page.")
    )
    answer_box(
        "stale" if stale_because else "proven" if result.status == "optimal" else "unproven",
        (f"<p><b>Out of date.</b> {stale_because}</p>" if stale_because else "")
        + f'<p class="verdict">{verdict}</p><ul>{"".join(f"<li>{escape(one)}</li>" for one in sentences)}</ul>'
        + (f'<p class="notice">{escape(facts)}</p>' if facts else "")
        + "".join(f'<p class="notice"><b>Note:</b> {escape(notice)}</p>' for notice in notices),
    )


def show_table(table: pd.DataFrame, *, height: int = 320) -> None:
    """Numbers to about six digits; those in one column share their decimals."""
    config = {}
    for name in table.select_dtypes("float").columns:
        largest = table[name].abs().max()
        decimals = 4 if name in ("Longitude", "Latitude") or 0 < largest < 1 else 2 if largest < 1e4 else 0
        is_whole = name in _COUNTED and (table[name].dropna() % 1 == 0).all()
        config[name] = st.column_config.NumberColumn(format=f"%,.{0 if is_whole else decimals}f")
    fits = ROW_HEIGHT * (len(table) + 1) <= height
    st.dataframe(table, hide_index=True, column_config=config, placeholder="", height="content" if fits else height)


def cost_tables(scenario: Scenario, plan: Plan, notices: tuple[str, ...]) -> None:
    nearest = scenario.service == "nearest"
    left, right = (st.container(), st.container()) if nearest else st.columns(2, gap="medium")
    with left:
        st.subheader("By facility", anchor=False, help="Traffic between two new facilities counts half for each.")
        show_table(by_facility(scenario, plan))
    with right:
        st.subheader("By point" if nearest else "By flow", anchor=False, help=f"The dearest {_LISTED_FLOWS:,} at most.")
        show_table(by_flow(scenario, plan, _LISTED_FLOWS))
    st.caption("These are the most likely values. Distances do not detour around walls, machines or other obstacles.")
    if len(notices) >= 5:
        st.text("\n".join(notices))
