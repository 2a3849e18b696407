"""Python's numbers, without rounding them in silence."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import Error, unmasked
from ._symbolic import Printer, integer_text, is_symbolic

#: The relative error of rounding to a double.
ROUNDING = 2.0**-53
#: Every whole number below this is a double.
WHOLE_DOUBLES = 2**53


def value_text(value: Any) -> str:
    """The exact value of a number. That of a float is its binary value, not the decimal that it prints as."""
    if isinstance(value, (str, Decimal)):
        return str(value)
    if is_symbolic(value):
        return Printer().text(value)
    if isinstance(value, np.ndarray) and value.shape == ():
        value = unmasked(value)[()]
    try:
        if isinstance(value, numbers.Real):
            return _real_text(value)
        if isinstance(value, numbers.Complex):
            return _real_text(value.real) + (f" + ({_real_text(value.imag)})*sqrt(-1)" if value.imag else "")
    except (ValueError, OverflowError):
        pass
    raise Error(f"a value must be a finite number, not {value!r}")


def _real_text(value: Any) -> str:
    if isinstance(value, numbers.Rational):
        return f"{integer_text(value.numerator)}/{integer_text(value.denominator)}"
    if hasattr(value, "as_integer_ratio"):
        return "/".join(map(integer_text, value.as_integer_ratio()))
    # mpmath's sign, mantissa and exponent. What is not finite has no mantissa, but an exponent.
    if hasattr(value, "_mpf_") and (value._mpf_[1] or not value._mpf_[2]):
        sign, mantissa, exponent, _ = value._mpf_
        return f"{'-' * sign}{integer_text(mantissa)}*2^({exponent})"
    if float(value) != value:
        raise ValueError
    return _real_text(float(value))


def rounding_of(values: Any) -> float:
    """The relative error of the coarsest floats among them. It is 0 if there are none, or only wide ones."""
    if isinstance(values, (list, tuple)):
        scalars = {type(value): value for value in values if isinstance(value, numbers.Number)}
        nested = [value for value in values if type(value) not in scalars]
        return max(map(rounding_of, [*scalars.values(), *nested]), default=0.0)
    array = np.asarray(values)
    if array.dtype.kind == "O" and array.ndim:
        return rounding_of(list(array.flat))
    rounding = float(np.finfo(array.dtype).eps) / 2 if array.dtype.kind in "fc" else 0.0
    return rounding if rounding >= ROUNDING else 0.0


class Numbers(NamedTuple):
    """An array of numbers. What is missing or masked is NaN."""

    doubles: NDArray[np.complex128]
    #: In the same shape, the text of each that is no double, and None for the others. None if all are doubles.
    texts: NDArray[np.object_] | None = None

    @classmethod
    def of(cls, values: Any, what: str, *, takes_text: bool = False) -> Numbers:
        refusal = Error(f"{what} must be an array of numbers, with rows of one length")
        try:
            given = unmasked(values)
            array = np.asarray(given)
        except (TypeError, ValueError):
            raise refusal from None
        if array.dtype.kind in "biufc":
            with np.errstate(over="ignore", under="ignore"):
                doubles = array.astype(np.complex128, order="C")
            # NumPy makes doubles of the whole numbers in a list that also has floats.
            may_be_whole = array.dtype.kind in "iu" or not isinstance(given, np.ndarray)
            is_wide = array.dtype.char in "gG" and not np.array_equal(doubles, array, equal_nan=True)
            if not is_wide and not (may_be_whole and (abs(doubles.real) >= WHOLE_DOUBLES).any()):
                return cls(doubles)
        elif array.dtype.kind not in "OUT":
            raise refusal
        cells = np.asarray(given, object)
        if any(isinstance(cell, (list, tuple) if takes_text else (list, tuple, str)) for cell in cells.flat):
            raise refusal
        pairs = [_double_and_text(cell) for cell in cells.flat]
        doubles = np.array([double for double, _ in pairs], np.complex128).reshape(cells.shape)
        texts = np.array([text for _, text in pairs], object).reshape(cells.shape)
        return cls(doubles, texts if any(text is not None for _, text in pairs) else None)

    @classmethod
    def joined(cls, parts: Sequence[Numbers], join: Any) -> Numbers:
        """Puts arrays together with a function such as `np.concatenate`."""
        doubles = np.ascontiguousarray(join([part.doubles for part in parts]))
        if all(part.texts is None for part in parts):
            return cls(doubles)
        return cls(doubles, join([np.full(p.doubles.shape, None) if p.texts is None else p.texts for p in parts]))

    def at(self, index: Any) -> Numbers:
        texts = None if self.texts is None else self.texts[index]
        return Numbers(self.doubles[index], texts if texts is not None and has_text(texts).any() else None)

    def reshaped(self, *shape: int) -> Numbers:
        return Numbers(self.doubles.reshape(shape), None if self.texts is None else self.texts.reshape(shape))

    def all_texts(self) -> list[str]:
        texts: Any = [None] * self.doubles.size if self.texts is None else self.texts.flat
        return [value_text(x) if text is None else text for x, text in zip(self.doubles.flat, texts, strict=True)]


def has_text(texts: NDArray[np.object_]) -> NDArray[np.bool_]:
    return np.array([text is not None for text in texts.flat], np.bool_).reshape(texts.shape)


def _double_and_text(value: Any) -> tuple[complex, str | None]:
    """The nearest double, where that is known, and a text unless that is the value."""
    if isinstance(value, (float, complex)):
        return value, None
    try:
        text = value_text(value)
    except Error:
        return np.nan, None
    try:
        double = complex(Fraction(value) if isinstance(value, str) else value)
    except (TypeError, ValueError, ArithmeticError):
        return np.nan, text
    # NumPy and SymPy would round the value to compare it.
    exact = Fraction(int(value.numerator), int(value.denominator)) if isinstance(value, numbers.Rational) else value
    return double, None if not is_symbolic(exact) and double == exact else text
