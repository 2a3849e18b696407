"""Systems and families, from text, files, SymPy or arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._equations import Equations, items_of, source_of
from ._library import (
    Error,
    Handle,
    buffer,
    c,
    c_text,
    c_texts,
    choice,
    copy,
    integers,
    names,
    new,
    unmasked,
)
from ._names import fields, in_order, is_unordered, name_list
from ._numbers import ROUNDING, Numbers, rounding_of, value_text
from ._variety import Variety

Format = Literal["detect", "plain", "phcpack", "bertini", "msolve"]
#: Names or symbols, or a mapping from them to values. None leaves a parameter free.
Parameters = Mapping[Any, Any] | Iterable[Any]

_FORMATS = ("detect", "plain", "phcpack", "bertini", "msolve")


class Family(Equations):
    """Equations whose coefficients depend on parameters. It takes the equations that `System` takes.

    Text declares parameters in a line `parameters a, b`. For SymPy, `parameters` lists the symbols. As a
    mapping it also gives values, where None leaves a parameter free. A set has no order, so the values of its
    parameters must come with their names.
    """

    def __init__(
        self,
        equations: Any,
        *,
        variables: Iterable[Any] | None = None,
        parameters: Parameters | None = None,
        format: Format = "detect",
        assumptions: bool = False,
    ):
        given = fields(parameters)
        declared, order = name_list(parameters if given is None else given), name_list(variables)
        if isinstance(equations, Family):
            if variables is not None or assumptions:
                raise Error("a Family has its variables and its conditions already")
            family = equations
        else:
            contents, layout, unknowns, assumed = source_of(equations, format, declared, order, assumptions)
            family = self._make("text", contents, layout, order or unknowns)
            family = family._noted(assumed=assumed, unordered=assumed is not None and is_unordered(parameters))
        values = [None] * len(declared) if given is None else given.values()
        for name, value in zip(declared, values, strict=True):
            if value is not None:
                family = self._make("value", family, name, value_text(value))
            elif name not in family.parameters:
                raise Error(f"{name} is not a parameter; text declares one in a line `parameters {name}`")
        self._become(family)

    def _from_text(self, contents: bytes, format: str, variables: list[str]) -> Handle:
        code = choice(format, _FORMATS, "format")
        return new(c.family_free, c.family_read, contents, len(contents), code, *c_texts(variables))

    def _from_value(self, family: Family, name: str, value: str) -> Handle:
        return new(c.family_free, c.family_with_value, family._handle, c_text(name), c_text(value))

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters that have no value."""
        return names(c.family_parameter, self._handle)

    @property
    def all_parameters(self) -> list[str]:
        """Those with a value too. Derivatives are by these."""
        return names(c.family_all_parameter, self._handle)

    @property
    def variables(self) -> list[str]:
        """The names of the unknowns."""
        return names(c.family_variable, self._handle)

    def at(self, values: Parameters) -> System:
        """The system for a value of each parameter, in order or by name. Numbers and texts are exact."""
        row = in_order(values, self.parameters, "unordered" in self._notes)
        return System._make("row", self, [value_text(value) for value in row])

    def __str__(self) -> str:
        return str(c.family_text(self._handle).decode())

    def __repr__(self) -> str:
        return f"<Family in {', '.join(self.variables)} with the parameters {', '.join(self.parameters) or 'set'}>"


class System(Equations):
    """Equations to solve.

    `equations` is a text in any input format, a `pathlib.Path`, a list of texts, or SymPy expressions,
    `Eq`s and inequalities. Their numbers are exact, and a SymPy `Float` is the decimal that it prints as.
    `variables` fixes the order of the unknowns, `parameters` maps parameters to values, and `format`
    forces a format on a text or a file. `assumptions` makes conditions of SymPy's `real` and `positive`.

    Or `System(exponents, coefficients)` has, for each equation, a matrix with a row of exponents for each
    term and a number for each term. Floats carry the noise of their rounding, and a number that is no
    double stays exact. `variables` names the unknowns.
    """

    def __init__(
        self,
        equations: Any,
        coefficients: Iterable[ArrayLike] | None = None,
        *,
        variables: Iterable[Any] | None = None,
        parameters: Parameters | None = None,
        format: Format = "detect",
        assumptions: bool = False,
    ):
        if coefficients is None and not isinstance(equations, System):
            if variables is None and parameters is None and not isinstance(equations, Family):
                contents, layout, unknowns, assumed = source_of(equations, format, [], [], assumptions)
                if not unknowns:
                    self._build(("text", contents, layout))
                    return
                equations = Family._make("text", contents, layout, unknowns)._noted(assumed=assumed)
                assumptions = False
            family = Family(
                equations, variables=variables, parameters=parameters, format=format, assumptions=assumptions
            )
            self._build(("family", family))
            return
        if parameters is not None:
            raise Error("only text, SymPy expressions and a Family have parameters")
        if assumptions:
            raise Error("assumptions are read with the SymPy expressions, when their System is made")
        system = equations
        if coefficients is not None:
            coefficients = items_of(coefficients)
            counts, exponents, values = _flat(equations, coefficients)
            # The doubles of exact numbers may have overflowed.
            doubles = values.doubles if values.texts is None else np.ones_like(values.doubles)
            system = self._make("arrays", counts, exponents, doubles)._refined(values, rounding_of(coefficients))
        if variables is not None:
            system = self._make("order" if coefficients is None else "names", system, name_list(variables))
        self._become(system)

    def _refined(self, values: Numbers, rounding: float) -> System:
        """With the exact coefficients where doubles do not hold them, and the noise of the floats among them."""
        if values.texts is None:
            return self._noted(noise=rounding > ROUNDING and rounding)
        return self._make("exact", self, values.all_texts())._noted(noise=rounding)

    def _from_text(self, contents: bytes, format: str) -> Handle:
        return new(c.system_free, c.system_read, contents, len(contents), choice(format, _FORMATS, "format"))

    def _from_family(self, family: Family) -> Handle:
        return new(c.system_free, c.family_system, family._handle)

    def _from_row(self, family: Family, values: list[str]) -> Handle:
        return new(c.system_free, c.family_at_text, family._handle, *c_texts(values))

    def _from_arrays(self, counts: NDArray[Any], exponents: NDArray[Any], values: NDArray[Any]) -> Handle:
        arrays = *buffer(counts), *buffer(exponents), *buffer(values)
        return new(c.system_free, c.system_from_arrays, exponents.shape[1], *arrays)

    def _from_names(self, system: System, variables: list[str]) -> Handle:
        return new(c.system_free, c.system_with_variables, system._handle, *c_texts(variables))

    def _from_order(self, system: System, variables: list[str]) -> Handle:
        return new(c.system_free, c.system_with_variable_order, system._handle, *c_texts(variables))

    def _from_coefficients(self, system: System, values: NDArray[Any]) -> Handle:
        return new(c.system_free, c.system_with_coefficients, system._handle, *buffer(values))

    def _from_exact(self, system: System, values: list[str]) -> Handle:
        return new(c.system_free, c.system_with_coefficients_text, system._handle, *c_texts(values))

    def _from_cox_ring(self, system: System, variety: Variety) -> Handle:
        return new(c.system_free, c.system_in_cox_ring, system._handle, variety._handle)

    def _from_variety(self, system: System, variety: Variety) -> Handle:
        return new(c.system_free, c.system_on_variety, system._handle, variety._handle)

    def in_cox_ring(self, variety: Variety) -> System:
        """The same equations as homogeneous polynomials in a Cox ring: variable j belongs to ray j."""
        return self._make("cox_ring", self, _checked(variety))

    def on_variety(self, variety: Variety) -> System:
        """The same equations on the torus of a variety, which replaces that of their Newton polytopes."""
        return self._make("variety", self, _checked(variety))

    def with_coefficients(self, coefficients: ArrayLike) -> System:
        """The same terms with other numbers, in the order of `coefficients`."""
        values = Numbers.of(coefficients, "the coefficients")
        system = self._make("coefficients", self, values.doubles) if values.texts is None else self
        return system._refined(values, rounding_of(coefficients))

    @property
    def variables(self) -> list[str]:
        """The names of the unknowns, in the order of a root's coordinates."""
        return names(c.system_variable, self._handle)

    @property
    def is_polynomial(self) -> bool:
        """False with other denominators than terms, radicals, angles or conditions. It has no terms then."""
        return bool(c.system_is_polynomial(self._handle))

    @property
    def exponents(self) -> list[NDArray[np.int32]]:
        """For each equation, a matrix with a row for each term."""
        if not self.is_polynomial:
            return []
        handle = self._handle
        counts = copy(np.intp, c.system_equation_count(handle), c.system_term_counts, handle)
        flat = copy(np.int32, (c.system_term_count(handle), len(self.variables)), c.system_exponents, handle)
        return np.split(flat, np.cumsum(counts)[:-1])

    @property
    def coefficients(self) -> NDArray[np.complex128]:
        """Those of all equations, rounded, in the order that a `Plan` takes them."""
        return copy(np.complex128, c.system_term_count(self._handle), c.system_coefficients, self._handle)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and bool(c.system_equal(self._handle, other._handle))

    def __hash__(self) -> int:
        return hash((*self.variables, c.system_term_count(self._handle)))

    def __str__(self) -> str:
        return str(c.system_text(self._handle).decode())

    def __repr__(self) -> str:
        return f"<System of {c.system_equation_count(self._handle)} equations in {', '.join(self.variables)}>"


def _checked(variety: object) -> Variety:
    if not isinstance(variety, Variety):
        raise Error(f"{variety!r} is not a toricsolve.Variety")
    return variety


def _flat(exponents: Any, coefficients: Any) -> tuple[NDArray[Any], NDArray[Any], Numbers]:
    """The number of terms of each equation, and the exponents and coefficients of all."""
    parts = [Numbers.of(values, "coefficients") for values in coefficients]
    try:
        counts = [len(support) for support in exponents]
        matches = [(count,) for count in counts] == [part.doubles.shape for part in parts]
        rows = np.concatenate([unmasked(support) for support in exponents])
    except (TypeError, ValueError):
        matches = False
    if not matches:
        raise Error("each equation needs a matrix of exponents, terms x variables, and a number for each term")
    return np.array(counts, np.uintp), integers(rows, np.int32, 2, "exponents"), Numbers.joined(parts, np.concatenate)
