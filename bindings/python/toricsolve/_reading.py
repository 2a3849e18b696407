"""The limits on time and memory, while a text is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ._library import c, check
from ._options import options_handle
from ._progress import SILENT

T = TypeVar("T")


def within_limits(options: Mapping[str, Any], read: Callable[[], T]) -> T:
    limits = {name: options[name] for name in ("timeout", "max_memory") if options.get(name) is not None}
    if not limits:
        return read()
    try:
        check(c.limit_reading(options_handle(limits, SILENT)))
        return read()
    finally:
        c.limit_reading(None)
