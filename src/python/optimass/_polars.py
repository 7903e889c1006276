"""Polars frames as columns, without Arrow. A list that is null is empty, and any other null is NaN."""

from __future__ import annotations

from functools import partial
from typing import Any, Iterator

import polars

from ._columns import Column, Field, member_name, numbers, too_deep


def fields(name: str, series: Any) -> Iterator[Field]:
    for path, depth in leaves(series.dtype, (), 0):
        full_name = member_name(name, *path)
        yield Field(full_name, depth > 0, partial(_read, full_name, series, path))


def leaves(kind: Any, path: tuple[str, ...], depth: int) -> Iterator[tuple[tuple[str, ...], int]]:
    if isinstance(kind, polars.Struct):
        for field in kind.fields:
            yield from leaves(field.dtype, (*path, field.name), depth)
    elif isinstance(kind, (polars.List, polars.Array)):
        yield from leaves(kind.inner, path, depth + 1)
    else:
        yield path, depth


def _read(name: str, series: Any, path: tuple[str, ...]) -> Column:
    counts = None
    while series.dtype.is_nested():
        if isinstance(series.dtype, polars.Struct):
            series, path = series.struct.field(path[0]), path[1:]
        elif isinstance(series.dtype, polars.Array):
            series = series.arr.to_list()
        elif counts is None:
            counts = series.list.len().fill_null(0)
            series = series.filter(counts > 0).reshape((-1,))  # An empty list would become one null.
        else:
            raise too_deep(name)

    values = numbers(name, series)
    return Column(values) if counts is None else Column.of_lists(values, counts.to_numpy())
