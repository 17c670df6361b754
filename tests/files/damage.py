"""Seeded damage to files."""

from hypothesis import settings
from hypothesis import strategies as some

from tests.files.making import rezipped

SHEET = "xl/worksheets/sheet1.xml"
quickly = settings(derandomize=True, deadline=None, max_examples=100)
PIECES = [*(bytes([mark]) for mark in b'",;\t\n-.0e<>/[]{}\x00\xff '), b"", b"null", b"9" * 30, b"Total", b"x"]
edits = some.lists(some.tuples(some.integers(0, 10**4), some.integers(0, 4), some.sampled_from(PIECES)), max_size=4)
values = some.recursive(
    some.none()
    | some.booleans()
    | some.floats()
    | some.integers()
    | some.sampled_from(["", "Press", "\ud800", 10**400]),
    lambda inner: some.lists(inner, max_size=3) | some.dictionaries(some.sampled_from(["name", "type"]), inner),
    max_leaves=5,
)


def edited(data, changes):
    for start, length, piece in changes:
        start %= len(data) + 1
        data = data[:start] + piece + data[start + length :]
    return data


def replaced(document, path, value):
    if not path or not isinstance(document, dict | list) or not document:
        return value
    key = sorted(document)[path[0] % len(document)] if isinstance(document, dict) else path[0] % len(document)
    document[key] = replaced(document[key], path[1:], value)
    return document


def changed(data, part, old, new):
    return rezipped(data, part, lambda xml: xml.replace(old, new))
