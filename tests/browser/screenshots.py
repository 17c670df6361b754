"""Retake the pictures in the README and the docs."""

from playwright.sync_api import sync_playwright

from facloc.examples import example
from tests.browser.app import visit
from tests.browser.launching import ROOT, launched_browser, running_server

# Each picture's example, and its page or tab.
VIEWS = {
    "plan": ("free-floor", ""),
    "what-if": ("rooms", "What if"),
    "rearranging": ("rearrangement", "New facilities"),
    "stations": ("river-town", ""),
    "depots": ("warehouses", "Explore"),
    "uncertainty": ("cautious-pays", "Explore"),
}
_MAP_MILLISECONDS = 3_000


def main():
    with running_server() as (url, _), sync_playwright() as playwright:
        app = visit(launched_browser(playwright), url).open()
        for picture, (name, view) in VIEWS.items():
            app.example(example(name).name).searched()
            if view:
                (app.go(view) if view == "Explore" else app.tab(view)).searched()
            app.page.mouse.move(0, 0)
            app.page.wait_for_timeout(_MAP_MILLISECONDS)
            app.page.screenshot(path=ROOT / "docs" / "images" / f"{picture}.png")


if __name__ == "__main__":
    main()
