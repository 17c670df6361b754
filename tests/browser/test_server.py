"""Behaviour that depends on the server's own life: cold starts, dropped connections and long solves."""

from urllib.parse import urlsplit

import numpy as np
import psutil
from playwright.sync_api import expect

from facloc import Facility, Flow, Region, Scenario
from facloc.files.link import short_link
from tests.browser.conftest import running_server
from tests.jobs.test_job import until


def unprovable(size=25):
    """A full grid of linked machines: easy to plan, and far too hard to prove."""
    random = np.random.default_rng(0)
    return Scenario(
        regions=[Region(f"S{at}", at % 5, at % 5, at // 5, at // 5) for at in range(size)],
        facilities=[Facility(f"X{at}") for at in range(size)],
        flows=[Flow(f"X{at}", f"X{other}", int(random.integers(1, 9))) for at in range(size) for other in range(at)],
    )


def test_a_deep_link_works_on_a_cold_start_and_work_survives_a_restart(visitor):
    with running_server() as (url, _):
        app = visitor(url).open("gallery")
        app.click("Example 2").choose("Goal", "worst").click("Undo")
        expect(app.page.get_by_role("button", name="Redo")).to_be_enabled()
    with running_server(urlsplit(url).port):
        # The new server has no redo history, and gets the work from the browser.
        expect(app.page.get_by_role("button", name="Redo")).to_be_disabled(timeout=90_000)
        expect(app.answer).to_contain_text("198.1739")


def test_a_long_solve_can_be_stopped_left_or_killed(visitor, server):
    app, solvers = visitor().open(f"?s={short_link(unprovable())}"), psutil.Process(server[1].pid).children

    def start(label):
        app.page.get_by_role("button", name=label).click()
        expect(app.page.get_by_text("Best so far")).to_be_visible()
        until(solvers)
        (solver,) = solvers()
        return solver

    start("Solve")
    expect(app.answer).to_contain_text("Put X0 in")
    app.click("Stop")
    expect(app.page.get_by_text("Stopped. This is the best found so far.")).to_be_visible()
    expect(app.answer).to_contain_text("Not proven best")
    assert not solvers()

    start("Search for longer").kill()
    expect(app.page.get_by_text("The solver ended unexpectedly")).to_be_visible()
    expect(app.answer).to_contain_text("Put X0 in")

    start("Search for longer")
    app.go("Guide")
    until(lambda: not solvers())
    expect(app.go("Plan").page.get_by_text("Stopped. This is the best found so far.")).to_be_visible()
