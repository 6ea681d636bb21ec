"""Turns labels, features and other data in memory into tables that the engine reads as files."""

import csv
import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._call import Call, warn
from ._links import as_ids, index_of, names_of
from ._result import Result, ScanResult


@dataclasses.dataclass
class Nodes:
    """What must be known of a graph to tell which nodes the user's data means."""

    # Whether any node is called by a number.
    numbered: bool = False
    # The order of the nodes, if the user chose it. Only then may data come by position.
    order: pd.Index | None = None


def attach(call: Call, keyword: str, table: pd.DataFrame) -> str:
    if "node" in table:
        if table["node"].isna().any():
            warn(f"{table['node'].isna().sum():,} of the rows of `{keyword}` lack a node, and are left out")
            table = table.dropna(subset="node")
        table = table.assign(node=list(names_of(as_ids(table["node"]))))
    if keyword == "features":
        table = table.apply(lambda column: column if column.name == "node" else _as_feature(column))
    else:
        # In a file the engine warns of gaps among labels, which may be slips, and of true, which may mean good.
        table = table.dropna() if keyword == "labels" and table.shape[1] == 2 else table
        truths = [name for name, column in table.items() if pd.api.types.infer_dtype(column) == "boolean"]
        table = table.astype(dict.fromkeys(truths, "boolean")).astype(dict.fromkeys(truths, "Int8"))
    return call.attach(keyword, table.to_csv(sep="\t", index=False, quoting=csv.QUOTE_NONNUMERIC).encode())


def _as_feature(column: pd.Series) -> pd.Series:
    """Spells a column so that the engine, which sees only text, takes it for what its dtype says."""
    if column.dtype.kind == "m":
        return pd.Series(column.dt.total_seconds())
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return column
    categories = column.dtype.categories
    if column.dtype.ordered and categories.dtype.kind in "iufM":
        return column
    # Codes such as 3356 would be read as quantities.
    names = [name if name[:1].isalpha() else f"category {name}" for name in names_of(categories)]
    return pd.Series(np.array([*names, None], dtype=object)[column.cat.codes], index=column.index, name=column.name)


def listed_nodes(keyword: str, value: Any) -> pd.Series:
    if isinstance(value, pd.DataFrame) and value.shape[1] == 1:
        value = value.iloc[:, 0]
    if isinstance(value, Mapping | pd.DataFrame) or not isinstance(value, Iterable):
        raise TypeError(f"`{keyword}` takes a path or a list of nodes; give a table of nodes and labels as `labels`")
    listed = as_ids(pd.Series(index_of(value)).dropna())
    is_mask = listed.dtype.kind == "b" or (listed.isin([0, 1]).all() and not listed.is_unique)
    if is_mask:
        raise ValueError(f"`{keyword}` takes a list of nodes, and these are labels; give them as `labels`")
    return listed


def by_node(keyword: str, value: Any, nodes: Nodes) -> pd.DataFrame:
    """Returns the data as a table whose nodes are in a column."""
    if isinstance(value, Result):
        value = _from_result(keyword, value)
    elif isinstance(value, Mapping):
        value = _from_mapping(value)
    elif not isinstance(value, pd.Series | pd.DataFrame):
        value = _by_position(keyword, value, nodes.order)
    has_node_column = isinstance(value, pd.DataFrame) and "node" in value
    if not has_node_column and nodes.numbered and _index_may_count_rows(value, nodes.order):
        raise ValueError(
            f"it is unclear whether the index of `{keyword}` holds the nodes or only counts the rows; "
            'use .rename_axis("node") if it holds them, or else .set_index(column)'
        )
    if isinstance(value, pd.Series):
        is_named = isinstance(value.name, str) and value.name != "node"
        value = value.to_frame("score" if keyword == "previous" else value.name if is_named else "value")
    table: pd.DataFrame = value.set_axis(
        [name if isinstance(name, str) else f"column_{name}" for name in value.columns], axis="columns"
    )
    if has_node_column or (_is_unnamed_integers(table.index) and table.shape[1] > 1 and not nodes.numbered):
        return table  # The engine finds the column of the nodes.
    names = pd.Series(table.index.to_numpy(), name="node")
    return pd.concat([names, table.reset_index(drop=True)], axis="columns")


def _is_unnamed_integers(index: pd.Index) -> bool:
    return index.name is None and index.dtype.kind in "iu"


def _index_may_count_rows(data: pd.Series | pd.DataFrame, order: pd.Index | None) -> bool:
    """Reports whether an index may be left over from a table whose nodes were in a column, as in frame["label"]."""
    if not _is_unnamed_integers(data.index):
        return False
    if isinstance(data, pd.DataFrame) and data.shape[1] > 1:
        return True
    nodes_are_rows = order is not None and order.equals(pd.RangeIndex(len(order)))
    counts_rows = data.index.equals(pd.RangeIndex(len(data)))
    if isinstance(data, pd.Series) and data.name is None:
        return counts_rows and not nodes_are_rows
    return not (order is not None and nodes_are_rows and len(data) == len(order))


def _from_result(keyword: str, result: Result) -> pd.DataFrame:
    if keyword == "previous" and not isinstance(result, ScanResult):
        raise ValueError("`previous` takes the result of a scan")
    if keyword == "features" and isinstance(result, ScanResult):
        raise ValueError("a scan's columns have seen its labels, so `features` does not take its result")
    return result.table


def _from_mapping(mapping: Mapping[Any, Any]) -> pd.Series | pd.DataFrame:
    """Takes a dict from each node to its value, or to a dict or a list of values."""
    values, index = list(mapping.values()), index_of(mapping).rename("node")
    if values and pd.api.types.is_list_like(values[0]):
        return pd.DataFrame(values).set_axis(index)
    return pd.Series(values, index=index)


def _by_position(keyword: str, value: Any, order: pd.Index | None) -> pd.DataFrame:
    if order is None:
        advice = "; give a list of nodes as `spam` or `trusted`" if keyword == "labels" else ""
        raise TypeError(f"`{keyword}` takes a path, a dict, or a Series or DataFrame that is indexed by node{advice}")
    array = np.asarray(value)
    if array.ndim not in (1, 2) or len(array) != len(order):
        raise ValueError(f"`{keyword}` has the shape {array.shape}, but needs a row for each of {len(order):,} nodes")
    return pd.DataFrame(array, index=order.rename("node"))
