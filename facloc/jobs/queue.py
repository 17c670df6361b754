"""First come, first served, within a number of places and the memory that the server and its solvers share."""

import os
import threading
from dataclasses import dataclass

import psutil

MEGABYTE = 10**6
# The operator's setting. 1 GB is what a Community Cloud container can be relied on to have.
MEMORY = int(os.environ.get("FACLOC_MEMORY_MB", "1000")) * MEGABYTE
# Left free, because a solver can grow this much between two looks at it.
_HEADROOM = 0.1


@dataclass(eq=False)
class Ticket:
    """`need` is an estimate in bytes, which rises to the most that the process has been seen to use."""

    need: int
    pid: int | None = None
    is_admitted: bool = False


def resident_bytes(pid: int | None) -> int:
    try:
        return int(psutil.Process(pid).memory_info().rss) if pid else 0
    except psutil.Error:
        return 0


class Queue:
    """A job alone is always admitted, or one that is too large would wait for ever."""

    def __init__(self, places: int, memory: int = MEMORY) -> None:
        self._places, self._room = places, memory * (1 - _HEADROOM)
        self._line: list[Ticket] = []
        self._lock = threading.Lock()

    def join(self, ticket: Ticket) -> None:
        with self._lock:
            self._line.append(ticket)

    def leave(self, ticket: Ticket) -> None:
        with self._lock:
            self._line.remove(ticket)

    def admits(self, ticket: Ticket) -> bool:
        """Whether it may start now, or go on. When memory runs short, the latest to come goes back to waiting."""
        with self._lock:
            ticket.need = max(ticket.need, resident_bytes(ticket.pid))
            ahead = self._line[: self._line.index(ticket)]
            ticket.is_admitted = not ahead or (
                len(ahead) < self._places
                and all(other.is_admitted for other in ahead)
                and resident_bytes(os.getpid()) + sum(one.need for one in (*ahead, ticket)) <= self._room
            )
            return ticket.is_admitted

    def position(self, ticket: Ticket) -> int:
        """0 for one that may run or has left, 1 for the next in line, and so on."""
        with self._lock:
            waiting = [one for one in self._line if not one.is_admitted]
            return waiting.index(ticket) + 1 if ticket in waiting else 0

    @property
    def has_waiting(self) -> bool:
        with self._lock:
            return not all(one.is_admitted for one in self._line)
