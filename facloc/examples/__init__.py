"""The gallery's scenarios. Apart from the paper's two, their data are invented."""

from functools import cache
from pathlib import Path

from facloc.files.disk import load
from facloc.scenario import Scenario

OPENING_EXAMPLE = "free-floor"
EXAMPLES = (
    OPENING_EXAMPLE,
    "rearrangement",
    "rooms",
    "workshop",
    "river-town",
    "fire-stations",
    "warehouses",
    "cautious-pays",
    "paper-example-1",
    "paper-example-2",
)


@cache
def example(name: str) -> Scenario:
    return load(Path(__file__).with_name(f"{name}.json"))
