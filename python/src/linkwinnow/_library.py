"""The declarations of linkwinnow.h, and the loading of the library."""

import ctypes
import enum
import functools
import os
import weakref
from collections.abc import Callable
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any


class Status(enum.IntEnum):
    OK = 0
    BAD_INPUT = 1
    BAD_USAGE = 2
    SYSTEM = 3
    NO_MEMORY = 4
    CANCELLED = 5
    INTERNAL = 6


class ColumnType(enum.IntEnum):
    REAL = 0
    INTEGER = 1
    TEXT = 2


# The library allocates every structure, so the private fields at their ends are left out.


class CallFields(ctypes.Structure):
    _fields_ = (("status", c_int), ("system_error", c_int), ("error", c_char_p), ("warnings", c_char_p))


class GraphFields(ctypes.Structure):
    _fields_ = (("nodes", c_uint64), ("arcs", c_uint64), ("numeric", c_bool), ("digest", c_char_p))


class ColumnFields(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("type", c_int))


class ResultFields(ctypes.Structure):
    _fields_ = (
        ("rows", c_size_t),
        ("columns", c_size_t),
        ("column", POINTER(ColumnFields)),
        ("summary", c_char_p),
        ("digest", c_char_p),
    )


_CALL, _GRAPH, _RESULT = POINTER(CallFields), POINTER(GraphFields), POINTER(ResultFields)
_OPTIONS = POINTER(c_char_p)
_ARRAY = c_void_p

# Each function's result type, and then its argument types.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "lw_call_new": (_CALL,),
    "lw_call_free": (None, _CALL),
    "lw_attach": (c_bool, _CALL, c_char_p, c_char_p, c_size_t),
    "lw_cancel": (None, _CALL),
    "lw_progress": (c_double, _CALL, c_char_p, c_size_t),
    "lw_graph_from_file": (_GRAPH, _CALL, c_char_p, _OPTIONS),
    "lw_graph_from_arrays": (_GRAPH, _CALL, c_size_t, _ARRAY, c_size_t, _ARRAY, _ARRAY, _ARRAY, _OPTIONS),
    "lw_graph_free": (None, _GRAPH),
    **{f"lw_{verb}": (_RESULT, _CALL, _GRAPH, _OPTIONS) for verb in ("rank", "farms", "mrf", "scan", "remove")},
    "lw_signals": (_RESULT, _CALL, _RESULT),
    "lw_explain": (_RESULT, _CALL, _RESULT, c_char_p),
    "lw_report": (c_bool, _CALL, _RESULT, c_char_p),
    "lw_result_free": (None, _RESULT),
    "lw_read_numbers": (c_bool, _CALL, _RESULT, c_char_p, _ARRAY),
    "lw_read_nodes": (c_bool, _CALL, _RESULT, c_char_p, _ARRAY),
    "lw_read_text": (c_void_p, _CALL, _RESULT, c_char_p, POINTER(c_size_t)),
    "lw_text_free": (None, c_void_p),
}


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    """Returns the library, and the id of the process that loaded it."""
    loaded = ctypes.CDLL(str(Path(__file__).with_name("liblinkwinnow.so")))
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded, os.getpid()


def library() -> ctypes.CDLL:
    """Returns the library. It is loaded on first use, so a process may fork until then."""
    loaded, process = _load()
    if process != os.getpid():
        raise RuntimeError(
            "linkwinnow cannot run in a process that was forked after its first use, as the engine's threads "
            'are gone; start workers with multiprocessing.get_context("spawn")'
        )
    return loaded


def _free_unless_forked(free: Callable[[Any], None], pointer: Any) -> None:
    if _load()[1] == os.getpid():
        free(pointer)


class Owner:
    """Holds a pointer from the library, and frees it when it is collected. ctypes takes it for that pointer."""

    def __init__(self, pointer: Any, free: Callable[[Any], None]) -> None:
        self._as_parameter_ = pointer
        weakref.finalize(self, _free_unless_forked, free, pointer).atexit = False  # type: ignore[misc]

    @property
    def fields(self) -> Any:
        return self._as_parameter_.contents

    def __reduce__(self) -> Any:
        raise TypeError("a graph or a result lives in the engine, and cannot be pickled; pickle the result's table")
