"""What the verbs return."""

import ctypes
import dataclasses
import functools
import html
import json
import os
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ._call import Call, c_string
from ._library import ColumnType, Owner, library
from ._links import name_of


@dataclasses.dataclass
class Source:
    """What a result needs to know of the run that made it."""

    # The user's own objects for the nodes, in the engine's order, unless the engine named them.
    objects: pd.Index | None
    # Whether every node's name is a whole number.
    numeric: bool
    quiet: bool


class _Digest:
    """Shows the engine's short account, in a terminal and in a notebook."""

    def __init__(self, result: Owner, source: Source) -> None:
        self._result, self._source = result, source

    def __repr__(self) -> str:
        digest: str = self._result.fields.digest.decode(errors="replace")
        return digest.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


class Result(_Digest):
    """The outcome of a verb. It prints as the command's digest."""

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """The verb's table, indexed by node."""
        return _read_table(self._result, self._source)

    @functools.cached_property
    def summary(self) -> dict[str, Any]:
        """The counts, settings, status and times, as the command's --summary has them."""
        summary: dict[str, Any] = json.loads(self._result.fields.summary)
        return summary


class Explanation(_Digest):
    """Why a node has its score. It prints as the command's explain does."""

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """A row a signal, with its value, what it adds to the log-odds of spam, and its meaning."""
        return _read_table(self._result, self._source).set_index("signal")


class ScanResult(Result):
    """The outcome of a scan."""

    def signals(self) -> pd.DataFrame:
        """Returns every node's signals. Each row was computed with its own label hidden, so it is safe to train on."""
        return _read_table(self._call().make("lw_signals", self._result, free="lw_result_free"), self._source)

    def explain(self, node: Hashable) -> Explanation:
        """Says why a node has its score."""
        name = c_string(name_of(node).encode())
        return Explanation(self._call().make("lw_explain", self._result, name, free="lw_result_free"), self._source)

    def report(self, path: "str | os.PathLike[str]") -> None:
        """Writes one self-contained HTML page about the suspects."""
        self._call().run("lw_report", self._result, c_string(os.fsencode(path)))

    def _call(self) -> Call:
        return Call(quiet=self._source.quiet)


def _read_table(result: Owner, source: Source) -> pd.DataFrame:
    call, fields = Call(quiet=True), result.fields
    index: pd.Index = pd.RangeIndex(fields.rows)
    columns: dict[str, Any] = {}
    for column in fields.column[: fields.columns]:
        name = column.name.decode()
        if column.type != ColumnType.TEXT:
            numbers = _read_array(call, "lw_read_numbers", result, column.name, np.float64)
            columns[name] = pd.array(numbers, dtype="Int64") if column.type == ColumnType.INTEGER else numbers
        elif name == "node":
            index = _read_nodes(call, result, column.name, source).rename("node")
        elif name == "top_node":
            columns[name] = _read_nodes(call, result, column.name, source).array
        else:
            columns[name] = _split(_read_text(call, result, column.name))
    return pd.DataFrame(columns, index=index, copy=False)


def _read_nodes(call: Call, result: Owner, column: bytes, source: Source) -> pd.Index:
    if source.objects is not None:
        return source.objects.take(_read_array(call, "lw_read_nodes", result, column, np.uint32))
    text = _read_text(call, result, column)
    if not source.numeric:
        return pd.Index(_split(text))
    numbers = np.fromstring(text.replace(b"\0", b" "), dtype=np.uint64, sep=" ")
    return pd.Index(numbers.astype(np.int64) if (numbers <= np.iinfo(np.int64).max).all() else numbers)


def _read_array(call: Call, function: str, result: Owner, column: bytes, dtype: type) -> Any:
    values: Any = np.empty(result.fields.rows, dtype)
    call.run(function, result, column, values.ctypes.data_as(ctypes.c_void_p))
    return values


def _read_text(call: Call, result: Owner, column: bytes) -> bytes:
    size = ctypes.c_size_t()

    def copy_and_free(address: int | None) -> bytes:
        text = bytes((ctypes.c_char * size.value).from_address(address)) if address else b""
        library().lw_text_free(address)
        return text

    text: bytes = call.run("lw_read_text", result, column, ctypes.byref(size), convert=copy_and_free)
    return text


def _split(text: bytes) -> list[str]:
    return text.decode(errors="surrogateescape").split("\0")[:-1]
