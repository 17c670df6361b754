"""Set up a private environment in .venv, then open the app or run the tests. Needs only Python 3.11 or newer.

python run.py            open the app (further arguments go to `facloc`)
python run.py test       run the tests (further arguments go to pytest)
python run.py lint       run import-linter, ruff and mypy
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def module(*arguments: str) -> int:
    return subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT)


def install(extra: str) -> None:
    """Does nothing while the dependencies stay as they were."""
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")))
    receipt = ENVIRONMENT / f"installed-{extra or 'app'}"
    if PYTHON.exists() and receipt.exists() and receipt.read_text() == wanted.hexdigest():
        return
    print("Setting up .venv. This takes a minute or two, once.", flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except subprocess.CalledProcessError:
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install the package python3-venv.")
    if module("pip", "install", "--quiet", "--disable-pip-version-check", "-e", f".[{extra}]" if extra else "."):
        sys.exit("The set-up failed. Check the messages above and your internet connection, and try again.")
    receipt.write_text(wanted.hexdigest())


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("facloc needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        install("test")
        return module("pytest", *arguments[1:])
    if arguments[:1] == ["lint"]:
        install("lint")
        layers = subprocess.call([str(PYTHON.with_name("lint-imports")), "--no-cache"], cwd=ROOT)
        return layers | module("ruff", "check", ".") | module("ruff", "format", "--check", ".") | module("mypy")
    install("")
    return subprocess.call([str(PYTHON), "-m", "facloc", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
