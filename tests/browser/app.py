"""What a visitor can do, for the browser tests."""

import json
import re
import time
from contextlib import contextmanager

from playwright.sync_api import expect

from facloc.ui.frame import UNEXPECTED
from facloc.ui.grid import ROW_HEIGHT
from tests.browser.runs import Runs

NOT_LOOPBACK = re.compile(r"^(?!http://(127\.0\.0\.1|localhost):\d+/)")
# Only a failure waits this long.
PATIENCE_SECONDS = 90
_MOST_TABS = 60
expect.set_options(timeout=PATIENCE_SECONDS * 1000)


def visit(browser, url, width=1366, height=768, dark=False):
    context = browser.new_context(
        viewport={"width": width, "height": height},
        color_scheme="dark" if dark else "light",
        reduced_motion="reduce",
        permissions=["clipboard-read", "clipboard-write"],
    )
    context.set_default_timeout(PATIENCE_SECONDS * 1000)
    context.route(NOT_LOOPBACK, lambda route: route.abort())
    return App(context.new_page(), url)


class App:
    """`clicks` counts each press of the mouse, and each box or file that a person would have to click on."""

    def __init__(self, page, url):
        self.page, self.url, self.runs, self.clicks = page, url, Runs(page), 0

    def open(self, route=""):
        self.page.goto(f"{self.url}/{route}")
        expect(self.button("Undo")).to_be_visible()
        return self.settle()

    def in_new_tab(self):
        return App(self.page.context.new_page(), self.url).open("guide")

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, "The page did not get there."
            self.page.wait_for_timeout(50)

    def settle(self):
        """Wait until every run that was asked for has been drawn, and check that none failed."""
        asked = None
        while asked != self.runs.asked or self.runs.state != "done":
            self.until(lambda: self.runs.state == "done")
            asked = self.runs.asked
            self.page.wait_for_selector('[data-test-script-state="notRunning"]', state="attached")
            self.page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 150))")
        assert not self.page.get_by_test_id("stException").or_(self.page.get_by_text(UNEXPECTED)).count()
        return self

    def searched(self):
        """Wait until no search is going on."""
        expect(self.button("Stop")).to_have_count(0)
        return self.settle()

    @contextmanager
    def running(self, clicks=1):
        """For an action that makes the page run."""
        asked = self.runs.asked
        yield
        self.clicks += clicks
        self.until(lambda: self.runs.asked > asked)
        self.settle()

    def press(self, control):
        with self.running():
            control.click()
        return self

    def button(self, label):
        """Or a link to a page, which may look like one."""
        links = self.page.get_by_test_id("stPageLink-NavLink").filter(has_text=label)
        return self.page.get_by_role("button", name=label).or_(links).first

    def go(self, title):
        return self.press(self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first)

    def click(self, label):
        return self.press(self.button(label))

    def unfold(self, label):
        """Open a popover, or close it again."""
        self.button(label).click()
        self.clicks += 1
        return self.settle()

    def tab(self, title):
        tab = self.page.get_by_role("tab", name=title)
        return self if tab.get_attribute("aria-selected") == "true" else self.press(tab)

    def tick(self, label):
        return self.press(self.page.locator("label").get_by_text(label, exact=True).first)

    def choose(self, label, option):
        with self.running(clicks=2):
            self.page.get_by_role("combobox", name=label).click()
            self.page.get_by_role("option", name=option).first.click()
        return self

    def box(self, label):
        return self.page.get_by_label(label, exact=True).and_(self.page.locator("input")).first

    def fill(self, label, text):
        with self.running():
            self.box(label).fill(text)
            self.box(label).press("Enter")
        return self

    def key(self, key):
        with self.running(clicks=0):
            self.page.keyboard.press(key)
        return self

    def tab_to(self, control, key="Tab"):
        for _ in range(_MOST_TABS):
            self.page.keyboard.press(key)
            if control.evaluate("(node) => node.matches(':focus')"):
                return self
        raise AssertionError(f"The keyboard does not reach {control}.")

    def upload(self, files):
        payloads = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
        with self.running():
            self.page.locator("input[type=file]").first.set_input_files(payloads)
        return self

    def example(self, name):
        return self.go("Start").tab("An example").click(name)

    def shows(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()
        return self

    def answers(self, *texts):
        for text in texts:
            expect(self.answer).to_contain_text(text)
        return self

    @property
    def answer(self):
        return self.page.locator(".st-key-answer")

    @property
    def grid(self):
        return self.page.locator('[class*="st-key-grid-"]').first

    def _click_row(self, row, left):
        canvas = self.grid.get_by_test_id("data-grid-canvas")
        self.grid.scroll_into_view_if_needed()
        box = canvas.bounding_box()
        place = box["x"] + left, box["y"] + ROW_HEIGHT * (row + 1) + 17
        # The grid ignores a click that comes in the same frame as the pointer.
        self.page.mouse.move(*place)
        self.settle().page.mouse.click(*place, delay=50)
        self.clicks += 1
        expect(self.grid.locator('[aria-selected="true"]').first).to_be_attached()

    def select_cell(self, row, column):
        """Both count from 0, the column among those shown."""
        if self.grid.locator('[aria-selected="true"]').count():
            # A click on the cell that is selected would open it.
            self.grid.get_by_test_id("data-grid-canvas").press("Escape")
            expect(self.grid.locator('[aria-selected="true"]')).to_have_count(0)
        self._click_row(row, 55)
        for passed in range(column + 1):
            if passed:
                self.page.keyboard.press("ArrowRight")
            self.is_at(row, passed)

    def is_at(self, row, column):
        cell = self.grid.locator(f'[aria-colindex="{column + 1}"][data-testid$="-{row}"]')
        expect(cell).to_be_focused()

    def type_in_cell(self, text, commit=True):
        self.page.keyboard.press("Enter")
        self.page.locator(".gdg-input").fill(text)
        if commit:
            self.page.keyboard.press("Enter")
            expect(self.page.locator(".gdg-input")).to_have_count(0)

    def edit_cell(self, row, column, text):
        self.select_cell(row, column)
        with self.running(clicks=0):
            self.type_in_cell(text)
        return self

    def paste(self, row, rows):
        """Paste as from a spreadsheet, into the first column. The row after the last one adds rows."""
        self.page.evaluate("text => navigator.clipboard.writeText(text)", "\n".join("\t".join(one) for one in rows))
        self.select_cell(row, 0)
        with self.running(clicks=0):
            self.page.keyboard.press("Control+V")
        return self

    def delete_row(self, row):
        self._click_row(row, 16)
        with self.running(clicks=0):
            self.page.keyboard.press("Delete")
        return self

    def download(self, label):
        with self.page.expect_download() as started:
            self.button(label).click()
        return started.value.path().read_bytes()

    def saved(self):
        """The scenario as the Share page gives it."""
        return json.loads(self.go("Share").download("Scenario file"))
