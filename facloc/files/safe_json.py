"""JSON from a stranger: its size and nesting are checked before any of it is built."""

import json
from collections import Counter
from typing import Any

import numpy as np

from facloc.basics import limits
from facloc.basics.words import quoted
from facloc.errors import ScenarioError
from facloc.files.sizes import check_upload_size

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def parse_json(data: bytes | str, most_bytes: int = limits.UPLOAD_BYTES) -> Any:
    """The document's value. Anything wrong with it raises `ScenarioError`."""
    check_upload_size(len(data), most_bytes)
    text = data.removeprefix("\ufeff") if isinstance(data, str) else _decoded(data)
    if not text.strip():
        raise ScenarioError("This file is empty.")
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise ScenarioError(f"The JSON stops short in line {error.lineno}. The file may be cut off.") from None
        cause = error.msg.removesuffix(" at")
        raise ScenarioError(f"Line {error.lineno}, character {error.colno} is not valid JSON: {cause}.") from None
    except ScenarioError:
        raise
    except ValueError:
        raise ScenarioError("This file holds a number with thousands of digits.") from None


def _decoded(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ScenarioError(f"Line {line} is not UTF-8 text, which JSON must be. Save the file as UTF-8.") from None


def _check_nesting(text: str) -> None:
    unescaped = text.encode("ascii", "ignore").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    steps = np.where(opens[: 2 * limits.JSON_CONTAINERS], 1, -1)
    if steps.cumsum().max(initial=0) > limits.JSON_DEPTH:
        raise ScenarioError(f"This JSON is nested too deeply: the limit is {limits.JSON_DEPTH} levels of brackets.")
    if len(brackets) > 2 * limits.JSON_CONTAINERS:
        raise ScenarioError(f"This JSON holds too many lists and objects: the limit is {limits.JSON_CONTAINERS:,}.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ScenarioError(f"The key {quoted(key)} is given twice in one JSON object. Keep one.")
    return entries
