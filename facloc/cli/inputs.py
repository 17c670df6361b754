"""The scenario that the flags ask for, and what was handed over but is not part of it."""

import argparse
from dataclasses import replace
from typing import Any

from facloc.cli.arguments import SETTING_FLAGS, TABLE_FLAGS
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.disk import open_scenario, read_bytes
from facloc.files.workbook import NotAScenario
from facloc.norms import Norm
from facloc.scenario import Scenario


def scenario_of(options: argparse.Namespace, said: Dialogue) -> Scenario:
    """How the files were read goes to `said`, and what is not used to its warnings."""
    for note in options.overruled:
        said.warn(note)
    opened, others = _opened(options.files, said)
    has_files = others or options.floor or options.roads or any(getattr(options, key) for key in TABLE_FLAGS)
    if opened is None and not has_files:
        raise ScenarioError("Give a scenario FILE, or tables such as --existing points.csv --count 2.")
    settings = _settings(options)
    if opened and not (has_files or options.answer or options.by) and options.count is None:
        return replace(opened, **settings) if settings else opened

    # Imported here, so that solving a scenario file does not wait for the importer to load.
    from facloc.cli.tables import assembled

    return assembled(opened, others, options, settings, said)


def _opened(paths: list[str], said: Dialogue) -> tuple[Scenario | None, list[str]]:
    """The scenario among the files, and the other files."""
    scenarios, others = [], []
    for path in dict.fromkeys(paths):
        try:
            scenarios.append(open_scenario(read_bytes(path), said))
        except NotAScenario:
            others.append(path)
    if len(scenarios) > 1:
        raise ScenarioError(f"{len(scenarios)} of these files are whole scenarios. Solve one at a time.")
    return next(iter(scenarios), None), others


def _settings(options: argparse.Namespace) -> dict[str, Any]:
    settings = {key: value for key in SETTING_FLAGS if (value := getattr(options, key)) is not None}
    if options.norm:
        settings["norm"] = Norm(options.norm)
    if options.objective == "coverage" or options.split_demand or options.max_distance is not None:
        settings.setdefault("service", "nearest")
    return settings
