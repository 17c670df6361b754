"""Numbers and lists as they are written in a sentence."""

import math
from collections.abc import Iterable
from difflib import get_close_matches


def number(value: float, digits: int = 6) -> str:
    """About `digits` significant digits, with thousands separators and no exponent."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = min(12, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rounded(value: float) -> str:
    """As a person would say it: 61.3 million, 48,200, 1,385 or 12.5."""
    size = abs(float(f"{value:.3g}"))
    for power, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if power <= size < math.inf:
            return f"{number(float(f'{value / power:.3g}'), 3)} {word}"
    return number(float(f"{value:.3g}") if size > 1e4 else value, 3)


def cost_text(value: float) -> str:
    """Seven digits, and never fewer than two decimals."""
    return number(value, max(7, len(f"{abs(value):.0f}") + 2))


def percent(share: float) -> str:
    return f"{number(100 * share, 2)}%"


def count(amount: int, singular: str, plural: str | None = None) -> str:
    return f"{amount:,} {singular if amount == 1 else plural or singular + 's'}"


def listing(names: Iterable[str], most: int = 6, joiner: str = "and") -> str:
    """'A, B and C', ending in 'and 7 more' when the list is long."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' or nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=0.7)
    return f" Did you mean {quoted(by_folded[close[0]])}?" if close else ""
