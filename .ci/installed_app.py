"""Run by try-wheel with the installed copy: every view draws, and the command serves the app to a browser."""

import re
import shutil
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from playwright.sync_api import expect, sync_playwright
from streamlit.testing.v1 import AppTest

from facloc.cli.launcher import app_folder
from facloc.examples import example
from facloc.jobs.job import Job
from facloc.solver.solve import solve_reporting
from facloc.ui.navigation import PAGES, VIEWS

PATIENCE_SECONDS = 120
ONLY_THIS_MACHINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


def draw_every_view() -> None:
    app = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=PATIENCE_SECONDS).run()
    for route in (*PAGES, *VIEWS):
        app.switch_page(f"pages/{route}.py").run()
        assert app.title and not app.exception and not app.error, route
    app.session_state.desk.set_aside()


def solve_in_the_background() -> None:
    scenario = example("paper-example-1")
    job = Job(partial(solve_reporting, scenario, PATIENCE_SECONDS, "auto", "likely", 0), PATIENCE_SECONDS)
    job.wait()
    assert job.value and round(job.value.cost, 6) == 30, job.ending


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def open_in_a_browser(port: int) -> None:
    """Only a browser shows that the picture's scripts came with the wheel."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=[ONLY_THIS_MACHINE]).new_page()
        page.route(re.compile(r"^(?!http://127\.0\.0\.1:)"), lambda route: route.abort())
        page.goto(f"http://127.0.0.1:{port}/plan", timeout=PATIENCE_SECONDS * 1000)
        expect(page.get_by_text("Proven best.").first).to_be_visible(timeout=PATIENCE_SECONDS * 1000)
        expect(page.locator("svg .item.new").first).to_be_visible(timeout=PATIENCE_SECONDS * 1000)


def serve() -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = subprocess.Popen([Path(sys.executable).with_name("facloc"), "--port", str(port), "--no-browser"])
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline, "The installed command started no server."
            time.sleep(0.1)
        open_in_a_browser(port)
    finally:
        server.kill()


assert app_folder().is_relative_to(Path(sys.prefix).resolve()), f"{app_folder()} is not the installed copy"
assert (app_folder() / ".streamlit" / "config.toml").exists()
draw_every_view()
solve_in_the_background()
serve()
print(f"The installed copy draws {len(PAGES)} pages and {len(VIEWS)} views, and opens in a browser.")
