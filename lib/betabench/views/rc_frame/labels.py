"""How the frame's columns are named on a figure."""

from betabench.structures.rc_frame.variables import VARIABLES
from betabench.views.chart import Charts

SWAY, LOAD = "Sway u3 (mm)", "Lateral load (kN)"
SYMBOLS = {name: variable.symbol for name, variable in VARIABLES.items()}
FITTED = "The beam section is fitted, as the paper's drawing is lost."
chart = Charts(
    axes={
        "u3_mm": SWAY,
        "std_kn": "Standard deviation (kN)",
        "step": "Step",
        "samples": "Samples",
        "pf": "$p_f$",
        "curvature_per_m": "Curvature (1/m)",
        "moment_knm": "Moment (kN·m)",
    },
    values={"limit_mm": "{:g} mm"},
)
