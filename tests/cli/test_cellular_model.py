import io

import pandas as pd
import pytest

HEADER = "name,depth_mm,bf_mm,tw_mm,tf_mm,span_mm,ho_mm,s_mm,n_openings,fy_mpa\n"


def test_good_flagged_and_impossible_beams_in_one_table(betabench, tmp_path):
    rows = [
        "published,700,216,12,25,10500,560,834.4,12,355",
        "counted,700,216,12,25,10500,560,834.4,,355",
        "narrow,420,162,9,15,6300,336,369.6,17,275",
        "overlap,700,216,12,25,10500,560,500,12,355",
        "deep,700,216,12,25,10500,690,834.4,12,355",
    ]
    (tmp_path / "beams.csv").write_text(HEADER + "\n".join(rows))
    run = betabench("evaluate", "cellular-beam", tmp_path / "beams.csv")
    table = pd.read_csv(io.StringIO(run.out), index_col="name")
    assert (run.code, table.status.tolist()) == (2, ["ok", "ok", "warning", "failed", "failed"])
    for name in ("published", "counted"):
        loads = table.loc[
            name, ["w_sci_kn_per_m", "w_en_main_kn_per_m", "w_aisc_kn_per_m"]
        ].tolist()
        assert loads == pytest.approx([75.031, 75.031, 43.259], abs=5e-4)
    assert table.loc[
        "narrow", ["in_scope_sci", "in_scope_en_main", "mode_en_main", "mode_aisc"]
    ].tolist() == [0, 1, "WPS", "WPB"]
    assert "overlap" in table.message["overlap"]
    assert "deeper than the web" in table.message["deep"]
    assert table.loc[["overlap", "deep"], ["w_sci_kn_per_m", "mode_sci"]].isna().all(axis=None)


def test_a_study_can_call_the_model(betabench, tmp_path):
    call = (
        "cellular_beam('w_sci_kn_per_m', depth_mm=700, bf_mm=216, tw_mm=12, tf_mm=25, "
        "span_mm=10500, ho_mm=560, "
        "s_mm=834.4, fy_mpa=fy)"
    )
    variable = 'fy = { distribution = "normal", mean = 355, std = 20 }'
    (tmp_path / "beam.toml").write_text(
        f'format = 1\nlimit_state = "{call} - 75.031*295/355"\n[variables]\n{variable}'
    )
    run = betabench(
        "reliability", tmp_path / "beam.toml", "--method", "form", "--no-check", "--json"
    )
    assert pd.read_json(io.StringIO(run.out), typ="series").beta == pytest.approx(3, abs=1e-3)
