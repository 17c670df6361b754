"""A cache for large things, shared by all visitors' threads."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from threading import Lock
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The values used last, within a count and a number of bytes. The very last is kept whatever its size.

    Keys are compared and never hashed: the same tuple of 100,000 rows is recognised at once, but hashed slowly.
    """

    def __init__(self, most: int, most_bytes: int, size: Callable[[Value], int]) -> None:
        self._most, self._most_bytes, self._size = most, most_bytes, size
        self._entries: list[tuple[object, Value]] = []
        self._lock = Lock()

    def get(self, key: object, make: Callable[[], Value]) -> Value:
        value = next((value for known, value in self.items() if known == key), None)
        # Made outside the lock, so that one visitor's large network keeps no other visitor waiting.
        value = make() if value is None else value
        self.put(key, value)
        return value

    def put(self, key: object, value: Value) -> None:
        with self._lock:
            others = [entry for entry in self._entries if entry[1] is not value and entry[0] != key]
            entries = [(key, value), *others[: self._most - 1]]
            totals = list(accumulate(self._size(kept) for _, kept in entries))
            self._entries = entries[: max(1, bisect_right(totals, self._most_bytes))]

    def items(self) -> list[tuple[object, Value]]:
        """The latest first. The list is replaced and never changed, so it is safe to read without the lock."""
        return self._entries

    def clear(self) -> None:
        self._entries = []
