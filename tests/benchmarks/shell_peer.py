"""A betabench shell model written out for CalculiX, as S4 elements under an imposed shortening."""

import os
import re
import subprocess

import numpy as np

EXPANSION = 1e-5


def _deck(model, shortening_mm, increment):
    steel, ((end, _),) = model.steel, model.tied
    lines = [
        "*NODE, NSET=NALL",
        *(f"{i}, {x:.10g}, {y:.10g}, {z:.10g}" for i, (x, y, z) in enumerate(model.nodes, 1)),
    ]
    kinds = np.column_stack([model.thickness_mm, model.residual_mpa])
    for number, (thickness, residual) in enumerate(np.unique(kinds, axis=0)):
        lines.append(f"*ELEMENT, TYPE=S4, ELSET=E{number}")
        lines += [
            f"{e + 1}, " + ", ".join(map(str, model.quads[e] + 1))
            for e in np.flatnonzero((kinds == (thickness, residual)).all(axis=1))
        ]
        # Residual stress is a thermal strain along x, with Poisson's share across.
        strain = -residual / steel.e_mpa
        lines += [
            f"*MATERIAL, NAME=M{number}",
            "*ELASTIC",
            f"{steel.e_mpa}, {steel.poisson}",
            "*EXPANSION, TYPE=ORTHO, ZERO=0",
        ]
        lines += [
            f"{strain:.8e}, {-steel.poisson * strain:.8e}, {-steel.poisson * strain:.8e}",
            "*PLASTIC",
            f"{steel.fy_mpa}, 0",
        ]
        lines += [
            f"{steel.fy_mpa + 0.01}, {steel.plateau + 1e-6:.8g}",
            f"{steel.fy_mpa + 0.1 * steel.hardening_mpa:.8g}, {steel.plateau + 0.1:.8g}",
        ]
        lines += [f"*SHELL SECTION, ELSET=E{number}, MATERIAL=M{number}", f"{thickness}"]
    lines += ["*NSET, NSET=END", *(f"{node + 1}," for node in end), "*BOUNDARY"]
    lines += [f"{node + 1}, {k + 1}, {k + 1}" for node, k in np.argwhere(model.held)]
    lines += ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 0"]
    lines += [
        "*STEP, NLGEOM, INC=100",
        "*STATIC",
        "1, 1, 1e-3, 1",
        "*BOUNDARY",
        "END, 1, 1, 0",
        "*TEMPERATURE",
        "NALL, 1",
        "*END STEP",
    ]
    lines += [
        "*STEP, NLGEOM, INC=200",
        "*STATIC",
        f"{increment}, 1, {increment / 16}, {increment}",
        "*BOUNDARY",
        f"END, 1, 1, {-shortening_mm:.8g}",
    ]
    return "\n".join([*lines, "*NODE PRINT, NSET=END, TOTALS=ONLY", "RF", "*END STEP", ""])


def load_factors(model, shortening_mm, folder, increment=0.05):
    """At each converged increment. CalculiX has no arc length, so it may stop at the peak."""
    (folder / "plate.inp").write_text(_deck(model, shortening_mm, increment))
    subprocess.run(
        ["ccx", "plate"],
        cwd=folder,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
        capture_output=True,
        check=False,
    )
    totals = re.findall(r"total force.*\n\s*\n\s*(\S+)", (folder / "plate.dat").read_text())
    return np.array(totals, float) / model.loads[:, 0].sum()


def past_the_peak(run, folder, increment=0.05):
    """For one of our plate analyses: shortened to 1.3 times the strain at its peak."""
    shortening = -1.3 * run.path.moves[run.path.factors.argmax(), -1, 0]
    return load_factors(run.model, shortening, folder, increment)
