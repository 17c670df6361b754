"""Start the app from a checkout or from an installed copy."""

import sys
from pathlib import Path


def app_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    return package / "site" if (package / "site" / "app.py").exists() else package.parent


def open_app(port: int | None, browser: bool) -> int:
    from streamlit.web.cli import main as streamlit

    # Streamlit finds .streamlit/config.toml beside the script. Planning data stay on this machine by default.
    flags = ["--server.address=localhost", "--server.showEmailPrompt=false"]
    flags += [f"--server.port={port}"] if port else []
    flags += [] if browser else ["--server.headless=true"]
    sys.argv = ["streamlit", "run", str(app_folder() / "app.py"), *flags]
    return int(streamlit(prog_name="streamlit") or 0)
