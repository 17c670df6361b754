import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import facloc
from facloc.cli import main
from tests.files.drawings import hall
from tests.files.making import WORKSHOP

FILES = {
    "machines.csv": "Name,x,y\nLathe,0,0\nMill,10,0",
    "loaded.csv": "Name,x,y,Weight,Demand\nLathe,0,0,2,5\nMill,10,0,3,5",
    "bays.csv": "Name;x;y\nBay A;1;1\nBay B;9;1",
    "trips.csv": ",Lathe,Mill,Washer\nPress,5,,1\nWasher,,2,",
    "towns.csv": "Town,Lat,Lon,Volume,Population\nA,47.3,8.5,1,40\nB,47.5,8.7,9,70",
    "depots.csv": "Name,Lat,Lon\nNorth,47.6,8.6\nSouth,47.2,8.6",
    "roads.csv": "distance,name,DestinationName\n5,North,A\n2,North,B\n1,South,A\n6,South,B",
}
TOWNS = "--existing towns.csv --answer existing.weight=Population"
# Press in Bay A and Washer in Bay B: 5 x 2 + 2 x 2 + 1 x 8.
WORKSHOP_COST = 22


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    facloc.save(WORKSHOP, "plan.json")

    def solve(arguments):
        status = main(["solve", *arguments.split()])
        return status, *capfd.readouterr()

    return solve


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        ("plan.json", WORKSHOP_COST),
        ("plan.json --norm chebyshev", 15),
        ("plan.json --existing machines.csv", WORKSHOP_COST),
        ("--existing machines.csv --regions bays.csv --flows trips.csv", WORKSHOP_COST),
        ("--existing machines.csv --regions bays.csv --flows trips.csv --count 2", WORKSHOP_COST),
        ("machines.csv --regions bays.csv trips.csv", WORKSHOP_COST),
        ("--existing machines.csv --regions bays.csv --count 2 --service nearest", 4),
        (f"{TOWNS} --regions depots.csv --distances roads.csv --count 1", 340),
        (f"{TOWNS} --regions depots.csv --flows roads.csv --count 2", 180),
        (f"{TOWNS} --regions depots.csv --distances roads.csv --count 1 --objective coverage --radius 3", 40),
    ],
)
def test_json_output_is_one_object_with_the_cost(run, arguments, cost):
    status, output, _ = run(f"{arguments} --json")
    assert (status, json.loads(output)["cost"]) == (0, pytest.approx(cost))


def test_a_workbook_is_solved_in_plain_words(run):
    facloc.save(WORKSHOP, "plan.xlsx")
    status, output, _ = run("plan.xlsx")
    assert status == 0
    assert "Put Press in Bay A" in output


def test_how_the_tables_were_read_goes_to_standard_error(run):
    assert 'weight = "Population"' in run(f"{TOWNS} --regions depots.csv --count 1")[2]


@pytest.mark.parametrize(
    ("arguments", "notice"),
    [
        ("--existing machines.csv --count 2 --service flows", 'choose "nearest" service'),
        ("--flows trips.csv", "Nothing holds them in place or apart: give each a size"),
        ("--existing machines.csv --count 3 --count 1", "Not used: --count 3"),
        ("--existing machines.csv --count 1 --radius 4", "Not used: --radius"),
        ("--existing loaded.csv --flows trips.csv", "weights under Existing are not used"),
        ("--existing loaded.csv --count 1", "demands are not used"),
    ],
)
def test_what_is_missing_or_unused_stands_beside_the_answer(run, arguments, notice):
    assert notice in " ".join(json.loads(run(f"{arguments} --json")[1])["notices"])


def test_a_repeated_flag_joins_its_files(run):
    Path("more.csv").write_text("y,x,Machine\n0,30,Saw")
    assert json.loads(run("--existing machines.csv --existing more.csv --count 1 --json")[1])["cost"] == pytest.approx(
        30
    )


def test_count_adds_to_the_facilities_that_stand(run):
    Path("old.csv").write_text("x,y\n0,1")
    result = json.loads(run("--existing machines.csv --facilities old.csv --count 1 --json")[1])
    assert (len(result["placements"]), result["cost"]) == (2, pytest.approx(1))


@pytest.mark.parametrize("flag", ["--floor", ""])
def test_trips_go_through_the_door_of_a_drawing(run, flag):
    Path("hall.dxf").write_bytes(hall(1000, units=4).saved())
    Path("chart.csv").write_text("From,To,Trips\nSaw,Press,1\nPress,Store,1")
    _, output, errors = run(f"{flag} hall.dxf --flows chart.csv --travel around_walls --json")
    # 13 along, 6 up to the door and 6 down again.
    assert json.loads(output)["cost"] == pytest.approx(25)
    assert "The floor is 20 × 10 m" in errors


def test_no_plan_exits_with_1(run):
    facloc.save(replace(WORKSHOP, regions=WORKSHOP.regions[1:]), "full.json")
    status, output, _ = run("full.json --json")
    assert (status, json.loads(output)["status"]) == (1, "infeasible")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "Give a scenario FILE"),
        ("missing.json", "Cannot read missing.json"),
        ("machines.csv", "--count N"),
        ("--existing machines.csv", "--count N"),
        ("--existing machines.csv --count 501", "from 1 to 500"),
        ("--existing machines.csv --flows trips.csv --count 3", '"Press" and "Washer"'),
        ("--existing towns.csv --count 1", "--answer existing.weight=Volume"),
        ("--existing machines.csv --count 1 --answer existing.weight=Mass", 'Which column holds "Weight"'),
        ("--existing machines.csv --count 1 --answer existing.wieght=x", "no such question"),
        ("--existing machines.csv --count 1 --answer weight=x", "begin with one of the tables"),
        ("--existing machines.csv --regions depots.csv --count 1", "the other tables have plane ones"),
        (f"{TOWNS} --regions depots.csv --distances roads.csv --count 1 --service flows", "a table of distances needs"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(run, arguments, cause):
    status, output, errors = run(f"{arguments} --json")
    assert (status, output) == (2, "")
    assert cause in errors


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, facloc.cli; print({'streamlit', 'pandas', 'openpyxl', 'python_calamine'} & set(sys.modules))"
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).strip() == "set()"
