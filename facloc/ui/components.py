"""Streamlit v2 components whose files live in `web/`."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

WEB = Path(__file__).parent / "web"


def component(name: str) -> Callable[..., Any]:
    # Registering the same definition again is harmless, and a new runtime starts with none.
    return st.components.v2.component(f"facloc_{name}", css=_joined(name, "*.css"), js=_joined(name, "*.js"))


@cache
def _joined(name: str, pattern: str) -> str | None:
    """A component is served as one inline module, so its files are joined, without their imports of each other."""
    files = sorted((WEB / name).glob(pattern), key=lambda file: (file.stem == "main", file.name))
    sources = [file.read_text(encoding="utf-8") for file in files]
    return re.sub(r"^import .*;$", "", "\n".join(sources), flags=re.MULTILINE) or None
