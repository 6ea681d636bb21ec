"""Turns DataFrames, sparse matrices and networkx graphs into arrays, without a loop over the links."""

import dataclasses
import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from operator import methodcaller
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._call import warn

# The usual names of a link's ends, and of its weight.
_END_NAMES = (("source", "target"), ("source", "destination"), ("from", "to"), ("src", "dst"), ("node1", "node2"))
_WEIGHT_NAMES = ("weight", "links", "count")
_AFFIX = re.compile(r"^(url|id|node|domain|host)[ _.-]|[ _.-](url|id|node|domain|host)$")

# Above this a float no longer tells neighbouring whole numbers apart.
_LARGEST_EXACT = 2**53


@dataclasses.dataclass
class Links:
    """Link i leads from nodes[sources[i]] to nodes[targets[i]]."""

    nodes: pd.Index
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[Any] | None


def from_frame(frame: pd.DataFrame, columns: Sequence[Hashable] | None) -> Links:
    """Reads a row a link. The nodes get the order that the command gives those of a file."""
    columns = _find_columns(frame) if columns is None else columns
    if isinstance(columns, str) or len(columns) not in (2, 3) or not all(name in frame for name in columns):
        raise ValueError(f"`columns` must list the source, the target and perhaps the weight, out of {list(frame)}")
    frame = frame[list(columns)]
    if frame.shape[1] != len(columns):
        raise ValueError(f"several columns have one of the names {list(columns)}; rename them")
    complete = frame.iloc[:, :2].notna().all(axis="columns")
    if not complete.all():
        warn(f"{(~complete).sum():,} of the rows lack a source or a target, and are left out")
        frame = frame[complete]
    sources, targets = as_ids(frame.iloc[:, 0]), as_ids(frame.iloc[:, 1])
    if sources.dtype.kind != targets.dtype.kind:  # pandas would join signed and unsigned integers as floats
        sources, targets = sources.astype(object), targets.astype(object)
    ends = pd.concat([sources, targets], ignore_index=True)
    numbers, nodes = _number_integers(ends) if ends.dtype.kind in "iu" else _number_by_appearance(ends)
    weights = frame.iloc[:, 2].to_numpy(np.float64, na_value=np.nan) if len(columns) == 3 else None
    return Links(nodes, numbers[: len(frame)], numbers[len(frame) :], weights)


def _find_columns(frame: pd.DataFrame) -> list[Hashable]:
    names: list[Hashable] = list(frame)
    if names in ([0, 1], [0, 1, 2]):
        return names
    plain = [_AFFIX.sub("", str(name).strip().lower()) for name in names]
    weights = [name for name in names if str(name).strip().lower() in _WEIGHT_NAMES][:1]
    fitting = [pair for pair in _END_NAMES if all(plain.count(end) == 1 for end in pair)]
    if fitting:
        ends = [names[plain.index(end)] for end in fitting[0]]
    elif len(names) - len(weights) == 2:
        ends = [name for name in names if name not in weights]
    else:
        raise ValueError(f"say which of {names} hold the links, as in columns=[source, target]")
    unused = [name for name in frame.select_dtypes("number") if name not in ends]
    if unused and not weights:
        warn(f"the column {unused[0]!r} is not used; if it holds the weights, give columns={[*ends, unused[0]]}")
    return ends + weights


def as_ids(ids: pd.Series) -> pd.Series:
    """Undoes pandas' ways to store ids: as categories, or as floats if one was missing."""
    if isinstance(ids.dtype, pd.CategoricalDtype):
        ids = ids.astype(ids.dtype.categories.dtype)
    if ids.dtype.kind == "f" and (ids % 1 == 0).all():
        if (ids.abs() >= _LARGEST_EXACT).any():
            raise ValueError("floating point has rounded the ids of the nodes; read them as text or as integers")
        return ids.astype(np.int64)
    return ids


def _number_integers(ends: pd.Series) -> tuple[NDArray[Any], pd.Index]:
    ids = ends.to_numpy()
    if len(ids) == 0 or ids.min() < 0 or ids.max() > len(ids):
        return pd.factorize(ends, sort=True)
    # A table with an entry for each id is no larger than the links, and faster than hashing.
    present = np.zeros(int(ids.max()) + 1, dtype=bool)
    present[ids] = True
    numbers = np.cumsum(present, dtype=np.uint32) - np.uint32(1)
    return numbers[ids], pd.Index(np.flatnonzero(present))


def _number_by_appearance(ends: pd.Series) -> tuple[NDArray[Any], pd.Index]:
    codes, nodes = pd.factorize(ends)
    # The ends list all sources and then all targets, but a file names them row by row.
    order = pd.unique(codes.reshape(2, -1).T.ravel())
    numbers = np.empty(len(order), dtype=np.uint32)
    numbers[order] = np.arange(len(order))
    return numbers[codes], nodes.take(order)


def from_matrix(matrix: Any) -> Links:
    """Reads a SciPy sparse matrix, in which entry (i, j) is the weight of the link from i to j."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix of a graph must be square, and this one has the shape {matrix.shape}")
    entries = matrix.tocoo()
    return Links(pd.RangeIndex(matrix.shape[0]), entries.row, entries.col, entries.data)


def from_networkx(graph: Any) -> Links:
    """Reads a networkx graph of any class. An undirected edge is a link in each direction."""
    number_of = {node: number for number, node in enumerate(graph)}
    sources = np.fromiter((number_of[node] for node, _ in graph.adjacency()), np.uint32)
    rows = [row for _, row in graph.adjacency()]
    sources = np.repeat(sources, _lengths(rows))
    targets = np.fromiter(map(number_of.__getitem__, chain.from_iterable(rows)), np.uint32)
    attributes = _values(rows)
    if graph.is_multigraph():
        parallel_edges = list(attributes)
        counts = _lengths(parallel_edges)
        sources, targets, attributes = np.repeat(sources, counts), np.repeat(targets, counts), _values(parallel_edges)
    weights = np.fromiter(map(methodcaller("get", "weight", 1), attributes), np.float64)
    return Links(pd.Index(list(graph), tupleize_cols=False), sources, targets, weights)


def _lengths(mappings: Iterable[Any]) -> NDArray[np.intp]:
    return np.fromiter(map(len, mappings), np.intp)


def _values(mappings: Iterable[Any]) -> Iterable[Any]:
    return chain.from_iterable(map(methodcaller("values"), mappings))
