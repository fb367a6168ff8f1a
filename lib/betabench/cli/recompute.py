"""`betabench recompute`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer


def recompute(
    topic: Annotated[
        str, typer.Argument(help="A publication with computed data: fire, cellular or seismic.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets the files.")],
) -> None:
    """Rerun a long study whose results come with betabench, on all cores."""
    from tqdm import tqdm

    from betabench import checks
    from betabench.files.storage import write_atomically
    from betabench.structures.cellular_beams.stand_in import recompute as cellular
    from betabench.structures.fire_columns.recompute import recompute as fire
    from betabench.structures.steel_frames.study import recompute as seismic

    def progress(items: Iterable[Any], total: int, name: str) -> Iterable[Any]:
        return tqdm(items, desc=name, total=total, mininterval=1)

    studies = {"fire": fire, "cellular": cellular, "seismic": seismic}
    study = studies[checks.choice("topic", topic, studies)]
    write_atomically(out / ".writable", b"")  # find out now, and not after half an hour
    (out / ".writable").unlink()
    for path in study(out, progress):
        print(path, flush=True)
