"""Scenarios on disk."""

import json
from os import PathLike
from pathlib import Path

from facloc.errors import ScenarioError
from facloc.files.scenario_file import from_document, to_json
from facloc.scenario import Scenario


def load(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file. Anything wrong with it raises `ScenarioError`."""
    try:
        return from_document(json.loads(Path(path).read_bytes()))
    except OSError as error:
        raise ScenarioError(f"Cannot read {path}: {error.strerror}.") from None
    except json.JSONDecodeError as error:
        raise ScenarioError(f"Line {error.lineno} is not valid JSON: {error.msg}.") from None


def save(scenario: Scenario, path: str | PathLike[str]) -> None:
    """Write a scenario file."""
    Path(path).write_text(to_json(scenario), encoding="utf-8")
