"""The answer in plain words, and its costs as tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd
import streamlit as st

from facloc.basics.words import count, listing
from facloc.editing.edits import with_pin
from facloc.editing.moving import standing, with_movable
from facloc.plans import summary
from facloc.plans.breakdown import by_facility, by_flow, left_out
from facloc.plans.phrases import cost_words
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING, FACILITIES
from facloc.studies.alternatives import extra_cost
from facloc.travel.trips import placed
from facloc.ui.grid import ROW_HEIGHT
from facloc.ui.navigation import link_to
from facloc.ui.service_charts import service_charts
from facloc.ui.solving import is_searching, result_of
from facloc.ui.state import Workspace
from facloc.ui.text import plain
from facloc.ui.trial import Trial, trial_on

_LISTED_DECISIONS = 6
_LISTED_NOTES = 3
_LISTED_FAULTS = 2
_LISTED_FLOWS = 1_000


@dataclass(frozen=True)
class Shown:
    """The plan on screen. Without a `trial` it is out of date: the last one that the tables gave."""

    scenario: Scenario
    best: Result
    trial: Trial | None = None

    @property
    def plan(self) -> Plan:
        plan = self.trial.priced(self.scenario, self.best)[0] if self.trial and self.trial.is_begun else self.best.plan
        assert plan
        return plan

    @property
    def in_question(self) -> str:
        """The facility that What if is about: the selected one, or else the first that is free to move."""
        rows = sorted((row for _, row, _ in placed(self.scenario, self.plan)), key=lambda row: row.is_pinned)
        return (self.trial.selected if self.trial else "") or (rows[0].name if rows else "")


def answer(work: Workspace) -> Shown | None:
    scenario = work.scenario
    with st.container(key="answer", gap="xsmall"):
        words = st.container(gap="xsmall")
        result = result_of(scenario, work.stance, work.alpha) if scenario else None
    searching = scenario is not None and is_searching(scenario, work.stance, work.alpha)
    with words:
        if scenario and result and result.plan:
            work.last_good, trial = (scenario, result), trial_on(scenario, result)
            _trial(work, scenario, result, trial) if trial.is_begun else _plan(scenario, result, searching)
        else:
            trial = None
            _no_plan(work, result, searching)
    _unused(work)
    return Shown(*work.last_good, trial) if work.last_good else None


def _box(kind: str, headline: str, rest: str = "", items: Sequence[str] = (), notes: Sequence[str] = ()) -> None:
    listed = "".join(f"<li>{escape(item)}</li>" for item in items)
    st.html(
        f'<div class="answer {kind}" role="status"><p><b>{escape(headline)}</b> {escape(rest)}</p>'
        + (f"<ul>{listed}</ul>" if items else "")
        + "".join(f'<p class="notice">{escape(note)}</p>' for note in notes if note)
        + "</div>"
    )


def _first(lines: Sequence[str], most: int, noun: str) -> list[str]:
    """The last line is kept, because among decisions it is the one that says what stays."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 2], f"{count(len(lines) - most + 1, f'more {noun}')}: see below the picture.", lines[-1]]


def _plan(scenario: Scenario, result: Result, searching: bool) -> None:
    assert result.plan
    is_open = searching and result.status != "optimal"
    facts = [] if is_open else [" ".join(summary.facts(scenario, result))]
    _box(
        "proven" if result.status == "optimal" else "unproven",
        summary.headline(scenario, result),
        "The best so far." if is_open else summary.verdict(scenario, result),
        _first(summary.decisions(scenario, result.plan), _LISTED_DECISIONS, "change"),
        [_assumed_traffic(scenario), *_first(result.notices, _LISTED_NOTES, "note"), *facts],
    )


def _assumed_traffic(scenario: Scenario) -> str:
    """Machines that have only been drawn get a plan at once, which must not pass for the user's own."""
    is_drawn = scenario.service == "flows" and any(one.width for one in scenario.facilities)
    is_assumed = is_drawn and scenario.flows is None and all(one.weight == 1 for one in scenario.existing)
    return "No traffic is listed yet, so every pair counts alike. Type or paste it under Flows." if is_assumed else ""


def _trial(work: Workspace, scenario: Scenario, best: Result, trial: Trial) -> None:
    assert best.cost is not None
    plan, priced = trial.priced(scenario, best)
    headline, rest = "Your plan cannot be travelled.", ""
    if np.isfinite(priced.cost):
        difference = extra_cost(scenario, best.cost, priced.cost)
        headline = f"Your plan: {summary.cost_label(scenario, best).lower()} {cost_words(scenario, priced.cost)}."
        rest = f"That is {difference} {'as' if difference == 'the same' else 'than'} the best"
        rest += "." if best.status == "optimal" else " found."
    notes = [*(f"Breaks a rule: {rule}" for rule in priced.violations), *priced.warnings]
    _box(
        "none" if priced.violations else "unproven",
        headline,
        rest,
        notes=notes[:_LISTED_NOTES] or ["It keeps every rule."],
    )
    with st.container(horizontal=True):
        names = trial.changed or [one.facility for one in plan.placements if one not in best.placements]
        label = plain(f"Pin {listing(names, most=2)} here")
        help = "It then stays there, and the rest are planned around it."
        st.button(label, icon=":material/push_pin:", help=help, on_click=pin, args=(work, plan, names))
        st.button("Back to the best plan", on_click=trial.start_from, args=(None,))


def pin(work: Workspace, plan: Plan, names: Sequence[str]) -> None:
    draft = work.draft
    for one in plan.placements:
        if one.facility in names and one.x is not None and one.y is not None:
            draft = with_pin(draft, one.facility, (one.x, one.y), one.turned)
    work.edit(draft)


def _no_plan(work: Workspace, result: Result | None, searching: bool) -> None:
    draft, stale = work.draft, ["The picture shows the last plan that worked."] if work.last_good else []
    if searching:
        _box("stale", "Working on it.", "The plan appears here as soon as there is one.", notes=stale)
    elif work.scenario:
        _box("none", "No plan.", result.message if result else "None was found before the search ended.", notes=stale)
    elif draft.objective == "coverage" and draft.radius is None:
        _box("stale", "How near is near enough?", "Type the Reach, as a distance or in minutes.", notes=stale)
    elif any(map(any, draft.rows(FACILITIES))):
        title = "Out of date." if work.last_good else "Nearly there."
        first = [str(fault) for fault in work.faults[:_LISTED_FAULTS]]
        _box("stale", title, f"{count(len(work.faults), 'thing')} to fix.", first, stale)
    elif draft.service == "nearest":
        _box("stale", "Say how many facilities to place,", "and list the points to serve under Existing.")
    elif any(map(any, draft.rows(EXISTING))):
        _box("stale", "What is to be placed?", "Draw each New machine, or rearrange the ones that are there.")
        st.button("Let every machine move", on_click=lambda: work.edit(with_movable(draft, standing(draft))))
    else:
        _box("stale", "Draw the Hall, then each Machine that is there, then the New machines.", "The plan follows.")
        link_to("files", "Or bring them from a spreadsheet")


def _unused(work: Workspace) -> None:
    if lines := [plain(line) for line in work.draft.unused]:
        with st.container(horizontal=True, key="unused"):
            with st.container(gap="xsmall"):
                st.markdown("**From your files:** " + "  \n".join(lines[:_LISTED_NOTES]))
                if rest := lines[_LISTED_NOTES:]:
                    st.expander(f"{len(rest):,} more", type="compact").markdown("  \n".join(rest))
            st.button("Dismiss", type="tertiary", on_click=work.change, kwargs={"unused": ()})


def show_table(table: pd.DataFrame, *, height: int = 320) -> None:
    """Numbers to about six digits; those in one column share their decimals."""
    config = {}
    for name in table.select_dtypes("float").columns:
        largest = table[name].abs().max()
        decimals = 4 if name in ("Longitude", "Latitude") or 0 < largest < 1 else 2 if largest < 1e4 else 0
        is_whole = (table[name].dropna() % 1 == 0).all()
        config[name] = st.column_config.NumberColumn(format=f"%,.{0 if is_whole else decimals}f")
    fits = ROW_HEIGHT * (len(table) + 1) <= height
    st.dataframe(table, hide_index=True, column_config=config, placeholder="", height="content" if fits else height)


def answer_in_full(shown: Shown) -> None:
    """What did not fit in the answer, and the exact figures."""
    scenario, plan, nearest = shown.scenario, shown.plan, shown.scenario.service == "nearest"
    if len(decisions := summary.decisions(scenario, plan)) > _LISTED_DECISIONS:
        st.subheader("What to do")
        st.html(f'<ul class="decisions">{"".join(f"<li>{escape(one)}</li>" for one in decisions)}</ul>')
    if len(shown.best.notices) > _LISTED_NOTES:
        st.subheader("Notes")
        st.text("\n".join(shown.best.notices))
    if nearest and scenario.has_positions:
        service_charts(scenario, plan)
    left, right = (st.container(), st.container()) if nearest else st.columns(2, gap="medium")
    with left:
        help = "The most likely values. Traffic between two new facilities counts half for each."
        st.subheader("By facility", help=help)
        show_table(by_facility(scenario, plan))
    with right:
        st.subheader("By point" if nearest else "By flow", help=f"The dearest {_LISTED_FLOWS:,} at most.")
        show_table(by_flow(scenario, plan, _LISTED_FLOWS))
    if reasons := left_out(scenario, plan):
        st.subheader("Left out")
        show_table(pd.DataFrame(reasons.items(), columns=["Point", "Why"]))
