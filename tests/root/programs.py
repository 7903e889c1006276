"""Our programs as `dotnet build` leaves them, and ROOT's."""
import io
import os
import subprocess
from pathlib import Path

import pandas as pd

CHECKOUT = Path(__file__).resolve().parents[2]
PROBE = str(CHECKOUT / "artifacts/bin/Optimass.Root.Probe/debug/Optimass.Root.Probe.dll")
CARD = CHECKOUT / "cards/dilepton.card"
DELPHES = CHECKOUT / "cards/events/dilepton.root"


def optimass(*arguments: object, succeeds: bool = True) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(["dotnet", CHECKOUT / "artifacts/bin/Optimass.Cli/debug/optimass.dll", *map(str, arguments)],
                          capture_output=True, text=True, env={**os.environ, "OPTIMASS_CACHE": str(CHECKOUT / "artifacts/cards")})
    assert (done.returncode == 0) == succeeds, done.stderr
    return done


def results(*arguments: object) -> pd.DataFrame:
    """What the dileptonic card gives, by way of CSV."""
    return pd.read_csv(io.StringIO(optimass("run", CARD, *arguments).stdout), float_precision="round_trip")


def root(folder: Path, *command: object) -> str:
    """Runs one of ROOT's programs, which must not complain."""
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    complaints = [line for line in done.stderr.splitlines() if line.startswith(("Error in <", "Warning in <T"))
                  and "no streamer or dictionary" not in line]
    assert done.returncode == 0 and not complaints, done.stderr
    return done.stdout
