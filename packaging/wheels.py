"""Builds the wheels for Linux and macOS, on x86-64 and Arm, into artifacts/packages. It needs the .NET SDK."""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "src/python/backend"))

from optimass_build import ROOT, write_wheel  # noqa: E402
from optimass_platforms import TAGS  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TAGS, default=list(TAGS), help="the machines to build for; by default all")
    parser.add_argument("--output", type=Path, default=ROOT / "artifacts/packages", help="another folder for the wheels")
    arguments = parser.parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)
    for machine in arguments.only:
        print(write_wheel(arguments.output, machine), flush=True)


if __name__ == "__main__":
    main()
