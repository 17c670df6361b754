from dataclasses import replace
from pathlib import Path

import pytest

from facloc import ScenarioError
from facloc.editing.draft import Draft
from facloc.editing.edits import with_cells
from facloc.files.saved_work import pack_work, unpack_work
from facloc.rows import Picture
from facloc.scenario.columns import EXISTING
from tests.scenarios import SKEWED, two_bays

HALF_TYPED = with_cells(
    replace(
        Draft.of(two_bays(name="Größe", norm=SKEWED, kept=[two_bays(name="Before")])),
        background=Picture("data:image/png;base64,AAAA", 0, 0, 4, 3),
    ),
    EXISTING,
    0,
    {"x": "about ten", "y": ""},
)


def test_work_comes_back_with_its_mistakes():
    assert unpack_work(pack_work(HALF_TYPED)) == HALF_TYPED


def test_work_saved_in_version_1_still_opens():
    assert unpack_work((Path(__file__).parent / "samples" / "browser-work-v1.txt").read_text()) == HALF_TYPED


@pytest.mark.parametrize("packed", ["", "missing", pack_work(HALF_TYPED)[:200]], ids=len)
def test_damaged_work_gets_a_message(packed):
    with pytest.raises(ScenarioError):
        unpack_work(packed)
