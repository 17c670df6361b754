"""The command line. The exit status is 0 with a plan, 1 without one and 2 for bad input."""

import argparse
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import get_args

from facloc.basics.types import Method, Objective, Service, Stance
from facloc.cli.launcher import open_app
from facloc.errors import ScenarioError
from facloc.files.disk import open_scenario, read_bytes
from facloc.norms import Norm
from facloc.plans.summary import answer_lines
from facloc.scenario import Scenario
from facloc.solver.model import is_overrunning
from facloc.solver.solve import DEFAULT_TIME_LIMIT, solve

_TABLE_FLAGS = {
    "existing": "machines or demand points",
    "regions": "allowed areas or candidate sites",
    "flows": "traffic, as a list or a matrix; new names in it are the new facilities",
    "distances": "road distances or drive times from points to sites, as a list or a matrix",
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if options.command is None:
        return open_app(options.port, not options.no_browser)
    try:
        status = _solve(options)
    except ScenarioError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        status = 130
    if arguments is None and is_overrunning():
        # The answer is out, and an ordinary exit would wait for HiGHS to notice its time limit.
        os._exit(status)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="facloc", description="Without a command, open the app in a browser.")
    parser.add_argument("--port", type=int, help="the port to serve the app on")
    parser.add_argument("--no-browser", action="store_true", help="serve the app without opening a browser")
    solver = parser.add_subparsers(dest="command").add_parser(
        "solve", help="find the best plan for a scenario", allow_abbrev=False
    )
    solver.add_argument("file", metavar="FILE", nargs="?", help="a scenario file or a workbook")
    solver.add_argument("--json", action="store_true", help="print the result as one JSON object")
    solver.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="in seconds (30)")
    solver.add_argument("--method", choices=get_args(Method), default="auto", help="paper: its models (12) and (14)")
    solver.add_argument("--stance", choices=get_args(Stance), default="likely", help="how to treat uncertain data")
    solver.add_argument("--alpha", type=float, default=0.0, metavar="A", help="0 allows for whole spreads, 1 for none")
    tables = solver.add_argument_group("tables", "CSV, TSV, XLSX, ODS or GeoJSON files, in place of FILE or its tables")
    for key, meaning in _TABLE_FLAGS.items():
        tables.add_argument(f"--{key}", metavar="TABLE", help=meaning)
    tables.add_argument(
        "--answer",
        action="append",
        default=[],
        type=_answer,
        metavar="KEY=VALUE",
        help="settle what a table leaves open, as in existing.weight=Volume; may be repeated",
    )
    settings = solver.add_argument_group("settings", "these take the place of FILE's")
    settings.add_argument("--count", type=int, metavar="N", help="how many new facilities to place")
    settings.add_argument("--service", choices=get_args(Service), help="nearest: one facility serves each point")
    settings.add_argument("--norm", choices=("rectilinear", "euclidean", "chebyshev"), help="how distance is measured")
    settings.add_argument("--objective", choices=get_args(Objective), help="what to minimise")
    settings.add_argument("--radius", type=float, metavar="R", help="how far a facility reaches, for coverage")
    return parser


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as KEY=VALUE, as in existing.weight=Volume")
    return key, value


def _scenario(options: argparse.Namespace) -> Scenario:
    paths = {key: path for key in _TABLE_FLAGS if (path := getattr(options, key)) is not None}
    if options.file is None and not paths:
        raise ScenarioError("Give a scenario FILE, or tables such as --existing points.csv --count 2.")
    settings = {
        key: value for key in ("service", "objective", "radius") if (value := getattr(options, key)) is not None
    }
    if options.norm:
        settings["norm"] = Norm(options.norm)
    if options.objective == "coverage":
        settings.setdefault("service", "nearest")
    opened = None if options.file is None else _open(options.file)
    if opened and not (paths or options.answer) and options.count is None:
        return replace(opened, **settings) if settings else opened

    # Imported here, so that solving a scenario file does not wait for the importer to load.
    from facloc.files.importing.checks import StrictDraft
    from facloc.files.table_files import import_files, with_count_flag

    draft = StrictDraft.of(opened) if opened else StrictDraft()
    draft = import_files(draft, paths, dict(options.answer), _tell)
    if opened is None and draft.flows and not draft.distances:
        settings.setdefault("service", "flows")
    return replace(with_count_flag(draft, options.count), **settings).to_scenario()


def _open(path: str) -> Scenario:
    notes: list[str] = []
    scenario = open_scenario(read_bytes(path), notes)
    for note in notes:
        _tell(note)
    return scenario


def _tell(note: str) -> None:
    print(note, file=sys.stderr)


def _solve(options: argparse.Namespace) -> int:
    scenario = _scenario(options)
    with _output_to_stderr():
        result = solve(
            scenario, time_limit=options.time_limit, method=options.method, stance=options.stance, alpha=options.alpha
        )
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
