"""Turns keywords into the words of a command line, and data in memory into attached tables."""

import csv
import ctypes
import dataclasses
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._call import Call, c_string
from ._links import as_ids
from ._result import Result

# The options that take a table with a row a node.
_TABLES = ("labels", "features", "teleport", "demote", "start", "probabilities", "previous")
# The options that take a list of nodes, and the label that each gives.
_LISTS = {"spam": 1, "trusted": 0}


@dataclasses.dataclass
class Nodes:
    """What must be known of a graph to tell which nodes the user's data means."""

    # Whether any node is called by a number.
    numbered: bool = False
    # The order of the nodes, if the user chose it. Only then may data come by position.
    order: pd.Index | None = None


def words(call: Call, options: Mapping[str, Any], nodes: Nodes) -> "ctypes.Array[ctypes.c_char_p]":
    """Returns the options as the library takes them. An option of None is left out."""
    found = [
        os.fsencode(f"--{flag.rstrip('_').replace('_', '-')}={text}")
        for keyword, value in options.items()
        if value is not None
        for flag, text in _flags(call, keyword, value, nodes)
    ]
    return (ctypes.c_char_p * (len(found) + 1))(*map(c_string, found), None)


def _flags(call: Call, keyword: str, value: Any, nodes: Nodes) -> Iterator[tuple[str, str]]:
    """Yields the flags that one keyword stands for, each with its value."""
    if isinstance(value, str | os.PathLike):
        yield keyword, os.fsdecode(value)
    elif _is_list_of(value, os.PathLike) or (keyword in ("labels", "never_block") and _is_list_of(value, str)):
        yield from ((keyword, os.fsdecode(path)) for path in value)
    elif keyword in _LISTS:
        listed = _listed_nodes(keyword, value)
        if len(listed) > 0:
            yield "labels", _attach(call, keyword, pd.DataFrame({"node": listed, "label": _LISTS[keyword]}))
    elif keyword in _TABLES:
        yield keyword, _attach(call, keyword, _table(keyword, value, nodes))
    elif keyword == "covariances" and isinstance(value, pd.DataFrame):
        yield keyword, _attach(call, keyword, value)
    elif isinstance(value, Iterable):
        yield keyword, ",".join(map(str, value))
    else:
        yield keyword, str(value)


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0 and all(isinstance(item, kind) for item in value)


def _attach(call: Call, keyword: str, table: pd.DataFrame) -> str:
    if keyword == "labels":
        # The engine would warn of both, as a file's true may mean good and its gap may be a slip.
        table = table.astype(dict.fromkeys(table.select_dtypes("bool"), "Int8"))
        table = table.dropna() if table.shape[1] == 2 else table
    return call.attach(keyword, table.to_csv(sep="\t", index=False, quoting=csv.QUOTE_NONNUMERIC).encode())


def _listed_nodes(keyword: str, value: Any) -> pd.Series:
    if isinstance(value, pd.DataFrame) and value.shape[1] == 1:
        value = value.iloc[:, 0]
    if isinstance(value, Mapping | pd.DataFrame) or not isinstance(value, Iterable):
        raise TypeError(f"`{keyword}` takes a path or a list of nodes; give a table of nodes and labels as `labels`")
    listed = as_ids(pd.Series(list(value)).dropna())
    is_mask = listed.dtype.kind == "b" or (len(listed) > 2 and listed.isin([0, 1]).all())
    if is_mask:
        raise ValueError(f"`{keyword}` takes a list of nodes, and these are labels; give them as `labels`")
    return listed


def _table(keyword: str, value: Any, nodes: Nodes) -> pd.DataFrame:
    """Returns the data as a table whose nodes are in a column."""
    if isinstance(value, Result):
        value = value.table
    elif isinstance(value, Mapping):
        value = pd.Series(list(value.values()), index=pd.Index(list(value), tupleize_cols=False))
    elif not isinstance(value, pd.Series | pd.DataFrame):
        value = _by_position(keyword, value, nodes.order)
    if isinstance(value, pd.Series):
        value = value.to_frame(value.name if isinstance(value.name, str) and value.name != "node" else "value")
    table: pd.DataFrame = value.rename(columns=lambda name: name if isinstance(name, str) else f"column_{name}")

    if "node" in table:
        return table.assign(node=as_ids(table["node"]))
    if table.index.name is None and table.index.dtype.kind in "iu" and table.shape[1] > 1:
        # Such an index may only count the rows.
        if nodes.numbered:
            raise ValueError(
                f"it is unclear whether the index of `{keyword}` or one of its columns holds the nodes; "
                'use .rename_axis("node") for the index, or .set_index(column)'
            )
        return table
    names = as_ids(pd.Series(table.index.to_numpy(), name="node"))
    return pd.concat([names, table.reset_index(drop=True)], axis="columns")


def _by_position(keyword: str, value: Any, order: pd.Index | None) -> pd.DataFrame:
    if order is None:
        raise TypeError(f"`{keyword}` takes a path, a dict, or a Series or DataFrame that is indexed by node")
    array = np.asarray(value)
    if array.ndim not in (1, 2) or len(array) != len(order):
        raise ValueError(f"`{keyword}` has the shape {array.shape}, but needs a row for each of {len(order):,} nodes")
    return pd.DataFrame(array, index=order.rename("node"))
