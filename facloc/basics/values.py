"""Checks on single values. Each returns the cause of a fault, or None."""

import math
import re
from typing import Any

import numpy as np

from facloc.basics import limits
from facloc.basics.words import quoted

# Control characters, lone surrogates and non-characters cannot be stored in a workbook.
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def number_fault(value: Any) -> str | None:
    if isinstance(value, bool) or not isinstance(value, (float, int, np.floating, np.integer)):
        return f"{quoted(value)} is not a number."
    if -limits.MAGNITUDE <= value <= limits.MAGNITUDE:
        return None
    if value != value:
        return "is NaN (not a number). Enter a number."
    if value in (math.inf, -math.inf):
        return "is infinite. Enter a finite number."
    return f"is too large. Numbers may be up to {limits.MAGNITUDE:g} in size."


def text_fault(value: Any, longest: int) -> str | None:
    if not isinstance(value, str):
        return f"{quoted(value)} must be text, in quotes."
    if len(value) > longest:
        return f"is {len(value):,} characters long; the limit is {longest:,}."
    return "holds a control character. Retype it." if _UNSTORABLE.search(value) else None


def name_fault(value: Any) -> str | None:
    if cause := text_fault(value, limits.NAME_LENGTH):
        return cause
    if not value.strip():
        return "is missing."
    if "\n" in value or "\t" in value:
        return "must be one line, without tabs."
    return f"{quoted(value)} begins or ends with a space." if value != value.strip() else None


def corners_fault(value: Any, most: int) -> str | None:
    if not isinstance(value, tuple) or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in value):
        return "must be a list of x, y pairs."
    if len(value) > most:
        return f"has {len(value):,} points; the limit is {most:,}."
    causes = (f"point {at} {cause}" for at, pair in enumerate(value, 1) for cause in map(number_fault, pair) if cause)
    return next(causes, None)


def frozen(value: Any) -> Any:
    """Nested lists and arrays as nested tuples, so that a row cannot change after it was checked."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value
