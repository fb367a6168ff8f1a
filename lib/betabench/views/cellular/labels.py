"""How the cellular beams' columns are named on a figure."""

from betabench.structures.cellular_beams.provisions import MODES, PROVISIONS
from betabench.views import palette
from betabench.views.chart import Charts

TITLES = {name: provision.title for name, provision in PROVISIONS.items()}
PROVISION_COLOURS = dict(zip(PROVISIONS, palette.COLOURS, strict=False))
MODE_COLOURS = dict(zip(MODES, palette.COLOURS, strict=False))
AXES = {
    "depth_mm": "H (mm)",
    "tw_mm": "$t_w$ (mm)",
    "tf_mm": "$t_f$ (mm)",
    "bf_mm": "$b_f$ (mm)",
    "ho_mm": "$h_o$ (mm)",
    "h_over_ho": "$H/h_o$",
    "s_over_ho": "$s/h_o$",
    "l_over_h": "L/H",
    "aw_over_af": "$A_w/A_f$",
    "mu_over_mpl": "$M_u/M_{pl}$",
    "ratio": "FE load over prediction",
    "w_kn_per_m": "Predicted load (kN/m)",
    "wu_fe_kn_per_m": "FE load (kN/m)",
    "load_ratio": "Load ratio α = $L_n/D_n$",
    "beta": "Reliability index β",
}
chart = Charts(AXES, {})
