"""Time histories in OpenSeesPy."""

import math
import os

import numpy as np
import openseespy.opensees as ops

ops.logFile(os.devnull, "-noEcho")
G = 9806.65


def _transient(record_g, step_s, system):
    ops.timeSeries(
        "Path", 9, "-dt", step_s, "-values", *record_g.tolist(), "-factor", G, "-useLast"
    )
    ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", 1e-7, 30)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def oscillator_peak(record_g, step_s, period_s, yield_mm, hardening, envelope_file, cuts=1):
    """One call of `analyze`, with a recorder for the peak, which is the peer's fastest way."""
    omega = 2 * math.pi / period_s
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Steel01", 1, omega**2 * yield_mm, omega**2, hardening)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.rayleigh(2 * 0.05 * omega, 0.0, 0.0, 0.0)
    ops.recorder("EnvelopeNode", "-file", str(envelope_file), "-node", 2, "-dof", 1, "disp")
    _transient(record_g, step_s, "BandSPD")
    ops.analyze(cuts * (len(record_g) - 1), step_s / cuts)
    ops.wipe()
    return float(envelope_file.read_text().split()[-1])


def steel_frame(nodes, members, fixed, masses, fy_mpa, hardening, e_mpa):
    """`members` are (start, end, fibres as rows of y and area), with five Lobatto points."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, (x, y) in enumerate(nodes):
        ops.node(tag, float(x), float(y), "-mass", float(masses.get(tag, 0)), 0.0, 0.0)
    for tag in fixed:
        ops.fix(tag, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Steel01", 1, fy_mpa, e_mpa, hardening)
    for tag, (i, j, fibres) in enumerate(members):
        ops.section("Fiber", tag)
        for y, area in fibres:
            ops.fiber(float(y), 0.0, float(area), 1)
        ops.beamIntegration("Lobatto", tag, tag, 5)
        ops.element("forceBeamColumn", tag, i, j, 1, tag)


def periods(count):
    return 2 * math.pi / np.sqrt(ops.eigen("-fullGenLapack", count))


def peak_drifts(record_g, step_s, line, damped_periods_s):
    """Between successive nodes of a column line, in mm, with 5 % damping on the first stiffness."""
    first, second = 2 * math.pi / np.asarray(damped_periods_s)
    ops.rayleigh(0.1 * first * second / (first + second), 0.0, 0.1 / (first + second), 0.0)
    _transient(record_g, step_s, "BandGeneral")
    peaks = np.zeros(len(line) - 1)
    for _ in range(len(record_g) - 1):
        assert ops.analyze(1, step_s) == 0
        peaks = np.maximum(peaks, np.abs(np.diff([ops.nodeDisp(node, 1) for node in line])))
    return peaks
