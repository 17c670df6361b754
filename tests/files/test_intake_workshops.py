"""Charts, routings and closeness letters as planners write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as some

from tests.files.damage import edited, edits, quickly
from tests.files.making import MACHINES, flows_of, study, taken_in, xlsx

TRIPS = {("Gate", "Coat"): 3, ("Coat", "Kiln"): 8}
CHART = [["", "Gate", "Kiln", "Coat"], ["Gate", 0, 0, 3], ["Kiln", 0, 0, 0], ["Coat", 0, 8, 0]]
LENGTHS = [["Gate", 0, 12, 5], ["Kiln", 12, 0, 6], ["Coat", 5, 6, 0]]
SAME_TRIPS = {
    "sums, each with its own label": ",Gate,Kiln,Coat,Out\nGate,0,0,3,3\nKiln,0,0,0,0\nCoat,0,8,0,8\nIn,0,8,3,11",
    "sums with one label": ";Gate;Kiln;Coat;Alle\nGate;;;3;3\nKiln;;;;0\nCoat;;8;;8\nAlle;0;8;3;",
    "sums without a label": ",Gate,Kiln,Coat,\nGate,0,0,3,3\nKiln,0,0,0,0\nCoat,0,8,0,8\n,0,8,3,11",
    "sums first": ",All out,Gate,Kiln,Coat\nAll in,11,0,8,3\nGate,3,0,0,3\nKiln,0,0,0,0\nCoat,8,0,8,0",
    "only a row of sums": ",Gate,Kiln,Coat\nGate,0,0,3\nKiln,0,0,0\nCoat,0,8,0\n\nArrivals,0,8,3",
    "sums and shares": ",Gate,Kiln,Coat,Sent,Of all\nGate,0,0,3,3,27%\nKiln,0,0,0,0,0%\nCoat,0,8,0,8,73%",
    "sums in Chinese": ",Gate,Kiln,Coat,合计\nGate,0,0,3,3\nKiln,0,0,0,0\nCoat,0,8,0,8\n合计,0,8,3,11",
    "a list with its sum": "Von,Nach,Fahrten\nGate,Coat,3\nCoat,Kiln,8\nAlles,,11",
    "shares of both": ",Gate,Kiln,Coat,S,%\nGate,,,3,3,27%\nKiln,,,,0,0%\nCoat,,8,,8,73%\nR,0,8,3,11\n%,0,73%,27%",
    "From and To round it": ",,To\n,,Gate,Kiln,Coat\nFrom,Gate,0,0,3\n,Kiln,0,0,0\n,Coat,0,8,0",
    "numbers along the top": "No,Dept,1,2,3\n1,Gate,0,0,3\n2,Kiln,0,0,0\n3,Coat,0,8,0",
    "numbers within the names": ",1,2,3\n1. Gate,0,0,3\n2. Kiln,0,0,0\n3. Coat,0,8,0",
    "half crossed out": ",Gate,Coat,Kiln\nGate,x,3,\nCoat,x,x,8\nKiln,x,x,x",
    "arrows": "Part,Route,Qty\nA,Gate → Coat → Kiln,3\nB,Coat->Kiln,5",
    "dashes": "Product,Sequence,Volume\nA,Gate-Coat-Kiln,3\nB,Coat-Kiln,5",
    "commas": 'Teil;Arbeitsfolge;Menge\nA;"Gate, Coat, Kiln";3\nB;"Coat, Kiln";5',
    "spaces": "Job,Operations,Trips per day\n1,Gate Coat Kiln,3\n2,Coat Kiln,5",
    "unknown headers": "Osa,Reitti,Kpl\nA,Gate > Coat > Kiln,3\nB,Coat > Kiln,5",
    "steps in columns": "Part,Qty,Op 10,Op 20,Op 30\nA,3,Gate,Coat,Kiln\nB,5,Coat,Kiln",
    "numbered columns": "Part,1,2,3,Demand\nA,Gate,Coat,Kiln,3\nB,Coat,-,Kiln,5",
    "first, second, third": "Part,First,Second,Third,Loads\nA,Gate,Coat,Kiln,3\nB,Coat,Kiln,,5",
    "one heading over the steps": "Part,Quantity,Routing,,\nA,3,Gate,Coat,Kiln\nB,5,Coat,Kiln,\nTotal,8,,,",
    "a step a row": "Part,Step,Machine,Qty\nA,20,Coat,3\nA,10,Gate,3\nA,30,Kiln,3\nB,10,Coat,5\nB,20,Kiln,5",
    "a step a row, named once": "Part,Work centre,Qty\nA,Gate,3\n,Coat,\n,Coat,\n,Kiln,\nB,Coat,5\n,Kiln,",
    "a part a column": "Step,A,B\n1,Gate,Coat\n2,Coat,Kiln\n3,Kiln,\nQuantity,3,5",
    "steps out of order": "Part,Step 3,Step 1,Step 2,Qty\nA,Kiln,Gate,Coat,3\nB,,Coat,Kiln,5",
    "a new name in two spellings": "From,To,Trips\nGate,Coat,3\nCOAT,Kiln,8",
    "no header": "A,3,Gate,Coat,Kiln\nB,5,Coat,Kiln",
    "via": "Part,From,Via,To,Trips\nA,Gate,Coat,Kiln,3\nB,Coat,,Kiln,5",
    "words between": "Qty,Route\n3,Gate to Coat to Kiln\n5,Coat then Kiln",
    "the weight of a piece": "Part,Weight (kg),Routing,Qty\nA,40,Gate > Coat > Kiln,3\nB,9,Coat > Kiln,5",
    "step numbers": "Part,Gate,Kiln,Coat,Quantity\nA,1,3,2,3\nB,,2,1,5",
    "units per trip": "Part,Routing,Quantity,Units per load\nA,Gate > Coat > Kiln,30,10\nB,Coat > Kiln,100,20",
    "arrivals and departures together": ",Gate,Kiln,Coat,Both\nGate,0,0,3,3\nKiln,0,0,0,8\nCoat,0,8,0,11",
    "figures under a chart": ",Gate,Kiln,Coat\nGate,0,0,3\nKiln,0,0,0\nCoat,0,8,0\n\nShifts,2\nDays,250",
    "a figure under a list": "From,To,Trips\nGate,Coat,3\nCoat,Kiln,8\n\nCost per metre,0.5",
    "from and to in the names": ",To Gate,To Kiln,To Coat\nFrom Gate,0,0,3\nFrom Kiln,0,0,0\nFrom Coat,0,8,0",
    "a list under unknown headers": "Mistä,Mihin,Kerrat\nGate,Coat,3\nCoat,Kiln,8",
    "numbered parts and steps": "Job,1,2,3,Trips\n1,Gate,Coat,Kiln,1\n2,Coat,Kiln,,5\n3,Gate,Coat,Kiln,2",
    "two separators": "Part,Routing,Qty\nA,Gate > Coat > Kiln,3\nB,Coat-Kiln,5",
    "numbered and timed steps": "Part;Routing;Qty\nA;1. Gate (2), 2. Coat (1), 3. Kiln (9);3\nB;1. Coat, 2. Kiln;5",
    "a step a row, in Turkish": "Parça,Sıra,Makine,Adet\nA,1,Gate,3\nA,2,Coat,3\nA,3,Kiln,3\nB,1,Coat,5\nB,2,Kiln,5",
    "quantities in their own table": "Part,Route\nA,Gate > Coat > Kiln\nB,Coat > Kiln\n\nPart,Qty\nB,5\nA,3\nC,1",
    "distances below": xlsx(Data=[*CHART, [], ["Entfernung", *CHART[0][1:]], *LENGTHS]),
    "distances above": xlsx(Data=[["Distances (m)"], CHART[0], *LENGTHS, [], ["Trips a day"], *CHART]),
    "an untitled chart below": xlsx(Data=[*CHART, [], CHART[0], *LENGTHS]),
    "no gap between": xlsx(Data=[*CHART, ["Cost", *CHART[0][1:]], *LENGTHS]),
    "side by side": xlsx(Data=[[*one, None, *two] for one, two in zip(CHART, [CHART[0], *LENGTHS], strict=True)]),
    "a list below": xlsx(Data=[*CHART, [], ["Shift", "Staff"], ["Early", 4], ["Late", 3]]),
}


@pytest.mark.parametrize("flag", ["flows", None])
@pytest.mark.parametrize("form", SAME_TRIPS)
def test_every_form_gives_the_same_flows(form, flag):
    scenario = study(("machines.csv", MACHINES, flag and "existing"), ("data", SAME_TRIPS[form], flag))
    assert flows_of(scenario) == TRIPS
    assert [facility.name for facility in scenario.facilities] == ["Coat"]


@pytest.mark.parametrize(
    ("form", "named"),
    [
        ("sums, each with its own label", "row 5 (In) and column E (Out)"),
        ("distances below", "Data from row 6: Not used"),
        ("side by side", "column F: Not used"),
        ("a list below", '"Shift, Staff"'),
        ("figures under a chart", '"Shifts, 2"'),
        ("numbered and timed steps", "in brackets"),
        ("quantities in their own table", "having no routing: c"),
    ],
)
def test_what_is_left_out_is_named(form, named):
    intake = taken_in(("m", MACHINES, "existing"), ("data", SAME_TRIPS[form], "flows"))
    assert named in " ".join(intake.draft.unused)


@pytest.mark.parametrize(
    "chart",
    [
        ",Gate,Kiln,Sent\nCoat,3,8,11\nGot,3,8,11",
        ",Gate,Kiln,Outflow\nCoat,3,8,11",
        ",Gate,Kiln,Lähtevä\nCoat,3,8,11",
        ",Gate,Kiln,Coat,Fluss\nGate,0,0,0,0\nKiln,0,0,0,0\nCoat,3,8,0,11\nFluss,3,8,0,11",
    ],
)
def test_sums_that_repeat_the_only_busy_row_are_no_machines(chart):
    assert flows_of(study(("m", MACHINES), ("chart", chart, "flows"))) == {("Coat", "Gate"): 3, ("Coat", "Kiln"): 8}


@pytest.mark.parametrize("flag", ["flows", None])
def test_of_two_untitled_charts_the_sparse_one_holds_the_trips(flag):
    book = xlsx(Data=[CHART[0], *LENGTHS, [], *CHART])
    assert flows_of(study(("m", MACHINES), ("data", book, flag))) == TRIPS


@quickly
@given(some.sampled_from([form for form in SAME_TRIPS.values() if isinstance(form, str)]), edits)
def test_a_damaged_chart_or_routing_gives_a_scenario_a_question_or_a_fault(form, changes):
    intake = taken_in(("m", MACHINES), ("data", edited(form.encode(), changes)))
    assert (intake.draft is None) == intake.is_blocked


def test_a_machine_whose_traffic_looks_like_a_sum_stays():
    chart = ",Gate,Kiln,Coat,Pack\nGate,,1,,\nKiln,,,2,\nCoat,,,,\nPack,,1,2,"
    assert flows_of(study(("m", MACHINES), ("chart", chart)))[("Pack", "Coat")] == 2


def test_flows_keep_their_direction_and_those_between_existing_machines():
    assert flows_of(study(("m", MACHINES), ("f", "From,To,Trips\nKiln,Coat,1\nKiln,Gate,2"))) == {
        ("Kiln", "Coat"): 1,
        ("Kiln", "Gate"): 2,
    }


def test_a_name_with_a_dash_survives_a_routing_with_dashes():
    scenario = study(("m", "Name,x,y\nCNC-1,0,0\nGate,4,0"), ("r", "Part,Routing,Qty\nA,Gate-Coat-CNC-1,2"))
    assert flows_of(scenario) == {("Gate", "Coat"): 2, ("Coat", "CNC-1"): 2}


def test_routings_may_go_by_machine_number():
    machines = "No,Name,x,y\n1,Gate,0,0\n2,Kiln,12,0"
    scenario = study(("m", machines), ("r", "Part,Routing,Qty\nA,1-3-2,2"))
    assert flows_of(scenario) == {("Gate", "3"): 2, ("3", "Kiln"): 2}


@pytest.mark.parametrize(
    "chart",
    [
        ",Gate,Kiln\nCoat,i,a",
        ",Gate,Kiln,Coat\nGate,-,U,I\nKiln,U,-,A\nCoat,I,A,-",
        ",Gate,Kiln,Coat\nGate,,U,I/2\nKiln,,,A (1)\nCoat,,,",
        "From,To,Closeness\nCoat,Gate,I\nCoat,Kiln,A\nGate,Kiln,U",
        "From,To,Closeness\nCoat,Gate,I\nCoat,Kiln,A\nGate,Coat,I\nKiln,Coat,A",
        "Dept 1,Dept 2,Code,Reason\nCoat,Gate,I,1\nCoat,Kiln,A,2",
        ",Gate,Kiln,TCR\nCoat,I,\u0410,6",
        ",Gate,Kiln\nCoat,I,A\n\nA,Absolutely necessary\nI,Important",
        ",Gate,Kiln,,Code,Meaning\nCoat,I,A,,A,Absolutely necessary\nKiln,U,,,I,Important",
        ",Gate,Kiln,Coat\nGate,-,U,I\nKiln,\uff35,-,A\nCoat,I,A,-",
        "Gate\nU,Kiln\nI,A,Coat",
    ],
)
def test_closeness_letters_have_their_usual_weights_or_the_users(chart):
    files = ("m", MACHINES), ("chart", chart)
    assert sorted(flows_of(study(*files)).values()) == [2, 4]
    assert sorted(flows_of(study(*files, answers={"flows.A": "16"})).values()) == [2, 16]


@pytest.mark.parametrize("chart", [",Gate,Kiln\nCoat,5,x", ",Gate,Kiln,Coat\nGate,X,U,A\nKiln,U,X,X\nCoat,A,X,X"])
def test_an_x_off_the_diagonal_asks_for_a_gap(chart):
    files = ("m", MACHINES), ("chart", chart)
    [question] = taken_in(*files).parts[1].dialogue.unanswered
    assert "keep apart" in question.text
    [gap] = study(*files, answers={"flows.gap": "2,5"}).gaps
    assert ({gap.source, gap.target}, gap.gap) == ({"Coat", "Kiln"}, 2.5)


def test_an_x_between_machines_that_stay_is_named():
    intake = taken_in(("m", MACHINES), ("c", ",Gate,Kiln\nGate,,X\nCoat,A,E"), answers={"flows.gap": "3"})
    assert not intake.draft.gaps
    assert "neither can move: Gate and Kiln" in " ".join(intake.draft.unused)


LAYOUT = "Department,Centre X,Centre Y\nGate,0,0\nKiln,3,0\nCoat,9,0"


@pytest.mark.parametrize(
    "files",
    [
        [("layout", LAYOUT, "regions"), ("chart", xlsx(Data=CHART), "flows")],
        [("layout", LAYOUT, "existing"), ("chart", xlsx(Data=CHART), "flows")],
        [("plant", xlsx(Layout=[line.split(",") for line in LAYOUT.splitlines()], Chart=CHART))],
        [("layout", LAYOUT.replace("Centre", "Current")), ("chart", xlsx(Data=CHART))],
        [("chart", "Name,x,y,Gate,Kiln,Coat\nGate,0,0,0,0,3\nKiln,3,0,0,0,0\nCoat,9,0,0,8,0", "flows")],
    ],
)
def test_a_chart_over_todays_places_lets_them_trade(files):
    scenario = study(*files)
    assert {one.name: one.home for one in scenario.facilities} == {"Gate": (0, 0), "Kiln": (3, 0), "Coat": (9, 0)}
    assert [region.x_min for region in scenario.regions] == [0, 3, 9]
    assert (flows_of(scenario), scenario.service) == (TRIPS, "flows")


def test_machines_with_sizes_and_nothing_new_may_move_anywhere():
    scenario = study(("m", "Name,x,y,Width,Depth\nGate,0,0,2,2\nKiln,3,0,2,1"), ("f", "From,To,Trips\nGate,Kiln,1"))
    assert [(one.home, one.size(), one.is_pinned) for one in scenario.facilities][1] == ((3, 0), (2, 1), False)
    assert not scenario.regions


@pytest.mark.parametrize(
    "new",
    [
        "Machine,Width (m),Length (m),Can rotate\nCoat,6,2,yes",
        "Bezeichnung;Breite;Tiefe;Drehbar\nCoat;6;2;ja",
        "Name,Length,Width,May turn\nCoat,2,6,TRUE",
        "Name,w,h,May turn\nCoat,6,2,1",
        "Name,L,B,May turn\nCoat,2,6,1",
        "Name,Coat\nWidth,6\nDepth,2\nMay turn,yes",
        "Станок;Ширина, мм;Длина, мм;Rotate\nCoat;6000;2000;да",
        "All sizes in cm\nName,Width,Depth,Rotate\nCoat,600,200,yes",
        "Machine,Footprint (m),Rotate\nCoat,6 × 2,y",
    ],
)
def test_a_table_of_new_machines_gives_their_sizes(new):
    [coat] = study(("a", MACHINES), ("b", new), ("c", xlsx(Data=CHART))).facilities
    assert (coat.size(), coat.may_turn) == ((6, 2), True)


def test_one_list_may_hold_the_old_and_the_new_machines():
    machines = "Name,Status,x,y,Width,Depth\nGate,existing,0,0,1,1\nKiln,existing,12,0,1,1\nCoat,new,,,6,2"
    scenario = study(("a", machines), ("c", xlsx(Data=CHART)))
    assert (len(scenario.existing), scenario.facilities[0].size()) == (2, (6, 2))


def test_gaps_walls_and_aisles_import_with_the_rest():
    book = xlsx(
        Machines=[["Name", "x", "y"], ["Gate", 0, 0], ["Kiln", 12, 0]],
        Chart=CHART,
        Rules=[["From", "To", "Minimum gap"], ["Coat", "Kiln", 4]],
        Hall=[["Name", "Type", "Corners"], ["Pit", "No go", "1 1; 2 1; 2 2"]],
        Aisles=[["Name", "WKT", "One way", "Width"], ["Main", "LINESTRING (0 0, 12 0)", "no", 2]],
    )
    scenario = study(("plant.xlsx", book))
    assert (scenario.gaps[0].gap, scenario.zones[0].kind, scenario.paths[0].width) == (4, "no-go", 2)
    assert (scenario.name, scenario.travel) == ("plant", "network")


@pytest.mark.parametrize(("header", "marks"), [("Fixed?", ("yes", "", "no")), ("May move", ("no", "yes", "x"))])
def test_a_column_can_keep_machines_in_place(header, marks):
    layout = "\n".join(f"{line},{mark}" for line, mark in zip(LAYOUT.splitlines(), (header, *marks), strict=True))
    draft = taken_in(("layout", layout, "existing"), ("chart", xlsx(Data=CHART), "flows")).draft
    scenario = draft.to_scenario()
    assert header not in " ".join(draft.unused)
    assert [one.name for one in scenario.existing] == ["Gate"]
    assert [one.name for one in scenario.facilities] == ["Kiln", "Coat"]


@pytest.mark.parametrize(
    ("flows", "named"),
    [
        ("Part,Step,Machine,Qty\nA,1,Gate,9\nA,2,Coat,7\nA,3,Kiln,9", "other quantity in row 3"),
        (",Gate,Kiln,Coat,Rank no\nGate,0,0,3,2\nKiln,0,0,0,3\nCoat,0,8,0,1", "only one side of the matrix"),
        (",Gate,Kiln\nCoat,3,8\nSaapuva,3,8", '"Saapuva" has the traffic of the rest together'),
        ("From,To,Trips\nGate no 1,Coat,1", "No flow names any of the existing items"),
        (",Gate,Kiln,Coat\nGate,,U,A\nKiln,U,,E\nCoat,I,E,", "both ratings count: Coat and Gate."),
    ],
)
def test_a_doubtful_reading_stands_beside_the_answer(flows, named):
    assert named in " ".join(taken_in(("m", MACHINES), ("f", flows, "flows")).draft.unused)


def test_the_period_of_a_chart_is_told_and_two_periods_are_not_mixed_in_silence():
    files = ("m", MACHINES), ("a", "Pallets per week\n,Gate,Kiln\nCoat,3,8")
    assert "The amounts are per week, and so is the cost." in taken_in(*files).dialogue.notes
    mixed = taken_in(*files, ("b", "From,To,Trips/day\nGate,Pack,1")).draft.unused
    assert "different periods, and are not converted: week in a and day in b (Trips/day)" in mixed[0]


def test_sizes_in_millimetres_beside_positions_without_a_unit():
    files = [("m", "Name,x,y,Width (mm),Depth (mm)\nGate,30,12,4000,2000")]
    intake = taken_in(*files, amount=1)
    assert (intake.draft.unit, intake.draft.to_scenario().existing[0].width) == ("m", 4)
    assert "taken to be in m." in intake.draft.unused[0]
    assert study(*files, amount=1, answers={"m.unit": "mm"}).existing[0].width == 4000


@pytest.mark.parametrize(
    "flows",
    [",{0},{1}\n{2},2,4", "From/To,{0},{1}\n{2},I,A", "Origin,Destination,Volume\n{2},{0},2\n{2},{1},4"],
)
@pytest.mark.parametrize(
    "names", [("Machine 1", "Machine 2", "Coat"), ("Op 10", "Op 20", "Op 30"), ("X", "Y", "Z"), ("10", "20", "30")]
)
def test_machines_that_are_named_like_steps_or_columns_are_machines(names, flows):
    first, second, new = names
    scenario = study(("m", f"Name,x,y\n{first},0,0\n{second},5,0"), ("f", flows.format(*names), "flows"))
    assert flows_of(scenario) == {(new, first): 2, (new, second): 4}


@pytest.mark.parametrize(
    "chart",
    ["From/To,M3,M4\nM1,-,7\nM2,5,-", "Dept,M3,M4\nM1,,7\nM2,5,", ",M3,M4,Total\nM1,-,7,7\nM2,5,-,5\nTotal,5,7,12"],
)
def test_a_sparse_chart_of_numbered_machines_is_no_routing(chart):
    scenario = study(("m", "Name,x,y\nM1,0,0\nM2,5,0"), ("f", chart, "flows"))
    assert flows_of(scenario) == {("M1", "M4"): 7, ("M2", "M3"): 5}


def test_numbered_steps_at_numbered_machines():
    scenario = study(("m", "Name,x,y\n10,0,0\n20,5,0"), ("r", "Part,1,2,3,Qty\n101,20,30,10,4", "flows"))
    assert flows_of(scenario) == {("20", "30"): 4, ("30", "10"): 4}
