import pytest

from facloc.fuzzy.numbers import FuzzyNumber


def test_widths_add_whatever_the_sign():
    assert FuzzyNumber(5, 1) + FuzzyNumber(2, 0.5) == FuzzyNumber(7, 1.5)
    assert FuzzyNumber(5, 1) - FuzzyNumber(2, 0.5) == FuzzyNumber(3, 1.5)
    assert -3 * FuzzyNumber(5, 1) == FuzzyNumber(-15, 3)


def test_the_core_orders_first_and_then_the_width():
    assert FuzzyNumber(1, 9) < FuzzyNumber(2, 0) < FuzzyNumber(2, 1)


def test_a_cut():
    assert FuzzyNumber(10, 4).cut(0.25) == (7, 13)


def test_a_negative_width_is_refused():
    with pytest.raises(ValueError, match="0 or more"):
        FuzzyNumber(1, -1)
