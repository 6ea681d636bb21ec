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

# The usual names of a link's ends, and of its weight. The first pair that a table has counts:
# a crawler's export may have both Destination and Target, which is then the HTML attribute.
_END_PAIRS = (("from", "to"), ("source", "destination"), ("source", "target"), ("src", "dst"), ("node1", "node2"))
_SOURCE_NAMES = ("from", "source", "src", "node1", "origin", "referring", "referrer")
_TARGET_NAMES = ("to", "destination", "target", "dst", "node2", "dest", "tgt")
_WEIGHT_NAMES = ("weight", "links", "count")
_NOUNS = "(?:url|id|node|vertex|domain|host|page|site|name)*"
_END_NAME = re.compile(f"{_NOUNS}({'|'.join(_SOURCE_NAMES + _TARGET_NAMES)}){_NOUNS}")


@dataclasses.dataclass
class Links:
    """Link i leads from nodes[sources[i]] to nodes[targets[i]]."""

    nodes: pd.Index
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[Any] | None


def from_frame(frame: pd.DataFrame, columns: Sequence[Hashable] | None) -> Links:
    """Reads a row a link. The nodes get the order that the command gives those of a file."""
    frame = _with_ends_from_index(frame, columns)
    columns = _find_columns(frame) if columns is None else columns
    if isinstance(columns, str) or len(columns) not in (2, 3) or not all(name in frame for name in columns):
        raise ValueError(f"`columns` must list the source, the target and perhaps the weight, out of {list(frame)}")
    frame = frame[list(columns)]
    if frame.shape[1] != len(columns):
        raise ValueError(f"several columns have one of the names {list(columns)}; rename them")
    frame = _drop_rows(frame, frame.iloc[:, :2].isna())
    sources, targets = as_ids(frame.iloc[:, 0]), as_ids(frame.iloc[:, 1])
    if sources.dtype.kind != targets.dtype.kind:  # pandas would join signed and unsigned integers as floats
        sources, targets = sources.astype(object), targets.astype(object)
    ends = pd.concat([sources, targets], ignore_index=True)
    numbers, nodes = _number_integers(ends) if ends.dtype.kind in "iu" else _number_by_appearance(ends)
    if "" in nodes:  # It is rare, and far cheaper to look for among the nodes than among the links.
        return from_frame(_drop_rows(frame, frame.iloc[:, :2].isin([""])), columns)
    _warn_of_padded_names(nodes)
    weights = _weights(frame.iloc[:, 2]) if len(columns) == 3 else None
    return Links(nodes, numbers[: len(frame)], numbers[len(frame) :], weights)


def _drop_rows(frame: pd.DataFrame, missing_ends: pd.DataFrame) -> pd.DataFrame:
    incomplete = missing_ends.any(axis="columns")
    if not incomplete.any():
        return frame
    warn(f"{incomplete.sum():,} of the rows lack a source or a target, and are left out")
    return frame[~incomplete]


def _end_name(column: Hashable) -> str | None:
    """Returns "source" for a column such as "Source URL" or "sourceId", and None if it names no end."""
    match = _END_NAME.fullmatch(re.sub(r"[\W_]", "", str(column).lower()))
    return match[1] if match else None


def _with_ends_from_index(frame: pd.DataFrame, columns: Sequence[Hashable] | None) -> pd.DataFrame:
    """Moves the ends of the links back into columns, where groupby or set_index has made them the index."""
    named = [name for name in frame.index.names if name is not None and name not in frame]
    ends = [name for name in named if (_end_name(name) if columns is None else name in list(columns))]
    return frame.reset_index(ends) if ends else frame


def _named_ends(names: list[Hashable]) -> tuple[list[Hashable], list[Hashable]]:
    """Returns the columns whose names suit a source and those whose names suit a target, narrowed to a usual pair."""
    ends = [_end_name(name) for name in names]
    for source, target in _END_PAIRS:
        if ends.count(source) == ends.count(target) == 1:
            return [names[ends.index(source)]], [names[ends.index(target)]]
    return [n for n in names if _end_name(n) in _SOURCE_NAMES], [n for n in names if _end_name(n) in _TARGET_NAMES]


def _find_columns(frame: pd.DataFrame) -> list[Hashable]:
    names: list[Hashable] = list(frame)
    if names in ([0, 1], [0, 1, 2]):
        return names
    weights = [name for name in names if str(name).strip().lower() in _WEIGHT_NAMES][:1]
    sources, targets = _named_ends(names)
    numbers = list(frame.select_dtypes("number"))
    others = [name for name in names if name not in weights]
    if len(sources) == len(targets) == 1:
        ends = sources + targets
    elif len(others) == 2 and max(len(sources), len(targets)) < 2 and (others[0] in numbers) == (others[1] in numbers):
        ends = others[::-1] if others[0] in targets or others[1] in sources else others
    else:
        raise ValueError(f"say which of {names} hold the links, as in columns=[source, target]")
    unused = [name for name in numbers if name not in ends]
    if unused and not weights:
        warn(f"the column {unused[0]!r} is not used; if it holds the weights, give columns={[*ends, unused[0]]}")
    return ends + weights


def _weights(column: pd.Series) -> NDArray[Any]:
    try:
        return column.to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"the weights in the column {column.name!r} must be numbers: {error}") from None


def _warn_of_padded_names(nodes: pd.Index) -> None:
    if nodes.inferred_type != "string":
        return
    stripped = nodes.str.strip()
    padded = nodes[stripped != nodes]
    if len(padded) > 0:
        warn(f"{len(padded):,} of the names, such as {padded[0]!r}, keep blanks at an end; .str.strip() removes them")


def as_ids(ids: pd.Series) -> pd.Series:
    """Undoes pandas' ways to store ids: as categories, or as floats if one was missing."""
    if isinstance(ids.dtype, pd.CategoricalDtype):
        ids = ids.astype(ids.dtype.categories.dtype)
    if ids.dtype == object and pd.api.types.infer_dtype(ids) == "floating":
        ids = ids.astype(np.float64)
    if ids.dtype.kind == "f" and (ids % 1 == 0).all():
        # From here on the type does not tell neighbouring whole numbers apart.
        first_inexact = 2 ** (np.finfo(getattr(ids.dtype, "numpy_dtype", ids.dtype)).nmant + 1)
        if (ids.abs() >= first_inexact).any():
            raise ValueError("floating point has rounded the ids of the nodes; read them as text or as integers")
        return ids.astype(np.int64)
    return ids


def name_of(node: Hashable) -> str:
    """Returns the engine's name for a node. As in a dict, 7.0 is the same node as 7."""
    return str(int(node) if isinstance(node, float | np.floating) and node.is_integer() else node)


def names_of(nodes: "pd.Index | pd.Series") -> Iterable[str]:
    """Returns name_of each node, without a call of Python for each if they are text or integers."""
    return map(str if pd.api.types.infer_dtype(nodes) in ("string", "integer") else name_of, nodes.tolist())


def index_of(nodes: Iterable[Hashable]) -> pd.Index:
    """Returns the nodes as they are. pandas alone would split tuples, and round integers that stand beside floats."""
    index = pd.Index(list(nodes), dtype=object, tupleize_cols=False)
    return index if "mixed" in index.inferred_type else pd.Index(index.tolist())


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
    order = pd.unique(np.stack(np.split(codes, 2), axis=1, dtype=np.uint32, casting="unsafe").ravel())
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
    return Links(index_of(graph), sources, targets, weights)


def _lengths(mappings: Iterable[Any]) -> NDArray[np.intp]:
    return np.fromiter(map(len, mappings), np.intp)


def _values(mappings: Iterable[Any]) -> Iterable[Any]:
    return chain.from_iterable(map(methodcaller("values"), mappings))
