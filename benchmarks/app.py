"""The app as visitors meet it, in Chromium: the wait after an edit, and the memory that ten visitors take.

python -m benchmarks.app edits [EXAMPLE ...]
python -m benchmarks.app memory
"""

import statistics
import sys
import threading
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.halls import hall
from facloc import Existing, Facility, Norm, Region, Scenario
from facloc.examples import EXAMPLES, example
from facloc.files.link import short_link
from facloc.files.scenario_file import to_json
from facloc.jobs.queue import MEGABYTE, resident_bytes
from tests.browser.app import visit
from tests.browser.launching import launched_browser, running_server

EDITS = 3
VISITORS = 10
# Notes the time from the last key to the frame in which the page's run has been drawn.
_STOPWATCH = """() => {
    const state = "data-test-script-state";
    addEventListener("keydown", () => Object.assign(window, { keyAt: performance.now(), waited: null }), true);
    new MutationObserver(([{ target }]) => {
        if (target.getAttribute(state) !== "notRunning") return;
        requestAnimationFrame(() => (window.waited ??= performance.now() - window.keyAt));
    }).observe(document.body, { subtree: true, attributeFilter: [state] });
}"""


def opened(browser: Browser, url: str, scenario: Scenario) -> Any:
    if token := short_link(scenario):
        return visit(browser, url).open(f"?s={token}")
    return uploaded(browser, url, scenario).click("Open the scenario")


def uploaded(browser: Browser, url: str, scenario: Scenario) -> Any:
    app = visit(browser, url).open("files").upload({"scenario.json": to_json(scenario).encode()})
    return app.shows("Open the scenario")


def edits(browser: Browser, url: str, server: psutil.Process, names: list[str]) -> None:
    print(f"From Enter in a cell to the answer on screen, in seconds, over {EDITS} moves of the first point")
    print(f"{'':18}{'median':>8}{'longest':>8}{'server CPU':>12}  Shown by then")
    for name in names:
        scenario, waits, shown = example(name), [], set()
        app = opened(browser, url, scenario)
        app.page.evaluate(_STOPWATCH)
        step = 0.001 if scenario.is_geographic else 0.01
        busy = sum(server.cpu_times()[:2])
        for edit in range(1, EDITS + 1):
            app.edit_cell(0, 1, f"{(scenario.existing[0].x or 0) + edit * step:.4f}")
            waits.append(app.page.evaluate("window.waited") / 1000)
            words = app.answer.inner_text()
            shown.add("no plan yet" if "Working on it" in words else "a proof" if "Proven best" in words else "a plan")
        each = (sum(server.cpu_times()[:2]) - busy) / EDITS
        print(
            f"{name:18}{statistics.median(waits):8.2f}{max(waits):8.2f}{each:12.2f}  {', '.join(sorted(shown))}",
            flush=True,
        )
        app.page.context.close()


def depots(points: int, sites: int, count: int) -> Scenario:
    random = np.random.default_rng(0)
    places = random.uniform(0, 1000, (points + sites, 2)).round(1).tolist()
    return Scenario(
        service="nearest",
        norm=Norm("euclidean"),
        existing=tuple(Existing(f"P{at}", x, y, 1 + at % 9) for at, (x, y) in enumerate(places[:points])),
        regions=tuple(Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(places[points:])),
        facilities=tuple(Facility(f"Depot {at}") for at in range(count)),
    )


def memory(browser: Browser, url: str, server: psutil.Process) -> None:
    samples: list[list[int]] = []
    is_over = threading.Event()

    def sample() -> None:
        while not is_over.wait(0.05):
            samples.append([resident_bytes(process.pid) for process in (server, *server.children())])

    def report(label: str, parts: list[int]) -> None:
        listed = " + ".join(f"{part / MEGABYTE:.0f}" for part in parts)
        print(f"{label:48}{sum(parts) / MEGABYTE:5.0f} MB ({listed})", flush=True)

    threading.Thread(target=sample, daemon=True).start()
    print("Resident memory of the server and its solvers")
    for name in EXAMPLES[: VISITORS - 2]:
        # The server keeps the visitor's work, and the browser is spared the picture.
        opened(browser, url, example(name)).go("Guide")
    report(f"{VISITORS - 2} visitors, each in another example, at most", max(samples, key=sum))
    large = [uploaded(browser, url, scenario) for scenario in (depots(10_000, 2_000, 40), hall(100, 200))]
    for app in large:
        app.button("Open the scenario").click()
    for app in large:
        app.answers("Total cost").searched()
    is_over.set()
    both = [parts for parts in samples if len(parts) > 2]
    report("Two more in long solves, at most", max(samples, key=sum))
    report("Afterwards", samples[-1])
    print(f"Two solvers ran together in {len(both)} of {len(samples)} samples.")


def main() -> None:
    with running_server() as (url, server), sync_playwright() as playwright:
        browser = launched_browser(playwright)
        if sys.argv[1:] == ["memory"]:
            memory(browser, url, psutil.Process(server.pid))
        else:
            edits(browser, url, psutil.Process(server.pid), sys.argv[2:] or list(EXAMPLES))


if __name__ == "__main__":
    main()
