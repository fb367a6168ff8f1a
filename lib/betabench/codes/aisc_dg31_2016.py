"""AISC Design Guide 31 for a laterally restrained cellular beam, after Degtyarev et al. (2025).

Its own text was not at hand. Only Vierendeel and web-post bending ever govern the authors' beams,
so their loads confirm only those two. Units are N, mm and MPa; φ and Ω are 1.
"""

import math

from betabench.checks import Array
from betabench.codes.cellular_checks import INFERRED, RECALLED, Clause
from betabench.compiled import inner
from betabench.mechanics.kernel import cellular
from betabench.mechanics.kernel.cellular import Beam

E_MPA, G_MPA = 200_000.0, 77_200.0
PHI, OMEGA = 0.90, 1.67
LIMITS = ("1.25 ≤ h/ho ≤ 1.75", "1.08 ≤ s/ho ≤ 1.5")
CLAUSES = {
    "BGS": Clause(
        "V ≤ 0.6·fy·(h − ho)·tw·Cv, with kv = 1.2 (Eq. 6)", RECALLED, ("Cv -", "Vn N", "V/w mm")
    ),
    "BGB": Clause(
        "M ≤ the net section's Mn, with flange local buckling",
        RECALLED,
        ("Mp N·mm", "Mn N·mm", "M/w mm²"),
    ),
    "VBT": Clause(
        "AISC 360's interaction of P and M in the critical tee, without stem local buckling",
        INFERRED,
        ("stem mm", "tee's area mm²", "Fe MPa", "Pn N", "Mn N·mm", "Pr/w mm", "Mr/w mm²"),
    ),
    "WPS": Clause(
        "V_wp ≤ 0.6·fy·so·tw in the first post", RECALLED, ("post's width mm", "Vn N", "V_wp/w mm")
    ),
    "WPB": Clause(
        "0.45·ho·V_wp ≤ Mn of the first post (Eqs. 7, 8)",
        f"printed; C1 to C3 are {INFERRED}",
        ("ho/tw -", "Mn/Me -", "Mn N·mm", "V_wp/w mm"),
    ),
}
_SLACK = 1e-9


@inner
def broken_limits(beam: Beam) -> int:
    """A bit for each of `LIMITS`."""
    depth, spacing = cellular.overall_depth(beam) / beam.ho, beam.s / beam.ho
    return (abs(depth - 1.5) > 0.25 + _SLACK) + 2 * (abs(spacing - 1.29) > 0.21 + _SLACK)


@inner
def _flange_slenderness(beam: Beam) -> float:
    """Compact up to 0.38, and slender from 1."""
    return beam.bf / (2 * beam.tf) * math.sqrt(beam.fy / (E_MPA * beam.stiffness))


@inner
def shear(beam: Beam, shown: Array) -> tuple[float, int]:
    """Recalled: Cv of AISC 360, G2.2."""
    tees = cellular.overall_depth(beam) - beam.ho
    slenderness = tees / 2 / beam.tw / math.sqrt(1.2 * E_MPA * beam.stiffness / beam.fy)
    shown[0] = min(1.0, 1.10 / slenderness) if slenderness <= 1.37 else 1.51 / slenderness**2
    shown[1], shown[2] = 0.6 * beam.fy * tees * beam.tw * shown[0], cellular.shear_at(beam, 0)
    return shown[1] / shown[2], 0


@inner
def bending(beam: Beam, shown: Array) -> tuple[float, int]:
    """Recalled: AISC 360, F3, with the least kc of a slender flange."""
    tee, h = (
        cellular.tee(beam, cellular.stem_beside(beam, beam.ho), beam.tw),
        cellular.overall_depth(beam),
    )
    lever, flange = h / 2 - tee.centroid, _flange_slenderness(beam)
    plastic, first_yield = (
        2 * tee.area * lever * beam.fy,
        4 * (tee.inertia + tee.area * lever**2) / h * beam.fy,
    )
    noncompact = plastic - (plastic - 0.7 * first_yield) * max(flange - 0.38, 0) / 0.62
    opening = cellular.half_count(beam) - 1
    shown[0], shown[1] = (
        plastic,
        noncompact if flange <= 1 else 0.9 * 0.35 * first_yield / flange**2,
    )
    shown[2] = cellular.moment_at(beam, opening)
    return shown[1] / shown[2], opening


@inner
def post_shear(beam: Beam, shown: Array) -> tuple[float, int]:
    shown[0] = abs(beam.s - beam.ho)
    shown[1], shown[2] = 0.6 * beam.fy * shown[0] * beam.tw, cellular.post_shear(beam)
    return shown[1] / shown[2] if shown[2] else math.inf, 0


@inner
def post_bending(beam: Beam, shown: Array) -> tuple[float, int]:
    """The fitted coefficients give no positive moment far from their range: the load is NaN."""
    k, spacing = beam.ho / beam.tw, beam.s / beam.ho
    c_1 = 5.097 + 0.1464 * k - 0.00174 * k**2
    c_2 = 1.441 + 0.0625 * k - 0.000683 * k**2
    c_3 = 3.645 + 0.0853 * k - 0.00108 * k**2
    shown[0], shown[1] = k, c_1 * spacing - c_2 * spacing**2 - c_3
    shown[2] = shown[1] * beam.tw * (beam.s - beam.ho + 0.564 * beam.ho) ** 2 * beam.fy / 6
    shown[3] = cellular.post_shear(beam)
    if not shown[3]:
        return math.inf, 0
    return shown[2] / (0.45 * beam.ho * shown[3]) if shown[1] > 0 else math.nan, 0


@inner
def _buckling_stress(beam: Beam, stem: float, tee: cellular.Tee) -> float:
    """Fe of the tee over ho/2: flexural, or flexural-torsional with warping. AISC 360, E3, E4."""
    bf, tf, tw, leg = beam.bf, beam.tf, beam.tw, stem + beam.tf / 2
    lateral, torsion = (tf * bf**3 + stem * tw**3) / 12, (bf * tf**3 + leg * tw**3) / 3
    warping = ((bf * tf) ** 3 / 4 + (leg * tw) ** 3) / 36
    euler = math.pi**2 * E_MPA * beam.stiffness / (beam.ho / 2) ** 2
    offset = (tee.centroid - tf / 2) ** 2
    polar = offset + (tee.inertia + lateral) / tee.area
    f_y = euler * lateral / tee.area
    f_z = (euler * warping + G_MPA * beam.stiffness * torsion) / (tee.area * polar)
    coupling = 1 - offset / polar
    combined = 2 * f_y * f_z / (f_y + f_z + math.sqrt((f_y + f_z) ** 2 - 4 * f_y * f_z * coupling))
    return min(euler * tee.inertia / (tee.area * 0.65**2), combined)


@inner
def vierendeel(beam: Beam, shown: Array) -> tuple[float, int]:
    """The critical tee is 0.225 ho from the opening's centre. Recalled: a slender flange's Mn."""
    stem = cellular.stem_beside(beam, 2 * math.sqrt(0.5**2 - 0.225**2) * beam.ho)
    tee, flange = cellular.tee(beam, stem, beam.tw), _flange_slenderness(beam)
    elastic = _buckling_stress(beam, stem, tee)
    squash = tee.area * (
        0.658 ** (beam.fy / elastic) * beam.fy if beam.fy <= 2.25 * elastic else 0.877 * elastic
    )
    moment = (
        tee.elastic
        * beam.fy
        * (1 - 0.3 * max(flange - 0.38, 0) / 0.62 if flange <= 1 else 0.7 / flange**2)
    )
    lever = cellular.overall_depth(beam) - 2 * tee.centroid
    least, governing = math.inf, 0
    for opening in range(cellular.half_count(beam)):
        p = cellular.moment_at(beam, opening) / (lever * squash)
        m = cellular.shear_at(beam, opening) * beam.ho / (8 * moment)
        load = 1 / (p + 8 / 9 * m)  # Eq. H1-1a
        if load * p < 0.2:
            load = 1 / (p / 2 + m)  # Eq. H1-1b
        if load < least:
            least, governing = load, opening
    shown[0], shown[1], shown[2], shown[3], shown[4] = stem, tee.area, elastic, squash, moment
    shown[5] = cellular.moment_at(beam, governing) / lever
    shown[6] = cellular.shear_at(beam, governing) * beam.ho / 8
    return least, governing
