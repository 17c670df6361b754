from dataclasses import replace
from pathlib import Path

import pytest

import facloc
from facloc.editing.draft import Draft
from facloc.files.disk import open_scenario
from facloc.files.link import decode_link, short_link
from facloc.files.saved_work import pack_work, unpack_work
from facloc.files.scenario_file import to_json
from facloc.files.workbook_writer import write_workbook
from tests.files.version_2 import VERSION_2

SAMPLES = Path(__file__).parent / "samples"
ROUND_TRIPS = {
    "file": lambda scenario: open_scenario(to_json(scenario).encode()),
    "workbook": lambda scenario: open_scenario(write_workbook(scenario)),
    "link": lambda scenario: decode_link(short_link(scenario)),
    "browser": lambda scenario: unpack_work(pack_work(Draft.of(scenario))).to_scenario(),
}


@pytest.mark.parametrize("form", ROUND_TRIPS)
@pytest.mark.parametrize("scenario", [VERSION_2, *VERSION_2.kept], ids=lambda scenario: scenario.name)
def test_every_new_field_survives(scenario, form):
    assert ROUND_TRIPS[form](scenario) == scenario


def test_roads_that_kept_scenarios_share_are_saved_once():
    assert to_json(VERSION_2).count(VERSION_2.roads.packed) == 1


def test_damaged_roads_are_refused_by_name():
    damaged = to_json(replace(VERSION_2, kept=())).replace(VERSION_2.roads.packed, VERSION_2.roads.packed[:-12])
    with pytest.raises(facloc.ScenarioError, match="Roads: the saved roads are damaged"):
        open_scenario(damaged.encode())


@pytest.mark.parametrize(
    ("name", "scenario"),
    [
        ("version-2.json", VERSION_2),
        ("version-2.xlsx", VERSION_2),
        ("version-2-floor.xlsx", VERSION_2.kept[1]),
        ("version-2-table.xlsx", VERSION_2.kept[2]),
    ],
)
def test_files_saved_by_version_2_open_whole(name, scenario):
    assert facloc.load(SAMPLES / name) == scenario


def test_link_made_by_version_2_opens_whole():
    assert decode_link((SAMPLES / "version-2-link.txt").read_text()) == VERSION_2


@pytest.mark.parametrize(("name", "scenario"), [("v2", VERSION_2), ("v2-floor", VERSION_2.kept[1])])
def test_work_saved_in_version_2_opens_whole(name, scenario):
    assert unpack_work((SAMPLES / f"browser-work-{name}.txt").read_text()).to_scenario() == scenario
