"""Compares every column that Optimass.Root reads with what uproot reads, bit for bit.

    compare.py PROBE FILE...

PROBE is the built Optimass.Root.Probe.dll. Where uproot disagrees, as it does in the last digit of a Double32_t with a range,
ROOT decides. A file is refused if we cannot open it or a column that we offer gives an error. Only a difference fails.
"""
import json
import subprocess
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import uproot

DTYPES = {"Boolean": "?", "Int8": "i1", "UInt8": "u1", "Int16": "i2", "UInt16": "u2", "Int32": "i4", "UInt32": "u4",
          "Int64": "i8", "UInt64": "u8", "Single": "f4", "Double": "f8", "String": "u1"}


@dataclass
class Values:
    """The lengths of the lists at each level, and the content."""
    lengths: list[np.ndarray]
    content: np.ndarray

    def __eq__(self, other: Any) -> bool:
        return (len(self.lengths) == len(other.lengths) and all(map(np.array_equal, self.lengths, other.lengths))
                and np.array_equal(self.content, other.content, equal_nan=self.content.dtype.kind == "f"))


@dataclass
class Tree:
    entries: int = 0
    columns: dict[str, Values] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)


@dataclass
class Reading:
    trees: dict[str, Tree] = field(default_factory=lambda: defaultdict(Tree))
    errors: list[str] = field(default_factory=list)


def read_ours(probe: str, paths: list[str]) -> dict[str, Reading]:
    readings = {path: Reading() for path in paths}
    with subprocess.Popen(["dotnet", probe, "dump", *paths], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        for record in map(json.loads, iter(process.stdout.readline, b"")):
            reading = readings[record["file"]]
            if "error" in record:
                reading.errors.append(record["error"])
            elif "entries" in record:
                reading.trees[record["tree"]].entries = record["entries"]
            elif "unreadable" in record:
                reading.trees[record["tree"]].unreadable[record["column"]] = record["unreadable"]
            else:
                lengths = [np.diff(np.frombuffer(process.stdout.read(4 * size), "i4")) for size in record["levels"]]
                content = np.frombuffer(process.stdout.read(record["bytes"]), DTYPES[record["type"]])
                reading.trees[record["tree"]].columns[record["column"]] = Values(lengths, content)
    assert process.returncode == 0, "the probe failed"
    return readings


def leaves(name: str, layout: Any, lengths: list[np.ndarray]) -> Iterator[tuple[str, Values]]:
    """The columns within an awkward array, named as ours are."""
    if layout.is_record:
        for member, content in zip(layout.fields, layout.contents):
            suffix = "" if member.startswith(":") else f"._{member}" if layout.is_tuple else f".{member}"
            yield from leaves(name + suffix, content[:layout.length], lengths)
    elif layout.is_numpy and layout.data.ndim == 1:
        yield name, Values(lengths, np.asarray(layout.data))
    elif layout.is_numpy or layout.is_list:
        lists = layout.to_ListOffsetArray64(True)
        yield from leaves(name, lists.content[:lists.offsets[-1]], [*lengths, np.diff(lists.offsets.data)])
    elif layout.is_option:
        yield from leaves(name, layout.project(), [*lengths, np.asarray(layout.mask_as_bool(True), int)])
    elif layout.is_indexed:
        yield from leaves(name, layout.project(), lengths)


def sources(tree: Any) -> Iterator[tuple[str, Any]]:
    """The branches or fields that hold data."""
    if not isinstance(tree, uproot.TTree):
        yield from ((top.name, top) for top in tree.fields)
        return
    for top in tree.branches:
        prefix = top.name.partition("[")[0].rstrip(".")
        for branch in [top, *top.itervalues()]:
            name = branch.name.partition("[")[0].rstrip(".")
            if not branch.branches or branch.classname == "TBranch":
                yield name if branch is top or name.startswith(prefix + ".") else f"{prefix}.{name}", branch


def read_theirs(tree: Any, entries: int) -> dict[str, Values]:
    columns: dict[str, Values] = {}
    for name, source in sources(tree):
        try:
            # uproot takes the bits of a TObject for bytes.
            if not name.endswith("fBits"):
                columns.update(leaves(name, ak.to_packed(source.array(entry_stop=entries)).layout, []))
        except Exception:  # uproot has no one exception for what it cannot read.
            continue
    return columns


def root_agrees(path: str, tree_name: str, name: str, values: Values, entries: int) -> bool:
    """Whether TTree::Draw gives the same numbers in the same entries."""
    import ROOT
    ROOT.gErrorIgnoreLevel = ROOT.kFatal
    owners = np.arange(entries)
    for lengths in values.lengths:
        owners = np.repeat(owners, lengths)
    with ROOT.TFile.Open(path) as file:
        tree = file.Get(tree_name)
        if not isinstance(tree, ROOT.TTree):
            return False
        tree.SetEstimate(len(owners) + 1)
        count = tree.Draw(f"{name}:Entry$", "", "goff", entries)
        return count == len(owners) > 0 and all(
            np.array_equal(np.frombuffer(tree.GetVal(axis), count=count), ours, equal_nan=True)
            for axis, ours in enumerate([values.content, owners]))


def compare(path: str, reading: Reading) -> dict[str, list[str]]:
    """The columns that are equal, different, read only by us, and read only by uproot."""
    verdicts: dict[str, list[str]] = defaultdict(list)
    for tree_name, ours in reading.trees.items():
        try:
            tree = uproot.open(Path(path))[tree_name]
        except Exception:
            verdicts["only ours"] += ours.columns
            continue
        theirs = read_theirs(tree, ours.entries)
        for name, values in ours.columns.items():
            verdicts["only ours" if name not in theirs else "equal" if values == theirs[name]
                     else "equal to ROOT's" if root_agrees(path, tree_name, name, values, ours.entries)
                     else "different"].append(name)
        verdicts["only uproot's"] += [name for name in theirs if name not in ours.columns]
    return verdicts


def main() -> None:
    warnings.simplefilter("ignore")
    files: Counter[str] = Counter()
    columns: Counter[str] = Counter()
    for path, reading in read_ours(sys.argv[1], sys.argv[2:]).items():
        verdicts = compare(path, reading)
        outcome = ("differ" if verdicts["different"] else "are refused" if reading.errors
                   else "agree with ROOT, not uproot" if verdicts["equal to ROOT's"] else "agree" if verdicts["equal"]
                   else "have nothing to compare")
        files[outcome] += 1
        columns.update({verdict: len(names) for verdict, names in verdicts.items()})
        for verdict, names in [*verdicts.items(), ("errors", reading.errors)]:
            if names and verdict != "equal":
                print(f"{Path(path).name}: {len(names)} {verdict}: {', '.join(names[:3])}", flush=True)
    print("Files:", ", ".join(f"{count} {outcome}" for outcome, count in files.items()))
    print("Columns:", ", ".join(f"{count} {verdict}" for verdict, count in columns.items()))
    sys.exit(files["differ"] > 0)


if __name__ == "__main__":
    main()
