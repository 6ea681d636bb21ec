"""The verbs. A keyword is the command's flag with underscores: base_rate=0.1 is --base-rate 0.1."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import pandas as pd
from numpy.typing import ArrayLike

from . import _options
from ._call import Call
from ._graph import Graph
from ._result import Result, ScanResult, Source

# A value for each of some nodes. An array is for a graph that was made from a matrix or by networkx.
Table: TypeAlias = str | os.PathLike[str] | pd.Series | pd.DataFrame | Mapping[Any, Any] | Result | ArrayLike
# The path of a list, or the nodes themselves.
NodeList: TypeAlias = str | os.PathLike[str] | Iterable[Hashable]

_R = TypeVar("_R", bound=Result)


def _run(verb: str, kind: type[_R], graph: Graph, options: dict[str, Any]) -> _R:
    if not isinstance(graph, Graph):
        raise TypeError(f"{verb} takes a graph; make one with linkwinnow.Graph(data)")
    quiet = bool(options.pop("quiet", False))
    call = Call(quiet=quiet)
    words = _options.words(call, options, graph._nodes)
    result = call.make(f"lw_{verb}", graph._graph, words, free="lw_result_free")
    return kind(result, Source(graph._objects, graph._graph.fields.numeric, quiet))


def scan(
    graph: Graph,
    *,
    labels: Table | None = None,
    spam: NodeList | None = None,
    trusted: NodeList | None = None,
    features: Table | None = None,
    **options: Any,
) -> ScanResult:
    """Scores every node for spam, from 0 to 1, and gives a reason.

    A label is 1, True or "spam" for spam, and 0, False or "good" for a good node. spam and trusted
    list the nodes of one class. The three combine, and all may be left out. features has more
    columns to learn from.
    """
    known = {"labels": labels, "spam": spam, "trusted": trusted, "features": features}
    return _run("scan", ScanResult, graph, known | options)


def rank(graph: Graph, **options: Any) -> Result:
    """Computes PageRank, or with method= trustrank, antitrustrank, spam-mass or harmonic.

    demote=scan_result takes the spam out of the ranking.
    """
    return _run("rank", Result, graph, options)


def farms(graph: Graph, **options: Any) -> Result:
    """Lists the members of the groups that no link leaves, or with leaky=True, that few links leave."""
    return _run("farms", Result, graph, options)


def mrf(graph: Graph, **options: Any) -> Result:
    """Spreads labels over the links by an exact Markov random field. It takes labels as scan does."""
    return _run("mrf", Result, graph, options)


def remove(graph: Graph, *, probabilities: Table, **options: Any) -> Result:
    """Lists the nodes to remove, given each node's probability of being malicious, or a scan's result."""
    return _run("remove", Result, graph, {"probabilities": probabilities} | options)
