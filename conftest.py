"""Neither the tests nor the notebooks read or change the settings of whoever runs them."""

import os
import tempfile
from pathlib import Path

_FOLDER = tempfile.TemporaryDirectory()
os.environ["BETABENCH_SETTINGS"] = str(Path(_FOLDER.name) / "settings.toml")
