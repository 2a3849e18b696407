"""Exact values as SymPy numbers."""

import pytest
import sympy

import toricsolve


def test_closed_forms_become_sympy_numbers():
    rows = toricsolve.solve("21*x = 1; y^2 + y + 1", exact=True).to_sympy()
    assert set(rows) == {(sympy.Rational(1, 21), (-1 + sign * sympy.sqrt(-3)) / 2) for sign in (1, -1)}


def test_higher_degrees_become_the_right_root_of_their_polynomial():
    result = toricsolve.solve("x^3 = x + 1; y = x^2", exact=True)
    for row, point in zip(result.to_sympy(), result.points, strict=True):
        assert all(isinstance(number, sympy.CRootOf) for number in row)
        assert [complex(number) for number in row] == pytest.approx(list(point), rel=1e-12)


def test_close_roots_need_digits():
    text = "(1e20*(x - 1))^3 - 3e20*(x - 1) + 1"
    with pytest.raises(ValueError, match="digits"):
        toricsolve.solve(text, exact=True).to_sympy()
    assert len(set(toricsolve.solve(text, exact=True, digits=30).to_sympy())) == 3


def test_the_option_is_needed():
    with pytest.raises(ValueError, match="exact=True"):
        toricsolve.solve("x = 1").to_sympy()
