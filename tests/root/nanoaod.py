"""Lays the events of a Delphes file out as CMS's NanoAOD is."""
from pathlib import Path

import awkward as ak
import numpy as np
import uproot

KINEMATICS = {"pt": "PT", "eta": "Eta", "phi": "Phi"}
COLLECTIONS = {"Jet": {**KINEMATICS, "mass": "Mass", "btag": "BTag"},
               "Electron": {**KINEMATICS, "charge": "Charge"}, "Muon": {**KINEMATICS, "charge": "Charge"}}


def from_delphes(path: Path) -> dict[str, ak.Array]:
    tree = uproot.open(path)["Delphes"]
    events = {name: ak.zip({ours: tree[f"{name}.{theirs}"].array() for ours, theirs in members.items()})
              for name, members in COLLECTIONS.items()}
    for name in ("Electron", "Muon"):
        events[name]["mass"] = ak.zeros_like(events[name].pt)
    return {**events, "MET_pt": tree["MissingET.MET"].array()[:, 0], "MET_phi": tree["MissingET.Phi"].array()[:, 0],
            "luminosityBlock": ak.Array(np.arange(tree.num_entries, dtype=np.uint32) // 100)}


def write_tree(path: Path, events: dict[str, ak.Array], compression: object, basket: int = 128) -> None:
    with uproot.recreate(path, compression=compression) as file:
        tree = file.mktree("Events", {name: array.type.content for name, array in events.items()})
        for first in range(0, len(events["MET_pt"]), basket):
            tree.extend({name: array[first:first + basket] for name, array in events.items()})


def write_ntuple(path: Path, events: dict[str, ak.Array], compression: object, cluster: int = 128) -> None:
    with uproot.recreate(path, compression=compression) as file:
        whole = ak.Array(events)
        ntuple = file.mkrntuple("Events", whole[:cluster])
        for first in range(cluster, len(whole), cluster):
            ntuple.extend(whole[first:first + cluster])
