"""A TTree or an RNTuple that uproot has opened. Only the branches that are chosen are read, a chunk at a time."""

from __future__ import annotations

from functools import partial
from typing import Any, Iterator, NamedTuple, Sequence

import uproot

from . import _awkward
from ._columns import Column, Field
from ._errors import InputError

# Twenty branches of jets then take some tens of megabytes, and uproot's cost for each read is small beside the data's.
_EVENTS_IN_CHUNK = 100_000


class _Leaf(NamedTuple):
    name: str
    is_list: bool
    branch: Any
    path: tuple[str, ...]
    """The fields that lead from the branch's array to the numbers."""


class UprootTable:
    def __init__(self, tree: Any) -> None:
        self._tree = tree
        self._is_tree = isinstance(tree, uproot.behaviors.TBranch.HasBranches)
        self._leaves = list(_of_branches(tree, "", "") if self._is_tree else _of_fields(tree))
        self._chosen: list[_Leaf] = []
        self.columns = [(leaf.name, leaf.is_list) for leaf in self._leaves]

    def open(self, places: Sequence[int]) -> int:
        self._chosen = [self._leaves[place] for place in places]
        return int(self._tree.num_entries)

    def chunks(self, first: int, end: int) -> Iterator[tuple[list[Column], int]]:
        for stop in self._stops(first, end):
            arrays: dict[int, Any] = {}
            for leaf in self._chosen:
                if id(leaf.branch) not in arrays:
                    arrays[id(leaf.branch)] = _read(leaf, first, stop)
            columns = [_awkward.column(leaf.name, _awkward.pick(arrays[id(leaf.branch)], leaf.path)) for leaf in self._chosen]
            yield columns, stop - first
            first = stop

    def _stops(self, first: int, end: int) -> Iterator[int]:
        """uproot reads an RNTuple in whole clusters, so chunks end where those do."""
        if self._is_tree:
            starts: Any = range(first, end, _EVENTS_IN_CHUNK)
        else:
            starts = (int(cluster.num_first_entry) for cluster in self._tree.ntuple.cluster_summaries)
        for start in starts:
            if first + _EVENTS_IN_CHUNK <= start < end:
                first = start
                yield start
        if first < end:
            yield end


def fields(name: str, branch: Any) -> Iterator[Field]:
    """A branch that is given as a column, or as a record of its own branches. Each is read whole, if it is needed."""
    for leaf in _of_branch(branch, name):
        yield Field(leaf.name, leaf.is_list, partial(_whole_column, leaf), partial(_whole, leaf))


def _whole(leaf: _Leaf) -> Any:
    return _awkward.pick(_read(leaf, 0, leaf.branch.num_entries), leaf.path)


def _whole_column(leaf: _Leaf) -> Column:
    return _awkward.column(leaf.name, _whole(leaf))


def _read(leaf: _Leaf, first: int, end: int) -> Any:
    try:
        return leaf.branch.array(entry_start=first, entry_stop=end, array_cache=None)
    except (uproot.DeserializationError, uproot.interpretation.identify.UnknownInterpretation, NotImplementedError) as fault:
        raise InputError(f"uproot cannot read the branch '{leaf.name}'. Give the file's path instead.\n{fault}") from fault


def _of_branches(parent: Any, parent_name: str, prefix: str) -> Iterator[_Leaf]:
    """ROOT repeats the parent's name in a member's for some kinds of branch, as in Jet.PT, and not for others."""
    for branch in parent.branches:
        is_repeated = branch.name.startswith(parent_name + ".")
        own = branch.name[len(parent_name):] if is_repeated else "." * bool(prefix) + branch.name
        yield from _of_branch(branch, prefix + own)


def _of_branch(branch: Any, name: str) -> Iterator[_Leaf]:
    if branch.branches:
        yield from _of_branches(branch, branch.name.rstrip("."), name.rstrip("."))
    else:
        for path, depth in _layout(branch):
            yield _Leaf(".".join([name.partition("[")[0], *path]), depth > 0, branch, path)


def _layout(branch: Any) -> list[tuple[tuple[str, ...], int]]:
    try:
        return list(_awkward.leaves(branch.interpretation.awkward_form(branch.file).type))
    except Exception:  # uproot has many ways to refuse a type, and none matters unless the branch is needed.
        return [((), int(branch.count_leaf is not None))]


def _of_fields(ntuple: Any) -> Iterator[_Leaf]:
    form = ntuple.to_akform()
    keys = set(ntuple.keys())
    for path, depth in _awkward.leaves((form[0] if isinstance(form, tuple) else form).type):
        size = next((size for size in range(len(path), 1, -1) if ".".join(path[:size]) in keys), 1)
        yield _Leaf(".".join(path), depth > 0, ntuple[".".join(path[:size])], path[size:])
