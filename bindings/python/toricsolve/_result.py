"""The answer."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._algebraic import to_sympy
from ._component import Component
from ._display import as_html, as_text
from ._exact import ExactValue, Parametrization, read_exact, read_minimal_polynomials, read_parametrization
from ._library import Handle, buffer, c, copy, name_of, names, new, optional_text, present, stamped, unstamped
from ._pair import Pair, read_pair
from ._variety import Variety

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """That of functools, without the lock that costs it a microsecond before Python 3.12."""

        def __init__(self, read: Any):
            self._read, self._name, self.__doc__ = read, read.__name__, read.__doc__

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self._name] = self._read(instance)
            return value


STATUSES = ("unverified", "complete", "positive_dimensional")
EVIDENCES = ("mixed_volume", "modular", "gap", "exclusion")
NAN = complex(np.nan, np.nan)


class CandidateReport(NamedTuple):
    """How many candidates were distinct roots, repeated one, or led to none, and how many roots were added."""

    roots: int
    repeats: int
    not_roots: int
    added: int


@dataclass(frozen=True, eq=False)
class Root:
    """One row of each array of a `Result`. `point` is None on the boundary of the toric variety."""

    point: NDArray[np.complex128] | None
    multiplicity: int
    real: bool
    fragile: bool
    residual: float
    error: float
    cox: NDArray[np.complex128]
    #: The indices of the Cox coordinates that are zero.
    divisors: list[int]
    box: list[list[list[str]]] | None
    precise: list[list[str]] | None
    exact: list[ExactValue] | None = None
    eigenvalues: NDArray[np.complex128] | None = None
    #: None if the largest real part is zero, if the root is not real, and without rates.
    stable: bool | None = None
    derivatives: dict[str, NDArray[np.complex128]] | None = None
    branch: int | None = None


def status_name(code: int) -> str:
    return STATUSES[code if code < len(STATUSES) else 0]


def known(count: int) -> int | None:
    return None if count < 0 else count


class Result:
    """The roots of a system, and how far they can be trusted to be all. Check the `status`.

    The arrays have a row for each distinct root: real ones first, those on the boundary last. As a sequence
    it holds `Root`s. Each field is copied from the library when it is first read.
    """

    _count: int

    def __init__(self, handle: Handle):
        self._handle, self._count = handle, c.solution_count(handle)

    @cached_property
    def status(self) -> str:
        """Whether these are all the roots: "complete", "positive_dimensional" or "unverified"."""
        return status_name(c.solution_status(self._handle))

    @property
    def complete(self) -> bool:
        """Whether these are all the roots in the domain, with their multiplicities."""
        return self.status == "complete"

    @cached_property
    def evidence(self) -> str | None:
        """What a complete answer rests on: "mixed_volume", "modular", "gap" or "exclusion"."""
        return name_of(EVIDENCES, c.solution_evidence(self._handle))

    @cached_property
    def reason(self) -> str | None:
        """Why the answer is not complete."""
        return optional_text(c.solution_reason(self._handle))

    @cached_property
    def hint(self) -> str | None:
        """Advice, such as the noise at which a system with no exact root has some."""
        return optional_text(c.solution_hint(self._handle))

    @cached_property
    def method(self) -> str:
        """For a person: the route and precision that gave the answer."""
        return str(c.solution_method(self._handle).decode())

    @cached_property
    def domain(self) -> str:
        """Where the roots were looked for: "affine", "torus" or "toric"."""
        return name_of(("affine", "torus", "toric"), c.solution_domain(self._handle)) or "affine"

    @cached_property
    def variables(self) -> list[str]:
        """The name of each column of `points`."""
        return names(c.solution_variable, self._handle)

    @cached_property
    def matrix(self) -> tuple[int, int]:
        """The rows and columns of the largest matrix that was eliminated."""
        return c.solution_matrix_rows(self._handle), c.solution_matrix_columns(self._handle)

    @cached_property
    def missing(self) -> int | None:
        """How many isolated roots, with multiplicity, were counted and not found. None if there is no count."""
        return known(c.solution_missing(self._handle))

    @cached_property
    def dimension(self) -> int | None:
        """That of the solution set, where it is positive and known."""
        return known(c.solution_dimension(self._handle))

    @cached_property
    def degree(self) -> int | None:
        """That of the part of the solution set that has its dimension, with multiplicity."""
        return known(c.solution_degree(self._handle))

    @cached_property
    def samples(self) -> NDArray[np.complex128]:
        """A row for each of a few points on that part, real ones first."""
        shape = c.solution_sample_count(self._handle), len(self.variables)
        return copy(np.complex128, shape, c.solution_samples, self._handle)

    @cached_property
    def real_set(self) -> bool:
        """Whether the real points of a curve or surface were decided. The `samples` then meet each connected piece."""
        return bool(c.solution_is_real_set(self._handle))

    @cached_property
    def components(self) -> list[Component] | None:
        """With that option, the irreducible ones of positive dimension. None unless the list is known to be whole."""
        count = c.solution_component_count(self._handle)
        return None if count < 0 else [Component(self._handle, k, self.variables) for k in range(count)]

    @cached_property
    def parametrization(self) -> Parametrization | None:
        """With `exact`: all the isolated roots, whatever `only` says, through one polynomial."""
        return read_parametrization(self._handle, len(self.variables))

    @cached_property
    def minimal_polynomials(self) -> list[list[int]] | None:
        """With `exact=True`: those that `exact` refers to, each from the constant term up."""
        return read_minimal_polynomials(self._handle)

    @cached_property
    def exact(self) -> list[list[ExactValue] | None]:
        """With `exact=True`, each coordinate of each root as an algebraic number."""
        if c.solution_minimal_polynomial_count(self._handle) < 0:
            return [None] * self._count
        return [read_exact(self._handle, k, len(self.variables)) for k in range(self._count)]

    def to_sympy(self) -> list[tuple[Any, ...] | None]:
        """With `exact=True`, each root as SymPy numbers: rationals, square roots, or `CRootOf` above degree 2."""
        if self.minimal_polynomials is None:
            raise ValueError(f"there are no exact values: {self.hint or 'solve with exact=True'}")
        return to_sympy(list(self), self.minimal_polynomials)

    @cached_property
    def eigenvalues(self) -> NDArray[np.complex128]:
        """With rates, a row for each root, the largest real part first. It is padded with NaN."""
        rows, count = {}, ctypes.c_size_t()
        for k in range(self._count if c.solution_has_rates(self._handle) else 0):
            if present(c.solution_eigenvalue_count(self._handle, k, ctypes.byref(count))):
                rows[k] = copy(np.complex128, count.value, c.solution_eigenvalues, self._handle, k)
        values = np.full((self._count, max(map(len, rows.values()), default=0)), NAN)
        for k, row in rows.items():
            values[k, : len(row)] = row
        return values

    @cached_property
    def stability(self) -> NDArray[np.int32]:
        """With rates, 1 for a stable root and -1 for an unstable one. 0 if neither, or if it is not real."""
        return copy(np.int32, self._count, c.solution_stabilities, self._handle)

    @property
    def stable(self) -> NDArray[np.bool_]:
        """Whether all eigenvalues of each root have a negative real part."""
        return np.asarray(self.stability > 0)

    @cached_property
    def derivatives(self) -> dict[str, NDArray[np.complex128]]:
        """With that option, those of `points` by each parameter. The row of a multiple root is NaN."""
        parameters = names(c.solution_parameter, self._handle)
        values = np.full((self._count, len(parameters), len(self.variables)), NAN)
        for k in range(self._count if parameters else 0):
            present(c.solution_derivatives(self._handle, k, *buffer(values[k])))
        return {name: values[:, p] for p, name in enumerate(parameters)}

    @cached_property
    def branches(self) -> NDArray[np.intp]:
        """For a row of a batch with that option, the number that each simple root keeps. Otherwise 0."""
        return copy(np.intp, self._count, c.solution_branches, self._handle)

    @cached_property
    def optimum(self) -> float | None:
        """The objective at the roots: the global optimum if the answer is complete, or else the best found."""
        value: float = c.solution_optimum(self._handle)
        return None if np.isnan(value) else value

    @cached_property
    def proved(self) -> bool:
        """With `certify`: every root has a box and its multiplicity, and there is provably no other."""
        return bool(c.solution_is_proved(self._handle))

    @cached_property
    def candidates(self) -> CandidateReport | None:
        """What became of the candidates, if any were given."""
        counts = (ctypes.c_size_t * 4)()
        return CandidateReport(*counts) if present(c.solution_candidates(self._handle, counts, 4)) else None

    @cached_property
    def variety(self) -> Variety | None:
        """In the toric domain, the variety whose rays the Cox coordinates belong to."""
        handle = new(c.variety_free, c.solution_variety, self._handle)
        return Variety._adopt(handle) if handle else None

    @cached_property
    def pair(self) -> Pair | None:
        """The regularity pair, if the roots came from Res on the system's variety."""
        handle = new(c.pair_free, c.solution_pair, self._handle)
        return read_pair(handle) if handle else None

    @cached_property
    def points(self) -> NDArray[np.complex128]:
        """Roots x variables. A zero is exactly zero. A row is NaN on the boundary of the toric variety."""
        shape = self._count, c.solution_variable_count(self._handle)
        return copy(np.complex128, shape, c.solution_points, self._handle)

    @property
    def real_points(self) -> NDArray[np.float64]:
        """The real rows of `points`, as real numbers, without those on the boundary."""
        points = self.points.real[self.real]
        return points[~np.isnan(points).any(axis=1)] if self.domain == "toric" else points

    @cached_property
    def multiplicities(self) -> NDArray[np.intp]:
        """1 for a simple root."""
        return copy(np.intp, self._count, c.solution_multiplicities, self._handle)

    @cached_property
    def real(self) -> NDArray[np.bool_]:
        """Whether each root is real."""
        return copy(np.bool_, self._count, c.solution_real_flags, self._handle)

    @cached_property
    def fragile(self) -> NDArray[np.bool_]:
        """Whether the noise could move each root by more than 1% of its size, or made it."""
        return copy(np.bool_, self._count, c.solution_fragile_flags, self._handle)

    @cached_property
    def residuals(self) -> NDArray[np.float64]:
        """The largest |f(z)| / sum |c z^m| over the equations."""
        return copy(np.float64, self._count, c.solution_residuals, self._handle)

    @cached_property
    def errors(self) -> NDArray[np.float64]:
        """An estimate of the distance to each true root."""
        return copy(np.float64, self._count, c.solution_errors, self._handle)

    @cached_property
    def cox(self) -> NDArray[np.complex128]:
        """Roots x rays: the Cox coordinates. There are no rays outside the toric domain."""
        shape = self._count, c.solution_ray_count(self._handle)
        return copy(np.complex128, shape, c.solution_cox_points, self._handle)

    @cached_property
    def divisors(self) -> NDArray[np.bool_]:
        """Roots x rays: which Cox coordinates are zero."""
        return copy(np.bool_, self.cox.shape, c.solution_divisor_flags, self._handle)

    @cached_property
    def boxes(self) -> list[list[list[list[str]]] | None]:
        """With `certify`, for each root and variable `[[re_low, re_high], [im_low, im_high]]` in decimals.

        A box holds exactly one root and meets no other. It is None where there is no proof.
        """
        return self._decimals(c.solution_box, (len(self.variables), 2, 2))

    @cached_property
    def precise(self) -> list[list[list[str]] | None]:
        """With `digits`, for each root and variable `[re, im]` in decimals, for `Decimal` or mpmath."""
        return self._decimals(c.solution_precise, (len(self.variables), 2))

    def _decimals(self, function: Any, shape: tuple[int, ...]) -> list[Any]:
        if not c.solution_has_decimals(self._handle):
            return [None] * self._count
        texts: Any = (ctypes.c_char_p * int(np.prod(shape)))()
        return [
            np.array([text.decode() for text in texts], object).reshape(shape).tolist()
            if present(function(self._handle, k, texts, len(texts)))
            else None
            for k in range(self._count)
        ]

    @property
    def roots(self) -> list[Root]:
        """Each root with all that is known of it."""
        return list(self)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, k: int) -> Root:
        divisors = np.flatnonzero(self.divisors[k]).tolist()
        scalars = (
            array.item(k) for array in (self.multiplicities, self.real, self.fragile, self.residuals, self.errors)
        )
        fields: Any = (None if divisors else self.points[k], *scalars, self.cox[k], divisors)
        values, sign = self.eigenvalues[k], self.stability.item(k)
        values = values[~np.isnan(values)] if values.size else values
        slopes = {name: rows[k] for name, rows in self.derivatives.items() if not np.isnan(rows[k, 0])}
        further: Any = values if values.size else None, sign > 0 if sign else None, slopes or None
        whole: Any = *fields, self.boxes[k], self.precise[k], self.exact[k], *further, self.branches.item(k) or None
        return Root(*whole)

    def __iter__(self) -> Iterator[Root]:
        return map(self.__getitem__, range(self._count))

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def __getstate__(self) -> dict[str, object]:
        fields = (name for name, member in vars(Result).items() if isinstance(member, cached_property))
        return stamped(**{name: getattr(self, name) for name in fields})

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(unstamped(state))
        self._count = count = len(self.points)
        # An older pickle lacks these.
        absent: dict[str, Any] = dict.fromkeys(("components", "parametrization", "minimal_polynomials", "optimum"))
        absent |= {"real_set": False, "exact": [None] * count, "eigenvalues": np.full((count, 0), NAN)}
        absent |= {"stability": np.zeros(count, np.int32), "derivatives": {}, "branches": np.zeros(count, np.intp)}
        vars(self).update(absent | vars(self))
