import numpy as np
import pytest

from betabench.structures import rc_frame as rc
from betabench.views.rc_frame import explore


def test_the_explorer_shows_the_library_s_numbers_and_its_button_meets_the_target():
    explorer = explore(limit_mm=6, load_kn=140, target_beta=1.5)
    numbers = explorer.view.numbers
    assert numbers["sway"] == pytest.approx(rc.sway_under(140).u3_mm, rel=0.005)
    assert numbers["form"] == rc.frame_form(rc.frame_problem(6, 140)).beta
    assert np.interp(6, *explorer.view.data["point"].values()) == pytest.approx(140, abs=0.5)
    assert numbers["margin"] < -0.2
    explorer.button.clicks += 1
    assert explorer.view.numbers["margin"] == pytest.approx(0.05, abs=0.15)


@pytest.mark.parametrize(
    "change",
    [
        {"cover_mm": 120},
        {"limit_mm": 0},
        {"h_beam_mm": -5},
        {"h_column_mm": 32},
        {"variant": "<b>"},
    ],
)
def test_a_bad_control_blanks_the_plots(change):
    explorer = explore(**change)
    assert explorer.view.errors
    assert not any(
        len(column) for source in explorer.sources.values() for column in source.data.values()
    )
