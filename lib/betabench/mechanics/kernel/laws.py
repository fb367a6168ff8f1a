"""Stress from strain, for one fibre. A law is a row of numbers; stresses are in MPa."""

import math

from betabench.checks import Array
from betabench.compiled import compiled, inner

# What a material gives, and what `complete` derives from it.
MODULUS, PROPORTIONAL, YIELD, HARDENING, FREE_STRAIN = range(5)
GIVEN = 5
AXIS_A, AXIS_B, OFFSET_C, _ASPECT = range(GIVEN, GIVEN + 4)
WIDTH = GIVEN + 4

# The kinds of law: back down the curve it came by, or elastically.
REVERSIBLE, UNLOADING = range(2)
HISTORY = 2  # numbers that a fibre remembers: its plastic strain, and the sum of its changes

YIELD_STRAIN = 0.02  # EN 1993-1-2, Figure 3.1
_LEAST_SLOPE = 1e-7  # of the modulus; a yielded section must not make the matrix singular


@inner
def ellipse(modulus: float, proportional: float, yield_stress: float) -> tuple[float, float, float]:
    """a, b and c of EN 1993-1-2, Figure 3.1; Kervališvili (2019), Eqs. 3-38 to 3-40."""
    span, rise = YIELD_STRAIN - proportional / modulus, yield_stress - proportional
    if not rise > 0:
        return span, 0.0, 0.0
    c = rise**2 / (span * modulus - 2 * rise)
    return math.sqrt(span * (span + c / modulus)), math.sqrt(c * span * modulus + c**2), c


@inner
def complete(law: Array) -> None:
    law[AXIS_A], law[AXIS_B], law[OFFSET_C] = ellipse(law[MODULUS], law[PROPORTIONAL], law[YIELD])
    law[_ASPECT] = law[AXIS_B] / law[AXIS_A]


@inner
def curve(law: Array, strain: float) -> tuple[float, float]:
    """Stress and slope on first loading, for a strain that is not negative."""
    modulus, proportional = law[MODULUS], law[PROPORTIONAL]
    if modulus * strain <= proportional:
        return modulus * strain, modulus
    if law[HARDENING] > 0:
        return proportional + law[HARDENING] * (strain - proportional / modulus), law[HARDENING]
    if strain >= YIELD_STRAIN or law[AXIS_B] == 0:
        return law[YIELD], _LEAST_SLOPE * modulus
    to_go, ratio = YIELD_STRAIN - strain, law[_ASPECT]
    root = math.sqrt(law[AXIS_A] ** 2 - to_go**2)
    slope = max(ratio * to_go / root, _LEAST_SLOPE * modulus)
    return proportional - law[OFFSET_C] + ratio * root, slope


@inner
def respond(
    kind: int, law: Array, strain: float, old: Array, new: Array, fibre: int
) -> tuple[float, float]:
    """Stress and slope. `old` is the history at the last converged step; `new` gets this one's."""
    strain -= law[FREE_STRAIN]
    if kind == REVERSIBLE:
        stress, slope = curve(law, abs(strain))
        return math.copysign(stress, strain), slope
    # Isotropic hardening: first loading to `elastic + summed` gives the present yield stress.
    plastic, summed = old[fibre, 0], old[fibre, 1]
    elastic = strain - plastic
    stress, slope = curve(law, abs(elastic) + summed)
    flow = abs(elastic) - stress / law[MODULUS]
    if flow <= 0:
        new[fibre, 0], new[fibre, 1] = plastic, summed
        return law[MODULUS] * elastic, law[MODULUS]
    new[fibre, 0], new[fibre, 1] = plastic + math.copysign(flow, elastic), summed + flow
    return math.copysign(stress, elastic), slope


@compiled
def first_loading(laws: Array, strain: Array, stress: Array, slope: Array) -> None:
    """For each row of `laws`, which is completed in place, at its own strain."""
    for row in range(len(strain)):
        complete(laws[row])
        mechanical = strain[row] - laws[row, FREE_STRAIN]
        size, slope[row] = curve(laws[row], abs(mechanical))
        stress[row] = math.copysign(size, mechanical)
