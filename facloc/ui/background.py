"""Computations behind a page: quick ones at once, long ones in a child process with a Stop button.

A visitor has at most one job. It ends as soon as the page no longer asks for its answer, which is what an edit
or a change of page amounts to.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic

import streamlit as st

from facloc.errors import ScenarioError
from facloc.jobs.job import Ending, Job, Task, Value
from facloc.ui.state import bound_option, workspace
from facloc.ui.text import plain

QUICK_SECONDS = 1.0
LONGEST_SECONDS = 300.0
_REMEMBERED = 60
_REDRAW_SECONDS = 2.5
_QUICK_PLACES = threading.BoundedSemaphore(2)
_ENDINGS: dict[Ending, str] = {
    "finished": "The search ended without a proof.",
    "stopped": "Stopped. This is the best found so far.",
    "timed out": "The time limit was reached. This is the best found so far.",
    "abandoned": "Stopped while the page was away. This is the best found so far.",
    "gave way": "Stopped early, because other visitors were waiting. This is the best found so far.",
    "died": "The solver ended unexpectedly, perhaps for lack of memory. Your data are safe: try again.",
}


@dataclass(frozen=True)
class Computation(Generic[Value]):
    """`task(seconds)` makes the task. `quick_seconds` is its budget without a click, or 0 if it needs one."""

    key: Hashable
    task: Callable[[float], Task[Value]]
    button: str
    quick_seconds: float
    is_complete: Callable[[Value], bool]
    describe: Callable[[Value], str]
    share_done: Callable[[Value], float] = lambda value: 0.0
    # The budget for a first value at the click, while the child process starts or waits its turn.
    preview_seconds: float = 0.0
    # The part of a value that the page draws; the page is redrawn only when it changes.
    drawn: Callable[[Value], object] = lambda value: value
    merge: Callable[[Value, Value], Value] = lambda old, new: new


@dataclass
class _Entry:
    value: Any = None
    note: str = ""
    refusal: str = ""


@dataclass
class _Desk:
    entries: OrderedDict[Hashable, _Entry] = field(default_factory=OrderedDict)
    job: Job[Any] | None = None
    running: Computation[Any] | None = None
    is_shown: bool = False
    is_drawing: bool = False
    drawn_at: float = 0.0
    route: str = ""

    def entry(self, key: Hashable) -> _Entry:
        self.entries.setdefault(key, _Entry())
        self.entries.move_to_end(key)
        while len(self.entries) > _REMEMBERED:
            self.entries.popitem(last=False)
        return self.entries[key]

    def collect(self) -> None:
        if not (job := self.job) or not (running := self.running):
            return
        ending, entry = job.ending, self.entry(running.key)
        if job.value is not None:
            entry.value = job.value if entry.value is None else running.merge(entry.value, job.value)
        if ending:
            found_nothing = entry.value is None and ending != "died"
            entry.note = "Stopped before anything was found." if found_nothing else _ENDINGS.get(ending, "")
            entry.refusal, self.job, self.running = job.refusal, None, None

    def stop(self) -> None:
        if job := self.job:
            job.stop()
            self.collect()

    def start(self, computation: Computation[Any]) -> None:
        self.stop()
        seconds = workspace().time_limit
        self.job, self.running = Job(computation.task(seconds), seconds), computation
        _quick_value(replace(computation, quick_seconds=computation.preview_seconds), self.entry(computation.key))


def _desk() -> _Desk:
    desk: _Desk = st.session_state.setdefault("desk", _Desk())
    return desk


def page_started(route: str) -> None:
    desk = _desk()
    if desk.route != route:
        desk.stop()
    desk.route, desk.is_shown, desk.is_drawing = route, False, True
    desk.collect()


def page_finished() -> None:
    desk = _desk()
    desk.is_drawing, desk.drawn_at = False, time.monotonic()
    if not desk.is_shown:
        desk.stop()


def is_busy() -> bool:
    return _desk().job is not None


def remembered(key: Hashable, compute: Callable[[], Value]) -> Value:
    """For arithmetic that needs no solver, but is too slow to repeat on every run of the page."""
    entry = _desk().entry(key)
    if entry.value is None:
        entry.value = compute()
    value: Value = entry.value
    return value


def value_of(computation: Computation[Value]) -> Value | None:
    """The value so far, computed now if it is quick. Draws nothing."""
    return value_later(computation)()


def value_later(computation: Computation[Value]) -> Callable[[], Value | None]:
    """`value_of` for a download, which is made outside the session."""
    return partial(_quick_value, computation, _desk().entry(computation.key))


def _quick_value(computation: Computation[Value], entry: _Entry) -> Value | None:
    if entry.value is None and not entry.refusal and computation.quick_seconds:
        try:
            with _QUICK_PLACES:
                entry.value = computation.task(computation.quick_seconds)(lambda interim: None)
        except ScenarioError as error:
            entry.refusal = str(error)
    value: Value | None = entry.value
    return value


def computed(computation: Computation[Value]) -> Value | None:
    """The value so far, with a button while there is more to find and a progress bar while it is sought."""
    desk, value = _desk(), value_of(computation)
    entry = desk.entry(computation.key)
    with st.container():
        if desk.job and desk.running and desk.running.key == computation.key:
            desk.is_shown = True
            _progress(desk.job, computation, value)
        elif entry.refusal:
            st.error(plain(entry.refusal))
        elif value is None or not computation.is_complete(value):
            _start_button(desk, computation, entry)
    return value


def _start_button(desk: _Desk, computation: Computation[Value], entry: _Entry) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_first = entry.value is None
        label = computation.button if is_first else "Search for longer"
        key = f"start-{computation.button}"
        st.button(label, key=key, type="primary" if is_first else "secondary", on_click=desk.start, args=(computation,))
        st.markdown("Time limit in seconds", width="content")
        limit = bound_option("time_limit", key)
        st.number_input(
            "Time limit", 1.0, LONGEST_SECONDS, step=5.0, format="%g", label_visibility="collapsed", width=130, **limit
        )
        if entry.note:
            st.caption(entry.note, width="content")


@st.fragment(run_every=0.3)
def _progress(job: Job[Value], computation: Computation[Value], shown: Value | None) -> None:
    job.watch()
    value = job.value
    if value is not None and shown is not None:
        value = computation.merge(shown, value)
    is_due = time.monotonic() - _desk().drawn_at > _REDRAW_SECONDS
    is_news = value is not None and (shown is None or (is_due and computation.drawn(value) != computation.drawn(shown)))
    # Only between page runs: a rerun in the middle of one would never let the page finish.
    if not _desk().is_drawing and (job.ending or is_news):
        st.rerun()
    if job.position:
        text = f"Waiting for the solver, which other visitors are using. You are number {job.position} in line."
    else:
        latest = shown if value is None else value
        text = "Starting…" if latest is None else computation.describe(latest)
    share = max(job.elapsed / job.time_limit, 0 if job.value is None else computation.share_done(job.value))
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Stop", icon=":material/stop:"):
            job.stop()
            st.rerun()
        st.progress(min(share, 1.0), plain(text))
