"""Forces and tangent stiffness of a plane frame of fibre beams and springs.

A beam works in its basic system: the stretch of its chord, and its end rotations from the chord.
The corotational transformation carries those to the frame, for displacements of any size.
"""

import math
from typing import NamedTuple

from betabench.checks import Array
from betabench.compiled import compiled, inner
from betabench.mechanics.kernel import laws

POINTS = 2  # Gauss points of a beam; exact while it is elastic
RECORDED = 3 + 2 * POINTS  # of a beam: N, Mi, Mj, then strain and curvature at each point
_GAUSS = 0.5 / math.sqrt(3)


class Layout(NamedTuple):
    """What all members of a batch share. An equation number of −1 is a support."""

    beams: Array  # start node, end node, first part, end of parts, first row of history
    equations: Array  # of each beam's six displacements
    parts: Array  # first fibre, end of fibres, material
    kinds: Array  # of each material's law
    temperatures: Array  # of the rows of each material's table
    springs: Array  # the two equations that each joins
    levers: Array  # of each equation: 1 for a displacement, and a length for a rotation
    bandwidth: int
    history_rows: int


class Numbers(NamedTuple):
    """What differs between them."""

    nodes: Array
    fibres: Array  # y, area, initial strain
    tables: Array  # material, temperature, property
    springs: Array


class Work(NamedTuple):
    laws: Array
    old: Array
    new: Array
    force: Array
    band: Array
    beams: Array
    rows: Array  # scratch for the transformation of one beam


@inner
def heat(layout: Layout, numbers: Numbers, work: Work, temperature: float) -> None:
    """Set each material's law, linearly between the rows of its table."""
    knots, row = layout.temperatures, 0
    while row < len(knots) - 2 and knots[row + 1] <= temperature:
        row += 1
    above = min(row + 1, len(knots) - 1)
    share = 0.0 if above == row else (temperature - knots[row]) / (knots[above] - knots[row])
    share = min(max(share, 0.0), 1.0)
    for material in range(len(work.laws)):
        for item in range(laws.GIVEN):
            low, high = numbers.tables[material, row, item], numbers.tables[material, above, item]
            work.laws[material, item] = low if low == high else low + share * (high - low)
        laws.complete(work.laws[material])


@inner
def section(
    layout: Layout,
    numbers: Numbers,
    work: Work,
    beam: int,
    row: int,
    strain: float,
    curvature: float,
) -> tuple[float, float, float, float, float, int]:
    """N, M, their three slopes, and the next row of history. A fibre at y strains by ε − κy."""
    axial = moment = stretching = coupling = bending = 0.0
    fibres = numbers.fibres
    for part in range(layout.beams[beam, 2], layout.beams[beam, 3]):
        material = layout.parts[part, 2]
        kind, law = layout.kinds[material], work.laws[material]
        for fibre in range(layout.parts[part, 0], layout.parts[part, 1]):
            y, area = fibres[fibre, 0], fibres[fibre, 1]
            total = strain - curvature * y + fibres[fibre, 2]
            stress, slope = laws.respond(kind, law, total, work.old, work.new, row)
            row += kind != laws.REVERSIBLE
            axial += stress * area
            moment -= stress * area * y
            stretching += slope * area
            coupling -= slope * area * y
            bending += slope * area * y * y
    return axial, moment, stretching, coupling, bending, row


@inner
def _basic(
    layout: Layout, numbers: Numbers, work: Work, beam: int, length: float, v: tuple[float, ...]
) -> tuple[float, float, float, float, float, float]:
    """A cubic beam's forces, into `work.beams`; and the upper triangle of its stiffness."""
    axial = start = end = k00 = k01 = k02 = k11 = k12 = k22 = 0.0
    row, strain, weight = layout.beams[beam, 4], v[0] / length, 1 / POINTS
    for point in range(POINTS):
        place = 0.5 + _GAUSS * (2 * point - 1)
        b1, b2 = 6 * place - 4, 6 * place - 2
        curvature = (b1 * v[1] + b2 * v[2]) / length
        n, m, ea, es, ei, row = section(layout, numbers, work, beam, row, strain, curvature)
        work.beams[beam, 3 + 2 * point], work.beams[beam, 4 + 2 * point] = strain, curvature
        axial, start, end = axial + weight * n, start + weight * b1 * m, end + weight * b2 * m
        k00, k01, k02 = k00 + ea, k01 + es * b1, k02 + es * b2
        k11, k12, k22 = k11 + ei * b1 * b1, k12 + ei * b1 * b2, k22 + ei * b2 * b2
    work.beams[beam, 0], work.beams[beam, 1], work.beams[beam, 2] = axial, start, end
    scale = weight / length
    return k00 * scale, k01 * scale, k02 * scale, k11 * scale, k12 * scale, k22 * scale


@inner
def _at(u: Array, equation: int) -> float:
    return u[equation] if equation >= 0 else 0.0


@inner
def _add_beam(layout: Layout, numbers: Numbers, work: Work, beam: int, u: Array) -> None:
    equations, nodes = layout.equations[beam], numbers.nodes
    i, j = layout.beams[beam, 0], layout.beams[beam, 1]
    x0, y0 = nodes[j, 0] - nodes[i, 0], nodes[j, 1] - nodes[i, 1]
    du = _at(u, equations[3]) - _at(u, equations[0])
    dv = _at(u, equations[4]) - _at(u, equations[1])
    x, y = x0 + du, y0 + dv
    initial, length = math.sqrt(x0 * x0 + y0 * y0), math.sqrt(x * x + y * y)
    stretch = (du * (x + x0) + dv * (y + y0)) / (length + initial)  # no cancellation
    first, second = _at(u, equations[2]), _at(u, equations[5])
    turn = math.atan2(x0 * dv - y0 * du, x0 * x + y0 * y)
    turn += 2 * math.pi * round((first - turn) / (2 * math.pi))
    deformations = (stretch, first - turn, second - turn)
    k00, k01, k02, k11, k12, k22 = _basic(layout, numbers, work, beam, initial, deformations)
    axial, start, end = work.beams[beam, 0], work.beams[beam, 1], work.beams[beam, 2]

    c, s = x / length, y / length
    along, across = (-c, -s, 0.0, c, s, 0.0), (s, -c, 0.0, -s, c, 0.0)
    rows, pull, shear = work.rows, axial / length, (start + end) / length**2
    for a in range(6):
        b0, b1, b2 = along[a], (a == 2) - across[a] / length, (a == 5) - across[a] / length
        rows[0, a], rows[1, a], rows[2, a], rows[3, a] = b0, b1, b2, across[a]
    for a in range(6):
        if equations[a] < 0:
            continue
        b0, b1, b2, z = rows[0, a], rows[1, a], rows[2, a], rows[3, a]
        work.force[equations[a]] += b0 * axial + b1 * start + b2 * end
        w0 = k00 * b0 + k01 * b1 + k02 * b2 + shear * z
        w1, w2 = k01 * b0 + k11 * b1 + k12 * b2, k02 * b0 + k12 * b1 + k22 * b2
        w3 = pull * z + shear * b0
        for b in range(6):
            if equations[b] >= equations[a]:
                term = w0 * rows[0, b] + w1 * rows[1, b] + w2 * rows[2, b] + w3 * rows[3, b]
                work.band[equations[a], equations[b] - equations[a]] += term


@compiled
def assemble(layout: Layout, numbers: Numbers, work: Work, u: Array) -> None:
    """The internal forces and the tangent stiffness at the displacements `u`."""
    for row in range(len(u)):
        work.force[row] = 0.0
        for offset in range(layout.bandwidth):
            work.band[row, offset] = 0.0
    for beam in range(len(layout.beams)):
        _add_beam(layout, numbers, work, beam, u)
    for spring in range(len(layout.springs)):
        low, high = layout.springs[spring, 0], layout.springs[spring, 1]
        stiffness = numbers.springs[spring]
        pull = stiffness * (u[high] - _at(u, low))
        work.force[high] += pull
        work.band[high, 0] += stiffness
        if low >= 0:
            work.force[low] -= pull
            work.band[low, 0] += stiffness
            work.band[low, high - low] -= stiffness
