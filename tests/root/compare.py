"""Compares every column that Optimass.Root reads with what uproot reads, bit for bit.

    compare.py PROBE FILE...

PROBE is the built Optimass.Root.Probe.dll. Where uproot disagrees, as it does in the last digit of a Double32_t with a range,
ROOT decides. A file is refused if we cannot open it, and in part if a column that we offer gives an error. Only differences fail.
"""
import json
import multiprocessing
import resource
import subprocess
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import uproot

MOST_BYTES = 3 << 30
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

    def is_rounded(self, other: "Values") -> bool:
        """Whether reals differ only as two ways to unpack a range do."""
        return (self.content.dtype.kind == "f" and self == Values(other.lengths, self.content)
                and np.abs(self.content - other.content).max() <= np.finfo(self.content.dtype).eps * np.abs(self.content).max())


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


def members(objects: Any, path: list[str]) -> Values:
    """One column within the Python objects that uproot makes where awkward arrays cannot hold a class."""
    lengths, items = [], list(objects)
    while items:
        if isinstance(items[0], str):
            items = [list(text.encode(errors="surrogateescape")) for text in items]
        elif isinstance(items[0], (list, np.ndarray, uproot.STLVector, uproot.STLSet, uproot.models.TArray.Model_TArray)):
            lengths.append(np.array([len(item) for item in items]))
            items = [inner for item in items for inner in item]
        elif path:
            name, *path = path
            items = [item.member(name) if isinstance(item, uproot.Model) else item[name] for item in items]
        else:
            break
    return Values(lengths, np.array(items))


def read_objects(branch: Any, paths: dict[str, list[str]], ours: Tree) -> Iterator[tuple[str, Values]]:
    """Columns by uproot's general reader, which is slow and takes none of the shortcuts that misread some classes."""
    general = uproot.interpretation.identify.interpretation_of(branch, {}, simplify=False)
    objects = branch.array(general, entry_stop=ours.entries, library="np")
    for name, path in paths.items():
        with suppress(KeyError, TypeError, IndexError):
            found = members(objects, path)

            # Lists that are all empty do not show how deep they nest.
            if not len(found.content):
                found.lengths += [np.array([])] * (len(ours.columns[name].lengths) - len(found.lengths))
            yield name, found


def read_theirs(tree: Any, ours: Tree) -> dict[str, Values]:
    """What uproot makes of the columns that we offer."""
    within: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for name in ours.columns:
        parts = name.split(".")
        for depth in range(1, len(parts) + 1):
            within[".".join(parts[:depth])][name] = parts[depth:]

    # uproot has no one exception for what it cannot read.
    columns: dict[str, Values] = {}
    for name, source in sources(tree):
        if name not in within:
            continue
        with suppress(Exception):
            columns.update(leaves(name, ak.to_packed(source.array(entry_stop=ours.entries)).layout, []))
        if doubtful := {column: path for column, path in within[name].items()
                        if column not in columns or columns[column] != ours.columns[column]}:
            with suppress(Exception):
                columns.update(read_objects(source, doubtful, ours))
    return columns


def root_agrees(path: str, tree_name: str, name: str, values: Values, entries: int) -> bool:
    """Whether ROOT gives the same numbers in the same entries."""
    import ROOT
    ROOT.gErrorIgnoreLevel = ROOT.kFatal
    ROOT.gSystem.ResetSignals()
    owners = np.arange(entries)
    for lengths in values.lengths:
        owners = np.repeat(owners, lengths)
    with ROOT.TFile.Open(path) as file:
        tree = file.Get(tree_name)
        if not isinstance(tree, ROOT.TTree):
            return False

        # Draw takes the range in the title of a packed array for its shape, so a plain leaf is asked itself.
        if (leaf := tree.GetLeaf(name)) and leaf.GetBranch().ClassName() == "TBranch":
            cells = [(leaf.GetValue(k), entry) for entry in range(entries) if leaf.GetBranch().GetEntry(entry) >= 0
                     for k in range(leaf.GetLen())]
            return np.array_equal(np.transpose(cells), [values.content, owners], equal_nan=True)
        tree.SetEstimate(len(owners) + 1)
        count = tree.Draw(f"{name}:Entry$", "", "goff", entries)
        return count == len(owners) > 0 and all(
            np.array_equal(np.frombuffer(tree.GetVal(axis), count=count), ours, equal_nan=True)
            for axis, ours in enumerate([values.content, owners]))


@cache
def arbiter() -> ProcessPoolExecutor:
    """ROOT crashes on some classes that it has no dictionary for, so it has a process of its own."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def judge(path: str, tree_name: str, name: str, ours: Tree, theirs: Values) -> str:
    values = ours.columns[name]
    if values == theirs:
        return "equal"
    try:
        if arbiter().submit(root_agrees, path, tree_name, name, values, ours.entries).result():
            return "equal to ROOT's"
    except BrokenProcessPool:
        arbiter.cache_clear()
    return "equal but for rounding" if values.is_rounded(theirs) else "different"


def compare(path: str, reading: Reading) -> dict[str, list[str]]:
    """The columns of each verdict."""
    verdicts: dict[str, list[str]] = defaultdict(list)
    for tree_name, ours in reading.trees.items():
        theirs: dict[str, Values] = {}
        with suppress(Exception):
            theirs = read_theirs(uproot.open(Path(path))[tree_name], ours)
        for name in ours.columns:
            verdicts[judge(path, tree_name, name, ours, theirs[name]) if name in theirs else "not read by uproot"].append(name)
    return verdicts


def main() -> None:
    warnings.simplefilter("ignore")
    files: Counter[str] = Counter()
    columns: Counter[str] = Counter()
    readings = read_ours(sys.argv[1], sys.argv[2:])

    # uproot can take all the memory there is for a layout that it misreads.
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    for path, reading in readings.items():
        verdicts = compare(path, reading)
        outcome = ("differ" if "different" in verdicts else "are refused" if reading.errors and not verdicts
                   else "are refused in part" if reading.errors else "hold no tree" if not reading.trees
                   else "have nothing to compare" if verdicts.keys() <= {"not read by uproot"}
                   else "agree" if verdicts.keys() <= {"equal", "not read by uproot"} else "agree with ROOT, not uproot")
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
