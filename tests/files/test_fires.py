import pytest

from betabench import InputError
from betabench.files import read_gas_curve, read_temperatures


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "fire.csv").write_text(text, encoding=encoding)
        return tmp_path / "fire.csv"

    return write


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_gas_curve_as_a_spreadsheet_saves_it(written):
    path = written(
        "Zone model, room 2\n\nTime_min;Gas_Temperature_C\nmin;°C\n0,5;120,5\n10;800\n", "utf-16"
    )
    assert read_gas_curve(path).gas_c([0, 30, 600]) == pytest.approx([20, 120.5, 800])


def test_other_columns_need_their_unit(written):
    path = written("Time,Hot zone\n0,20\n2,500\n")
    assert (
        read_gas_curve(path, time="Time", temperature="Hot zone", seconds_per_unit=60).end_s == 120
    )
    with pytest.raises(InputError, match="give seconds_per_unit"):
        read_gas_curve(path, time="Time", temperature="Hot zone")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_s,gas_c\n0,20\n60,500\n60,600\n", "row 4: time_s = 60 does not follow 60"),
        ("time_s,gas_c\n0,20\n60,\n", "row 3: gas_c is blank"),
        ("time_s,gas_c\n0,20\n60,hot\n", "row 3: gas_c = 'hot' is not a number"),
        ("time_s,gas_c\n0,293.15\n60,900\n", "row 2: .* looks like kelvin"),
        ("time_s,gas_c\nmin,°C\n0,20\n60,900\n", "time_s is given in min"),
        ("time_s,gas_c\ns,°F\n0,68\n60,900\n", "gas_c is given in °F"),
        ("time_s,time_min,gas_c\n0,0,20\n60,1,900\n", "both time_s and time_min"),
        ("t,gas_c\n0,20\n", "needs the column time_s or time_min or time_h; found t, gas_c"),
        ("time_s,gas_c\n0,20\n", "at least two rows"),
    ],
)
def test_a_bad_gas_curve_is_refused_by_its_row(written, text, message):
    with pytest.raises(InputError, match=f"fire.csv.*{message}"):
        read_gas_curve(written(text))


def test_temperature_samples(written):
    assert read_temperatures(written("run,steel_temperature_c\n1,510.5\n2,640\n")).tolist() == [
        510.5,
        640,
    ]
    assert read_temperatures(written("T\n510\n640\n"), "T").tolist() == [510, 640]
    with pytest.raises(InputError, match="row 3: T = 6400 is outside"):
        read_temperatures(written("T\n510\n6400\n"), "T")
