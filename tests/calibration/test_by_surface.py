import numpy as np
import pytest
from scipy.special import ndtr

from betabench import InputError
from betabench.calibration import calibrate_by_surface
from betabench.reliability import central_composite

POINTS = central_composite({"a": (1, 3), "b": (10, 30), "c": (-1, 1)})


def planes(best):
    """Three structures whose probabilities are linear, and all on target at `best`."""
    return lambda a, b, c: (
        0.5 + 0.02 * np.array([[a - best[0]], [(b - best[1]) / 10], [c - best[2] + a - best[0]]])
    )


def test_an_exactly_quadratic_objective():
    run = calibrate_by_surface(POINTS, planes((2.3, 17, 0.4)), 0.5, [[1], [2], [3]])
    assert (run.status, run.kind, run.residual_percent) == (
        "ok",
        "minimum_inside",
        pytest.approx(0, abs=1e-8),
    )
    assert run.minimum == pytest.approx({"a": 2.3, "b": 17, "c": 0.4})
    assert run.bounded == pytest.approx(run.minimum, abs=1e-4)
    assert run.surface(a=2.3, b=27, c=0.4) == pytest.approx(2 * 0.02**2 / 0.5)


def test_a_minimum_outside_is_an_extrapolation_and_can_be_bounded():
    run = calibrate_by_surface(POINTS, planes((2, 70, 0)), 0.5)
    assert (run.kind, run.minimum["b"]) == ("minimum_outside", pytest.approx(70))
    assert "extrapolation" in run.message
    assert run.bounded["b"] == pytest.approx(POINTS.b.max(), abs=1e-3)
    boxed = calibrate_by_surface(
        POINTS, planes((2, 70, 0)), 0.5, bounds={"a": (1, 1.5), "b": (10, 25), "c": (-1, 1)}
    )
    assert boxed.bounded == pytest.approx({"a": 1.5, "b": 25, "c": 0.5}, abs=1e-4)


@pytest.mark.parametrize(("sign", "kind"), [(1, "saddle"), (-1, "maximum")])
def test_a_surface_without_a_minimum_gives_none(sign, kind):
    points = central_composite({"x": (-1, 1), "y": (-1, 1)})
    run = calibrate_by_surface(
        points, lambda x, y: [[0.1 + 0.1 * np.sqrt(5 + sign * x**2 - 2 * y**2)]], 0.1
    )
    assert (run.kind, run.status) == (kind, "warning")
    assert np.isnan(list(run.minimum.values())).all()
    assert abs(run.bounded["y"]) == pytest.approx(np.sqrt(2), abs=1e-4)


def test_surfaces_through_beta_find_what_one_through_the_objective_misses():
    points, probabilities = central_composite({"x": (0, 2)}, axial=1.5), lambda x: [[ndtr(-2 - x)]]
    assert calibrate_by_surface(points, probabilities, ndtr(-3.3), fit="probabilities").minimum[
        "x"
    ] == pytest.approx(1.3, abs=1e-3)
    assert "misses the objective" in calibrate_by_surface(points, probabilities, ndtr(-3.3)).message
    beyond = calibrate_by_surface(points, probabilities, ndtr(-5), fit="probabilities")
    assert (beyond.kind, np.isnan(beyond.minimum["x"])) == ("minimum_on_edge", True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"targets": 0}, "target probability"),
        ({"weights": 0}, "weights are zero"),
        ({"targets": [0.1, 0.2]}, "must fit"),
        ({"points": POINTS[:6]}, "cannot be fitted|range"),
        ({"probabilities": np.zeros((15, 2))}, "axes"),
        ({"bounds": {"a": (1, 2)}}, "for each of"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        calibrate_by_surface(
            **{"points": POINTS, "probabilities": planes((2, 20, 0)), "targets": 0.5} | change
        )
