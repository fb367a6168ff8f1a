"""Writes the files of data/fire/computed."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from betabench.files.storage import write_atomically
from betabench.structures.fire_columns import design_tables, fire_grid, surrogate, validation
from betabench.structures.fire_columns.fire_grid import Progress


def recompute(folder: Path, progress: Progress) -> Iterator[Path]:
    """Yields each file once it is written."""

    def written(name: str, table: pd.DataFrame, digits: int) -> Path:
        text = table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
        write_atomically(folder / name, text.encode())
        return folder / name

    study = fire_grid.simulate_fires(fire_grid.fire_grid(), progress=progress)
    yield written("fires.csv", study.fires, 6)
    packed = io.BytesIO()
    np.savez_compressed(packed, counts=study.counts, edges_c=fire_grid.EDGES_C)
    write_atomically(folder / "temperatures.npz", packed.getvalue())
    yield folder / "temperatures.npz"

    tables = design_tables.build_tables(study)
    yield written("chi_rel.csv", tables, 3)
    tables = pd.read_csv(folder / "chi_rel.csv")  # validate them as they were rounded
    fires = validation.validation_fires()
    yield written("validation.csv", validation.validate(fires, tables, progress), 4)

    levels = progress(surrogate.SLENDERNESS, len(surrogate.SLENDERNESS), "surrogates")
    fits = {level: surrogate.fit_surrogate(level).coefficients for level in levels}
    yield written("surrogate.csv", pd.concat(fits, names=["slenderness_20c"]).reset_index(), 6)
