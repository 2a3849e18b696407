"""The callback through which Ctrl-C and a progress function reach a running solve."""

from __future__ import annotations

import ctypes
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ._library import Handle, c, check

#: Seconds between two looks for Ctrl-C, each of which takes the GIL.
_SIGNAL_INTERVAL = 0.02
#: The line of `progress=True` appears after this many seconds, and then changes no faster.
_REDRAW_INTERVAL = 0.25


class Progress(NamedTuple):
    """What a running solve is doing."""

    #: A few words for a person.
    stage: str
    #: How much of the stage is done, from 0 to 1, where that is known.
    fraction: float | None = None
    #: How many roots have been found so far.
    roots: int = 0
    #: While paths are tracked: how many have ended, and how many there are.
    paths: tuple[int, int] | None = None

    def __str__(self) -> str:
        done = "" if self.fraction is None else f" {self.fraction:.0%}"
        paths = ", {:,} of {:,} paths".format(*self.paths) if self.paths else ""
        return self.stage + done + paths + (f", {self.roots:,} roots" if self.roots else "")


Reporter = Callable[[Progress], object]


class Line:
    """Shows progress on one line of standard error, in a terminal or a notebook."""

    def __init__(self) -> None:
        self._drawn, self._width = time.monotonic(), 0

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self._drawn >= _REDRAW_INTERVAL:
            self._draw(str(progress))

    def clear(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, text: str) -> None:
        print("\r" + text.ljust(self._width), end="" if text else "\r", file=sys.stderr, flush=True)
        self._drawn, self._width = time.monotonic(), len(text)


def cancels(answer: object) -> bool:
    """Only False does, be it NumPy's: a function that returns nothing goes on."""
    return isinstance(answer, (bool, np.bool_)) and not answer


def _current() -> Progress:
    fraction, paths = c.progress_fraction(), (c.progress_paths_ended(), c.progress_path_count())
    stage = c.progress_stage().decode()
    return Progress(stage, None if math.isnan(fraction) else fraction, c.progress_roots(), paths if paths[1] else None)


# Python raises KeyboardInterrupt on entering a function, before any `try` in it, and ctypes would print
# and drop it. So the library resumes a generator, which is inside its `try` already.
_RESUME = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.py_object)(next)


def _polls(reporter: Reporter | None, thrown: list[BaseException]) -> Iterator[bool]:
    cancelled = False
    while True:
        try:
            while True:
                yield cancelled or bool(thrown)
                if reporter is not None and not thrown:
                    cancelled = cancels(reporter(_current()))
        except GeneratorExit:
            return
        except BaseException as exception:
            thrown.append(exception)


class Watch:
    """Runs signal handlers and the reporter during long calls, and raises afterwards what they raised."""

    def __init__(self, reporter: Reporter | None = None, *, polls: bool = True):
        self._reporter, self._polls = reporter, polls
        self._thrown: list[BaseException] = []
        self._generator = _polls(reporter, self._thrown)
        next(self._generator)

    def attach(self, options: Handle) -> None:
        if self._polls:
            interval = _SIGNAL_INTERVAL if self._reporter is None else 0
            check(c.options_set_poll(options, _RESUME, id(self._generator), interval))
            options.keeps = self

    def call(self, function: Callable[..., int], *arguments: object) -> None:
        self._finish(function(*arguments))

    def _finish(self, code: int) -> None:
        if isinstance(self._reporter, Line):
            self._reporter.clear()
        if self._thrown:
            raise self._take_thrown()
        if code:
            check(code)

    def new(self, free: Callable[[Handle], None], function: Callable[..., int], *arguments: object) -> Handle:
        handle = Handle()
        handle.free, handle.keeps = free, self
        code = function(*arguments, ctypes.byref(handle))
        if code or self._thrown or self._reporter:
            self._finish(code)
        return handle

    def _take_thrown(self) -> BaseException:
        first = self._thrown[0]
        self._thrown.clear()
        return first


SIGNALS = Watch()
#: Other threads get no signals, and are spared the wait for the GIL.
SILENT = Watch(polls=False)


def reporter_for(progress: Reporter | bool | None) -> Reporter | None:
    if progress is None or isinstance(progress, (bool, np.bool_)):
        return Line() if progress else None
    if not callable(progress):
        raise TypeError("progress must be True or a function")
    return progress


def watch_for(progress: Reporter | bool | None = None) -> Watch:
    if progress is not None and progress is not False:
        return Watch(reporter_for(progress))
    return SIGNALS if threading.get_ident() == threading.main_thread().ident else SILENT
