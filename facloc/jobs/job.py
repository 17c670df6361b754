"""One task in one child process, watched by a thread that ends it when it must end."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Generic, Literal, TypeVar

from facloc.jobs.queue import MEGABYTE, Queue, Ticket
from facloc.travel.network import memory

Value = TypeVar("Value")
# A task is picklable. It is called with a function that takes interim values, and returns its final value.
Task = Callable[[Callable[[Value], None]], Value]
Ending = Literal["finished", "refused", "stopped", "timed out", "abandoned", "gave way", "died"]

# A Community Cloud container has up to two cores.
SOLVER_QUEUE = Queue(places=2)
GRACE_SECONDS = 2.0
TURN_SECONDS = 60.0
# Long enough for a dropped connection to come back.
ABSENT_SECONDS = 15.0
# A first estimate of a solver's memory: its libraries and a small model, and more for each byte of its task.
_LEAST_BYTES = 180 * MEGABYTE
_BYTES_PER_TASK_BYTE = 60
_POLL_SECONDS = 0.05
# A child that has not loaded its task by now never will.
_LOADING_SECONDS = 120.0


class Job(Generic[Value]):
    """Starts at once. `value` is the latest value however the job ends; `ending` is set when the process is gone.

    `is_wanted` is asked from another thread, and says whether whoever started the job is still there.
    """

    def __init__(
        self,
        task: Task[Value],
        time_limit: float,
        queue: Queue = SOLVER_QUEUE,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        self.time_limit = time_limit
        self.value: Value | None = None
        self.ending: Ending | None = None
        self.refusal = ""
        self._queue, self._is_wanted = queue, is_wanted
        self._started: float | None = None
        self._wanted_at = time.monotonic()
        self._stop = threading.Event()
        self._reported: Ending | None = None
        # Pickled here, before the page can go on and change what the task refers to.
        pickled = pickle.dumps(task)
        self._ticket = Ticket(_LEAST_BYTES + _BYTES_PER_TASK_BYTE * len(pickled))
        queue.join(self._ticket)
        queue.admits(self._ticket)
        self._thread = threading.Thread(target=self._supervise, args=(pickled,), daemon=True)
        self._thread.start()

    @property
    def pid(self) -> int | None:
        return self._ticket.pid

    @property
    def position(self) -> int:
        return self._queue.position(self._ticket)

    @property
    def elapsed(self) -> float:
        started = self._started
        return 0.0 if started is None else time.monotonic() - started

    def stop(self) -> None:
        self._stop.set()
        self.wait()

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def _reason_to_end(self) -> Ending | None:
        if self._stop.is_set():
            return "stopped"
        if self._is_wanted():
            self._wanted_at = time.monotonic()
        elif time.monotonic() - self._wanted_at > ABSENT_SECONDS:
            return "abandoned"
        if self.elapsed > self.time_limit + GRACE_SECONDS:
            return "timed out"
        return "gave way" if self.elapsed > TURN_SECONDS and self._queue.has_waiting else None

    def _supervise(self, task: bytes) -> None:
        ending: Ending | None = None
        try:
            while not (ending := ending or self._reason_to_end()):
                if self._queue.admits(self._ticket):
                    ending = self._run(task)
                else:
                    self._stop.wait(_POLL_SECONDS)
        finally:
            self._queue.leave(self._ticket)
            self.ending = ending or "died"

    def _run(self, task: bytes) -> Ending | None:
        """None if the queue held it back for lack of memory, to start again later."""
        spawned = time.monotonic()
        # A deployed checkout is not installed, so the child must be told where the package is.
        folders = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-P", "-m", "facloc.jobs.worker", str(os.getpid())]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        self._ticket.pid = process.pid
        talker = threading.Thread(target=self._talk, args=(process, task), daemon=True)
        talker.start()
        while not (reason := self._reason_to_end()) and talker.is_alive() and self._queue.admits(self._ticket):
            talker.join(_POLL_SECONDS)
            if self._started is None and time.monotonic() - spawned > _LOADING_SECONDS:
                break
        process.kill()
        talker.join()
        with suppress(OSError), process:
            process.wait()
        self._ticket.pid, self._started = None, None
        return self._reported or reason or ("died" if self._ticket.is_admitted else None)

    def _talk(self, process: "subprocess.Popen[bytes]", task: bytes) -> None:
        assert process.stdin and process.stdout
        # A killed child leaves a broken pipe or half a message.
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            process.stdin.write(task)
            # Searches of a road network outlive the child, so that a new weight or count does not repeat them.
            pickle.dump(memory.remembered(), process.stdin)
            process.stdin.flush()
            while self._reported is None:
                kind, value = pickle.load(process.stdout)
                if kind == "lengths":
                    memory.remember(value)
                elif kind == "loaded":
                    # The task's own clock starts now, so a slow start must not cost it its last answer.
                    self._started = time.monotonic()
                elif kind == "refused":
                    self.refusal, self._reported = value, kind
                else:
                    self.value, self._reported = value, None if kind == "interim" else kind
