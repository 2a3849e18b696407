"""Irreducible curves and surfaces of roots."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Error, Handle, buffer, c, check, complexes, copy, new, stamped, unstamped
from ._names import in_order
from ._options import natural


class Component:
    """An irreducible complex component of positive dimension.

    Attributes:
        dimension, degree: The degree is that of the set, without multiplicity.
        multiplicity: The length of the equations' local ring at its general point.
        slice: A row for each linear equation: a coefficient for every variable, and then a constant.
        witness: A row for each of its points on that slice.

    A pickle keeps these, but cannot test points or give more.
    """

    def __init__(self, solution: Handle, index: int, variables: list[str]):
        handle = new(c.component_free, c.solution_component, solution, index)
        self._handle: Handle | None = handle
        self.variables = variables
        self.dimension: int = c.component_dimension(handle)
        self.degree: int = c.component_degree(handle)
        self.multiplicity: int = c.component_multiplicity(handle)
        self.slice = copy(np.complex128, (self.dimension, len(variables) + 1), c.component_slice, handle)
        self.witness = copy(np.complex128, (self.degree, len(variables)), c.component_witness, handle)

    def _live(self) -> Handle:
        if self._handle is None:
            raise Error("a component from a pickle has only its witness set; solve again with components=True")
        return self._handle

    def contains(self, point: Any) -> bool:
        """Whether a point, in order or by name, lies on it to about eight digits. So does `point in component`."""
        values, lies = complexes(in_order(point, self.variables, False), "the point"), ctypes.c_bool()
        check(c.component_contains(self._live(), *buffer(values), ctypes.byref(lies)))
        return lies.value

    __contains__ = contains

    def sample(self, count: int = 1, seed: int = 0) -> NDArray[np.complex128]:
        """A row for each of so many further points on it. The same seed gives the same points."""
        shape = natural(count, "count", 32), len(self.variables)
        return copy(np.complex128, shape, c.component_sample, self._live(), shape[0], natural(seed, "seed"))

    def __repr__(self) -> str:
        multiple = f", with multiplicity {self.multiplicity}" if self.multiplicity > 1 else ""
        return f"<Component of dimension {self.dimension} and degree {self.degree}{multiple}>"

    def __getstate__(self) -> dict[str, object]:
        return stamped(**{**vars(self), "_handle": None})

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(unstamped(state))
