"""Every built-in model, and every publication's ledger."""

from collections.abc import Callable, Mapping, Sequence

from betabench.ledger import Row
from betabench.models import Model
from betabench.structures.cellular_beams import models as beam_models
from betabench.structures.cellular_beams import verification as beam_verification
from betabench.structures.fire_columns import fire_models
from betabench.structures.fire_columns import models as column_models
from betabench.structures.fire_columns import verification as fire_verification
from betabench.structures.plates import models as plate_models
from betabench.structures.plates import verification as plate_verification
from betabench.structures.rc_frame import models as frame_models
from betabench.structures.rc_frame import verification as frame_verification
from betabench.structures.steel_frames import models as seismic_models
from betabench.structures.steel_frames import verification as seismic_verification

MODELS: Mapping[str, Model] = {
    model.name: model
    for module in (
        plate_models,
        fire_models,
        column_models,
        beam_models,
        frame_models,
        seismic_models,
    )
    for model in module.MODELS
}
LEDGERS: Mapping[str, Callable[[], Sequence[Row]]] = {
    "plates": plate_verification.ledger,
    "fire": fire_verification.ledger,
    "cellular": beam_verification.ledger,
    "rc-frame": frame_verification.ledger,
    "seismic": seismic_verification.ledger,
}
