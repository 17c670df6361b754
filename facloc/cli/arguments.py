"""The flags of the command line."""

import argparse
from collections.abc import Sequence
from typing import Any, get_args

from facloc.basics.types import Measure, Method, Objective, Service, Stance, TravelKind
from facloc.scenario.roads import Mode
from facloc.solver.solve import DEFAULT_TIME_LIMIT

TABLE_FLAGS = {
    "existing": "machines or demand points",
    "regions": "allowed areas or candidate sites",
    "facilities": "names, sizes and capacities; rows with a position stay there",
    "suppliers": "where the goods come from",
    "flows": "traffic as a list, a from-to chart, routings or closeness letters; new names are the new facilities",
    "distances": "road distances or drive times from points to sites, as a list or a matrix",
    "gaps": "pairs to keep apart",
    "zones": "the floor's outline, walls and no-go zones",
    "paths": "aisles or roads, as lists of points",
}
# Each sets the scenario's field of the same name.
SETTING_FLAGS: dict[str, dict[str, Any]] = {
    "service": {"choices": get_args(Service), "help": "nearest: one facility serves each point"},
    "objective": {"choices": get_args(Objective), "help": "what to minimise"},
    "radius": {"type": float, "metavar": "R", "help": "how far a facility reaches, for coverage"},
    "norm": {"choices": ("rectilinear", "euclidean", "chebyshev"), "help": "how distance is measured"},
    "travel": {"choices": get_args(TravelKind), "help": "which way trips go"},
    "measure": {"choices": get_args(Measure), "help": "time: trips count in minutes"},
    "speed": {"type": float, "metavar": "V", "help": "in length units an hour"},
    "detour": {"type": float, "metavar": "F", "help": "direct distances are multiplied by it"},
    "unit": {"help": "the unit of length, such as m or ft; on a map km or mi"},
    "clearance": {"type": float, "metavar": "C", "help": "the gap kept around footprints"},
    "max_distance": {"type": float, "metavar": "D", "help": "no point is served from farther away"},
    "split_demand": {"nargs": 0, "const": True, "help": "a point may be served by several facilities"},
    "rate": {"type": float, "metavar": "R", "help": "what a unit of weight costs over a unit of distance"},
    "currency": {"help": "the label of money"},
}


class _Last(argparse.Action):
    """The last value counts, as usual, and any that it overrules is named."""

    def __call__(
        self, parser: argparse.ArgumentParser, options: argparse.Namespace, value: Any, flag: str | None = None
    ) -> None:
        earlier, value = getattr(options, self.dest), self.const or value
        if earlier is not self.default and earlier != value:
            options.overruled = [*options.overruled, f"Not used: {flag} {earlier}, because {flag} {value} follows it."]
        setattr(options, self.dest, value)


def parse_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Files may stand anywhere among the flags, which argparse does not allow under a command."""
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    if strays := [word for word in rest if word.startswith("-") or options.command is None]:
        parser.error(f"unrecognized arguments: {' '.join(strays)}")
    options.files = [*getattr(options, "files", ()), *rest]
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="facloc", description="Without a command, open the app in a browser.")
    parser.add_argument("--port", type=int, help="the port to serve the app on")
    parser.add_argument("--no-browser", action="store_true", help="serve the app without opening a browser")
    solver = parser.add_subparsers(dest="command").add_parser(
        "solve", help="find the best plan for a scenario", allow_abbrev=False
    )
    solver.register("action", None, _Last)
    solver.set_defaults(overruled=[])
    solver.add_argument("files", metavar="FILE", nargs="*", help="a scenario, or tables, a drawing or a road extract")
    solver.add_argument("--json", action="store_true", help="print the result as one JSON object")
    solver.add_argument(
        "--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="seconds, with reading (30)"
    )
    solver.add_argument("--method", choices=get_args(Method), default="auto", help="paper: its models (12) and (14)")
    solver.add_argument("--stance", choices=get_args(Stance), default="likely", help="how to treat uncertain data")
    solver.add_argument("--alpha", type=float, default=0.0, metavar="A", help="0 allows for whole spreads, 1 for none")
    tables = solver.add_argument_group(
        "tables", "CSV, TSV, XLSX, ODS or GeoJSON files, in place of a scenario's own. A repeated flag joins its files."
    )
    for key, meaning in TABLE_FLAGS.items():
        tables.add_argument(f"--{key}", action="append", default=[], metavar="TABLE", help=meaning)
    tables.add_argument("--floor", metavar="FILE.dxf", help="outline, walls and machines, by layer")
    tables.add_argument("--roads", metavar="FILE", help="an OpenStreetMap extract; trips follow its roads")
    tables.add_argument("--by", choices=get_args(Mode), help="how the roads are travelled (car)")
    tables.add_argument(
        "--answer",
        action="append",
        default=[],
        type=_answer,
        metavar="KEY=VALUE",
        help="settle what a table leaves open, as in existing.weight=Volume; may be repeated",
    )
    settings = solver.add_argument_group("settings", "these take the place of a scenario's own")
    settings.add_argument("--count", type=int, metavar="N", help="how many new facilities, besides those that stand")
    for key, details in SETTING_FLAGS.items():
        settings.add_argument(f"--{key.replace('_', '-')}", **details)
    return parser


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as KEY=VALUE, as in existing.weight=Volume")
    return key, value
