"""The four provisions in plain Python, one beam at a time, sharing no code with betabench.

It is the tests' oracle and the benchmark's peer. DG31's shear and bending are left out: no
published load confirms them, and the tests have closed forms for them.
"""

from itertools import count
from math import atan, cos, inf, pi, sin, sqrt, tan


class Beam:
    def __init__(self, depth, bf, tw, tf, span, ho, s, n, fy, stiffness=1.0):
        self.H, self.bf, self.tw, self.tf, self.L, self.ho, self.s, self.fy = (
            depth,
            bf,
            tw,
            tf,
            span,
            ho,
            s,
            fy,
        )
        self.n, self.stiffness, self.h, self.eps = int(n), stiffness, depth + tf, sqrt(235 / fy)
        self.x = [(span - (n - 1) * s) / 2 + i * s for i in range((self.n + 1) // 2)]
        self.c0 = (self.h - ho) / 2 - tf
        self.z0 = self.tee(self.c0, tw)[1]
        self.post_shear = self.v(self.x[0] + s / 2) * s / (self.h - 2 * self.z0) if n > 1 else 0

    def v(self, x):
        return 0.0 if abs(self.L / 2 - x) < 1e-7 else self.L / 2 - x

    def m(self, x):
        return x * (self.L - x) / 2

    def tee(self, c, t):
        """Area, centroid, second moment, and the elastic and plastic moduli."""
        bf, tf = self.bf, self.tf
        area = bf * tf + c * t
        z = (bf * tf**2 / 2 + c * t * (tf + c / 2)) / area
        inertia = bf * tf**3 / 3 + t * ((tf + c) ** 3 - tf**3) / 3 - area * z**2
        if area / 2 <= bf * tf:
            p = area / 2 / bf
            plastic = bf * (p**2 + (tf - p) ** 2) / 2 + c * t * (tf + c / 2 - p)
        else:
            p = tf + c - area / 2 / t
            plastic = bf * tf * (p - tf / 2) + t * ((p - tf) ** 2 + (tf + c - p) ** 2) / 2
        return area, z, inertia, inertia / (tf + c - z), plastic

    def stem_limits(self, t):
        length = 0.7 * self.ho / (self.eps * t)
        k2 = 10 / sqrt(1 - (32 / length) ** 2) if length > 32 else inf
        k3 = 14 / sqrt(1 - (36 / length) ** 2) if length > 36 else inf
        return (
            k2 * self.eps * t,
            k3 * self.eps * t,
            (self.bf - self.tw) / (2 * self.tf * self.eps) <= 10,
        )


def over(resistance, action):
    return resistance / action if action else inf


def shear(b, provision):
    resistance = b.tw * (b.H - b.ho) * b.fy / sqrt(3)
    if provision != "sci":
        web = b.h - 2 * b.tf
        resistance = min(
            resistance, min(1.2, 0.83 / (web / (86.4 * b.tw * b.eps))) * web * b.tw * b.fy / sqrt(3)
        )
    return over(resistance, b.v(b.x[0]))


def bending(b, provision):
    if b.c0 <= 14 * b.eps * b.tw:
        area, z, *_ = b.tee(min(b.c0, 10 * b.eps * b.tw), b.tw)
        return area * b.fy * (b.h - 2 * z) / b.m(b.x[-1])
    area, z, inertia, *_ = b.tee(14 * b.eps * b.tw, b.tw)
    return 2 * (inertia + area * (b.h / 2 - z) ** 2) * b.fy / (b.h / 2) / b.m(b.x[-1])


def post_shear(b, provision):
    return over(
        (b.s - b.ho) * b.tw * b.fy * (0.6 if provision == "aisc" else 1 / sqrt(3)), b.post_shear
    )


def post_buckling(b, provision):
    so, k, ratio = b.s - b.ho, b.ho / b.tw, b.s / b.ho
    if provision == "aisc":
        share = (5.097 + 0.1464 * k - 0.00174 * k * k) * ratio - (
            1.441 + 0.0625 * k - 0.000683 * k * k
        ) * ratio**2
        share -= 3.645 + 0.0853 * k - 0.00108 * k * k
        return over(share * b.tw * (so + 0.564 * b.ho) ** 2 * b.fy / 6, 0.45 * b.ho * b.post_shear)
    length, alpha = 1.75 * sqrt(so**2 + b.ho**2), 0.49
    if provision != "sci":
        length, alpha = min(length, 2.4 * b.ho), 0.21
    slenderness = length / (b.tw * pi * sqrt(210_000 * b.stiffness / b.fy))
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return over(min(1, 1 / (phi + sqrt(phi**2 - slenderness**2))) * so * b.tw * b.fy, b.post_shear)


def rectangle_load(b, x, t):
    c, (class_2, class_3, compact) = (b.h - 0.9 * b.ho) / 2 - b.tf, b.stem_limits(t)
    if c <= class_2 and compact:
        area, *_, plastic = b.tee(c, t)
        linear = b.v(x) * 0.45 * b.ho / (4 * plastic * b.fy)
        square = (
            b.m(x) / ((b.h - area / b.bf) * b.fy * (b.bf * b.tf + t * min(c, 10 * b.eps * t)))
        ) ** 2
        return (sqrt(linear**2 + 4 * square) - linear) / (2 * square)
    _, z, _, elastic, _ = b.tee(min(c, class_3), t)
    axial = b.fy * (b.bf * b.tf + t * min(c, 14 * b.eps * t))
    return 1 / (b.v(x) * 0.45 * b.ho / (4 * elastic * b.fy) + b.m(x) / ((b.h - 2 * z) * axial))


def rectangle_shear(b, x):
    return b.v(x) / (b.tw * (b.H - 0.9 * b.ho) * b.fy / sqrt(3))


def plane_section(b, phi, t):
    c, (class_2, _, compact) = b.h / 2 - b.tf - b.ho / 2 * cos(phi), b.stem_limits(t)
    area, z, _, elastic, plastic = b.tee(c, t)
    if b.c0 > class_2:
        area = b.bf * b.tf + t * min(c, class_2 * cos(phi))
    return (
        c,
        area / cos(phi),
        (plastic if b.c0 <= class_2 and compact else elastic) / cos(phi) ** 2,
        z,
    )


def plane_load(b, place, t):
    x, phi = place
    _, area, modulus, z = plane_section(b, phi, t)
    n, v, u, q = b.m(x) / (b.h - 2 * b.z0), b.v(x) / 2, (b.h / 2 - z) * tan(phi), b.h / 2 * tan(phi)
    moment = v * u + n * (z - b.z0) - q * (u - b.h / 4 * tan(phi))
    return b.fy / (abs(n * cos(phi) - (v - q) * sin(phi)) / area + abs(moment) / modulus)


def plane_shear(b, place):
    x, phi = place
    c = plane_section(b, phi, b.tw)[0]
    area, web = b.tee(c, b.tw)[0] / cos(phi), b.tw * (c + b.tf / 2) / cos(phi)
    force = (
        web / area * b.m(x) / (b.h - 2 * b.z0) * sin(phi)
        + b.v(x) / 2 * cos(phi)
        - b.h / 2 * sin(phi)
    )
    return abs(force) / (web * b.fy / sqrt(3))


def stepped(b, places, load_at, shear_at, step=0.01):
    first, shears = (
        min(load_at(b, place, b.tw) for place in places),
        [shear_at(b, place) for place in places],
    )
    for k in count():
        w = first * (1 - step * k)
        if all(
            w * r <= 0.5
            or (w * r < 1 and w <= load_at(b, place, b.tw * (1 - (2 * w * r - 1) ** 2)))
            for place, r in zip(places, shears, strict=True)
        ):
            return w


def beam_column(b):
    bf, tf, tw, e = b.bf, b.tf, b.tw, 200_000 * b.stiffness
    c = b.h / 2 - sqrt((0.5 * b.ho) ** 2 - (0.225 * b.ho) ** 2) - tf
    area, z, inertia, elastic, _ = b.tee(c, tw)
    i_y, j = (tf * bf**3 + c * tw**3) / 12, (bf * tf**3 + (c + tf / 2) * tw**3) / 3
    c_w, length = (bf**3 * tf**3 / 4 + (c + tf / 2) ** 3 * tw**3) / 36, b.ho / 2
    r0 = (z - tf / 2) ** 2 + (inertia + i_y) / area
    coupling = 1 - (z - tf / 2) ** 2 / r0
    f_y = pi**2 * e * i_y / (area * length**2)
    f_z = (pi**2 * e * c_w / length**2 + 77_200 * b.stiffness * j) / (area * r0)
    f_t = (f_y + f_z) / (2 * coupling) * (1 - sqrt(1 - 4 * f_y * f_z * coupling / (f_y + f_z) ** 2))
    f_e = min(pi**2 * e * inertia / (area * (0.65 * length) ** 2), f_t)
    p_n = area * (0.658 ** (b.fy / f_e) * b.fy if b.fy / f_e <= 2.25 else 0.877 * f_e)
    m_n = elastic * b.fy * (1 - 0.3 * max(bf / (2 * tf) * sqrt(b.fy / e) - 0.38, 0) / 0.62)
    loads = []
    for x in b.x:
        p, m = b.m(x) / (b.h - 2 * z) / p_n, b.v(x) / 2 * b.ho / 4 / m_n
        loads.append(1 / (p + 8 / 9 * m) if p / (p + 8 / 9 * m) >= 0.2 else 1 / (p / 2 + m))
    return min(loads)


def vierendeel(b, provision, step=0.01):
    if provision == "aisc":
        return beam_column(b)
    if provision == "en_alt":
        places = [(x, j * atan(b.s / b.h) / 10) for x in b.x for j in range(11)]
        return stepped(b, places, plane_load, plane_shear, step)
    return stepped(b, b.x, rectangle_load, rectangle_shear, step)


CHECKS = {"BGS": shear, "BGB": bending, "VBT": vierendeel, "WPS": post_shear, "WPB": post_buckling}


def in_scope(b, provision):
    if provision == "aisc":
        return 1.25 <= b.h / b.ho <= 1.75 and 1.08 <= b.s / b.ho <= 1.5
    post = b.s - b.ho if b.n > 1 else inf
    if provision == "sci":
        own = post >= 0.3 * b.ho and b.x[0] - b.ho / 2 >= 0.5 * b.ho
    else:
        own = post >= 0.1 * b.ho and (b.h - 2 * b.tf) / b.tw <= 121 * b.eps
    return own and b.ho <= 0.8 * b.h and b.c0 >= 30


def sampled_loads(row, provision, mode, factors):
    """One beam's load in one mode, and whether it stays in scope, for each row of factors."""
    loads = []
    for sample in factors:
        b = Beam(*(x * factor for x, factor in zip(row, sample, strict=True)))
        loads.append((CHECKS[mode](b, provision), in_scope(b, provision)))
    return loads
