"""Long runs of a model that survive a stop, and spread over cores or machines."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from numpy.typing import ArrayLike

from betabench import checks
from betabench.files.campaigns import Campaign
from betabench.files.model_tasks import model_inputs, run_model
from betabench.files.store import read_store
from betabench.models import Model
from betabench.structures.catalogue import MODELS

__all__ = ["Campaign", "evaluate", "read_store"]


def evaluate(
    model: str | Model,
    cases: "pd.DataFrame | Mapping[str, ArrayLike]",
    *,
    store: str | Path | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """As `betabench evaluate`: the cases with the model's outputs, `status` and `message`.

    cases: a table, whose other columns pass through; or inputs by name, which broadcast.
    """
    chosen = model if isinstance(model, Model) else MODELS[checks.choice("model", model, MODELS)]
    table = cases if isinstance(cases, pd.DataFrame) else model_inputs(chosen, cases)[list(cases)]
    return run_model(chosen, table, Campaign(store, scheduler, progress))
