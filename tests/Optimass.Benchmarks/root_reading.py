#!/usr/bin/env python3
"""Times the ROOT reader beside uproot, one thread each, and the opening of a file with 1,500 branches.

    root_reading.py PROBE FILE [--runs N]

PROBE is the built Optimass.Root.Probe.dll, and FILE a tree laid out as NanoAOD, such as nanoaod.py makes. Its branches are
written again with each algorithm and as an RNTuple. Times are CPU time, and include opening the file. Our first reading in a
process, with all that .NET compiles on first use, is shown beside the best of the later ones. uproot's time is its best.
"""
import argparse
import subprocess
import tempfile
import time
from pathlib import Path

import awkward as ak
import numpy as np
import uproot

EVENTS_A_BASKET = 10_000
WIDE_BRANCHES, WIDE_BASKETS = 1500, 10
FORMS = {"TTree, zlib": uproot.ZLIB(1), "TTree, LZMA": uproot.LZMA(1), "TTree, LZ4": uproot.LZ4(1),
         "TTree, Zstandard": uproot.ZSTD(5), "RNTuple, Zstandard": uproot.ZSTD(5)}


def write(path: Path, events: ak.Array, form: str) -> None:
    with uproot.recreate(path, compression=FORMS[form]) as file:
        if form.startswith("RNTuple"):
            file["Events"] = events
            return
        tree = file.mktree("Events", {name: events[name].type.content for name in events.fields},
                           counter_name=lambda name: f"count_{name}")
        for first in range(0, len(events), EVENTS_A_BASKET):
            tree.extend({name: events[name][first:first + EVENTS_A_BASKET] for name in events.fields})


def write_wide(path: Path) -> None:
    with uproot.recreate(path) as file:
        basket = {f"HLT_path{i}": np.zeros(1, np.float32) for i in range(WIDE_BRANCHES)}
        tree = file.mktree("Events", {name: values.dtype for name, values in basket.items()})
        for _ in range(WIDE_BASKETS):
            tree.extend(basket)


def time_ours(probe: str, path: Path, names: list[str]) -> tuple[float, float]:
    printed = subprocess.run(["dotnet", probe, "time", path, *names], capture_output=True, check=True).stdout
    first, *later = map(float, printed.split())
    return first, min(later)


def time_uproot(path: Path, names: list[str]) -> float:
    start = time.process_time()
    with uproot.open(path, array_cache=None, handler=uproot.MemmapSource) as file:
        tree = file["Events"]
        if names:
            tree.arrays(names)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("probe")
    parser.add_argument("file", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="how often to time each; 0 only prepares the folder")
    parser.add_argument("--folder", type=Path, help="where to keep the files between runs")
    args = parser.parse_args()
    tree = uproot.open(args.file)["Events"]
    names = [name for name in tree.keys() if not name.startswith("n")]

    print(f"| {len(names)} branches of {tree.num_entries:,} events | ours at first, s | ours, s | uproot, s | times faster |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for form, read in [*((form, names) for form in FORMS), (f"opening {WIDE_BRANCHES:,} branches", [])]:
            path = (args.folder or Path(scratch)) / f"{''.join(filter(str.isalnum, form))}.root"
            if not path.exists():
                write(path, tree.arrays(names), form) if read else write_wide(path)
            turns = [(*time_ours(args.probe, path, read), time_uproot(path, read)) for _ in range(args.runs)]
            if turns:
                first, ours, theirs = map(min, zip(*turns))
                print(f"| {form} | {first:.3f} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.1f} |", flush=True)


if __name__ == "__main__":
    main()
