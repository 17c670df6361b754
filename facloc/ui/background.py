"""Computations behind a page: a quick start at once, and the rest in a child process, with a Stop button.

A visitor has at most one job. An edit ends it. The search for the plan goes on from page to page, and any other
ends with the page that asked for it.
"""

import time
from collections.abc import Callable, Hashable
from functools import partial

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from facloc.jobs.job import Ending, Job, Task, Value
from facloc.solver.solve import DEFAULT_TIME_LIMIT
from facloc.ui.desk import Computation, Desk, Entry
from facloc.ui.state import workspace
from facloc.ui.text import plain

_TIME_LIMITS = {30.0: "For 30 seconds", 120.0: "For 2 minutes", 300.0: "For 5 minutes"}
_POLL_SECONDS = 0.4
# A plan that jumps about more often than this cannot be read.
_REDRAW_SECONDS = 2.0
_ENDINGS: dict[Ending | None, str] = {
    "stopped": "You stopped the search.",
    "abandoned": "The search stopped while the connection was lost.",
    "gave way": "The search stopped early, because other visitors were waiting.",
    "died": "The solver ended unexpectedly, perhaps for lack of memory. Your data are safe: try again.",
}


def _desk() -> Desk:
    desk: Desk = st.session_state.setdefault("desk", Desk())
    return desk


def page_started() -> None:
    desk, work = _desk(), workspace()
    subject = (work.scenario and work.scenario.fingerprint, work.stance)
    if desk.subject != subject:
        desk.set_aside()
    desk.subject, desk.shows_progress, desk.is_drawing = subject, False, True
    desk.collect()


def page_finished() -> None:
    desk = _desk()
    desk.is_drawing, desk.drawn_at = False, time.monotonic()
    if desk.running and not desk.running.outlives_page and not desk.shows_progress:
        desk.set_aside()


def is_busy() -> bool:
    """Whether this page shows a progress bar, and so runs several times a second."""
    return _desk().shows_progress


def is_running(computation: Computation[Value]) -> bool:
    return _desk().runs(computation)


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
    return partial(_desk().entry(computation.key).quick_value, computation)


def sought(computation: Computation[Value]) -> tuple[Value | None, bool]:
    """The value so far, and whether a better one may exist. Starts the search for that if it is due. Draws nothing."""
    desk, value = _desk(), value_of(computation)
    entry = desk.entry(computation.key)
    is_open = not entry.refusal and (value is None or not computation.is_complete(value))
    if is_open and not (entry.ending or computation.button or desk.runs(computation) or desk.shows_progress):
        _start(computation)
    return value, is_open


def computed(computation: Computation[Value]) -> Value | None:
    """The value so far, with a progress bar while more is sought and a button once that has ended."""
    desk, (value, is_open) = _desk(), sought(computation)
    entry = desk.entry(computation.key)
    with st.container():
        if desk.job and desk.runs(computation) and not desk.shows_progress:
            desk.shows_progress = True
            _progress(desk.job, computation, value)
        elif entry.refusal:
            st.error(plain(entry.refusal))
        elif is_open and desk.shows_progress:
            st.caption(f"{computation.button or 'More'}: once the search on this page has ended or been stopped.")
        elif is_open:
            _start_button(computation, entry)
    return value


def _start(computation: Computation[Value], seconds: float = DEFAULT_TIME_LIMIT) -> None:
    _desk().start(computation, seconds, _visitor_is_there())


def waited_for(task: Task[Value], seconds: float) -> Job[Value]:
    """A job that the page cannot go on without, once it has ended. It takes the place of the visitor's search."""
    _desk().set_aside()
    job = Job(task, seconds, is_wanted=_visitor_is_there())
    job.wait()
    return job


def _visitor_is_there() -> Callable[[], bool]:
    """By the connection, which stays open in a background tab, where the browser slows the page's timers."""
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)


def _start_button(computation: Computation[Value], entry: Entry) -> None:
    key = f"start-{hash(computation.key)}"

    def start_for_chosen_time() -> None:
        _start(computation, st.session_state[key])

    if entry.ending is None:
        st.button(computation.button, key=f"{key}-first", type="primary", on_click=_start, args=(computation,))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        titles = _TIME_LIMITS.__getitem__
        st.menu_button(
            "Search again",
            list(_TIME_LIMITS),
            key=key,
            type="tertiary",
            format_func=titles,
            on_click=start_for_chosen_time,
        )
        if note := _ENDINGS.get(entry.ending):
            st.caption(note)


@st.fragment(run_every=_POLL_SECONDS)
def _progress(job: Job[Value], computation: Computation[Value], shown: Value | None) -> None:
    value = None if job.value is None else computation.merged(shown, job.value)
    is_due = time.monotonic() - _desk().drawn_at > _REDRAW_SECONDS
    is_news = value is not None and (shown is None or (is_due and computation.drawn(value) != computation.drawn(shown)))
    # Only between page runs: a rerun in the middle of one would never let the page finish.
    if not _desk().is_drawing and (job.ending or is_news):
        st.rerun()
    if job.position:
        text = f"Waiting for the solver, which other visitors are using. You are number {job.position} in line."
    elif shown is not None and not computation.outlives_page and computation.share_done(shown) >= 1:
        text = "These are first results. Looking for better ones, and for proofs…"
    else:
        latest = shown if value is None else value
        text = "Starting…" if latest is None else computation.describe(latest)
    share = max(job.elapsed / job.time_limit, 0 if job.value is None else computation.share_done(job.value))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(share, 1.0), plain(text))
        if st.button("Stop", icon=":material/stop:", type="tertiary"):
            job.stop()
            st.rerun()
