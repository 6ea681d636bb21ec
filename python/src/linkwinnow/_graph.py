"""The graph, which the engine keeps for any number of verbs."""

import ctypes
import os
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _links, _options, _tables
from ._call import Call, c_string
from ._library import Owner


class Graph:
    """A directed graph.

    data is one of these:

    - The path of any graph that the command reads.
    - A DataFrame with a row a link. The ends are the columns with names such as source and target,
      or else the only two. columns=[source, target] or [source, target, weight] names others.
    - A SciPy sparse matrix, whose entry (i, j) is the weight of the link from i to j.
    - A networkx graph, with any weights in the attribute "weight".

    The options are the command's flags for reading, such as undirected=True and fold="domain".
    The data is copied, so a later change to it does not reach the graph.
    """

    def __init__(self, data: Any, *, quiet: bool = False, **options: Any) -> None:
        call = Call(quiet=quiet)
        # The user's own objects for the nodes, in the engine's order.
        self._objects: pd.Index | None = None
        self._nodes = _tables.Nodes()
        if isinstance(data, str | os.PathLike):
            self._graph = _read_file(call, data, options)
        else:
            is_frame = isinstance(data, pd.DataFrame)
            links = _links.from_frame(data, options.pop("columns", None)) if is_frame else _convert(data)
            self._graph = _read_links(call, links, options)
            if options.get("fold") in (None, "none"):
                self._objects = links.nodes
                self._nodes.order = None if is_frame else links.nodes
                self._nodes.numbered = any(kind in links.nodes.inferred_type for kind in ("integer", "floating"))
        self._nodes.numbered |= self._graph.fields.numeric

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return int(self._graph.fields.nodes)

    @property
    def arcs(self) -> int:
        """The number of arcs. Repeated links are one arc, with the sum of their weights."""
        return int(self._graph.fields.arcs)

    def __repr__(self) -> str:
        return f"<linkwinnow.Graph of {self.nodes:,} nodes and {self.arcs:,} arcs>"


def _convert(data: Any) -> _links.Links:
    # SciPy and networkx are not imported, so that only their users need them.
    if hasattr(data, "tocoo"):
        return _links.from_matrix(data)
    if hasattr(data, "adjacency") and hasattr(data, "is_multigraph"):
        return _links.from_networkx(data)
    raise TypeError(
        f"Graph takes a path, a DataFrame, a SciPy sparse matrix or a networkx graph, not {type(data).__name__}"
    )


def _read_file(call: Call, path: "str | os.PathLike[str]", options: dict[str, Any]) -> Owner:
    if options.get("header") is False:
        options = {**options, "header": None, "no_header": True}
    words = _options.words(call, options, _tables.Nodes())
    return call.make("lw_graph_from_file", c_string(os.fsencode(path)), words, free="lw_graph_free")


def _read_links(call: Call, links: _links.Links, options: dict[str, Any]) -> Owner:
    count = len(links.nodes)
    are_numbers = links.nodes.dtype.kind in "iu" and links.nodes.equals(pd.RangeIndex(count))
    names = None if are_numbers else _Names(links.nodes)
    is_weighted = links.weights is not None and not (links.weights == 1).all()
    return call.make(
        "lw_graph_from_arrays",
        count,
        names,
        len(links.sources),
        _pointer(links.sources, np.uint32),
        _pointer(links.targets, np.uint32),
        _pointer(links.weights, np.float64) if is_weighted else None,
        _options.words(call, options, _tables.Nodes()),
        free="lw_graph_free",
    )


def _pointer(array: NDArray[Any] | None, dtype: type) -> ctypes.c_void_p:
    """Returns a pointer to the values in C's layout. The pointer keeps them alive."""
    return np.ascontiguousarray(array, dtype).ctypes.data_as(ctypes.c_void_p)


class _Names:
    """The names of nodes as an array of C strings, which ctypes takes for a pointer."""

    def __init__(self, nodes: pd.Index) -> None:
        self._text = np.frombuffer(("\0" + "\0".join(_links.names_of(nodes)) + "\0").encode(), np.uint8)
        starts = np.flatnonzero(self._text == 0)[:-1] + 1
        if len(starts) > max(len(nodes), 1):
            raise ValueError("the name of a node holds a null character")
        self._as_parameter_ = _pointer(starts + self._text.ctypes.data, np.uintp)
