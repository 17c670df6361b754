import io
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

from facloc import Existing, Region, ScenarioError
from facloc.basics.geometry import box
from facloc.editing import sketch
from facloc.editing.draft import Draft
from facloc.editing.edits import with_cells
from facloc.editing.shapes import Outline, outlines
from facloc.examples import example
from facloc.files.picture_upload import read_picture
from facloc.scenario.columns import EXISTING, PATHS
from facloc.travel.aisles import unconnected_paths
from tests.scenarios import two_bays

DRAFT = Draft.of(two_bays())


def png(image):
    data = io.BytesIO()
    image.save(data, "png")
    return data.getvalue()


@pytest.mark.parametrize("name", ["workshop", "rooms", "rearrangement"])
def test_putting_every_shape_back_changes_nothing(name):
    draft = Draft.of(example(name))
    for outline in outlines(draft):
        assert sketch.with_reshaped(draft, outline) == draft


def test_drawn_shapes_become_rows():
    draft = sketch.with_added(DRAFT, Outline("machine", "", box(1, 5, 2, 4)))
    draft = sketch.with_added(draft, Outline("area", "", np.array([(0, 0), (3, 0), (0, 3)]), is_box=False))
    assert draft.to_scenario().existing[-1] == Existing("Machine 1", 3, 3, width=4, depth=2)
    assert draft.to_scenario().regions[-1] == Region("Area 1", polygon=((0, 0), (3, 0), (0, 3)))


def test_dragging_keeps_a_typed_give_or_take():
    draft = with_cells(DRAFT, EXISTING, 0, {"x": "0 ± 2"})
    moved = sketch.with_reshaped(draft, Outline("machine", "Lathe", np.array([[7.0, 1.0]])))
    assert moved.to_scenario().existing[0] == Existing("Lathe", 7, 1, x_spread=2)


def test_a_half_typed_row_hides_only_itself():
    draft = with_cells(DRAFT, EXISTING, 0, {"y": ""})
    assert [outline.name for outline in outlines(draft)] == ["West", "East", "Saw"]


def test_renaming_reaches_the_flows_and_refuses_a_taken_name():
    assert sketch.with_renamed(DRAFT, "machine", "Saw", "Mill").to_scenario().flows[1].target == "Mill"
    with pytest.raises(ScenarioError, match="already taken"):
        sketch.with_renamed(DRAFT, "machine", "Saw", "Press")


def test_one_known_length_scales_the_picture():
    draft = replace(DRAFT, background=read_picture(png(Image.new("RGB", (200, 100))), 50))
    scaled = sketch.with_picture_scaled(draft, np.array([(0, 0), (6, 8)]), 4).to_scenario().background
    assert (scaled.width, scaled.height) == (20, 10)


def with_lines(kind, *lines, width=2.0, draft=DRAFT):
    for line in lines:
        draft = sketch.with_added(draft, Outline(kind, "", np.array(line, float), False, width))
    return draft


def walls_of(draft):
    return shapely.union_all([shapely.Polygon(zone.polygon) for zone in draft.to_scenario().zones])


def test_a_closed_line_of_walls_leaves_its_room_open_and_trips_go_around():
    draft = with_lines("wall", [(20, 0), (30, 0), (30, 10), (20, 10), (20, 0)])
    assert walls_of(draft).equals(shapely.box(19, -1, 31, 11) - shapely.box(21, 1, 29, 9))
    assert draft.travel == "around_walls"
    assert all(shape.is_box for shape in outlines(draft))


@pytest.mark.parametrize("end", [(20, 10), (26, 8), (30, 0)])
def test_a_door_cuts_right_through_a_wall_at_any_slant(end):
    walled = with_lines("wall", [(20, 0), end], width=0.5)
    draft = sketch.with_door(walled, np.mean([(20, 0), end], axis=0) + 0.3, 2, reach=1)
    first, second = shapely.get_parts(walls_of(draft))
    assert first.distance(second) == pytest.approx(2)
    assert walls_of(draft).area == pytest.approx(walls_of(walled).area - 1)
    assert [zone.name for zone in draft.to_scenario().zones] == ["Wall 1", "Wall 2"]


def test_a_door_away_from_any_wall_says_so():
    with pytest.raises(ScenarioError, match="A door goes in a wall"):
        sketch.with_door(with_lines("wall", [(20, 0), (20, 10)]), np.array([25.0, 5]), 2, reach=1)


def loose(draft):
    return [shape.name for shape in outlines(draft) if shape.is_wrong]


def test_aisles_meet_where_they_cross_or_end_on_one_another():
    draft = with_lines("aisle", [(0, 5), (20, 5)], [(4, 0), (4, 9)], [(12, 12), (12, 5.8)], [(30, 0), (30, 9)])
    assert [path.points for path in draft.to_scenario().paths[:3]] == [
        ((0, 5), (4, 5), (12, 5), (20, 5)),
        ((4, 0), (4, 5), (4, 9)),
        ((12, 12), (12, 5)),
    ]
    assert (draft.travel, loose(draft)) == ("network", ["Aisle 4"])


@pytest.mark.parametrize("seed", range(20))
def test_slanted_aisles_that_touch_are_joined_at_survey_coordinates_too(seed):
    random, origin = np.random.default_rng(seed), np.array([4e5, 5e6]) * (seed % 2)
    main = origin + random.uniform(0, 5, (2, 2)) + [(0, 0), (40, 9)]
    middle = main[0] + random.uniform(0.2, 0.8) * (main[1] - main[0])
    stub, across = middle + np.array([[(1, 9), (0, 0.5)], [(4, -8), (5, 8)]])
    draft = with_lines("aisle", *random.permutation([stub, across]), draft=with_lines("aisle", main))
    assert loose(draft) == [] == unconnected_paths(draft.to_scenario())


def test_an_aisle_drawn_later_joins_the_ends_that_reach_it():
    assert loose(with_lines("aisle", [(4, 12), (4, 5.6)], [(9, 12), (9, 4.5)], [(0, 5), (20, 5)])) == []


def test_an_unnamed_aisle_is_deleted_by_its_row_and_trips_stop_following_aisles():
    draft = with_cells(with_lines("aisle", [(0, 5), (20, 5)]), PATHS, 0, {"name": ""})
    assert sketch.with_deleted(draft, "aisle", "Aisle (row 1)") == DRAFT
