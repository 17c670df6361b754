"""First come, first served, with a fixed number of places."""

import threading


class Queue:
    def __init__(self, places: int) -> None:
        self._places = places
        self._line: list[object] = []
        self._lock = threading.Lock()

    def join(self, member: object) -> None:
        with self._lock:
            self._line.append(member)

    def leave(self, member: object) -> None:
        with self._lock:
            self._line.remove(member)

    def position(self, member: object) -> int:
        """0 for a member that may run or has left, 1 for the next in line, and so on."""
        with self._lock:
            return max(0, self._line.index(member) + 1 - self._places) if member in self._line else 0

    @property
    def has_waiting(self) -> bool:
        return len(self._line) > self._places
