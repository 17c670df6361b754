import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from facloc.editing.cell_text import cell_text, cell_value, typed_number

quickly = settings(derandomize=True, deadline=None, max_examples=60)
numbers = some.floats(allow_nan=False)


@pytest.mark.parametrize(
    ("text", "value"),
    [("23,4", 23.4), ("1.234", 1.234), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1 234", 1234), ("\u22122e3", -2000)],
)
def test_a_typed_number_is_read_as_what_it_can_only_be(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize(("text", "cause"), [("1,234", "could be 1234 or 1.234"), ("1_0", "not a number")])
def test_other_text_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        typed_number(text)


@pytest.mark.parametrize("text", ["5 2; 7 2.5", "(5, 2), (7, 2.5)", "[[5,2],[7,2.5]]", "5 2\n7 2,5"])
def test_corners_in_the_usual_notations(text):
    assert cell_value("polygon", text) == ((5, 2), (7, 2.5))


@quickly
@given(some.lists(some.tuples(numbers, numbers), min_size=1).map(tuple))
def test_numbers_come_back_to_the_last_bit(corners):
    assert cell_value("polygon", cell_text("polygon", corners)) == corners


@quickly
@given(some.lists(some.text('a," ', min_size=1).map(str.strip).filter(bool)).map(tuple))
def test_names_with_commas_and_quotes_come_back(names):
    assert cell_value("names", cell_text("names", names)) == names
