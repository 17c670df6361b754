"""Run by try-wheel with the installed copy: the command serves the app, and every page draws."""

import socket
import subprocess
import sys
import time
from pathlib import Path

from streamlit.testing.v1 import AppTest

from facloc.cli.launcher import app_folder
from facloc.ui.navigation import PAGES

assert app_folder().is_relative_to(Path(sys.prefix).resolve()), f"{app_folder()} is not the installed copy"
assert (app_folder() / ".streamlit" / "config.toml").exists()
for route in PAGES:
    app = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=120).run()
    app.switch_page(f"pages/{route}.py").run()
    assert app.title and not app.exception and not app.error, route

with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    port = probe.getsockname()[1]
server = subprocess.Popen([Path(sys.executable).with_name("facloc"), "--port", str(port), "--no-browser"])
try:
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                break
        time.sleep(0.1)
    else:
        sys.exit("The installed command did not start a server.")
finally:
    server.kill()
print(f"The installed copy serves the app and draws {len(PAGES)} pages.")
