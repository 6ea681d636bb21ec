"""Turns keywords into the words of a command line."""

import ctypes
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from . import _tables
from ._call import Call, c_string
from ._result import Result

# The options that take a table with a row a node.
_TABLES = ("labels", "features", "teleport", "demote", "start", "probabilities", "previous")
# The options that take a list of nodes, and the label that each gives.
_LISTS = {"spam": 1, "trusted": 0}


def words(call: Call, options: Mapping[str, Any], nodes: _tables.Nodes) -> "ctypes.Array[ctypes.c_char_p]":
    """Returns the options as the library takes them. An option of None is left out."""
    found = [
        os.fsencode(f"--{flag.rstrip('_').replace('_', '-')}={text}")
        for keyword, value in options.items()
        if value is not None
        for flag, text in _flags(call, keyword, value, nodes)
    ]
    return (ctypes.c_char_p * (len(found) + 1))(*map(c_string, found), None)


def _flags(call: Call, keyword: str, value: Any, nodes: _tables.Nodes) -> Iterator[tuple[str, str]]:
    """Yields the flags that one keyword stands for, each with its value."""
    if isinstance(value, str | os.PathLike):
        yield keyword, os.fsdecode(value)
    elif _is_list_of_paths(keyword, value):
        yield from ((keyword, os.fsdecode(path)) for path in value)
    elif keyword in _LISTS:
        listed = _tables.listed_nodes(keyword, value)
        if len(listed) > 0:
            yield "labels", _tables.attach(call, keyword, pd.DataFrame({"node": listed, "label": _LISTS[keyword]}))
    elif keyword in _TABLES:
        yield keyword, _tables.attach(call, keyword, _tables.by_node(keyword, value, nodes))
    elif keyword == "covariances" and isinstance(value, pd.DataFrame):
        yield keyword, _tables.attach(call, keyword, value)
    elif isinstance(value, Mapping | pd.DataFrame | Result):
        raise TypeError(
            f"`{keyword}` does not take a {type(value).__name__}; write a table to a file, and give its path"
        )
    elif isinstance(value, Iterable):
        yield keyword, ",".join(map(str, value))
    else:
        yield keyword, str(value)


def _is_list_of_paths(keyword: str, value: Any) -> bool:
    if not isinstance(value, list | tuple) or not value or not all(isinstance(v, str | os.PathLike) for v in value):
        return False
    if keyword == "never_block" or any(isinstance(item, os.PathLike) for item in value):
        return True
    # Other strings may be labels by position, such as "spam" and "good".
    return keyword == "labels" and any(os.path.isfile(item) for item in set(value))
