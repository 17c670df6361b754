import numpy as np
import pytest
from scipy.optimize import linprog

from facloc import Norm, ScenarioError
from facloc.norms import norm_from_travel


@pytest.mark.parametrize(("kind", "length"), [("rectilinear", 7), ("chebyshev", 4), ("euclidean", 5)])
def test_built_in_norms(kind, length):
    assert Norm(kind)((3, -4)) == pytest.approx(length)


@pytest.mark.parametrize("seed", range(20))
def test_both_definitions_and_the_sum_of_absolute_values_agree_with_a_linear_program(seed):
    random = np.random.default_rng(seed)
    points, vector = random.normal(size=(random.integers(2, 7), 2)), random.normal(size=2)
    norm = Norm("block", points)
    expected = linprog(np.ones(2 * len(points)), A_eq=np.vstack([points, -points]).T, b_eq=vector).fun

    assert norm(vector) == pytest.approx(expected)
    assert np.abs(norm.directions @ vector).sum() == pytest.approx(expected)
    assert np.abs(norm.steps(vector)).sum() == pytest.approx(expected)
    assert norm.steps(vector) @ norm.extreme_points == pytest.approx(vector)
    assert norm.gradient(np.zeros(2), vector) @ vector == pytest.approx(expected)


def test_the_polar_of_the_diamond_is_the_square():
    assert {tuple(corner) for corner in Norm("rectilinear").polar} == {(1, 1), (-1, 1), (-1, -1), (1, -1)}


@pytest.mark.parametrize("points", [(), ((1, 1),), ((1, 1), (-2, -2)), ((0, 0), (0, 0))])
def test_points_that_span_no_area_are_refused(points):
    with pytest.raises(ScenarioError, match="span no area"):
        Norm("block", points)


def test_a_point_inside_the_ball_is_dropped_with_a_notice():
    norm = Norm("block", ((1, 0), (0, 1), (0.2, 0.3), (-1, 0)))
    assert len(norm.extreme_points) == 2
    assert norm.notices == ("Left out of the distance measure, because the other points reach as far: (0.2, 0.3).",)


def test_directions_and_speeds_give_travel_time():
    assert norm_from_travel([(0, 2), (90, 0.5)])((6, -1)) == pytest.approx(3 + 2)
