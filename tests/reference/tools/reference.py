"""Writes reference sets: events, and the best feasible point that oracle.cpp finds for each variable.

usage: reference.py LIBORACLE FOLDER SEED EVENTS STARTS [SET...]
An existing events file is kept, and so is every stored witness that the new search does not beat,
so running again with another seed can only improve a set.
"""
import ctypes
import sys
import tempfile
from pathlib import Path

import numpy as np

import events
from problems import SETS


def lost_lepton(rng, n):
    s = events.detector(rng, n)
    lost = s.pop("l2")
    return s | dict(met=s["met"] + lost[:, 1:3])


MAKERS = dict(threshold=events.threshold, detector=events.detector, stops=events.stops, known_w=events.detector,
              lost_lepton=lost_lepton, triple=events.triple, cascade=events.cascade, ditau=events.ditau,
              higgs=events.higgs)


def split(momentum, sample, unknowns):
    visible, mask = np.zeros((len(sample["met"]), 4)), 0
    for word in momentum.split():
        if word in unknowns:
            mask |= 1 << list(unknowns).index(word)
        else:
            visible += sample[word.lstrip("-")] * (-1 if word[0] == "-" else 1)
    return visible, mask


def lower(variable, sample):
    """The arrays that the search takes, in units of a per-event scale."""
    met = sample["met"] + sum((sample[v][:, 1:3] for v in variable.absorbed.split()), np.zeros(2))
    masses = np.array(list(variable.unknowns.values()))
    scale = (sum(p[:, 0] for k, p in sample.items() if k != "met") + np.hypot(*met.T) + masses.sum()) / 3
    tied = {right[1] for left, _, right in variable.rules if isinstance(right, tuple) and left[1] in variable.parents}
    terms, rules, constants = [("mass", p) for p in variable.parents if p not in tied], [], []
    objectives = len(terms)

    def index(side):
        terms.append(side)
        return len(terms) - 1

    for left, relation, right in variable.rules:
        power = 2 if left[0] == "mass" else 1
        if isinstance(right, tuple):
            rules.append((index(left), index(right), 0))
            constants.append(0 * scale)
        elif relation == ">=":  # 0 - term <= -constant
            rules.append((index(("mass", "")), index(left), 1))
            constants.append(-((right / scale) ** power))
        else:
            rules.append((index(left), -1, relation == "<="))
            constants.append((right / scale) ** power)
    parts = [split(m, sample, variable.unknowns) for _, m in terms]
    kinds = [(("mass", "energy", "pz").index(kind), mask) for (kind, _), (_, mask) in zip(terms, parts)]
    return dict(scale=scale, objectives=objectives, kinds=np.array(kinds, np.int32),
                rules=np.array(rules, np.int32).reshape(-1, 3),
                visible=np.stack([v for v, _ in parts], 1) / scale[:, None, None], mass=masses / scale[:, None],
                constants=np.array(constants).T.copy(), met=met / scale[:, None])


def search(library, variable, sample, starts, seed, witness=None):
    a, n, k = lower(variable, sample), len(sample["met"]), len(variable.unknowns)
    best = np.full((n, 3 * k - 2), np.nan) if witness is None else np.ascontiguousarray(witness / a["scale"][:, None])
    value, hits = np.zeros(n), np.zeros(n, np.int32)
    pointer = lambda x: np.ascontiguousarray(x).ctypes.data_as(ctypes.c_void_p)  # noqa: E731
    library.search(n, k, len(a["kinds"]), a["objectives"], len(a["rules"]),
                   *(pointer(a[x]) for x in ("kinds", "rules", "visible", "mass", "constants", "met")),
                   starts, seed, pointer(best), pointer(value), pointer(hits))
    return np.sqrt(np.maximum(value, 0)) * a["scale"], best * a["scale"][:, None], hits


def assignments(variable, sample):
    yield sample
    if variable.swap:
        a, b = variable.swap
        yield sample | {a: sample[b], b: sample[a]}


def main(library, folder, seed, count, starts, *names):
    library, folder = ctypes.CDLL(library), Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name in names or SETS:
        path, store = folder / f"{name}.events.csv", Path(tempfile.gettempdir()) / "witness" / folder.name / f"{name}.npz"
        if not path.exists():
            events.write(path, MAKERS[name](np.random.default_rng([int(seed), list(SETS).index(name)]), int(count)))
        sample, values = events.read(path), {}
        witnesses = dict(np.load(store)) if store.exists() else {}
        expected = folder / f"{name}.expected.csv"
        known = np.genfromtxt(expected, delimiter=",", names=True) if expected.exists() else None
        for label, variable in SETS[name][2].items():
            found = [search(library, variable, s, int(starts), int(seed), witnesses.get(f"{label}.{i}"))
                     for i, s in enumerate(assignments(variable, sample))]
            witnesses |= {f"{label}.{i}": f[1] for i, f in enumerate(found)}
            values[label] = np.min([f[0] for f in found], 0)
            improved = 0
            if known is not None:
                before = np.nan_to_num(known[label], nan=np.inf)
                improved = (values[label] < before - 1e-3).sum()
                values[label] = np.minimum(values[label], before)
            hits = np.max([f[2] for f in found], 0)
            print(name, label, "infeasible", np.isinf(values[label]).sum(), "found under 10 times",
                  ((hits > 0) & (hits < 10)).sum(), "improved", improved, flush=True)
        store.parent.mkdir(parents=True, exist_ok=True)
        np.savez(store, **witnesses)
        with open(expected, "w") as out:
            out.write(",".join(values) + "\n")
            for row in zip(*values.values()):
                out.write(",".join("nan" if np.isinf(v) else f"{v:.7f}" for v in row) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
