import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from facloc import Existing, Region, ScenarioError
from facloc.basics import limits
from facloc.basics.geometry import box
from facloc.editing import sketch
from facloc.editing.draft import Draft
from facloc.editing.edits import with_cells
from facloc.examples import example
from facloc.files.picture_upload import read_picture
from facloc.scenario.columns import EXISTING
from tests.scenarios import two_bays

DRAFT = Draft.of(two_bays())


def png(image):
    data = io.BytesIO()
    image.save(data, "png")
    return data.getvalue()


def test_putting_every_shape_back_changes_nothing():
    draft = Draft.of(example("workshop"))
    for outline in sketch.outlines(draft):
        assert sketch.with_reshaped(draft, outline) == draft


def test_drawn_shapes_become_rows():
    draft = sketch.with_added(DRAFT, sketch.Outline("machine", "", box(1, 5, 2, 4)))
    draft = sketch.with_added(draft, sketch.Outline("area", "", np.array([(0, 0), (3, 0), (0, 3)]), is_box=False))
    assert draft.to_scenario().existing[-1] == Existing("Machine 1", 3, 3, width=4, depth=2)
    assert draft.to_scenario().regions[-1] == Region("Area 1", polygon=((0, 0), (3, 0), (0, 3)))


def test_dragging_keeps_a_typed_give_or_take():
    draft = with_cells(DRAFT, EXISTING, 0, {"x": "0 ± 2"})
    moved = sketch.with_reshaped(draft, sketch.Outline("machine", "Lathe", np.array([[7.0, 1.0]])))
    assert moved.to_scenario().existing[0] == Existing("Lathe", 7, 1, x_spread=2)


def test_a_half_typed_row_hides_only_itself():
    draft = with_cells(DRAFT, EXISTING, 0, {"y": ""})
    assert [outline.name for outline in sketch.outlines(draft)] == ["West", "East", "Saw"]


def test_renaming_reaches_the_flows_and_refuses_a_taken_name():
    assert sketch.with_renamed(DRAFT, "machine", "Saw", "Mill").to_scenario().flows[1].target == "Mill"
    with pytest.raises(ScenarioError, match="already taken"):
        sketch.with_renamed(DRAFT, "machine", "Saw", "Press")


def test_one_known_length_scales_the_picture():
    draft = replace(DRAFT, background=read_picture(png(Image.new("RGB", (200, 100))), 50))
    scaled = sketch.with_picture_scaled(draft, np.array([(0, 0), (6, 8)]), 4).to_scenario().background
    assert (scaled.width, scaled.height) == (20, 10)


def test_a_large_picture_is_shrunk_to_fit_in_a_scenario():
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 255, (1500, 2000, 3), dtype=np.uint8))
    picture = read_picture(png(noise), 40)
    assert len(picture.image) < limits.PICTURE_CHARACTERS
    assert picture.height == 30


@pytest.mark.parametrize(
    "data", [b"", b"<svg/>", png(Image.new("RGB", (90, 90)))[:60], png(Image.new("1", (7000, 7000)))], ids=len
)
def test_an_unusable_picture_gets_a_message(data):
    with pytest.raises(ScenarioError, match="Save it"):
        read_picture(data, 50)
