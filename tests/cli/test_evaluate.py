import io
import json

import pandas as pd
import pytest

HEADER = "model,grade,r_r,limit_state,target_beta"


@pytest.fixture
def evaluate(betabench, tmp_path):
    def run(content, *options, model="plate-strength"):
        path = tmp_path / "cases.csv"
        path.write_text(content, encoding="utf-8")
        done = betabench("evaluate", model, path, *options)
        if done.out and not options:
            done.table = pd.read_csv(io.StringIO(done.out), dtype={"id": str})
        return done

    return run


def test_rows_keep_their_order_and_their_other_columns(evaluate):
    done = evaluate(f"id,{HEADER},status\n007,3,all,1.4,SLS,2.33,old\n002,2,ALL,0.8,uls,1.64,new\n")
    assert done.code == 0
    assert list(done.table.id) == ["007", "002"]
    assert list(done.table.partial_factor) == pytest.approx([2.217, 1.121], abs=0.01)
    assert (list(done.table.status_in), list(done.table.status)) == (["old", "new"], ["ok", "ok"])


@pytest.mark.parametrize(
    ("row", "code", "message"),
    [
        ("1,S355,1,ULS,2", 2, "unknown grade 'S355'"),
        ("1,all,1.6,ULS,2", 2, "r_r = 1.6 is out of range (0.4 to 1.4)"),
        ("1,all,0.8,SLS,2", 2, "out of range: SLS"),
        ("1,all,,ULS,2", 2, "r_r is blank"),
        ("1,all,{x},ULS,2", 2, "r_r = '{x}' is not a number"),
        ("1,all,1,ULS,1e999", 2, "target_beta = inf is out of range"),
        ("5,all,1,ULS,2", 2, "unknown model '5'"),
        ("3,all,1.4,SLS,5", 3, "μ − βσ"),
        ("1,SBHS500,1.4,ULS,2", 3, "no usable results"),
    ],
)
def test_a_bad_row_fails_alone_and_is_named(evaluate, row, code, message):
    done = evaluate(f"{HEADER}\n3,all,1,ULS,2.33\n{row}\n")
    assert done.code == code
    assert list(done.table.status) == ["ok", "failed"]
    assert list(done.table.partial_factor.isna()) == [False, True]
    assert "cases.csv, row 3: " in done.err
    assert message in done.err
    assert message in done.table.message[1]


def test_optional_columns_may_differ_by_row_or_be_blank(evaluate):
    case = "2,all,0.4,ULS,2.33"
    rows = [f"{case},,,,", f"{case},jshb,,,1", f"{case},,0.5,,", f"{case},,,yes,", f"{case},,,,4"]
    done = evaluate("\n".join([f"{HEADER},nominal,own_nominal_ratio,scatter,aspect_ratio", *rows]))
    assert list(done.table.nominal_ratio[:3]) == pytest.approx([0.928, 1, 0.5], abs=0.002)
    assert done.table.sd_ratio[3] > 3 * done.table.sd_ratio[0]
    assert "no statistics at α = 4" in done.table.message[4]


def test_text_in_an_optional_column_is_not_replaced_by_the_default(evaluate):
    done = evaluate("model,grade,r_r,t_mm\n2,SM570,1,thick\n", model="plate-code-curves")
    assert (done.code, done.table.jshb_ratio.isna().all()) == (2, True)


def test_a_misspelt_optional_column_is_pointed_out(evaluate):
    done = evaluate("model,grade,r_r,aspect_raito\n2,SM570,1,3\n", model="plate-code-curves")
    assert "did you mean 'aspect_ratio'" in done.err


def test_a_plate_by_its_dimensions(evaluate):
    content = "a_mm,b_mm,t_mm,stiffeners,h_r_mm,t_r_mm,fy_mpa\n4809,1603,20,1,190,20,450\n"
    done = evaluate(content, "--json", model="plate-code-check")
    (row,) = json.loads(done.out)
    assert (row["aashto_ratio"], row["en1993_ratio"]) == pytest.approx((0.8329, 0.7132), abs=1e-4)
    assert row["status"] == "warning"


def test_missing_columns_files_and_models(evaluate, betabench):
    for done, message in (
        (evaluate("model,grade\n1,all\n"), "needs the column r_r, limit_state, target_beta"),
        (evaluate("a\n1\n", model="plate-strenght"), "did you mean 'plate-strength'"),
        (betabench("evaluate", "plate-strength", "nowhere.csv"), "nowhere.csv: cannot be read"),
        (betabench("evaluate"), "--list"),
    ):
        assert (done.code, done.out) == (2, "")
        assert message in done.err


def test_the_list_describes_inputs_and_ranges(betabench):
    listed = betabench("evaluate", "--list").out
    assert "plate-code-curves: " in listed
    assert "(0.4 to 1.4)" in listed
