"""Retake the pictures in the README and the docs."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.app import App
from tests.browser.conftest import FLAGS, running_server

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def main() -> None:
    with running_server() as (url, _), sync_playwright() as playwright:
        app = App(playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS), url).open()
        for title in ("Plan", "Draw", "What if", "Uncertainty"):
            if title == "Uncertainty":
                app.example("A packing cell")
            app.go(title).page.mouse.move(0, 0)
            app.page.wait_for_timeout(2_000)
            app.page.screenshot(path=IMAGES / f"{title.lower().replace(' ', '-')}.png")


if __name__ == "__main__":
    main()
