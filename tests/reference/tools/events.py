"""Seeded phase-space event samples for the reference sets. Needs numpy.

A four-momentum is an array of shape (n, 4) in the order e, px, py, pz, in GeV.
Each sample is a dict from a column prefix to a four-momentum, plus "met" of shape (n, 2).
"""
import numpy as np


def mass2(p):
    return p[..., 0] ** 2 - (p[..., 1:] ** 2).sum(-1)


def on_shell(p3, m):
    return np.column_stack([np.sqrt((p3**2).sum(1) + m * m), p3])


def boost(p, frame):
    """Takes p from the rest frame of `frame` to the frame that `frame` is given in."""
    m = np.sqrt(mass2(frame))
    e = (p[:, 0] * frame[:, 0] + (p[:, 1:] * frame[:, 1:]).sum(1)) / m
    return np.column_stack([e, p[:, 1:] + frame[:, 1:] * ((p[:, 0] + e) / (frame[:, 0] + m))[:, None]])


def decay(rng, parent, m1, m2):
    m = np.sqrt(mass2(parent))
    k = np.sqrt(np.maximum((m * m - (m1 + m2) ** 2) * (m * m - (m1 - m2) ** 2), 0)) / (2 * m)
    u = rng.normal(size=(len(m), 3))
    u *= (k / np.linalg.norm(u, axis=1))[:, None]
    return boost(on_shell(u, m1), parent), boost(on_shell(-u, m2), parent)


def breit_wigner(rng, n, m, width):
    return m + width / 2 * np.tan(rng.uniform(-1.47, 1.47, n))


def produced(rng, m, recoil):
    """A system of mass m with a spread in rapidity and a transverse recoil."""
    n = len(m)
    pt, phi, y = rng.exponential(recoil, n), rng.uniform(0, 2 * np.pi, n), rng.normal(0, 0.8, n)
    return on_shell(np.column_stack([pt * np.cos(phi), pt * np.sin(phi), np.hypot(m, pt) * np.sinh(y)]), m)


def missing(*invisibles):
    return sum(invisibles)[:, 1:3]


def two_step(rng, a1, a2, mb1, mb2, mc, m_first):
    b1, w1 = decay(rng, a1, m_first, mb1)
    b2, w2 = decay(rng, a2, m_first, mb2)
    l1, v1 = decay(rng, w1, 0.0, mc)
    l2, v2 = decay(rng, w2, 0.0, mc)
    return dict(b1=b1, l1=l1, b2=b2, l2=l2, met=missing(v1, v2))


def threshold(rng, n):
    """Top pairs at rest, massless b quarks, no widths: the sample of arXiv:1508.00589."""
    top = on_shell(np.zeros((n, 3)), 173.0)
    return two_step(rng, top, top, 80.0, 80.0, 0.0, 0.0)


def detector(rng, n):
    """Top pairs with widths, recoil and detector smearing; every fourth has its b jets swapped."""
    m1, m2 = breit_wigner(rng, n, 173, 1.4), breit_wigner(rng, n, 173, 1.4)
    t1, t2 = decay(rng, produced(rng, m1 + m2 + rng.gamma(1.5, 120, n), 60), m1, m2)
    s = two_step(rng, t1, t2, breit_wigner(rng, n, 80.4, 2.1), breit_wigner(rng, n, 80.4, 2.1), 0.0, 4.8)
    for name, resolution in (("b1", 0.12), ("b2", 0.12), ("l1", 0.02), ("l2", 0.02)):
        smeared = s[name] * np.exp(rng.normal(0, resolution, n))[:, None]
        s["met"] = s["met"] - (smeared - s[name])[:, 1:3]
        s[name] = smeared
    s["met"] = s["met"] + rng.normal(0, 12, (n, 2))
    swap = (np.arange(n) % 4 == 3)[:, None]
    s["b1"], s["b2"] = np.where(swap, s["b2"], s["b1"]), np.where(swap, s["b1"], s["b2"])
    return s


def stops(rng, n):
    """Stop pairs, 1000 -> 800 -> 700 GeV: heavy invisibles and soft visibles."""
    t1, t2 = decay(rng, produced(rng, 2000 + rng.gamma(1.5, 400, n), 150), 1000.0, 1000.0)
    return two_step(rng, t1, t2, 800.0, 800.0, 700.0, 4.8)


def triple(rng, n):
    """Three parents of 500 GeV, each to a 40 GeV jet and a 100 GeV invisible."""
    pair_mass = 1000 + rng.gamma(1.5, 200, n)
    a3, pair = decay(rng, produced(rng, pair_mass + 500 + rng.gamma(1.5, 200, n), 80), 500.0, pair_mass)
    legs = [decay(rng, a, 40.0, 100.0) for a in (*decay(rng, pair, 500.0, 500.0), a3)]
    return dict(j1=legs[0][0], j2=legs[1][0], j3=legs[2][0], met=missing(*(x for _, x in legs)))


def cascade(rng, n):
    """Gluino pairs, g -> j (c -> (w -> l v) x): two invisibles in each chain."""
    s, lost = {}, []
    for i, g in enumerate(decay(rng, produced(rng, 1800 + rng.gamma(1.5, 300, n), 120), 900.0, 900.0), 1):
        s[f"j{i}"], c = decay(rng, g, 60.0, 400.0)
        w, x = decay(rng, c, 80.4, 150.0)
        s[f"l{i}"], v = decay(rng, w, 0.0, 0.0)
        lost += [x, v]
    return s | dict(met=missing(*lost))


def ditau(rng, n):
    """Tau pairs at a 10.58 GeV lepton collider, in its rest frame, each to a rho and a neutrino."""
    t1, t2 = decay(rng, on_shell(np.zeros((n, 3)), 10.58), 1.777, 1.777)
    (h1, v1), (h2, v2) = decay(rng, t1, 0.775, 0.0), decay(rng, t2, 0.775, 0.0)
    return dict(h1=h1, h2=h2, met=missing(v1, v2))


def higgs(rng, n):
    """h -> W W* -> l v l v at a hadron collider."""
    w1, w2 = decay(rng, produced(rng, np.full(n, 125.0), 40), 80.4, rng.uniform(15, 44, n))
    (l1, v1), (l2, v2) = decay(rng, w1, 0.0, 0.0), decay(rng, w2, 0.0, 0.0)
    return dict(l1=l1, l2=l2, met=missing(v1, v2))


def columns(sample):
    names = [f"{k}_{c}" for k in sample for c in (("px", "py") if k == "met" else ("e", "px", "py", "pz"))]
    return names, np.column_stack(list(sample.values()))


def write(path, sample):
    names, table = columns(sample)
    with open(path, "w") as out:
        out.write(",".join(names) + "\n")
        out.writelines(",".join(map(repr, row)) + "\n" for row in table.tolist())


def read(path):
    table = np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))
    sample = {n[:-2]: np.column_stack([table[n[:-2] + "_" + c] for c in ("e", "px", "py", "pz")])
              for n in table.dtype.names if n.endswith("_e")}
    return sample | dict(met=np.column_stack([table["met_px"], table["met_py"]]))
