"""A floor from a DXF drawing, and a plan back into one."""

import io
import math
from dataclasses import replace

import ezdxf
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as some

from facloc import Existing, Facility, Flow, Scenario, ScenarioError, solve
from facloc.editing.draft import Draft
from facloc.files.cad import backdrop, floor, reader
from facloc.files.cad.export import plan_dxf
from facloc.files.cad.importing import import_floor, is_drawing, open_drawing
from facloc.files.cad.layers import guessed_roles
from facloc.files.dialogue import Dialogue
from facloc.files.disk import open_scenario
from facloc.files.scenario_file import to_json
from facloc.files.workbook_writer import write_workbook
from tests.files.damage import edited, edits, quickly
from tests.files.drawings import Sketch, hall

ONE_TO_PLACE = Draft(
    facilities=Draft.of(Scenario(existing=[Existing("A", 0, 0)], facilities=[Facility("New")])).facilities
)


@pytest.fixture(autouse=True, scope="module")
def small_backdrops():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(backdrop, "LONGEST_SIDE", 300)
        yield


class Read:
    def __init__(self, sketch, draft=ONE_TO_PLACE, **answers):
        data, dialogue = sketch if isinstance(sketch, bytes) else sketch.saved(), Dialogue(answers)
        self.draft = import_floor(data, "hall.dxf", draft, dialogue)
        self.notes, self.warnings = " ".join(dialogue.notes), " ".join(dialogue.warnings)

    @property
    def scenario(self):
        return self.draft.to_scenario()

    @property
    def machines(self):
        return {row.name: (row.x, row.y, row.width, row.depth) for row in self.scenario.existing}

    def shape(self, kind):
        return shapely.union_all([shapely.Polygon(zone.polygon) for zone in self.scenario.zones if zone.kind == kind])


def floor_with_a_machine():
    sketch = Sketch().box("Outline", 0, 0, 20, 10).block("Saw", 2, 2)
    sketch.place("Machines", "Saw", 3, 2)
    return sketch


def assert_is_the_hall(read):
    assert read.machines == {"Saw": (3, 2, 2, 2), "Store": (16, 2, 2, 2)}
    assert read.shape("outline").equals(shapely.box(0, 0, 20, 10))
    assert read.shape("wall").equals(shapely.box(9, 0, 10, 8))


FORMS = {
    "millimetres": lambda: hall(1000, units=4).saved(),
    "binary": lambda: hall().saved(binary=True),
    "Windows line ends": lambda: hall().saved().replace(b"\n", b"\r\n"),
    "a byte-order mark": lambda: b"\xef\xbb\xbf" + hall().saved(),
    "a comment first": lambda: b"999\nmade up\n" + hall().saved(),
    "R12, which has no unit": lambda: hall(1000, version="R12", units=0).saved(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_hall_is_read_in_metres(form):
    data = FORMS[form]()
    assert is_drawing(data)
    assert_is_the_hall(read := Read(data))
    assert read.draft.unit == "m" and "The floor is 20 × 10 m, with 2 machines" in read.notes


def test_lengths_take_the_scenarios_unit():
    assert Read(hall(12, units=1), replace(ONE_TO_PLACE, unit="ft")).machines["Saw"] == (3, 2, 2, 2)


def test_a_unit_that_cannot_be_right_is_doubted_aloud_and_can_be_corrected():
    sketch = hall(40, units=4)
    sketch.document.header["$LUNITS"] = 4
    read = Read(sketch)
    assert "says it is in millimetres" in read.warnings and "read in inches, as 20.3 × 10.2 m" in read.warnings
    corrected = Read(sketch, unit="cm")
    assert corrected.shape("outline").bounds == (0, 0, 8, 4) and "says it is" not in corrected.notes


@pytest.mark.parametrize(
    ("layer", "role"),
    [
        ("A-WALL", "wall"),
        ("base$0$A-WALL-FULL", "wall"),
        ("Außenwände", "wall"),
        ("Стены", "wall"),
        ("设备", "machine"),
        ("Q-EQPM", "machine"),
        ("Máquinas", "machine"),
        ("NoGo", "no-go"),
        ("Keep out", "no-go"),
        ("A-FOOTPRINT", "outline"),
        ("Machine footprints", "machine"),
        ("Machine hall outline", "outline"),
        ("MACHINE-TEXT", "backdrop"),
        ("S-STEM-WALL", "backdrop"),
    ],
)
def test_a_layers_role_is_guessed_from_its_name(layer, role):
    assert guessed_roles(open_drawing(hall().box(layer, 1, 5, 2, 6).saved()))[layer] == role


def test_layers_without_telling_names_are_guessed_from_what_they_hold():
    sketch = (
        Sketch().box("L1", 0, 0, 20, 10).box("L2", 2, 1, 4, 3).text("L2", "Saw", 2.5, 2).lines("L3", (0, 5), (9, 5))
    )
    assert guessed_roles(open_drawing(sketch.saved())) == {"L1": "outline", "L2": "machine", "L3": "backdrop"}
    assert Read(sketch, **{"layer.L3": "wall"}).shape("wall").contains(shapely.Point(5, 5))


@pytest.mark.parametrize("layers", ["AAA", "ABB", "ABC", "AAB", ("Outline", "B", "Machines"), ("0", "0", "Machines")])
@pytest.mark.parametrize("is_loose", [False, True])
def test_a_closed_wall_on_a_layer_without_a_telling_name_is_no_machine(layers, is_loose):
    edge, wall, machine = layers
    sketch = Sketch().box(edge, 0, 0, 20, 10).box(machine, 2, 1, 4, 3).text("Notes", "Saw", 2.5, 2)
    sketch.box(machine, 11, 5, 19, 6).text("Notes", "Belt", 12, 5.4)
    if is_loose:
        sketch.lines(wall, (9, 0), (10, 0), (10, 8), (9, 8), (9, 0))
    else:
        sketch.box(wall, 9, 0, 10, 8)
    read = Read(sketch)
    assert read.machines == {"Saw": (3, 2, 2, 2), "Belt": (15, 5.5, 8, 1)}
    assert read.shape("wall").equals(shapely.box(9, 0, 10, 8))
    assert f'name does not say: "{wall}"' in read.warnings


def test_a_machine_that_is_only_guessed_at_is_named_until_the_user_says_so():
    sketch = Sketch().box("Outline", 0, 0, 20, 10).box("L2", 8, 0, 11, 6)
    assert '"L2" as machines' in Read(sketch).warnings
    assert not Read(sketch, **{"layer.L2": "machine"}).warnings


def test_a_wall_of_one_line_ends_where_it_is_drawn_and_its_thickness_is_told_or_chosen():
    sketch = floor_with_a_machine().lines("Walls", (9, 0), (9, 8))
    thin, thick = Read(sketch), Read(sketch, thickness="0.2")
    assert "2 cm thick" in thin.warnings and not thick.warnings
    assert thin.shape("wall").bounds[::2] == (8.99, 9.01) and thick.shape("wall").bounds[::2] == (8.9, 9.1)
    assert thin.shape("wall").bounds[3] == thick.shape("wall").bounds[3] == 8


def test_single_lines_that_miss_their_corner_leave_no_way_through():
    sketch = floor_with_a_machine().lines("Walls", (9, 0), (9, 7.988)).lines("Walls", (9.012, 8), (14, 8))
    assert Read(sketch).shape("wall").geom_type == "Polygon"


def test_a_drawing_on_one_layer():
    sketch = Sketch().box("0", 0, 0, 20, 10).box("0", 2, 1, 4, 3).text("0", "Saw", 2.5, 2).lines("0", (9, 0), (9, 8))
    read = Read(sketch)
    assert read.machines == {"Saw": (3, 2, 2, 2)} and read.shape("outline").area == 200
    assert read.shape("wall").contains(shapely.Point(9, 4))


def test_loose_lines_and_arcs_are_joined_across_slips():
    sketch = Sketch().lines("Outline", (20, 0), (-0.005, 0)).lines("Outline", (0, 0.008), (0, 10), (20, 10))
    sketch.space.add_arc((20, 5), 5, -90, 90, dxfattribs={"layer": "Outline"})
    sketch.lines("Machines", (2, 1), (4, 1), (4, 3), (2, 3), (2, 1.01)).text("Notes", "Saw", 2.5, 2)
    read = Read(sketch)
    assert read.shape("outline").area == pytest.approx(200 + math.pi * 25 / 2, rel=2e-3)
    assert read.machines == {"Saw": (3, 2, 2, 2)} and not read.warnings


def wide_polyline(sketch):
    sketch.space.add_lwpolyline([(9.1, 0), (9.1, 8)], dxfattribs={"layer": "Walls", "const_width": 0.2})


def hatched(sketch):
    sketch.space.add_hatch(dxfattribs={"layer": "Walls"}).paths.add_polyline_path([(9, 0), (9.2, 0), (9.2, 8), (9, 8)])


def double_line(sketch, bottom=0):
    sketch.lines("Walls", (9, bottom), (9, 8)).lines("Walls", (9.2, 8), (9.2, bottom))


@pytest.mark.parametrize("draw", [wide_polyline, hatched, double_line, lambda sketch: double_line(sketch, 0.04)])
def test_each_way_to_draw_a_wall_gives_the_same_one(draw):
    draw(sketch := floor_with_a_machine())
    assert Read(sketch).shape("wall").equals(shapely.box(9, 0, 9.2, 8))


def test_single_lines_block_the_way_and_leave_their_door_open():
    walls = Read(floor_with_a_machine().lines("Walls", (9, 0), (9, 4)).lines("Walls", (9, 4.8), (9, 10))).shape("wall")
    assert walls.intersects(shapely.LineString([(8, 2), (10, 2)]))
    assert not walls.intersects(shapely.box(8, 4.05, 10, 4.75))


def test_a_closed_shape_is_solid_unless_it_is_a_room():
    sketch = floor_with_a_machine().box("Walls", 1, 0.5, 5, 4).box("Walls", 7, 5, 10, 8)
    sketch.box("Walls", 13, 3, 17, 7).box("Walls", 13.2, 3.2, 16.8, 6.8)
    walls = Read(sketch).shape("wall")
    assert [walls.contains(shapely.Point(at)) for at in ((1.5, 3.5), (8, 6), (15, 5), (13.1, 5))] == [0, 1, 0, 1]


def test_without_an_outline_it_follows_the_walls_across_their_doors():
    sketch = Sketch().block("Saw", 2, 2).lines("Walls", (8, 0), (0, 0), (0, 10), (20, 10), (20, 0), (10, 0))
    sketch.lines("Walls", (8, 0.3), (0.3, 0.3), (0.3, 9.7), (19.7, 9.7), (19.7, 0.3), (10, 0.3))
    sketch.place("Machines", "Saw", 3, 2)
    assert Read(sketch).shape("outline").equals(shapely.box(0, 0, 20, 10))
    assert Read(sketch, outline="none").shape("outline").is_empty


def test_blocks_are_turned_scaled_mirrored_repeated_and_named():
    sketch = Sketch().box("Outline", 0, 0, 20, 10).block("Lathe", 2, 1)
    sketch.place("Machines", "Lathe", 3, 2, rotation=90, xscale=1.5).add_attrib("NAME", "Long lathe", (3, 2))
    sketch.place("Machines", "Lathe", -7, 2, extrusion=(0, 0, -1))
    sketch.place("Machines", "Lathe", 10, 6).grid((1, 2), (0, 4))
    sketch.place("Machines", "Lathe", 17, 2)
    assert Read(sketch.text("Notes", "Dréh \\U+0416", 16.2, 2).text("Notes", "5 kW", 6.5, 2)).machines == {
        "Long lathe": (3, 2, 1, 3),
        "Lathe 1": (7, 2, 2, 1),
        "Lathe 2": (10, 6, 2, 1),
        "Lathe 3": (14, 6, 2, 1),
        "Dréh Ж": (17, 2, 2, 1),
    }


def test_a_size_under_a_name_is_no_part_of_it_and_an_attribute_may_be_called_machine():
    sketch = floor_with_a_machine().box("Machines", 10, 1, 14, 4)
    sketch.space.add_mtext("Kiln\\P4 x 3 m", dxfattribs={"insert": (11, 3), "char_height": 0.2})
    sketch.place("Machines", "Saw", 7, 7).add_attrib("MASCHINE", "Rip saw", (7, 7))
    assert list(Read(sketch).machines) == ["Saw", "Rip saw", "Kiln"]


def test_a_whole_floor_within_one_block():
    sketch = hall()
    whole = sketch.document.blocks.new("Ground floor")
    for entity in list(sketch.space):
        sketch.space.move_to_layout(entity, whole)
    sketch.place("0", "Ground floor", 0, 0)
    assert_is_the_hall(Read(sketch))


def test_shapes_that_touch_are_one_machine_unless_each_is_named():
    sketch = Sketch().box("Outline", 0, 0, 20, 10).box("Machines", 1, 1, 3, 3).box("Machines", 3, 1, 4, 3)
    sketch.box("Machines", 1.2, 1.2, 1.5, 1.5).text("Machines", "Mill", 1, 3.3)
    sketch.box("Machines", 10, 1, 12, 3).text("Notes", "A", 11, 2).box("Machines", 12, 1, 14, 3).text(
        "Notes", "B", 13, 2
    )
    assert Read(sketch).machines == {"Mill": (2.5, 2, 3, 2), "A": (11, 2, 2, 2), "B": (13, 2, 2, 2)}


def test_no_go_zones_are_named_by_their_text():
    read = Read(hall().box("No-go", 12, 6, 15, 9).text("Notes", "Pit", 13, 7))
    assert [zone.name for zone in read.scenario.zones if zone.kind == "no-go"] == ["Pit"]


def test_whatever_is_not_used_is_named_and_the_rest_is_the_backdrop():
    sketch = hall().lines("Power", (1, 5), (8, 5)).lines("Machines", (12, 8), (14, 8)).box("Old walls", 1, 6, 2, 9)
    sketch.document.layers.add("Old walls").freeze()
    sketch.space.add_xline((0, 0), (1, 1))
    sketch.document.layout().add_line((0, 0), (1, 1))
    assert_is_the_hall(read := Read(sketch))
    for part in ('block nothing: "Power"', '1 line on "Machines"', 'out: "Old walls"', "endless lines (1)", "paper"):
        assert part in read.warnings
    picture = read.scenario.background
    assert (picture.x, picture.y, picture.width, picture.height) == pytest.approx((-0.2, -0.2, 20.4, 10.4))
    assert Read(hall()).scenario.background is None


def test_machines_that_the_scenario_has_already_take_their_places():
    before = Scenario(existing=[Existing("Saw", 0, 0, 7), Existing("Gate", 0, 5)], facilities=[Facility("Store")])
    after = Read(hall(), Draft.of(before)).scenario
    assert after.existing == (Existing("Saw", 3, 2, 7, width=2, depth=2), Existing("Gate", 0, 5))
    assert after.facilities == (Facility("Store", width=2, depth=2, today_x=16, today_y=2),)


@pytest.mark.parametrize("saved", [lambda scenario: to_json(scenario).encode(), write_workbook])
def test_the_plan_goes_back_in_the_drawings_own_coordinates(saved):
    sketch = Sketch(units=4).box("Outline", 1000, 2000, 1800, 2400).block("Saw", 40, 40)
    sketch.place("Machines", "Saw", 1100, 2100)
    pinned = Facility("50%% ^Press", width=2.54, depth=1.27, x=1500 * 0.0254, y=2200 * 0.0254)
    scenario = replace(Read(sketch, unit="in").scenario, facilities=[pinned], flows=[Flow("Saw", pinned.name, 1)])
    scenario = open_scenario(saved(scenario))
    data = plan_dxf(scenario, solve(scenario))
    document = ezdxf.read(io.StringIO(data.decode()))
    [footprint] = document.modelspace().query('LWPOLYLINE[layer=="FACLOC-MACHINES-PLACED"]')
    assert shapely.Polygon(footprint.get_points("xy")).bounds == pytest.approx((1450, 2175, 1550, 2225))
    assert document.units == ezdxf.units.IN and not document.audit().has_errors
    assert document.modelspace().query('*[layer=="FACLOC-TRIPS"]')
    assert Read(data).machines == {"Saw": (27.94, 53.34, 1.016, 1.016), pinned.name: (38.1, 55.88, 2.54, 1.27)}


def nested(levels, copies):
    sketch = hall().block("B0", 1, 1)
    for level in range(1, levels):
        block = sketch.document.blocks.new(f"B{level}")
        for copy in range(copies):
            block.add_blockref(f"B{level - 1}", (copy, 0))
    sketch.place("0", f"B{levels - 1}", 0, 0)
    return sketch


def huge_grid():
    sketch = hall()
    sketch.place("Machines", "Saw", 0, 0).grid((30_000, 30_000), (1, 1))
    return sketch.saved()


def holding_itself():
    sketch = hall()
    sketch.document.blocks["Saw"].add_blockref("Saw", (0, 0))
    return sketch.saved()


REFUSALS = {
    "DWG file": lambda: b"AC1032\0" + bytes(99),
    "cut off": lambda: hall().saved()[:-2000],
    "has no lines": lambda: Sketch().text("0", "Hall", 0, 0).saved(),
    "60,000 objects": lambda: hall().saved().replace(b"ENTITIES\n", b"ENTITIES\n" + b"0\nLINE\n" * 60_000),
    "blocks unfolded": lambda: nested(12, 10).saved(),
    "above the limits": huge_grid,
    "20 deep": lambda: nested(25, 1).saved(),
    "holds itself": holding_itself,
    "is damaged": lambda: hall().saved().replace(b"\n16.0\n", b"\n1x.0\n"),
    "to be joined": lambda: hall().lines("Walls", *((at / 10, 9) for at in range(100))).saved(),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_drawing_that_cannot_be_used_has_its_own_message(cause, monkeypatch):
    monkeypatch.setattr(reader, "MOST_STROKES", 5_000)
    monkeypatch.setattr(floor, "MOST_JOINED_POINTS", 100)
    with pytest.raises(ScenarioError, match=f"hall.dxf: .*{cause}"):
        Read(REFUSALS[cause]())


def assert_read_or_refused(data):
    try:
        checked = Read(data).draft.checked
    except ScenarioError as error:
        assert str(error)
    else:
        assert isinstance(checked, Scenario) or all(fault.row is None for fault in checked.faults)


BUSY = hall().text("Notes", "Saw", 3, 2).lines("Walls", (0, 5), (5, 5))
BUSY.space.add_circle((14, 7), 1, dxfattribs={"layer": "No-go"})
hatched(BUSY)


@settings(quickly, max_examples=60)
@given(some.sampled_from([BUSY.saved(), BUSY.saved(binary=True)]), edits, some.booleans())
def test_damaged_bytes_give_only_a_message(data, changes, in_entities):
    start, end = (data.index(b"ENTITIES"), data.rindex(b"OBJECTS")) if in_entities else (0, len(data))
    assert_read_or_refused(data[:start] + edited(data[start:end], changes) + data[end:])


places = some.sampled_from([0, 0.005, 0.3, 1, 2.5, 7, 7.01, 20, -3])
layers = some.sampled_from(["Outline", "Walls", "Machines", "No-go", "0"])


@settings(quickly, max_examples=40)
@given(
    some.lists(some.tuples(layers, some.lists(some.tuples(places, places), min_size=2, max_size=6), some.booleans()))
)
@example([("0", [(0, 0), (0, 0)], False)])
def test_any_lines_give_valid_rows(scribbles):
    sketch = Sketch()
    for layer, points, is_closed in scribbles:
        sketch.space.add_lwpolyline(points, close=is_closed, dxfattribs={"layer": layer})
    assert_read_or_refused(sketch.saved())
