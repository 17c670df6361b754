"""Timing and memory for the benchmarks of the flows solver."""

import sys
import time
from dataclasses import dataclass
from typing import Any

from facloc import Result, Scenario, solve


@dataclass(frozen=True)
class Run:
    """`cpu_seconds` is the figure to trust on a machine that is busy with other work."""

    result: Result
    cpu_seconds: float

    def __str__(self) -> str:
        result = self.result
        verdict = "proven" if result.status == "optimal" else f"gap {result.gap or 0:.2%}"
        return f"{result.seconds:7.3f} s ({self.cpu_seconds:6.3f} s CPU)  {verdict:11}"


def timed(scenario: Scenario, **options: Any) -> Run:
    started = time.process_time()
    result = solve(scenario, **options)
    return Run(result, time.process_time() - started)


def peak_memory() -> str:
    if sys.platform == "win32":
        return "Peak memory is not measured on Windows."
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"Peak memory of this process: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"
