"""Facilities moved or turned by hand. They are not part of the scenario until they are pinned."""

from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from facloc.basics.sphere import near_longitude
from facloc.plans.evaluation import Evaluation, evaluate
from facloc.result import Placement, Plan, Result
from facloc.scenario import Scenario
from facloc.studies.what_if import moved_plan


@dataclass
class Trial:
    """`selected` is the facility whose heat map is shown, or empty."""

    question: tuple[object, ...] = ()
    selected: str = ""
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    turned: dict[str, bool] = field(default_factory=dict)
    # A whole other plan to start from, in place of the best.
    other: Plan | None = None
    _last: tuple[object, Plan, Evaluation] | None = None

    @property
    def is_begun(self) -> bool:
        return bool(self.changed or self.other)

    @property
    def changed(self) -> list[str]:
        return list(self.places | self.turned)

    def move(self, name: str, x: float, y: float, is_geographic: bool) -> None:
        if is_geographic:
            x, y = float(near_longitude(np.array(x), 0)), min(90, max(-90, y))
        self.selected, self.places[name] = name, (x, y)

    def turn(self, placement: Placement) -> None:
        self.selected, self.turned[placement.facility] = placement.facility, not placement.turned

    def start_from(self, other: Plan | None) -> None:
        self.other, self.places, self.turned = other, {}, {}

    def priced(self, scenario: Scenario, best: Result) -> tuple[Plan, Evaluation]:
        """Worked out again only after a move, because with capacities it takes a solve."""
        start = self.other or best.plan
        assert start
        asked = (start, dict(self.places), dict(self.turned))
        if self._last is None or self._last[0] != asked:
            plan = moved_plan(scenario, start, self.places, self.turned)
            self._last = (asked, plan, evaluate(scenario, plan, best.stance, best.alpha))
        return self._last[1:]


def trial_on(scenario: Scenario, best: Result) -> Trial:
    """An edit puts back what was moved. A better plan from the search does not."""
    question, trial = (scenario.fingerprint, best.stance, best.alpha), st.session_state.get("trial", Trial())
    if trial.question != question:
        trial = st.session_state.trial = Trial(question, trial.selected)
    if trial.selected not in [one.facility for one in (trial.other or best).placements]:
        trial.selected = ""
    return trial
