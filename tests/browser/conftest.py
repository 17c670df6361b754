"""A real server and a real Chromium. Every request that is not to this machine is blocked."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.app import visit

ROOT = Path(__file__).parents[2]
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--enable-unsafe-swiftshader",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


@contextmanager
def running_server(port=0):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    process = subprocess.Popen([sys.executable, "-m", "facloc", "--port", str(port), "--no-browser"], cwd=ROOT)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("FACLOC_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=path, args=FLAGS)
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
