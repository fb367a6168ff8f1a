import numpy as np
import pytest

from betabench import InputError
from betabench.mechanics import fibre_section, profile, steel
from betabench.mechanics.profiles import spelt

SHAPES = [
    (name, axis) for name in ("HEA500", "RHS150x100x6", "CHS219.1x6") for axis in ("strong", "weak")
]


def inside(section, y, z):
    """Whether a point of the first quadrant is steel, with y along the depth."""
    h, b, tw, tf, r = (
        float(x)
        for x in (section.h_mm / 2, section.b_mm / 2, section.tw_mm, section.tf_mm, section.r_mm)
    )

    def rounded(half_h, half_b, radius):
        corner = np.hypot(np.maximum(y - half_h + radius, 0), np.maximum(z - half_b + radius, 0))
        return (y < half_h) & (z < half_b) & (corner <= radius)

    if section.shape == "CHS":
        return (np.hypot(y, z) < h) & (np.hypot(y, z) > h - tf)
    if section.shape == "RHS":
        return rounded(h, b, r) & ~rounded(h - tf, b - tw, max(r - tw / 2, 0))
    fillet = (y > h - tf - r) & (z < tw / 2 + r) & (np.hypot(y - h + tf + r, z - tw / 2 - r) > r)
    return (y > h - tf) | (z < tw / 2) | fillet


def points(section, axis):
    y, z = np.meshgrid(
        *(
            (np.arange(round(size * 5)) + 0.5) / 10
            for size in (float(section.h_mm), float(section.b_mm))
        )
    )
    return (y if axis == "strong" else z)[inside(section, y, z)], 4 / 100


@pytest.mark.parametrize(("name", "axis"), SHAPES)
def test_properties_agree_with_counting_points(name, axis):
    section = profile(name)
    lever, area = points(section, axis)
    assert section.area_mm2 == pytest.approx(area * lever.size, rel=1e-3)
    assert section.inertia_mm4(axis) == pytest.approx(area * np.sum(lever**2), rel=1e-3)
    lever = np.sort(points(section.plates(), axis)[0])
    for share in (0, 0.1, 0.5, 0.8):
        bending = area * lever[int(share * lever.size) :].sum()
        assert section.plastic_modulus_mm3(axis, share) == pytest.approx(bending, rel=4e-3)


def test_the_thesis_prints_these_properties():
    sections = profile(["HEA500", "HEB240"])
    assert sections.area_mm2 == pytest.approx([19_754, 10_600], rel=2e-4)
    assert sections.inertia_mm4("strong") == pytest.approx([869_748_000, 1.126e8], rel=2e-4)
    assert sections.section_factor_per_m()[1] == pytest.approx(131, abs=0.5)


@pytest.mark.parametrize(("name", "axis"), SHAPES)
def test_fibres_keep_the_plates_and_their_residual_stress_balances(name, axis):
    plates, material = profile(name).plates(), steel(210_000, 355)
    section = fibre_section(plates, axis, material, residual_strain=100 / 210_000)
    axial, moment, stiffness = section.forces(0, 0)
    assert (axial, moment) == pytest.approx((0, 0), abs=1e-3)
    assert stiffness == pytest.approx(210_000 * plates.inertia_mm4(axis), rel=1e-9)
    assert section.forces(-0.1, 0)[0] == pytest.approx(-355 * plates.area_mm2)
    yielding = section.forces(-(355 - 30) / 210_000, 0)[2]
    assert yielding < 0.9 * stiffness
    ultimate = section.moment_curvature(-0.3 * 355 * plates.area_mm2, 0.01)[0]
    assert ultimate == pytest.approx(355 * plates.plastic_modulus_mm3(axis, 0.3), rel=0.01)


def test_flange_tips_yield_first():
    """So residual stress costs the weak axis far more of its stiffness than the strong."""
    plates, material = profile("HEB200").plates(), steel(210_000, 235)
    left = [
        fibre_section(plates, axis, material, residual_strain=117.5 / 210_000, layers=80).forces(
            -176.25 / 210_000, 0
        )[2]
        / plates.inertia_mm4(axis)
        / 210_000
        for axis in ("strong", "weak")
    ]
    assert left == pytest.approx([0.75, 0.75**3], abs=0.025)


def test_names_as_people_write_them():
    names = ["he 200 b", "HEB-200", "chs 48,3 × 3.0", "SHS 160X6", "I 400x200x8x12"]
    assert [spelt(name) for name in names] == [
        "HEB200",
        "HEB200",
        "CHS48.3x3.0",
        "SHS160x6",
        "I400x200x8x12",
    ]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("HEB210", "unknown profile"),
        ("CHS50x30", "half of h_mm"),
        ("RHS100x0", "positive"),
        ("", "unknown"),
    ],
)
def test_an_unknown_or_impossible_profile(name, message):
    with pytest.raises(InputError, match=message):
        spelt(name)
