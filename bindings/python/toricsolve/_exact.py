"""The exact part of an answer. A polynomial is a list of coefficients, from the constant term up."""

from __future__ import annotations

import ctypes
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ._library import Handle, c, check, optional_text, present


class Parametrization(NamedTuple):
    """With t = sum of form[i] x_i, the roots are x_i = numerators[i](t) / polynomial'(t) where the polynomial is 0."""

    form: list[int]
    polynomial: list[Fraction]
    numerators: list[list[Fraction]]


class ExactValue(NamedTuple):
    """One coordinate: its index in `minimal_polynomials`, and a text such as "(1 + sqrt(5))/2" up to degree 2."""

    polynomial: int
    text: str | None


def _texts(function: Any, handle: Handle, index: int, length: int) -> list[bytes]:
    texts = (ctypes.c_char_p * length)()
    check(function(handle, index, texts, length))
    return list(texts)


def _integer(text: bytes) -> int:
    # `int` refuses a text with more than 4,300 digits.
    return int(Decimal(text.decode()))


def read_parametrization(handle: Handle, variables: int) -> Parametrization | None:
    def polynomial(k: int) -> list[Fraction]:
        texts = _texts(c.solution_parametrization, handle, k, c.solution_parametrization_length(handle, k))
        return [Fraction(*map(_integer, text.split(b"/"))) for text in texts]

    form = (ctypes.c_int64 * variables)()
    if not present(c.solution_form(handle, form, variables)):
        return None
    return Parametrization(list(form), polynomial(0), [polynomial(j + 1) for j in range(variables)])


def read_minimal_polynomials(handle: Handle) -> list[list[int]] | None:
    def polynomial(k: int) -> list[int]:
        length = c.solution_minimal_polynomial_length(handle, k)
        return list(map(_integer, _texts(c.solution_minimal_polynomial, handle, k, length)))

    count = c.solution_minimal_polynomial_count(handle)
    return None if count < 0 else list(map(polynomial, range(count)))


def read_exact(handle: Handle, root: int, variables: int) -> list[ExactValue] | None:
    indices = (ctypes.c_size_t * variables)()
    if not present(c.solution_exact_polynomials(handle, root, indices, variables)):
        return None
    texts = _texts(c.solution_exact_texts, handle, root, variables)
    return [ExactValue(index, optional_text(text)) for index, text in zip(indices, texts, strict=True)]
