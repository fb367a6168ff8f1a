"""The tables of Kervališvili (2019) as model-transcribed, and the results computed here."""

from functools import cache

import pandas as pd

from betabench import checks
from betabench.resources import DATA

SOURCE = "Kervališvili 2019"
COMPUTED = DATA / "fire" / "computed"


def published_table(name: str) -> pd.DataFrame:
    """By its file's name in data/fire, such as `fire_tests`."""
    names = sorted(path.stem for path in (DATA / "fire").glob("*.csv"))
    return _read(checks.choice("table", name, names)).copy()


def computed_table(name: str) -> pd.DataFrame:
    """A result that `betabench recompute fire` wrote."""
    return _read(f"computed/{name}").copy()


@cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / "fire" / f"{name}.csv", encoding="utf-8")
