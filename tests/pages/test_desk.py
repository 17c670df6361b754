from facloc.ui.desk import Computation

THREE_SOLVES = Computation(
    key="three",
    task=None,
    quick_seconds=1,
    is_complete=lambda results: results == ["proven"] * 3,
    describe=str,
    share_done=lambda results: len(results) / 3,
)


def test_a_whole_first_answer_stays_until_the_search_has_caught_up():
    first = ["rough"] * 3
    assert THREE_SOLVES.merged(None, ["proven"]) == ["proven"]
    assert THREE_SOLVES.merged(first, ["proven"]) == first
    assert THREE_SOLVES.merged(first, ["proven", "proven", "better"]) == ["proven", "proven", "better"]
