"""Reading and writing users' files."""

from betabench.files.fires import read_gas_curve, read_temperatures
from betabench.files.motions import read_ground_motion
from betabench.files.specimens import assess_table
from betabench.files.tables import read_table

__all__ = [
    "assess_table",
    "read_gas_curve",
    "read_ground_motion",
    "read_table",
    "read_temperatures",
]
