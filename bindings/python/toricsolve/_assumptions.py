"""What SymPy assumes of a symbol: as conditions, or as a warning about the roots that break it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: For each unknown, SymPy's words.
Assumed = dict[str, tuple[str, ...]]

#: The first that holds says all of a real number's sign. Each has its comparison with zero.
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!=", "real": None}
#: A root's coordinate has twelve digits at least.
_ACCURACY = 1e-12
_TESTS: dict[str, Callable[[NDArray[Any]], NDArray[np.bool_]]] = {
    "positive": lambda x: (x.imag == 0) & (x.real > 0),
    "negative": lambda x: (x.imag == 0) & (x.real < 0),
    "nonnegative": lambda x: (x.imag == 0) & (x.real >= 0),
    "nonpositive": lambda x: (x.imag == 0) & (x.real <= 0),
    "nonzero": lambda x: (x.imag == 0) & (x.real != 0),
    "real": lambda x: x.imag == 0,
    "integer": lambda x: abs(x - np.round(x.real)) <= _ACCURACY * abs(x),
    "imaginary": lambda x: abs(x.real) < _ACCURACY * abs(x),
}


def assumed_of(symbol: Any) -> tuple[str, ...]:
    holding = [word for word in _TESTS if getattr(symbol, "is_" + word)]
    return (*[word for word in holding if word in _SIGNS][:1], *[word for word in holding if word not in _SIGNS])


def conditions(assumed: Assumed, unknowns: int) -> tuple[list[str], Assumed]:
    """The lines that state the assumptions, and those that no line can state."""
    signs = {name: _SIGNS[words[0]] for name, words in assumed.items() if words[0] in _SIGNS}
    if len(signs) == unknowns:
        # Any comparison keeps only the real roots.
        lines = [f"{name} {sign} 0" for name, sign in signs.items() if sign] + ["1 > 0"] * bool(signs)
    else:
        lines = [f"sympy.imag({name}) {sign} 0" for name in signs for sign in ("<=", ">=")]
        lines += [f"sympy.real({name}) {sign} 0" for name, sign in signs.items() if sign]
    rest = {name: tuple(word for word in words if word not in _SIGNS) for name, words in assumed.items()}
    return lines, {name: words for name, words in rest.items() if words}


def warn_if_broken(assumed: Assumed, variables: Sequence[str], points: NDArray[np.complex128]) -> None:
    """The last axis of `points` has the variables. Padding is NaN."""
    for name, coordinates in zip(variables, np.moveaxis(points, -1, 0), strict=True):
        listed = coordinates[~np.isnan(coordinates)]
        for word in assumed.get(name, ()):
            # The real coordinate of a complex root may have a trace of an imaginary part.
            if not _TESTS[word](np.where(abs(listed.imag) <= _ACCURACY * abs(listed), listed.real, listed)).all():
                advice = "assumptions=True keeps only those that are" if word in _SIGNS else "that is not imposed"
                warnings.warn(f"SymPy assumes that {name} is {word}, and a root is not; {advice}", stacklevel=4)
                return
