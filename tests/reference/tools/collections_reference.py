"""Writes the expected results of dilepton.card and semileptonic.card, with uproot and plain Python.

usage: collections_reference.py LIBORACLE LIBFIT FOLDER
"""
import csv
import ctypes
import itertools
import math
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.linalg
import uproot

import reference
from problems import two_step


class Particle(NamedTuple):
    pt: float
    eta: float
    phi: float
    mass: float
    index: int
    charge: int
    btag: int

    def four(self):
        x, y, z = self.pt * math.cos(self.phi), self.pt * math.sin(self.phi), self.pt * math.sinh(self.eta)
        return [math.sqrt(x * x + y * y + z * z + max(self.mass, 0) ** 2), x, y, z]


def events(path, least_lepton, least_jet):
    """The selected leptons and jets of each event, by falling pT, and its missing pT."""
    columns = uproot.open(path)["Delphes"].arrays(filter_name=[
        f"{c}.{f}" for c in ("Jet", "Electron", "Muon", "MissingET")
        for f in ("PT", "Eta", "Phi", "Mass", "Charge", "BTag", "MET")])
    for event in columns.to_list():
        def particles(name, least):
            zeros = [0] * len(event[f"{name}.PT"])
            fields = [event.get(f"{name}.{f}", zeros) for f in ("PT", "Eta", "Phi", "Mass", "Charge", "BTag")]
            found = [Particle(*row[:4], i, *row[4:]) for i, row in enumerate(zip(*fields))]
            return [p for p in found if p.pt > least and abs(p.eta) < 2.4]

        leptons = particles("Electron", least_lepton) + particles("Muon", least_lepton)
        jets = [j for j in particles("Jet", least_jet)
                if all(math.hypot(j.eta - lepton.eta, math.remainder(j.phi - lepton.phi, math.tau)) > 0.4 for lepton in leptons)]
        size, phi = event["MissingET.MET"][0], event["MissingET.Phi"][0]
        yield *(sorted(p, key=lambda p: -p.pt) for p in (leptons, jets)), [size * math.cos(phi), size * math.sin(phi)]


def dilepton(path, oracle):
    variables = two_step(0.0, 80.4)
    for leptons, jets, met in events(path, 20, 30):
        row = {"ht": sum(j.pt for j in jets), "n_jets": len(jets)}
        if len(leptons) != 2 or len(jets) < 2 or not any(j.btag > 0 for j in jets[:4]):
            yield row | {"fate": "rejected"}
        elif leptons[0].charge == leptons[1].charge:
            yield row | {"fate": "unmatched"}
        else:
            l1, l2 = sorted(leptons, key=lambda lepton: -lepton.charge)
            pairs = [(a, b) for a, b in itertools.permutations(jets[:4], 2) if a.btag + b.btag > 0]
            sample = {k: np.array(v) for k, v in dict(
                b1=[a.four() for a, _ in pairs], b2=[b.four() for _, b in pairs], l1=[l1.four()] * len(pairs),
                l2=[l2.four()] * len(pairs), met=[met] * len(pairs)).items()}
            values = reference.search(oracle, variables["M2CC_ab"], sample, 48, 1)[0]
            mt2 = reference.search(oracle, variables["M2XX_b"], {k: v[:1] for k, v in sample.items()}, 48, 1)[0][0]
            b1, b2 = pairs[values.argmin()]
            yield row | {"fate": "solved", "MT2": mt2, "M2CC": values.min(), "margin": np.diff(np.sort(values)[:2])[0],
                         "M2CC_b1_index": b1.index, "M2CC_b2_index": b2.index}


def fit(library, particles, met):
    event = np.array([x for p in particles for x in (p.pt, p.eta, p.phi, max(p.mass, 0))] + met)
    top, slopes = ctypes.c_double(), np.zeros((4, 16))
    chi2 = library.fit(event.ctypes.data_as(ctypes.c_void_p), 10, ctypes.byref(top), slopes.ctypes.data_as(ctypes.c_void_p))
    if math.isinf(chi2):
        return chi2, math.nan, math.nan
    free = scipy.linalg.null_space(slopes[:3])
    slope = slopes[3] @ free
    return chi2, top.value, math.sqrt(slope @ np.linalg.solve(free[:15].T @ free[:15], slope))


def semileptonic(path, library):
    for leptons, jets, met in events(path, 25, 25):
        if len(leptons) != 1 or len(jets) < 4 or not any(j.btag > 0 for j in jets):
            yield {"fate": "rejected"}
            continue
        choices = [c for c in itertools.permutations(jets[:5], 4) if c[2].index < c[3].index and c[2].btag + c[3].btag == 0]
        fits = sorted((*fit(library, [*c, leptons[0]], met), c[0].index, c[1].index) for c in choices)
        yield {"fate": "unmatched"} if not fits else {"fate": "solved", "margin": fits[1][0] - fits[0][0]} | dict(
            zip(("Fit", "Fit_m_top", "Fit_m_top_error", "Fit_b_had_index", "Fit_b_lep_index"), fits[0]))


def main(oracle, fitter, folder):
    fitter = ctypes.CDLL(fitter)
    fitter.fit.restype = ctypes.c_double
    for name, solve, library in ("dilepton", dilepton, ctypes.CDLL(oracle)), ("semileptonic", semileptonic, fitter):
        rows = list(solve(Path(folder, f"{name}.root"), library))
        with open(Path(folder, f"{name}.expected.csv"), "w", newline="") as file:
            table = csv.DictWriter(file, list(max(rows, key=len)), lineterminator="\n")
            table.writeheader()
            table.writerows({k: f"{v:.10g}" if isinstance(v, float) else v for k, v in row.items()} for row in rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
