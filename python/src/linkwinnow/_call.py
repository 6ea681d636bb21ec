"""Runs the library's functions so that they show progress, stop on Ctrl-C and raise exceptions."""

import ctypes
import inspect
import itertools
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from ._library import Owner, Status, library

_POLL_SECONDS = 0.1
_SECONDS_BEFORE_PROGRESS = 1.0
_SECONDS_BETWEEN_LOG_LINES = 10.0

_EXCEPTIONS: dict[int, type[Exception]] = {
    Status.BAD_INPUT: ValueError,
    Status.BAD_USAGE: ValueError,
    Status.NO_MEMORY: MemoryError,
}

# The engine quotes the user's own text, so that is matched first and left as it is.
_QUOTED_TEXT_OR_FLAG = re.compile(r'"(?:[^"\\]|\\.)*"(?! flag)|"?(?<![\w/.-])--([a-z][a-z-]*)(?:" flag)?')


def _with_keywords(message: str) -> str:
    """Spells the flags in one of the engine's messages as keywords."""
    return _QUOTED_TEXT_OR_FLAG.sub(lambda m: f"`{m[1].replace('-', '_')}`" if m[1] else m[0], message)


def c_string(text: bytes) -> bytes:
    """Returns the text, unless C would take only a part of it."""
    if b"\0" in text:
        raise ValueError(f"{text!r} holds a null byte")
    return text


def warn(message: str) -> None:
    """Issues a warning at the user's line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class _Progress:
    """Shows the engine's stage on standard error: in place for a person, and as lines in a log."""

    def __init__(self) -> None:
        self._in_place = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._due = time.monotonic() + (_SECONDS_BEFORE_PROGRESS if self._in_place else _SECONDS_BETWEEN_LOG_LINES)
        self._width = 0

    def show(self, call: Owner) -> None:
        if time.monotonic() < self._due:
            return
        stage = ctypes.create_string_buffer(80)
        share = library().lw_progress(call, stage, len(stage))
        line = "linkwinnow: " + (stage.value.decode(errors="ignore") or "working")
        if share >= 0:
            line += f" {share:.0%}"
        if self._in_place:
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)
            self._due += _SECONDS_BETWEEN_LOG_LINES

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


class Call:
    """One lw_call. Several functions may run on it, one after another."""

    def __init__(self, *, quiet: bool) -> None:
        self._call = Owner(library().lw_call_new(), library().lw_call_free)
        self._quiet = quiet
        self._attached: set[str] = set()

    def attach(self, keyword: str, content: bytes) -> str:
        """Makes the content stand for a file, and returns that file's name."""
        names = itertools.chain([f"<{keyword}>"], (f"<{keyword} {number}>" for number in itertools.count(2)))
        name = next(name for name in names if name not in self._attached)
        self._attached.add(name)
        self.run("lw_attach", name.encode(), content, len(content))
        return name

    def make(self, function: str, *arguments: Any, free: str) -> Owner:
        """Runs a function that returns a pointer, which the function called free will release."""
        release = getattr(library(), free)
        owner: Owner = self.run(function, *arguments, convert=lambda pointer: Owner(pointer, release))
        return owner

    def run(self, function: str, *arguments: Any, convert: Callable[[Any], Any] = bool) -> Any:
        """Runs a function on this call, and returns its converted result."""
        # Python handles Ctrl-C only in the main thread, between its own instructions. So the
        # function gets another thread, where ctypes releases the interpreter's lock.
        target = getattr(library(), function)
        outcome: Future[Any] = Future()

        def work() -> None:
            try:
                outcome.set_result(convert(target(self._call, *arguments)))
            except Exception as error:  # noqa: BLE001 (outcome.result raises it again)
                outcome.set_exception(error)

        progress, worker = _Progress(), threading.Thread(target=work, name="linkwinnow")
        try:
            worker.start()
            while not wait([outcome], _POLL_SECONDS).done:
                if not self._quiet:
                    progress.show(self._call)
        except BaseException:
            library().lw_cancel(self._call)
            raise
        finally:
            progress.erase()
            if worker.is_alive():
                worker.join()
        self._raise_or_warn()
        return outcome.result()

    def _raise_or_warn(self) -> None:
        fields = self._call.fields
        for line in fields.warnings.decode(errors="replace").splitlines():
            warn(_with_keywords(line))
        if fields.status == Status.OK:
            return
        message = _with_keywords(fields.error.decode(errors="replace"))
        if fields.status == Status.SYSTEM:
            raise OSError(fields.system_error, message)
        raise _EXCEPTIONS.get(fields.status, RuntimeError)(message)
