"""Steps 4 and 5 of the paper: design each building at each point, and find its probabilities.

This is a new study by the paper's method, on the inputs of `Assumptions`.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from betabench.checks import Array
from betabench.errors import InputError
from betabench.files.storage import write_atomically
from betabench.structures.steel_frames import published
from betabench.structures.steel_frames.assumptions import ASSUMED, Assumptions
from betabench.structures.steel_frames.buildings import Building, paper_buildings
from betabench.structures.steel_frames.design import design_frame
from betabench.structures.steel_frames.earthquakes import Earthquakes, simulate_earthquakes
from betabench.structures.steel_frames.equivalent import equivalent_system
from betabench.structures.steel_frames.hazard import KINDS, Hazard
from betabench.structures.steel_frames.published import PARAMETERS, THRESHOLDS

MOTIONS = (1000, 3000)  # characteristic, and local
_CHECKED_STOREYS, _CHECKED_MOTIONS = (2, 6, 12), (20, 50)


def lifetime_probability(
    hazard: Hazard, quakes: Sequence[Earthquakes], drifts: Sequence[Array], threshold: float
) -> tuple[float, float]:
    """With its standard error, which is that of plain sampling and so a little high."""
    terms = [
        events.weight * (drift > threshold) for events, drift in zip(quakes, drifts, strict=True)
    ]
    chances, errors = np.array([(x.mean(), x.std(ddof=1) / np.sqrt(len(x))) for x in terms]).T
    probability = float(hazard.lifetime(*chances))
    return probability, float(
        np.hypot(*(hazard.lifetime(*moved) - probability for moved in chances + np.diag(errors)))
    )


def run_study(
    buildings: Sequence[Building] | None = None,
    points: pd.DataFrame | None = None,
    assumed: Assumptions = ASSUMED,
    *,
    motions: tuple[int, int] = MOTIONS,
    seed: int = 0,
    progress: bool = False,
) -> pd.DataFrame:
    """A table like Table 3, with each design's figures. By default, the paper's 54 designs.

    All designs meet the same earthquakes, so their differences are far surer than their errors say.
    """
    from tqdm import tqdm

    buildings, points = (
        buildings or paper_buildings(),
        published.design_points() if points is None else pd.DataFrame(points),
    )
    if not set(PARAMETERS) <= set(points.columns):
        raise InputError(f"points needs the columns {' and '.join(PARAMETERS)}")
    hazard, rows = Hazard(assumed), []
    quakes = [
        simulate_earthquakes(kind, count, assumed, seed)
        for kind, count in zip(KINDS, motions, strict=True)
    ]
    cases = list(product(enumerate(buildings, 1), points[PARAMETERS].itertuples()))
    for (number, building), (point, *parameters) in tqdm(
        cases, unit=" designs", disable=not progress, leave=False, file=sys.stdout
    ):
        design = design_frame(building, *parameters, assumed)
        system = equivalent_system(design)
        drifts = [system.peak_drift(events.motion, events.live_psf) for events in quakes]
        named = {
            "building": number,
            "n_stories": building.n_stories,
            "set_no": point,
            **dict(zip(PARAMETERS, parameters, strict=True)),
        }
        figures = {
            name: getattr(design, name)
            for name in ("steel_t", "period_s", "strength_ratio", "drift_ratio", "stability_ratio")
        }
        for limit_state, threshold in THRESHOLDS.items():
            probability, error = lifetime_probability(hazard, quakes, drifts, threshold)
            rows.append(
                named
                | {
                    "limit_state": limit_state,
                    "probability_50yr": probability,
                    "standard_error": error,
                }
                | figures
            )
    return pd.DataFrame(rows)


def check_equivalent_system(
    building: Building,
    assumed: Assumptions = ASSUMED,
    *,
    motions: tuple[int, int] = _CHECKED_MOTIONS,
    seed: int = 1,
) -> pd.DataFrame:
    """Peak drifts of the present code's design, by the equivalent system and by the whole frame."""
    system, parts = equivalent_system(design_frame(building, assumed=assumed)), []
    for kind, count in zip(KINDS, motions, strict=True):
        events = simulate_earthquakes(kind, count, assumed, seed)
        drifts = {
            "equivalent": system.peak_drift(events.motion, events.live_psf),
            "frame": system.model.peak_drifts(events.motion, events.live_psf).max(axis=-1),
        }
        parts.append(
            pd.DataFrame(
                {
                    "n_stories": building.n_stories,
                    "kind": kind,
                    "pga_g": events.motion.pga_g,
                    **drifts,
                }
            )
        )
    return pd.concat(parts, ignore_index=True)


def equivalent_bias(checked: pd.DataFrame | None = None) -> pd.DataFrame:
    """Frame over equivalent system: its geometric mean, and its logarithm's standard deviation.

    By default of the stored check. Runs are classed by the geometric mean of their two drifts.
    """
    checked = published.computed_table("equivalent_check") if checked is None else checked
    finite = checked[np.isfinite(checked.frame * checked.equivalent)]
    size = pd.cut(
        np.sqrt(finite.frame * finite.equivalent),
        [0, 0.005, 0.01, np.inf],
        labels=["0 to 0.5 %", "0.5 to 1 %", "1 % and over"],
    )
    logs = finite.assign(drift=size.astype(str), log=np.log(finite.frame / finite.equivalent))
    table = (
        pd.concat([logs.assign(drift="all"), logs])
        .groupby(["n_stories", "drift"])
        .log.agg(runs="size", bias="mean", scatter="std")
    )
    return table.assign(bias=np.exp(table.bias))


def regenerated_probabilities() -> pd.DataFrame:
    """The stored result of `run_study()`."""
    return published.computed_table("study")


def recompute(out: Path, _progress: object = None) -> Iterator[Path]:
    checked = (
        check_equivalent_system(x) for x in paper_buildings() if x.n_stories in _CHECKED_STOREYS
    )
    for name, table in (
        ("study", lambda: run_study(progress=True)),
        ("equivalent_check", lambda: pd.concat(checked)),
    ):
        write_atomically(
            out / f"{name}.csv", table().to_csv(index=False, float_format="%.5g").encode()
        )
        yield out / f"{name}.csv"
