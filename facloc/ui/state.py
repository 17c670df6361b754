"""One visitor's work. It lives in their session alone; nothing here is shared between visitors."""

import secrets
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from facloc.basics import limits
from facloc.basics.types import Stance
from facloc.basics.words import listing
from facloc.editing.draft import Draft
from facloc.editing.edits import fresh_name
from facloc.editing.features import features_on
from facloc.errors import Fault, ScenarioError
from facloc.examples import OPENING_EXAMPLE, example
from facloc.result import Result
from facloc.scenario import Scenario

UNDO_STEPS = 50


def _token() -> str:
    return secrets.token_hex(8)


@dataclass
class Workspace:
    draft: Draft
    stance: Stance = "likely"
    alpha: float = 0.0
    shows_spreads: bool = False
    # The features that were asked for, which show their columns even while those are empty.
    asked: set[str] = field(default_factory=set)
    # The tab that is open on each page.
    views: dict[str, str] = field(default_factory=dict)
    is_touched: bool = False
    # The last scenario that had a plan, shown as out of date while the tables have none.
    last_good: tuple[Scenario, Result] | None = None
    messages: list[str] = field(default_factory=list)
    session: str = field(default_factory=_token)
    # Changes with each scenario that is loaded, so that the browser keeps the one before it too.
    slot: str = field(default_factory=_token)
    _past: deque[tuple[Draft, str]] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    _future: deque[tuple[Draft, str]] = field(default_factory=deque)

    @property
    def scenario(self) -> Scenario | None:
        return None if isinstance(self.draft.checked, ScenarioError) else self.draft.checked

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self.draft.checked.faults if isinstance(self.draft.checked, ScenarioError) else ()

    @property
    def features(self) -> set[str]:
        return features_on(self.draft, self.asked)

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def edit(self, draft: Draft) -> None:
        """Make one step that can be undone."""
        if draft != self.draft:
            # A copy drops the cached scenario, which would make the history many times larger.
            self._past.append((replace(self.draft), self.slot))
            self._future.clear()
            self.draft, self.is_touched = draft, True

    def change(self, **settings: Any) -> None:
        self.edit(replace(self.draft, **settings))

    def load(self, draft: Draft, *, is_example: bool = False) -> None:
        """Turn to another scenario. Those kept for comparison come along; an example is not work until it is edited."""
        self.edit(replace(draft, kept=self._kept_with(draft.kept)))
        self.last_good, self.stance, self.alpha = None, "likely", 0.0
        self.views = {page: view for page, view in self.views.items() if page == "start" or view == "compare"}
        self.asked, self.shows_spreads = set(), False
        self.slot, self.is_touched = _token(), not is_example

    def _kept_with(self, arriving: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
        kept = list(arriving)
        for own in self.draft.kept:
            if own not in arriving:
                taken = [other.name for other in kept]
                kept.append(replace(own, name=fresh_name(own.name[:150], taken)) if own.name in taken else own)
        if dropped := listing(other.name for other in kept[limits.KEPT_SCENARIOS :]):
            self.messages.append(f"There was no room on Compare for {dropped}. Undo brings everything back.")
        return tuple(kept[: limits.KEPT_SCENARIOS])

    def undo(self) -> None:
        self._step(self._past, self._future)

    def redo(self) -> None:
        self._step(self._future, self._past)

    def _step(self, source: deque[tuple[Draft, str]], target: deque[tuple[Draft, str]]) -> None:
        if source:
            target.append((replace(self.draft), self.slot))
            self.draft, slot = source.pop()
            if slot != self.slot:
                self.slot, self.last_good = slot, None
            self.is_touched = True


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace(Draft.of(example(OPENING_EXAMPLE)))
    work: Workspace = st.session_state.workspace
    return work


def bound(key: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, however it was changed, and hands its own changes to `store`."""
    # A change from elsewhere makes a new widget, because one in a closed popover would send its old value back.
    shown: dict[str, tuple[Any, int]] = st.session_state.setdefault("bound", {})
    last, changes = shown.get(key, (value, 0))
    changes += last != value
    shown[key], widget = (value, changes), f"{key}--{changes}" if changes else key

    def on_change() -> None:
        shown[key] = (st.session_state[widget], changes)
        store(st.session_state[widget])

    # On every run: a widget that the browser draws late would otherwise show its default.
    st.session_state[widget] = value
    return {"key": widget, "on_change": on_change}


def bound_setting(name: str) -> dict[str, Any]:
    """For a setting of the scenario, whose changes can be undone."""
    work = workspace()
    return bound(f"setting-{name}", getattr(work.draft, name), lambda value: work.change(**{name: value}))


def bound_option(name: str) -> dict[str, Any]:
    """For an attribute of the workspace, which is not part of the scenario."""
    work = workspace()
    return bound(f"option-{name}", getattr(work, name), lambda value: setattr(work, name, value))
