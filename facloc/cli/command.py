"""The command line. The exit status is 0 with a plan, 1 without one and 2 for bad input."""

import argparse
import json
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from facloc.cli.arguments import parse_arguments
from facloc.cli.inputs import scenario_of
from facloc.cli.launcher import open_app
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.plans.summary import answer_lines
from facloc.solver.model import is_overrunning
from facloc.solver.solve import solve

# Enough for a first plan, however long the reading took.
_LEAST_SECONDS = 0.5


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse_arguments(arguments)
    if options.command is None:
        return open_app(options.port, not options.no_browser)
    try:
        # As a process of its own, the command has spent some of its time on loading.
        status = _solve(options, time.monotonic() - time.process_time() * (arguments is None))
    except ScenarioError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        status = 130
    if arguments is None and is_overrunning():
        # The answer is out, and an ordinary exit would wait for HiGHS to notice its time limit.
        os._exit(status)
    return status


def _solve(options: argparse.Namespace, started: float) -> int:
    said = Dialogue()
    try:
        scenario = scenario_of(options, said)
    finally:
        sys.stderr.writelines(f"{note}\n" for note in said.notes)
    if options.radius is not None and scenario.objective != "coverage":
        said.warn("Not used: --radius, because it belongs to --objective coverage.")
    # Reading counts too. A limit that makes no sense stays as it is, for solve to refuse.
    left = max(min(options.time_limit, _LEAST_SECONDS), options.time_limit - (time.monotonic() - started))
    with _output_to_stderr():
        result = solve(scenario, time_limit=left, method=options.method, stance=options.stance, alpha=options.alpha)
    result = replace(result, notices=(*result.notices, *said.warnings))
    text = json.dumps(result.to_dict()) if options.json else "\n".join(answer_lines(scenario, result))
    # A Windows console may not have every character of a name.
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return 0 if result.plan else 1


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """HiGHS can print from C, past `sys.stdout`, which would corrupt the JSON."""
    sys.stdout.flush()
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            import ctypes

            ctypes.CDLL(None).fflush(None)
        os.dup2(original, 1)
        os.close(original)
