import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as some

import facloc
from facloc import Distance, Existing, Facility, Flow, Norm, Region, Scenario
from facloc.basics.values import name_fault, text_fault
from facloc.files.disk import open_scenario
from facloc.files.link import decode_link, short_link
from facloc.files.scenario_file import to_json
from facloc.files.workbook_reader import read_workbook
from facloc.files.workbook_writer import write_workbook
from facloc.rows import Picture, Zone
from tests.files.making import VERSION_1, WORKSHOP, saved

SAMPLES = Path(__file__).parent / "samples"
AWKWARD = ["=SUM(A1)", "<b>", "007", "_x000D_", "_x005F_", "#N/A", "'=1", "Total", "Name", "a, b", '"', "-", "1e5", "m"]

names = some.sampled_from(AWKWARD) | some.text(min_size=1, max_size=8).filter(lambda name: not name_fault(name))
texts = some.text(" \n\tab=_é", max_size=6) | some.text(max_size=10).filter(lambda text: not text_fault(text, 20))
amounts = some.just(0.0) | some.floats(0, 1e15)


@some.composite
def scenarios(draw, may_keep=True):
    on_map, nearest, has_distances = draw(some.booleans()), draw(some.booleans()), draw(some.booleans())
    has_distances &= nearest
    place = some.floats(-80, 80) if on_map else some.floats(-1e15, 1e15)
    spread = some.just(0.0) if has_distances else amounts
    size = some.just(0.0) if on_map else amounts
    first, *others = draw(some.lists(names, min_size=2, max_size=6, unique=True))
    split = draw(some.integers(int(nearest), len(others)))
    point_names, new_names = others[:split], [first, *others[split:]]
    region_names = draw(some.lists(names, min_size=int(has_distances), max_size=3, unique=True))

    def weight():
        return sorted([draw(amounts), draw(amounts)], reverse=True)

    def triangle():
        x, y = draw(some.floats(-70, 70)), draw(some.floats(-70, 70))
        return [(x, y), (x + 3, y), (x, y + 1 / 3)]

    def point(name):
        (most, least), demand = weight(), draw(some.none() | amounts)
        return Existing(name, draw(place), draw(place), most, draw(spread), draw(spread), least, demand, draw(amounts))

    def region(name):
        extras = {"slots": draw(some.integers(0, 9)), "fixed_cost": draw(amounts), "spread": draw(spread)}
        x, y = (sorted([draw(place), draw(place)]) for _ in "xy")
        if has_distances:
            return Region(name, x[0], x[0], y[0], y[0], **extras)
        if draw(some.booleans()):
            return Region(name, polygon=triangle(), **extras)
        return Region(name, *x, *y, x_min_spread=draw(amounts), y_max_spread=draw(amounts), **extras)

    def facility(name):
        allowed = [region for region in region_names if draw(some.booleans())]
        pin = draw(some.just((None, None)) | some.tuples(place, place))
        return Facility(name, allowed, draw(some.none() | amounts) if nearest else None, draw(size), draw(size), *pin)

    flows = [Flow(first, other, *weight()) for other in others if not has_distances and draw(some.booleans())]
    return Scenario(
        name=draw(texts),
        notes=draw(texts),
        service="nearest" if nearest else "flows",
        objective=draw(some.sampled_from(["total", "worst", *["coverage"] * (nearest and not flows)])),
        radius=draw(amounts),
        coordinates="geographic" if on_map else "plane",
        unit=draw(some.sampled_from(["", "mi"]) if on_map else texts),
        norm=draw(some.sampled_from([Norm(), Norm("euclidean"), Norm("block", [(1 / 3, 0), (0.1, 0.7)])])),
        existing=[point(name) for name in point_names],
        regions=[region(name) for name in region_names],
        facilities=[facility(name) for name in new_names],
        flows=flows or draw(some.sampled_from([None, ()])),
        distances=[Distance(name, region_names[0], draw(amounts)) for name in point_names if has_distances],
        zones=[Zone(name, "no-go", triangle()) for name in draw(some.lists(names, max_size=1))],
        clearance=draw(amounts),
        background=draw(some.sampled_from([None, VERSION_1.background])),
        kept=draw(some.lists(scenarios(may_keep=False), max_size=1)) if may_keep else (),
    )


@settings(derandomize=True, deadline=None, max_examples=15, suppress_health_check=list(HealthCheck))
@given(scenarios())
def test_file_link_and_workbook_lose_nothing(scenario):
    assert open_scenario(to_json(scenario).encode()) == scenario
    assert decode_link(short_link(scenario)) == scenario
    assert read_workbook(write_workbook(scenario)) == scenario


@pytest.mark.parametrize("name", ["version-1.json", "version-1.xlsx"])
def test_files_saved_by_version_1_open_whole(name):
    assert facloc.load(SAMPLES / name) == VERSION_1


def test_workbook_of_a_map_saved_by_version_1_opens_whole():
    assert facloc.load(SAMPLES / "version-1-map.xlsx") == VERSION_1.kept[0]


def test_link_made_by_version_1_opens_whole():
    assert decode_link((SAMPLES / "version-1-link.txt").read_text()) == VERSION_1


@pytest.mark.parametrize(("name", "start"), [("plan.json", b"{"), ("plan.XLSX", b"PK")])
def test_save_picks_the_format_from_the_name(tmp_path, name, start):
    facloc.save(VERSION_1, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert facloc.load(tmp_path / name) == VERSION_1


@pytest.mark.parametrize("flows", [None, ()])
def test_workbook_tells_no_flows_from_an_empty_list(flows):
    assert read_workbook(write_workbook(replace(WORKSHOP, flows=flows))).flows == flows


def test_workbook_holds_what_is_too_long_for_one_cell():
    regions = [Region(f"{at} {'long ' * 35}bay", at, at, 0, 0) for at in range(200)]
    scenario = Scenario(
        regions=regions,
        facilities=[Facility("Press", [region.name for region in regions])],
        background=Picture("data:image/png;base64," + "QUJD" * 20_000, 0, 0, 1, 1),
    )
    assert read_workbook(write_workbook(scenario)) == scenario


def test_workbook_survives_being_saved_by_another_program():
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(replace(WORKSHOP, kept=VERSION_1.kept))))
    assert read_workbook(saved(book)) == replace(WORKSHOP, kept=VERSION_1.kept)


@pytest.mark.parametrize("area", ["m", "-"])
def test_a_first_facility_that_looks_like_a_row_of_units_stays(area):
    scenario = Scenario(
        existing=[Existing("Saw", 0, 0)], regions=[Region(area, 0, 1, 0, 1)], facilities=[Facility("-", [area])]
    )
    assert read_workbook(write_workbook(scenario)) == scenario


def test_a_workbook_with_the_older_title_over_its_trips_keeps_a_machine_called_total():
    names = ["Saw", "Kiln", "Total"]
    scenario = Scenario(
        existing=[Existing(name, at, 0) for at, name in enumerate(names)],
        facilities=[Facility("Press")],
        flows=[Flow(name, "Press", 4, 1) for name in names],
    )
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(scenario)))
    book["Flows"]["C1"], book["Flows"]["D1"] = "Trips per day", "Trips per day ±"
    assert read_workbook(saved(book)) == scenario
