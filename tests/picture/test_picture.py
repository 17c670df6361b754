import json
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from facloc import Existing, Facility, Norm, solve
from facloc.examples import EXAMPLES, example
from facloc.picture.labels import placed_texts
from facloc.picture.overlays import add_other_plan
from facloc.picture.plan import PlanPicture
from facloc.picture.reach import reach_outline
from facloc.picture.svg import scene_svg
from facloc.picture.traffic import traffic
from facloc.picture.view import View
from facloc.travel.interface import Places
from facloc.ui.floor_plan import deck
from tests.scenarios import OCTAGON, plan_of, two_bays


def scene_of(scenario):
    return PlanPicture(scenario, solve(scenario).plan).scene


@pytest.mark.parametrize("width", [360, 700])
@pytest.mark.parametrize("name", EXAMPLES)
def test_everything_is_in_view_and_labels_keep_apart(name, width):
    scene = scene_of(example(name))
    view = View.fitting(scene, width, 400)
    pixels = view.pixels(np.vstack(scene.extent))
    assert (pixels > 0).all() and (pixels < (width, 400)).all()
    texts = placed_texts(scene, view)
    assert {label.text for label in scene.labels if label.kind == "new"} <= {text.text for text in texts}
    for first, second in combinations(texts, 2):
        apart = np.abs(view.pixels(first.at) + first.offset - view.pixels(second.at) - second.offset)
        assert apart[0] > 2.4 * (len(first.text) + len(second.text)) or apart[1] > 8, (first.text, second.text)


@pytest.mark.parametrize("name", ["workshop", "warehouses"])
def test_the_scale_bar_is_as_long_as_it_says(name):
    scenario = example(name)
    view = View.fitting(scene_of(scenario), 700, 400)
    start, end, caption = view.scale_bar(scenario.unit)
    start[1] = end[1] = view.centre[1]
    assert scenario.metric.distance(start, end) == pytest.approx(float(caption.split()[0]), rel=1e-3)


@pytest.mark.parametrize("coordinates", ["plane", "geographic"])
@pytest.mark.parametrize("norm", [Norm("euclidean"), OCTAGON])
def test_a_coverage_outline_lies_at_the_radius(norm, coordinates):
    scenario, centre = replace(example("warehouses"), norm=norm, coordinates=coordinates), np.array([-88.0, 42.0])
    assert scenario.metric.distance(centre, reach_outline(scenario, centre, centre[None])) == pytest.approx(
        scenario.radius
    )


def test_a_map_across_the_date_line_stays_in_one_piece():
    points = [Existing("Lathe", 179, -17), Existing("Saw", -179, -16)]
    low, high = scene_of(two_bays(coordinates="geographic", norm=Norm("euclidean"), existing=points, regions=())).bounds
    assert high[0] - low[0] == pytest.approx(2)


def test_names_stay_text():
    names = ["<script>&", "@@=x"]
    scene = scene_of(two_bays(flows=None, facilities=[Facility(name) for name in names]))
    drawing = ElementTree.fromstring(scene_svg(scene, "<b>"))
    assert set(names) <= {element.text for element in drawing.iter() if element.tag.endswith("text")}
    layers = json.loads(deck(scene, View.fitting(scene, 700, 400)).to_json())["layers"]
    assert not [value for layer in layers for row in layer["data"] for value in row.values() if str(value)[:2] == "@@"]


def test_identical_facilities_that_trade_places_are_not_drawn_as_moves():
    scenario = two_bays(flows=None, facilities=[Facility("A"), Facility("B")])
    picture = PlanPicture(scenario, plan_of(A=("West", 2, 0), B=("East", 6, 0)))
    add_other_plan(picture, scenario, plan_of(A=("East", 6, 0), B=("West", 4, 2)), "Other", "then")
    assert [label.text for label in picture.scene.labels if "then" in label.text] == ["B (then)"]


def test_traffic_adds_up_where_routes_share_a_stretch():
    starts, ends = Places.at([(0, 0), (8, 0)]), Places.at([(5, 0), (2, 0)])
    found = traffic(two_bays(), starts, ends, np.array([3.0, 4.0]))
    spans = {tuple(sorted(one[:, 0])): weight for one, weight in zip(found.ends, found.weights, strict=True)}
    assert spans == {(0, 2): 3, (2, 5): 7, (5, 8): 4}


def test_a_turned_footprint_is_drawn_turned_with_its_clearance_and_todays_place():
    press = Facility("Press", width=4, depth=2, may_turn=True, today_x=20, today_y=20)
    scene = PlanPicture(two_bays(regions=(), clearance=1, facilities=[press]), plan_of(Press=(None, 5, 5, True))).scene
    assert [np.ptp(shape.corners, axis=0).tolist() for shape in scene.machines + scene.areas] == [
        [4, 2],
        [2, 4],
        [4, 6],
    ]
    trips = [line for line in scene.lines if "Traffic" in line.tip]
    assert trips and all((line.start == line.end).any() for line in trips)


def test_many_roads_are_thinned_but_stay_connected():
    scene, xs = scene_of(two_bays()), np.linspace(0, 10, 60_001)
    line = np.column_stack([xs, np.sin(xs)])
    kept = View.fitting(scene, 700, 400).thinned(np.stack([line[:-1], line[1:]], axis=1))
    assert len(kept) < 20_000
    assert shapely.line_merge(shapely.multilinestrings(kept)).geom_type == "LineString"
