"""Simulates top pairs at 13 TeV with Pythia 8 and Delphes' CMS card, in an environment that has DelphesPythia8.

    delphes.py dilepton|semileptonic EVENTS FILE [--small]

With --small only the event record, the jets, leptons and photons, the missing pT and HT are written.
"""
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PROCESS = ["Beams:eCM = 13000", "Top:gg2ttbar = on", "Top:qqbar2ttbar = on", "24:onMode = off", "Random:setSeed = on"]
DECAYS = {"dilepton": ["24:onIfAny = 11 13", "Random:seed = 1"],
          "semileptonic": ["24:onPosIfAny = 11 13", "24:onNegIfAny = 1 2 3 4 5", "Random:seed = 2"]}
SMALL = ("Jet", "Electron", "Muon", "Photon", "MissingET", "ScalarHT")


def simulate(channel: str, events: int, target: Path, small: bool = False) -> None:
    program = shutil.which("DelphesPythia8")
    assert program is not None, "DelphesPythia8 is not on the PATH"
    card = (Path(program).parents[1] / "cards/delphes_card_CMS.tcl").read_text()
    if small:
        card = re.sub(r"add Branch \S+ (\S+) \S+", lambda branch: branch[0] if branch[1] in SMALL else "", card)

    # A ROOT file records the path that it was made under, so it gets a bare name.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "detector.tcl").write_text("set RandomSeed 1\n" + card)
        Path(folder, "process.cmnd").write_text("\n".join([f"Main:numberOfEvents = {events}", *PROCESS, *DECAYS[channel], ""]))
        subprocess.run([program, "detector.tcl", "process.cmnd", target.name], cwd=folder, check=True, capture_output=True)
        shutil.move(Path(folder, target.name), target)


if __name__ == "__main__":
    simulate(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]), "--small" in sys.argv)
