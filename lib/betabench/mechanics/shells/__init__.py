"""Assemblies of steel plates as shells: buckling modes, and the path past a peak."""

from betabench.mechanics.shells.arc_length import collapse
from betabench.mechanics.shells.buckling import buckling_modes, linear_response
from betabench.mechanics.shells.model import ShellModel, Steel, patch

__all__ = ["ShellModel", "Steel", "buckling_modes", "collapse", "linear_response", "patch"]
