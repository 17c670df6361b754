import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import facloc
from facloc.cli import main
from tests.files.making import WORKSHOP

FILES = {
    "machines.csv": "Name,x,y\nLathe,0,0\nMill,10,0",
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
    root = Path(__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).strip() == "set()"
