"""The key under a picture."""

from collections.abc import Iterable, Mapping
from html import escape

import streamlit as st

from facloc.picture.scene import Colour, Symbol, css


def legend(entries: Mapping[str, tuple[Symbol, Colour | str]], credits: Iterable[str] = (), lead: str = "") -> None:
    parts = [f"<span>{escape(lead)}</span>"] if lead else []
    for title, (symbol, colour) in entries.items():
        paint = colour if isinstance(colour, str) else css(colour)
        parts.append(
            f'<span><i class="{symbol}" style="background:{paint};border-color:{paint}"></i>{escape(title)}</span>'
        )
    parts += [f"<small>{escape(credit)}</small>" for credit in credits]
    st.html(f'<div class="legend">{"".join(parts)}</div>')
