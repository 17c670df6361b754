from dataclasses import astuple

from facloc import Existing, Flow
from facloc.studies.differences import differences
from tests.scenarios import two_bays


def test_changed_added_and_removed_inputs_are_listed():
    changed = two_bays(
        objective="worst",
        existing=[Existing("Lathe", 1.5, 0), Existing("Saw", 10, 0), Existing("Mill", 3, 3)],
        flows=[Flow("Lathe", "Press", 3)],
    )
    assert [astuple(one) for one in differences(two_bays(), changed)] == [
        ("Settings", "Goal", "Least total travel", "Shortest worst trip"),
        ("Existing", "Lathe: x", "0", "1.5"),
        ("Existing", "Mill", "not there", "added"),
        ("Flows", "Press – Saw", "there", "removed"),
    ]
