"""ROOT's own objects as events."""

import numpy as np
import pytest
import ROOT

from support import assert_same, read_table, REFERENCE

LABELS = ["b1", "b2", "l1", "l2"]
EXPECTED = read_table(REFERENCE / "detector.expected.csv")["M2CC_ab"][:20]


def vectors(events, label):
    rows = zip(*(events[f"{label}_{part}"][:20] for part in ("px", "py", "pz", "e")))
    return [ROOT.Math.PxPyPzEVector(*row) for row in rows]


@pytest.mark.parametrize("missing", ["TVector2", "Math.XYVector"])
def test_any_mix_of_vectors_for_one_event_and_for_many(model, events, missing):
    single = ROOT.Math.LorentzVector["ROOT::Math::PtEtaPhiM4D<float>"]
    kind = ROOT.TVector2 if missing == "TVector2" else ROOT.Math.XYVector
    columns = {
        "b1": [ROOT.TLorentzVector(v.Px(), v.Py(), v.Pz(), v.E()) for v in vectors(events, "b1")],
        "b2": ROOT.std.vector["ROOT::Math::PxPyPzEVector"](vectors(events, "b2")),
        "l1": [single(v.Pt(), v.Eta(), v.Phi(), v.M()) for v in vectors(events, "l1")],
        "l2": ROOT.RVec["ROOT::Math::PtEtaPhiEVector"]([ROOT.Math.PtEtaPhiEVector(v) for v in vectors(events, "l2")]),
        "MET": [kind(px, py) for px, py in zip(events["met_px"][:20], events["met_py"])],
    }
    np.testing.assert_allclose(model.run(columns, variables="M2CC_ab")["M2CC_ab"], EXPECTED, atol=2e-3)
    one = model.run({label: values[3] for label, values in columns.items()}, variables="M2CC_ab")
    np.testing.assert_allclose(one["M2CC_ab"], EXPECTED[3:4], atol=2e-3)


def test_vectors_of_numbers_are_columns(model, events, m2cc):
    columns = {name: (ROOT.RVec if "px" in name else ROOT.std.vector)["double"](values) for name, values in events.items()}
    assert_same(model.run(columns, variables="M2CC_ab"), m2cc)


def test_what_rdataframe_gives_as_numpy_holds_collections(dilepton, from_file, nano, tmp_path):
    import uproot

    with uproot.recreate(tmp_path / "nano.root") as file:
        file.mktree("Events", {name: values[:300] for name, values in nano.items()})
    jets = "ROOT::VecOps::Construct<ROOT::Math::PtEtaPhiMVector>(Jet_pt, Jet_eta, Jet_phi, Jet_mass)"
    columns = ROOT.RDataFrame("Events", str(tmp_path / "nano.root")).Define("Jet", jets).AsNumpy([*nano, "Jet"])
    expected = {name: values[:300] for name, values in from_file.items()}
    assert_same(dilepton.run({name: columns[name] for name in nano}), expected)
    assert_same(dilepton.run({k: v for k, v in columns.items() if k == "Jet_btag" or not k.startswith("Jet_")}), expected)
