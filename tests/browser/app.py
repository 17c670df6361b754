"""What a visitor can do, for the browser tests."""

import re
from copy import copy

from playwright.sync_api import expect

from facloc.ui.frame import UNEXPECTED
from facloc.ui.grid import ROW_HEIGHT

NOT_LOOPBACK = re.compile(r"^(?!http://(127\.0\.0\.1|localhost):\d+/)")


class App:
    def __init__(self, browser, url, width=1366, height=768, dark=False):
        context = browser.new_context(
            viewport={"width": width, "height": height},
            color_scheme="dark" if dark else "light",
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.route(NOT_LOOPBACK, lambda route: route.abort())
        self.page, self.url = context.new_page(), url

    def open(self, route=""):
        self.page.goto(f"{self.url}/{route}")
        expect(self.page.get_by_role("button", name="Undo").first).to_be_visible()
        return self.settle()

    def in_new_tab(self):
        other = copy(self)
        other.page = self.page.context.new_page()
        return other.open("guide")

    def settle(self):
        """Wait until the page has stopped running, and check that it did not fail."""
        self.page.wait_for_function(
            """() => new Promise((resolve) => {
                let quiet = 0;
                const timer = setInterval(() => {
                    quiet = document.querySelector('[data-test-script-state="notRunning"]') ? quiet + 1 : 0;
                    if (quiet > 4) { clearInterval(timer); resolve(true); }
                }, 50);
            })"""
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0)
        expect(self.page.get_by_text(UNEXPECTED)).to_have_count(0)
        return self

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        return self.settle()

    def click(self, label):
        self.page.get_by_role("button", name=label).first.click()
        return self.settle()

    def tab(self, title):
        self.page.get_by_role("tab", name=title).click()
        return self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def fill(self, label, text):
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input")).first
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def example(self, name):
        return self.go("Start").tab("An example").click(name)

    @property
    def answer(self):
        return self.page.locator(".st-key-answer")

    @property
    def grid(self):
        return self.page.locator('[class*="st-key-grid-"]').first

    def select_cell(self, row, column):
        """Both count from 0, the column among those shown."""
        self.grid.scroll_into_view_if_needed()
        box = self.grid.get_by_test_id("data-grid-canvas").bounding_box()
        self.page.mouse.click(box["x"] + 55, box["y"] + ROW_HEIGHT * (row + 1) + 17)
        self.page.wait_for_timeout(300)
        if self.page.locator(".gdg-input").count():
            self.page.keyboard.press("Escape")
            self.page.wait_for_timeout(100)
        for _ in range(column):
            self.page.keyboard.press("ArrowRight")
            self.page.wait_for_timeout(50)

    def type_in_cell(self, text, commit=True):
        self.page.keyboard.press("Enter")
        self.page.locator(".gdg-input").fill(text)
        if commit:
            self.page.keyboard.press("Enter")
            expect(self.page.locator(".gdg-input")).to_have_count(0)

    def edit_cell(self, row, column, text):
        self.select_cell(row, column)
        self.type_in_cell(text)
        return self.settle()

    def paste(self, row, rows):
        """Paste as from a spreadsheet, into the first column. The row after the last one adds rows."""
        self.page.evaluate("text => navigator.clipboard.writeText(text)", "\n".join("\t".join(one) for one in rows))
        self.select_cell(row, 0)
        self.page.keyboard.press("Control+V")
        return self.settle()

    def delete_row(self, row):
        self.grid.scroll_into_view_if_needed()
        box = self.grid.get_by_test_id("data-grid-canvas").bounding_box()
        self.page.mouse.click(box["x"] + 16, box["y"] + ROW_HEIGHT * (row + 1) + 17)
        self.page.wait_for_timeout(300)
        self.page.keyboard.press("Delete")
        return self.settle()

    def download(self, label):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).first.click()
        return started.value.path().read_bytes()
