"""Timing and memory for the benchmarks of the flows solver."""

import sys
import time
from dataclasses import dataclass
from typing import Any

from facloc import Result, Scenario, solve


@dataclass(frozen=True)
class Run:
    """`seconds` is by the clock. `cpu_seconds` is the figure to trust on a machine that is busy with other work."""

    result: Result
    seconds: float
    cpu_seconds: float

    @property
    def verdict(self) -> str:
        if any("not proven lowest" in notice for notice in self.result.notices) and self.result.status == "optimal":
            return "tie open"
        if self.result.status == "optimal":
            return "proven"
        return "no bound" if self.result.gap is None else f"gap {self.result.gap:.2%}"

    def __str__(self) -> str:
        return f"{self.seconds:7.3f} s ({self.cpu_seconds:6.3f} s CPU)  {self.verdict:11}"


def timed(scenario: Scenario, **options: Any) -> Run:
    started, used = time.perf_counter(), time.process_time()
    result = solve(scenario, **options)
    return Run(result, time.perf_counter() - started, time.process_time() - used)


def peak_memory() -> str:
    if sys.platform == "win32":
        return "Peak memory is not measured on Windows."
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"Peak memory of this process: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"
