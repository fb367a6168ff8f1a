"""Materials, sections, frames and stability. Knows no probability. Units are N, mm and MPa."""

from betabench.mechanics.cellular_beam import CellularBeam
from betabench.mechanics.frame import Beam, Frame, Spring
from betabench.mechanics.materials import elastic, steel
from betabench.mechanics.paths import Stage, follow_path
from betabench.mechanics.profile_fibres import fibre_section
from betabench.mechanics.profiles import Profile, profile
from betabench.mechanics.sections import Fibres, FibreSection, two_fibres
from betabench.mechanics.stiffened_plate import StiffenedPlate

__all__ = [
    "Beam",
    "CellularBeam",
    "FibreSection",
    "Fibres",
    "Frame",
    "Profile",
    "Spring",
    "Stage",
    "StiffenedPlate",
    "elastic",
    "fibre_section",
    "follow_path",
    "profile",
    "steel",
    "two_fibres",
]
