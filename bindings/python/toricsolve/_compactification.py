"""Regularity pairs and multiplication matrices."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Handle, buffer, c, copy, integers, new, present, stamped, unstamped
from ._options import Options, options_handle
from ._pair import Pair, pair_handle, read_pair
from ._progress import Watch, watch_for
from ._system import Format, Parameters, System
from ._variety import Variety

if TYPE_CHECKING:
    from typing_extensions import Unpack


class MultiplicationMatrices(NamedTuple):
    """Commuting matrices, one for each multiplier, whose joint eigenvalues are multiplier / h0 at the roots."""

    #: Multipliers x roots x roots.
    matrices: NDArray[np.complex128]
    #: A row of Cox exponents for each multiplier.
    multipliers: NDArray[np.int64]
    #: A row of Cox exponents for each monomial of the basis.
    basis: NDArray[np.int64]
    #: The coefficient of each multiplier.
    h0: NDArray[np.complex128]
    pair: Pair


class Compactification:
    """A system homogenized on the variety on which `solve` works with the same options. It solves nothing."""

    def __init__(
        self,
        equations: Any,
        coefficients: Iterable[ArrayLike] | None = None,
        *,
        variables: Iterable[Any] | None = None,
        parameters: Parameters | None = None,
        format: Format = "detect",
        **options: Unpack[Options],
    ):
        system = System(equations, coefficients, variables=variables, parameters=parameters, format=format)
        self._set_up(system, dict(system._options(options)))

    def _set_up(self, system: System, options: dict[str, Any]) -> None:
        self._system, self._options = system, options
        self._handles: dict[Watch, Handle] = {}
        self._handle()

    def _handle(self) -> Handle:
        """It keeps its callback, so the main thread has one of its own."""
        watch = watch_for()
        if watch not in self._handles:
            arguments = self._system._handle, options_handle(self._options, watch)
            self._handles[watch] = watch.new(c.compactification_free, c.compactification_new, *arguments)
        return self._handles[watch]

    @property
    def variety(self) -> Variety:
        """The variety whose rays the degrees and pairs refer to."""
        return Variety._adopt(new(c.variety_free, c.compactification_variety, self._handle()))

    @property
    def degrees(self) -> NDArray[np.int64]:
        """A row for each equation: its degree as a divisor."""
        shape = c.compactification_degree_count(self._handle()), len(self.variety.rays)
        return copy(np.int64, shape, c.compactification_degrees, self._handle())

    @property
    def mixed_volume(self) -> int | None:
        """The number of roots on the variety if it is finite. None unless square, with nef Cartier degrees."""
        volume = ctypes.c_uint64()
        return volume.value if present(c.compactification_mixed_volume(self._handle(), ctypes.byref(volume))) else None

    def pairs(self) -> list[Pair]:
        """Pairs that are regular if the roots are finite, from the smallest matrix up."""
        listed = watch_for().new(c.pair_list_free, c.compactification_pairs, self._handle())
        return [read_pair(new(c.pair_free, c.pair_list_get, listed, k)) for k in range(c.pair_list_count(listed))]

    def test_pair(self, pair: Pair) -> Pair:
        """Checks a pair on these coefficients, and describes it. An `Error` says which condition fails."""
        return read_pair(watch_for().new(c.pair_free, c.compactification_test_pair, self._handle(), pair_handle(pair)))

    def hilbert_function(self, degree: ArrayLike) -> int:
        """The dimension of the Cox ring modulo the equations, in the degree of a divisor."""
        return int(self._at(c.compactification_hilbert_function, degree, ctypes.c_size_t()))

    def meets_vanishing_criterion(self, degree: ArrayLike) -> bool:
        """Whether the higher cohomology vanishes in this degree less any subset of the equations' degrees."""
        return bool(self._at(c.compactification_meets_vanishing_criterion, degree, ctypes.c_bool()))

    def _at(self, function: Any, degree: ArrayLike, result: Any) -> Any:
        divisor = integers(degree, np.int64, 1, "a degree")
        watch_for().call(function, self._handle(), *buffer(divisor), ctypes.byref(result))
        return result.value

    def multiplication_matrices(self, pair: Pair | None = None) -> MultiplicationMatrices:
        """The matrices for a pair, or for the cheapest one whose alpha0 is very ample."""
        m = watch_for().new(c.matrices_free, c.compactification_matrices, self._handle(), pair_handle(pair))
        count, size, rays = c.matrices_count(m), c.matrices_size(m), len(self.variety.rays)
        return MultiplicationMatrices(
            np.array([copy(np.complex128, (size, size), c.matrices_get, m, k).T for k in range(count)]),
            copy(np.int64, (count, rays), c.matrices_multipliers, m),
            copy(np.int64, (size, rays), c.matrices_basis, m),
            copy(np.complex128, count, c.matrices_h0, m),
            read_pair(new(c.pair_free, c.matrices_pair, m)),
        )

    def __repr__(self) -> str:
        return f"<Compactification on a {repr(self.variety)[1:]}"

    def __getstate__(self) -> dict[str, object]:
        return stamped(system=self._system, options=self._options)

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self._set_up(**unstamped(state))
