"""The reference Delphes events in other layouts. uproot and awkward are imported late, since some tests run without them."""

from support import DELPHES

BRANCHES = [
    *(f"{name}.{part}" for name in ("Electron", "Muon") for part in ("PT", "Eta", "Phi", "Charge")),
    *(f"Jet.{part}" for part in ("PT", "Eta", "Phi", "Mass", "BTag")),
    "MissingET.MET", "MissingET.Phi",
]


def read_delphes():
    """A dict of awkward arrays, named as their branches."""
    import uproot

    with uproot.open(DELPHES) as file:
        return {name: file["Delphes"][name].array() for name in BRANCHES}


def as_nanoaod(delphes):
    """The same with NanoAOD's names, but for Jet_btag."""
    lists = {name: values for name, values in delphes.items() if not name.startswith("MissingET")}
    columns = {"{}_{}".format(name.split(".")[0], name.split(".")[1].lower()): values for name, values in lists.items()}
    masses = {f"{name}_mass": 0 * columns[f"{name}_pt"] for name in ("Electron", "Muon")}
    return {**columns, **masses, "MET_pt": delphes["MissingET.MET"][:, 0], "MET_phi": delphes["MissingET.Phi"][:, 0]}


def write_nanoaod(path):
    """A TTree in several baskets, with NanoAOD's name for the b tag too."""
    import numpy as np
    import uproot

    columns = as_nanoaod(read_delphes())
    columns["Jet_btagDeepFlavB"] = columns.pop("Jet_btag") * np.float32(1)
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: values[:200] for name, values in columns.items()})
        for first in range(200, len(columns["MET_pt"]), 200):
            file["Events"].extend({name: values[first:first + 200] for name, values in columns.items()})
