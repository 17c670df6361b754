import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.app import visit
from tests.browser.launching import launched_browser, running_server


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            launched = launched_browser(playwright)
        except Error as error:
            if os.environ.get("CI"):
                raise
            pytest.skip(f"No browser could be started. Install Chromium or set FACLOC_BROWSER. {error.message[:80]}")
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(browser):
    with running_server() as running:
        yield running


@pytest.fixture
def visitor(browser, server):
    """Call it for each visitor: `visitor().open("gallery")`. Each has a browser profile of their own."""
    apps = []

    def new_visitor(url=server[0], **options):
        apps.append(visit(browser, url, **options))
        return apps[-1]

    yield new_visitor
    for app in apps:
        app.page.context.close()


@pytest.fixture
def app(visitor):
    return visitor().open()
