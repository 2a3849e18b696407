"""Exact values as SymPy numbers."""

from __future__ import annotations

from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._result import Root

#: The roots of a polynomial are compared with a coordinate to this many digits more than it has.
SPARE_DIGITS = 10


def _coordinate(root: Root, column: int) -> tuple[Any, Any, int]:
    """The value, a bound on its error, and its digits."""
    import sympy

    if root.precise is not None:
        parts = [Decimal(part) for part in root.precise[column]]
        digits = max(len(part.as_tuple().digits) for part in parts)
        real, imaginary = (sympy.Rational(*part.as_integer_ratio()) for part in parts)
        return real + imaginary * sympy.I, (abs(real) + abs(imaginary)) / 10 ** (digits - 1), digits
    assert root.point is not None
    value = complex(root.point[column])
    return sympy.Rational(value.real) + sympy.Rational(value.imag) * sympy.I, root.error, 17


def to_sympy(roots: list[Root], polynomials: list[list[int]]) -> list[tuple[Any, ...] | None]:
    import sympy

    @cache
    def conjugates(index: int, real: bool, digits: int) -> list[tuple[Any, Any]]:
        polynomial = sympy.Poly(polynomials[index][::-1], sympy.Symbol("x"))
        # SymPy isolates real roots far sooner than the others.
        exact = polynomial.real_roots(radicals=False) if real else polynomial.all_roots(radicals=False)
        return [(number, number.evalf(digits)) for number in exact]

    def number(root: Root, column: int, index: int, text: str | None) -> Any:
        if len(polynomials[index]) == 2:
            return sympy.Rational(-polynomials[index][0], polynomials[index][1])
        if text is not None:
            return sympy.sympify(text)
        value, error, digits = _coordinate(root, column)
        candidates = conjugates(index, root.real, digits + SPARE_DIGITS)
        near = [exact for exact, rounded in candidates if abs(rounded - value) <= 4 * error]
        if len(near) != 1:
            raise ValueError("a coordinate is too close to another root of its polynomial; solve with more `digits`")
        return near[0]

    return [
        None if root.exact is None else tuple(number(root, j, *value) for j, value in enumerate(root.exact))
        for root in roots
    ]
