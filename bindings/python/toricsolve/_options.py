"""The keywords that a solve takes."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._library import Error, Handle, buffer, c, check, choice, complexes, new
from ._pair import Pair, pair_handle
from ._progress import Watch


class Limits(TypedDict, total=False):
    """What a plan may change without being made again."""

    threads: int | None
    max_memory: int | None
    timeout: float | None


class Options(Limits, total=False):
    """The options of `solve`, `Plan` and `Compactification`. `solve` explains them. None is the default."""

    domain: Literal["auto", "affine", "torus", "toric"] | None
    only: Literal["all", "real", "positive"] | None
    noise: float | None
    seed: int | None
    pair: Pair | None
    method: Literal["auto", "resultant", "groebner", "paths", "boxes", "monodromy"] | None
    count: Literal["auto", "full", "none"] | None
    certify: bool | None
    digits: int | None
    candidates: ArrayLike | None
    share: tuple[int, int] | None
    components: bool | None
    exact: bool | Literal["none", "full", "parametrization"] | None
    derivatives: bool | None
    branches: bool | None
    settled: bool | None


def natural(value: Any, what: str, bits: int = 64) -> int:
    """ctypes would wrap a number that does not fit."""
    is_real = isinstance(value, (int, numbers.Real))
    if is_real and 0 <= value < 1 << bits and value == int(value):
        return int(value)
    raise Error(f"{what} must be a whole number from 0 to 2^{bits} - 1, not {value!r}")


def real_number(value: Any, what: str) -> float:
    if not isinstance(value, (float, numbers.Real)):
        raise Error(f"{what} must be a real number, not {value!r}")
    return float(value)


def _set_candidates(options: Handle, value: Any) -> Any:
    points = complexes(value, "candidates")
    if points.size and points.ndim != 2:
        raise Error("candidates must have a row for each point")
    return c.options_set_candidates(options, points.shape[-1], *buffer(points))


def _set_share(options: Handle, value: Any) -> Any:
    if not isinstance(value, (tuple, list)) or len(value) != 2:
        raise Error(f"share must be (part, parts), not {value!r}")
    return c.options_set_share(options, *(natural(number, "a share") for number in value))


def _set_exact(options: Handle, value: Any) -> Any:
    is_flag = isinstance(value, (bool, np.bool_))
    return c.options_set_exact(options, int(value) if is_flag else choice(value, _EXACTNESSES, "exact"))


_METHODS = ("auto", "resultant", "groebner", "paths", "boxes", "monodromy")
_EXACTNESSES = ("none", "full", "parametrization")
_SETTERS: dict[str, Callable[[Handle, Any], int]] = {
    "domain": lambda o, v: c.options_set_domain(o, choice(v, ("auto", "affine", "torus", "toric"), "domain")),
    "only": lambda o, v: c.options_set_filter(o, choice(v, ("all", "real", "positive"), "only")),
    "method": lambda o, v: c.options_set_method(o, choice(v, _METHODS, "method")),
    "count": lambda o, v: c.options_set_count(o, choice(v, ("auto", "full", "none"), "count")),
    "noise": lambda o, v: c.options_set_noise(o, real_number(v, "noise")),
    "timeout": lambda o, v: c.options_set_timeout(o, real_number(v, "timeout")),
    "seed": lambda o, v: c.options_set_seed(o, natural(v, "seed")),
    "threads": lambda o, v: c.options_set_threads(o, natural(v, "threads", 32)),
    "max_memory": lambda o, v: c.options_set_max_memory(o, natural(v, "max_memory")),
    "digits": lambda o, v: c.options_set_digits(o, natural(v, "digits", 32)),
    "certify": lambda o, v: c.options_set_certify(o, bool(v)),
    "pair": lambda o, v: c.options_set_pair(o, pair_handle(v)),
    "candidates": _set_candidates,
    "share": _set_share,
    "components": lambda o, v: c.options_set_components(o, bool(v)),
    "exact": _set_exact,
    "derivatives": lambda o, v: c.options_set_derivatives(o, bool(v)),
    "branches": lambda o, v: c.options_set_branches(o, bool(v)),
    "settled": lambda o, v: c.options_set_settled(o, bool(v)),
}


def options_handle(options: Mapping[str, Any], watch: Watch) -> Handle:
    handle = new(c.options_free, c.options_new)
    for name, value in options.items():
        if name not in _SETTERS:
            raise TypeError(f"there is no option {name!r}; the options are {', '.join(_SETTERS)}")
        if value is not None:
            check(_SETTERS[name](handle, value))
    watch.attach(handle)
    return handle


@lru_cache(maxsize=2)
def default_options(watch: Watch) -> Handle:
    """Kept for the two watches that report nothing, as a handle costs as much as the rest of a call."""
    return options_handle({}, watch)
