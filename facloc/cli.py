"""The command line. The exit status is 0 with a plan, 1 without one and 2 for bad input."""

import argparse
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import get_args

from facloc.errors import ScenarioError
from facloc.files.disk import load
from facloc.launcher import open_app
from facloc.solver.solve import DEFAULT_TIME_LIMIT, solve
from facloc.summary import answer_lines
from facloc.types import Method, Stance


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if options.command is None:
        return open_app(options.port, not options.no_browser)
    try:
        return _solve(options)
    except ScenarioError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="facloc", description="Without a command, open the app in a browser.")
    parser.add_argument("--port", type=int, help="the port to serve the app on")
    parser.add_argument("--no-browser", action="store_true", help="serve the app without opening a browser")
    solver = parser.add_subparsers(dest="command").add_parser("solve", help="find the best plan for a scenario")
    solver.add_argument("file", metavar="FILE", help="a scenario file")
    solver.add_argument("--json", action="store_true", help="print the result as one JSON object")
    solver.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="in seconds (30)")
    solver.add_argument("--method", choices=get_args(Method), default="auto", help="paper: its models (12) and (14)")
    solver.add_argument("--stance", choices=get_args(Stance), default="likely", help="how to treat uncertain data")
    solver.add_argument("--alpha", type=float, default=0.0, metavar="A", help="0 allows for whole spreads, 1 for none")
    return parser


def _solve(options: argparse.Namespace) -> int:
    scenario = load(options.file)
    with _output_to_stderr():
        result = solve(
            scenario, time_limit=options.time_limit, method=options.method, stance=options.stance, alpha=options.alpha
        )
    text = json.dumps(result.to_dict()) if options.json else "\n".join(answer_lines(scenario, result))
    # A Windows console may not have every character of a name.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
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
