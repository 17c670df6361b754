"""Behaviour that depends on the server's own life: cold starts, dropped connections and long solves."""

from urllib.parse import urlsplit

import numpy as np
import psutil
from playwright.sync_api import expect

from facloc import Facility, Flow, Region, Scenario
from facloc.files.link import short_link
from facloc.jobs.job import ABSENT_SECONDS
from tests.browser.launching import running_server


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
        app = visitor(url).open("gallery").click("Example 2").choose("Goal", "worst").click("Undo")
        expect(app.button("Redo")).to_be_enabled()
    with running_server(urlsplit(url).port):
        # The new server has no redo history, and gets the work from the browser.
        expect(app.button("Redo")).to_be_disabled()
        app.answers("Total cost 198.")


def test_a_long_search_starts_by_itself_and_ends_only_when_it_should(visitor):
    with running_server() as (url, server):
        app, solvers = visitor(url).open(f"?s={short_link(unprovable())}"), psutil.Process(server.pid).children

        def search_again():
            app.unfold("Search again").press(app.page.get_by_role("menuitem", name="For 5 minutes"))
            app.until(solvers)
            (solver,) = solvers()
            return solver

        app.until(solvers)
        solvers()[0].kill()
        app.answers("The solver ended unexpectedly")

        search_again()
        app.answers("Put X0 in", "The best so far.").click("Stop").answers("You stopped the search.", "best plan found")
        assert not solvers()

        # The Guide has no progress bar, so it sends the server nothing, like a tab whose timers are slowed.
        solver = search_again()
        solver.suspend()
        app.go("Guide").page.wait_for_timeout(1000 * (ABSENT_SECONDS + 2))
        assert solvers() == [solver]

        other_tab = app.in_new_tab()
        app.page.close()
        other_tab.until(lambda: not solvers())
