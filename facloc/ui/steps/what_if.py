"""The steps of the What if page."""

from dataclasses import dataclass, field
from functools import partial
from html import escape

import numpy as np
import streamlit as st

from facloc.basics.sphere import near_longitude
from facloc.basics.words import cost_text, listing
from facloc.editing import sketch
from facloc.editing.edits import with_pin
from facloc.picture.heat import Band, heat_bands
from facloc.plans.evaluation import evaluate, likely_cost
from facloc.plans.summary import cost_label
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.scenario.geography import middle
from facloc.studies.alternatives import alternatives_table, extra_cost, ranking_note, why_not
from facloc.studies.what_if import cost_surface, moved_plan
from facloc.ui.answer import answer_box, show_table
from facloc.ui.background import Computation, computed
from facloc.ui.canvas import Operation, canvas, plan_links, plan_outlines
from facloc.ui.solving import quick_seconds
from facloc.ui.state import Workspace, bound
from facloc.ui.studies import alternatives_computation
from facloc.ui.text import plain


@dataclass
class Trial:
    """Facilities moved by hand. They are not part of the scenario until they are pinned."""

    question: tuple[object, ...]
    selected: str
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    _last: tuple[object, Plan] | None = None

    def plan(self, scenario: Scenario, best: Plan) -> Plan:
        """Worked out again only after a move, because with capacities it takes a solve."""
        asked = (best, dict(self.places))
        if self._last is None or self._last[0] != asked:
            self._last = (asked, moved_plan(scenario, best, self.places))
        return self._last[1]


class WhatIf:
    def __init__(self, work: Workspace, scenario: Scenario, best: Result) -> None:
        assert best.plan and best.cost is not None
        self._work, self._scenario, self._best, self._best_plan, self._best_cost = (
            work,
            scenario,
            best,
            best.plan,
            best.cost,
        )
        self._names = [facility.name for facility in scenario.facilities]
        question = (scenario.fingerprint, best.stance, best.alpha)
        trial: Trial | None = st.session_state.get("trial")
        if trial is None or trial.question != question:
            first_free = min(scenario.facilities, key=lambda facility: facility.is_pinned).name
            selected = trial.selected if trial and trial.selected in self._names else first_free
            trial = st.session_state.trial = Trial(question, selected)
        self._trial, self._at = trial, self._names.index(trial.selected)
        self._plan = trial.plan(scenario, best.plan)

    def floor(self, height: int) -> None:
        scenario, trial = self._scenario, self._trial
        ghosts = [one for one in plan_outlines(scenario, self._best_plan, "ghost") if one.name in trial.places]
        shapes = [*sketch.outlines(self._work.draft), *ghosts, *plan_outlines(scenario, self._plan)]
        if scenario.is_geographic:
            meridian = middle(scenario)[0]
            for shape in shapes:
                shape.corners[:, 0] = near_longitude(shape.corners[:, 0], meridian)
        bands = [] if scenario.distances else self._bands(shapes)
        drawn = [{"colour": band.colour, "rings": [ring.round(6).tolist() for ring in band.rings]} for band in bands]
        canvas(
            "what-if",
            shapes,
            self._drop,
            can_draw=False,
            height=height,
            links=plan_links(scenario, self._plan),
            bands=drawn,
        )
        if not bands:
            st.caption("Distances come from a table, so a facility snaps to the nearest candidate site.")
            return
        keys = "".join(f'<span><i style="background:{one.colour};opacity:.6"></i>{one.title}</span>' for one in bands)
        st.html(
            f'<div class="legend"><span>With {escape(trial.selected)} there and the rest as shown:</span>{keys}</div>'
        )
        ignored = "areas, fixed costs and capacities" if scenario.service == "nearest" else "areas and fixed costs"
        st.caption(f"The colours ignore {ignored}. Distances do not detour around obstacles.")

    def _bands(self, shapes: list[sketch.Outline]) -> list[Band]:
        places = np.vstack([shape.corners for shape in shapes])
        low, high = places.min(axis=0), places.max(axis=0)
        margin = 0.05 * (high - low).max() or 1.0
        surface = cost_surface(self._scenario, self._plan, self._at, low - margin, high + margin)
        return heat_bands(surface, likely_cost(self._scenario, self._best_plan))

    def _drop(self, operation: Operation) -> None:
        x, y = np.mean(operation["corners"], axis=0).round(8).tolist()
        self._trial.selected = operation["name"]
        self._move(x, y)

    def _move(self, x: float, y: float) -> None:
        if self._scenario.is_geographic:
            x, y = float(near_longitude(np.array(x), 0)), min(90, max(-90, y))
        self._trial.places[self._trial.selected] = (x, y)

    def controls(self) -> None:
        trial, placement = self._trial, self._plan.placements[self._at]
        x_label, y_label = ("Longitude", "Latitude") if self._scenario.is_geographic else ("x", "y")
        with st.container(horizontal=True):
            st.selectbox("Facility", self._names, **bound("moved", trial.selected, partial(setattr, trial, "selected")))
            number_box = partial(
                st.number_input, format="%.10g", step=0.01 if self._scenario.is_geographic else 1.0, width=165
            )
            number_box(x_label, **bound("moved-x", placement.x, lambda x: self._move(x, placement.point[1])))
            number_box(y_label, **bound("moved-y", placement.y, lambda y: self._move(placement.point[0], y)))
        self._verdict()
        with st.container(horizontal=True):
            st.button(
                plain(f"Pin {listing(self._to_pin, most=2)} here and re-solve the rest"),
                type="primary",
                icon=":material/push_pin:",
                on_click=self._pin,
            )
            if trial.places:
                st.button("Put back", on_click=trial.places.clear)
            if self._scenario.facilities[self._at].is_pinned:
                st.button("Unpin", on_click=self._work.edit, args=(with_pin(self._work.draft, trial.selected, None),))

    @property
    def _to_pin(self) -> list[str]:
        return list(self._trial.places) or [self._trial.selected]

    def _pin(self) -> None:
        draft = self._work.draft
        for placement in self._plan.placements:
            if placement.facility in self._to_pin:
                draft = with_pin(draft, placement.facility, tuple(placement.point))
        self._work.edit(draft)

    def _verdict(self) -> None:
        scenario, best = self._scenario, self._best
        priced = evaluate(scenario, self._plan, best.stance, best.alpha)
        label = "the best plan" if best.status == "optimal" else "the best plan found"
        pins = [facility.name for facility in scenario.facilities if facility.is_pinned]
        if not np.isfinite(priced.cost):
            verdict = "This plan cannot be priced."
        elif self._trial.places:
            difference = extra_cost(self._best_cost, priced.cost)
            against = f"{difference} {'as' if difference == 'the same' else 'than'} {label}"
            verdict = f"<b>{cost_label(scenario, best)} {cost_text(priced.cost)}:</b> {against}."
        else:
            around = f", with {escape(listing(pins))} staying put" if pins else ""
            verdict = f"<b>{cost_label(scenario, best)} {cost_text(priced.cost)}.</b> This is {label}{around}."
        notes = [f"<b>Breaks a rule:</b> {escape(rule)}" for rule in priced.violations]
        notes += [f"<b>Note:</b> {escape(warning)}" for warning in priced.warnings]
        is_proven = best.status == "optimal" and not self._trial.places and not notes
        kind = "none" if priced.violations else "proven" if is_proven else "unproven"
        answer_box(kind, f'<p class="verdict">{verdict}</p>' + "".join(f"<p>{note}</p>" for note in notes[:6]))

    def why_not_here(self) -> None:
        scenario, best, facility = self._scenario, self._best, self._trial.selected
        regions = [region.name for region in scenario.regions]
        region = st.selectbox(
            plain(f"Why is {facility} not in…"), regions, index=None, placeholder="Choose an area", key="why-not"
        )
        if region is None:
            return
        question: Computation[str] = Computation(
            key=("why not", *self._trial.question, best.cost, facility, region),
            task=lambda seconds: partial(why_not, scenario, best, facility, region, seconds),
            button="Find out",
            quick_seconds=quick_seconds(scenario),
            is_complete=lambda answer: True,
            describe=str,
        )
        if answer := computed(question):
            st.markdown(plain(answer))

    def alternatives(self) -> None:
        st.subheader("The next best choices of areas", anchor=False)
        if (found := computed(alternatives_computation(self._scenario, self._best))) is None:
            return
        if found.results:
            show_table(alternatives_table(self._scenario, self._best, found))
            with st.container(horizontal=True):
                for rank, other in enumerate(found.results, 1):
                    st.button(
                        f"Show choice {rank}",
                        on_click=self._show,
                        args=(other,),
                        type="tertiary",
                        icon=":material/visibility:",
                    )
        st.caption(ranking_note(found))

    def _show(self, other: Result) -> None:
        pairs = zip(other.placements, self._best.placements, strict=True)
        self._trial.places = {new.facility: tuple(new.point) for new, old in pairs if new != old}
