"""One visitor's computations: what each has found so far, and the one job that may be running for them."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic

from facloc.errors import ScenarioError
from facloc.jobs.job import Ending, Job, Task, Value

_REMEMBERED = 60
_QUICK_PLACES = threading.BoundedSemaphore(2)


@dataclass(frozen=True)
class Computation(Generic[Value]):
    """`task(seconds)` makes the task. It first gets `quick_seconds` while the page waits.

    It then goes on in the background by itself, unless it has a `button` to wait for.
    """

    key: Hashable
    task: Callable[[float], Task[Value]]
    quick_seconds: float
    is_complete: Callable[[Value], bool]
    describe: Callable[[Value], str]
    share_done: Callable[[Value], float] = lambda value: 0.0
    button: str = ""
    outlives_page: bool = False
    # The part of a value that the page draws; the page is redrawn only when it changes.
    drawn: Callable[[Value], object] = lambda value: value
    merge: Callable[[Value, Value], Value] | None = None

    def merged(self, old: Value | None, new: Value) -> Value:
        """A search starts from nothing, and must not replace a whole first answer by the start of a better one."""
        if old is None:
            return new
        if self.merge:
            return self.merge(old, new)
        return new if self.is_complete(new) or self.share_done(new) >= self.share_done(old) else old


@dataclass
class Entry:
    """`ending` is how its last job ended. It is None while a search is still owed."""

    value: Any = None
    ending: Ending | None = None
    refusal: str = ""

    def quick_value(self, computation: Computation[Value]) -> Value | None:
        if self.value is None and not self.refusal and computation.quick_seconds:
            try:
                with _QUICK_PLACES:
                    self.value = computation.task(computation.quick_seconds)(lambda interim: None)
            except ScenarioError as error:
                self.refusal = str(error)
        value: Value | None = self.value
        return value


@dataclass
class Desk:
    entries: OrderedDict[Hashable, Entry] = field(default_factory=OrderedDict)
    job: Job[Any] | None = None
    running: Computation[Any] | None = None
    # What the job was started for. It is of no use once that has changed.
    subject: Hashable = None
    # The state of the page that is being drawn.
    shows_progress: bool = False
    is_drawing: bool = False
    drawn_at: float = 0.0

    def entry(self, key: Hashable) -> Entry:
        self.entries.setdefault(key, Entry())
        self.entries.move_to_end(key)
        while len(self.entries) > _REMEMBERED:
            self.entries.popitem(last=False)
        return self.entries[key]

    def runs(self, computation: Computation[Any]) -> bool:
        return self.running is not None and self.running.key == computation.key

    def collect(self) -> None:
        if not (job := self.job) or not (running := self.running):
            return
        ending, entry = job.ending, self.entry(running.key)
        if job.value is not None:
            entry.value = running.merged(entry.value, job.value)
        if ending:
            entry.ending, entry.refusal, self.job, self.running = ending, job.refusal, None, None

    def set_aside(self) -> None:
        """End the job without the visitor having asked, so that it starts again when it is next wanted."""
        if (job := self.job) and (running := self.running):
            job.stop()
            self.collect()
            if job.ending == "stopped":
                self.entry(running.key).ending = None

    def start(self, computation: Computation[Any], seconds: float, is_wanted: Callable[[], bool]) -> None:
        self.set_aside()
        self.job, self.running = Job(computation.task(seconds), seconds, is_wanted=is_wanted), computation
