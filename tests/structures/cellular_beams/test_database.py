"""The reader, on made-up loads."""

import shutil

import numpy as np
import pytest

from betabench import InputError
from betabench.files import settings
from betabench.structures import cellular_beams as cb

SYMBOLS = {
    "depth_mm": "H (mm)",
    "bf_mm": "b_f",
    "tw_mm": "tw [mm]",
    "tf_mm": "Tf",
    "span_mm": "L, mm",
    "ho_mm": "ho",
    "s_mm": "s",
    "fy_mpa": "fy (MPa)",
    "wu_fe_kn_per_m": "wu (kN/m)",
}


@pytest.fixture(autouse=True)
def own_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("BETABENCH_SETTINGS", str(tmp_path / "config" / "settings.toml"))


@pytest.fixture
def table():
    beams = cb.beam_grid().iloc[::47, :9]
    return beams.assign(
        wu_fe_kn_per_m=1.25 * cb.resistance(cb.beams_of(beams), "en_main").w_kn_per_m
    )


def test_it_is_named_once_used_from_then_on_and_can_be_forgotten(table, tmp_path, betabench):
    table.to_csv(tmp_path / "loads.csv", index=False)
    assert "printed statistics" in betabench("database", "cellular").out
    run = betabench("database", "cellular", tmp_path / "loads.csv")
    assert "300 beams in loads.csv" in run.out
    assert "the paper has 14,094" in run.err
    group = cb.group("en_main", "WPS")
    assert (group.basis, group.b, group.me_mean) == (
        "database",
        pytest.approx(1.25),
        pytest.approx(1.25),
    )
    (tmp_path / "loads.csv").unlink()
    run = betabench("verify", "cellular")
    assert run.code == 2
    assert "--forget" in run.err
    assert "printed statistics" in betabench("database", "cellular", "--forget").out
    assert cb.group("en_main", "WPS").basis == "printed"


def test_a_spreadsheet_with_the_paper_s_symbols_and_end_posts(table, tmp_path):
    sheet = (
        table.rename(columns=SYMBOLS)
        .drop(columns="n_openings")
        .assign(se=cb.beams_of(table).end_post_mm.round(1))
    )
    sheet.to_excel(tmp_path / "loads.xlsx", index=False, startrow=2)
    assert cb.read_database(tmp_path / "loads.xlsx").beams[
        table.columns
    ].to_numpy() == pytest.approx(table.to_numpy())


def test_a_file_that_changes_is_read_again(table, tmp_path):
    for scale in (1, 1.1):
        table.assign(wu_fe_kn_per_m=scale * table.wu_fe_kn_per_m).to_csv(tmp_path / "loads.csv")
        assert cb.accuracy(evidence=cb.read_database(tmp_path / "loads.csv"))["mean"][
            "en_main", "all", "all"
        ] == pytest.approx(1.25 * scale)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda t: t.drop(columns="tw_mm"), "needs the column tw_mm"),
        (
            lambda t: t.assign(s_mm=np.where(np.arange(300) == 3, 100, t.s_mm)),
            "row 5: the openings overlap",
        ),
        (lambda t: t.assign(wu_fe_kn_per_m=np.where(np.arange(300) == 7, np.nan, 50)), "row 9"),
        (lambda t: t.assign(wu_fe_kn_per_m=1000 * t.wu_fe_kn_per_m), "give mm, MPa and kN/m"),
        (
            lambda t: t.assign(n_openings=t.n_openings - 0.5),
            "row 2: n_openings does not give a whole",
        ),
        (lambda t: t.iloc[:0], "loads.csv"),
    ],
)
def test_a_damaged_table_is_refused_and_not_remembered(table, tmp_path, damage, cause):
    damage(table).to_csv(tmp_path / "loads.csv", index=False)
    with pytest.raises(InputError, match=cause):
        cb.use_database(tmp_path / "loads.csv")
    assert cb.evidence().source is None


def test_settings_of_format_1_open_and_keep_what_else_they_hold(root):
    settings.settings_path().parent.mkdir()
    shutil.copy(
        root / "tests" / "files" / "samples" / "format_1.settings.toml", settings.settings_path()
    )
    assert settings.remembered("cellular") == {"path": "D:\\data\\beams.xlsx", "sheet": "FEA"}
    settings.remember("other", {"path": "x.csv"})
    assert settings.remembered("cellular")["sheet"] == "FEA"
    settings.settings_path().write_text("format = 2")
    with pytest.raises(InputError, match="newer betabench"):
        cb.evidence()
