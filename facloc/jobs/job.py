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

from facloc.jobs.queue import Queue

Value = TypeVar("Value")
# A task is picklable. It is called with a function that takes interim values, and returns its final value.
Task = Callable[[Callable[[Value], None]], Value]
Ending = Literal["finished", "refused", "stopped", "timed out", "abandoned", "gave way", "died"]

# Two solves of up to 600 MB each are what a Community Cloud container can carry beside the server.
SOLVER_QUEUE = Queue(places=2)
GRACE_SECONDS = 2.0
TURN_SECONDS = 60.0
UNWATCHED_SECONDS = 15.0
_POLL_SECONDS = 0.05


class Job(Generic[Value]):
    """Starts at once. `value` is the latest value however the job ends; `ending` is set when the process is gone."""

    def __init__(self, task: Task[Value], time_limit: float, queue: Queue = SOLVER_QUEUE) -> None:
        self.time_limit = time_limit
        self.value: Value | None = None
        self.ending: Ending | None = None
        self.refusal = ""
        self.pid: int | None = None
        self._queue = queue
        self._started: float | None = None
        self._watched = time.monotonic()
        self._stop = threading.Event()
        self._reported: Ending | None = None
        # Pickled here, before the page can go on and change what the task refers to.
        pickled = pickle.dumps(task)
        queue.join(self)
        self._thread = threading.Thread(target=self._supervise, args=(pickled,), daemon=True)
        self._thread.start()

    @property
    def position(self) -> int:
        return self._queue.position(self)

    @property
    def elapsed(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def watch(self) -> None:
        """Say that someone still waits for it. A closed tab says nothing, so its job is ended."""
        self._watched = time.monotonic()

    def stop(self) -> None:
        self._stop.set()
        self.wait()

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def _reason_to_end(self) -> Ending | None:
        if self._stop.is_set():
            return "stopped"
        if time.monotonic() - self._watched > UNWATCHED_SECONDS:
            return "abandoned"
        if self.elapsed > self.time_limit + GRACE_SECONDS:
            return "timed out"
        return "gave way" if self.elapsed > TURN_SECONDS and self._queue.has_waiting else None

    def _supervise(self, task: bytes) -> None:
        ending: Ending | None = None
        try:
            while not (ending := self._reason_to_end()) and self.position:
                self._stop.wait(_POLL_SECONDS)
            ending = ending or self._run(task)
        finally:
            self._queue.leave(self)
            self.ending = ending or "died"

    def _run(self, task: bytes) -> Ending | None:
        self._started = time.monotonic()
        # A deployed checkout is not installed, so the child must be told where the package is.
        folders = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-P", "-m", "facloc.jobs.worker"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        self.pid = process.pid
        talker = threading.Thread(target=self._talk, args=(process, task), daemon=True)
        talker.start()
        while not (reason := self._reason_to_end()) and talker.is_alive():
            talker.join(_POLL_SECONDS)
        process.kill()
        talker.join()
        with suppress(OSError), process:
            process.wait()
        return self._reported or reason

    def _talk(self, process: "subprocess.Popen[bytes]", task: bytes) -> None:
        assert process.stdin and process.stdout
        # A killed child leaves a broken pipe or half a message.
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            process.stdin.write(task)
            process.stdin.flush()
            while self._reported is None:
                kind, value = pickle.load(process.stdout)
                if kind == "refused":
                    self.refusal = value
                else:
                    self.value = value
                self._reported = None if kind == "interim" else kind
