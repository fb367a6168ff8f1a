"""How the fire chapters' columns are named on a figure."""

from betabench.views.chart import Charts

_CHI = r"$\chi_{fi}$"
chart = Charts(
    axes={
        "slenderness_20c": "Slenderness λ at 20 °C",
        "theta_c": "Steel temperature (°C)",
        "steel_c": "Peak steel temperature (°C)",
        "mean_c": "Mean steel temperature (°C)",
        "nominal_c": "Nominal steel temperature (°C)",
        "gas_c": "Temperature (°C)",
        "time_min": "Time (min)",
        "strain_pct": "Strain (%)",
        "stress_mpa": "Stress (MPa)",
        "stress_ratio": r"$\sigma/f_{p,\theta}$",
        "k_y": "Reduction factor",
        **dict.fromkeys(("chi", "chi_fe", "chi_fibre"), _CHI),
        "chi_test": f"{_CHI} of the test",
        "chi_eurocode": r"Eurocode's capacity over $A f_y$",
        "chi_ours": r"$\chi_{Rel}$",
        "curvature_per_km": "Curvature (1/km)",
        "moment_knm": "Moment (kN·m)",
        "moment_ratio": r"$M/M_{pl,N}$",
        "stiffness_ratio": r"$EI/EI_0$",
        "load_over_peak": "Load over peak load",
        "load_ratio": r"$N/(A f_{y,\theta})$",
        "height": "Height over length",
        "across": "Convex (−1) to concave face (1)",
        "deflection_mm": "Deflection (mm)",
        "force_kn": "Axial force (kN)",
        "g_1": "Control parameter",
        "value": "Value",
        "density": "Density",
        "share": "Share of cases",
        "fire_probability": "Probability of a severe fire",
        "load_share": r"Load share α = $Q_k/(G_k+Q_k)$",
        "beta": "Reliability index β",
        "pf": r"$p_f$ given a fire",
        "pf_predicted": r"$p_f$ from the rank",
        "first": "First-order Sobol index",
        "resistance_ratio": r"$R/R_{nom}$",
        "mean_over_nominal": "Mean over nominal temperature",
        "rank_parameter": r"$R = \sqrt{O/b}$",
        "cov": "CoV of the temperature",
        "fire_load_mj_per_m2": "Fire load (MJ/m²)",
        "c_fi": r"Load over nominal resistance, $c_{fi}$",
        "gain": "Capacity over the Eurocode's",
    },
    values={
        "slenderness_20c": "λ = {:g}",
        "theta_c": "{:g} °C",
        "axis": "{} axis",
        "load_share": "α = {:g}",
        "load_ratio": "N/Npl = {:.2g}",
        "target_pf": "target {:g}",
        "elements": "{} elements",
        "layers": "{} layers",
        "protection_mm": "{:g} mm of protection",
        "restraint": "restraint {:.0%}",
        "fire": "fire {}",
        "configuration": "case {}",
    },
)


def numbered(number: str, text: str, trend: bool = False) -> str:
    """A caption. With `trend`, the figure rests on our own assumptions."""
    caveat = " Redrawn on stated assumptions, so comparable in trend only." if trend else ""
    return f"Figure {number}. {text}{caveat}"
