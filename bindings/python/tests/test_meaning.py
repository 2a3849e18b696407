"""What a host's objects mean survives their way into the library."""

import dataclasses
import pickle
import warnings
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas
import polars
import pytest
import sympy
from sympy import Eq, Matrix, Symbol
from systems import CONICS, SUPPORTS, has_conic_roots

from toricsolve import Error, Family, Plan, System, solve

x, y, z, a, b, t = sympy.symbols("x y z a b t")
SUM = "parameters a, b\nx = a + 10*b"
#: Its root is 0 for a value that was rounded to a double.
EXCESS = "parameters a\nx = a - 2^53"
#: x = 1/3 and x^2 = 1/9, which agree only to the precision of their numbers.
THIRD = [[[1], [0]], [[2], [0]]], np.array([[1, -1 / 3], [1, -1 / 9]], np.float32)
Row = namedtuple("Row", "b a")
RECORDS = np.array([(3, 2), (5, 4)], [("b", float), ("a", float)])


@dataclasses.dataclass
class Values:
    b: float
    a: float


def roots(found):
    assert np.all(found.complete)
    return found.points.ravel().tolist()


def test_sympy_functions_are_not_products():
    assert roots(solve([z - 2 - 3 * sympy.I, y - sympy.im(z)])) == [3, 2 + 3j]
    assert roots(solve([z**2 + 4, sympy.im(z) > 0])) == [2j]
    assert roots(solve([y - sympy.im(z), z - 2 * sympy.I, Symbol("im") - 1])) == [1, 2, 2j]
    for name in ("gamma", "zeta", "erf"):
        with pytest.raises(Error, match=name):
            solve([x - getattr(sympy, name)(a), Symbol(name) - 2, a - 3])


def test_a_sympy_float_is_the_decimal_that_it_prints_as():
    square = solve(sympy.expand((x - 0.1) ** 2))
    assert roots(square) == [0.1] and square.multiplicities.tolist() == [2]
    assert roots(solve(x - 1 / 3)) == [1 / 3]
    assert len(solve([x - sympy.Float("1.00000000000000000000000025", 40), x - 1])) == 0


def test_sympy_assumptions():
    p, r = Symbol("p", positive=True), Symbol("r", real=True)
    assert roots(solve([p**2 - 4, p > 0])) == [2]
    assert roots(solve(p**2 - 4, assumptions=True)) == [2]
    assert roots(solve(r**3 - 8, assumptions=True)) == [2]
    assert roots(solve([p**2 - 4, z**2 + p**2], assumptions=True)) == [2, -2j, 2, 2j]
    assert roots(Plan(p**2 - a, parameters=[a], assumptions=True).solve([9])) == [3]
    with pytest.warns(UserWarning, match="p is positive"):
        assert roots(solve(p**2 - 4)) == [-2, 2]
    with pytest.warns(UserWarning, match="r is real"):
        Plan(r**2 - a, parameters=[a]).solve_batch([1, -1])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert roots(solve(p - 4)) == [4]


@pytest.mark.parametrize("truth", [x * y == 4, x != y, np.False_])
def test_a_python_bool_is_no_equation(truth):
    with pytest.raises(Error, match=r"Eq.*Ne"):
        solve([x + y - 5, truth])


def test_sympy_subscripts_functions_of_time_and_matrices():
    k = Symbol("k₁")
    assert roots(solve(x - k, parameters={k: 2})) == roots(Plan(x - k, parameters=[k]).solve({k: 2})) == [2]
    u, v = sympy.Function("x")(t), sympy.Function("y")(t)
    result = solve([u - 2 * v, v - 3], variables=[v, u])
    assert result.variables == ["y", "x"] and roots(result) == [3, 6] and roots(solve(u - 2)) == [2]
    assert roots(solve(Eq(Matrix([[1, 1], [1, -1]]) * Matrix([x, y]), Matrix([3, 1])))) == [2, 1]


@pytest.mark.parametrize(
    "table",
    [
        polars.DataFrame({"b": [3, 5], "a": [2, 4]}),
        pandas.DataFrame({"b": [3, 5], "a": [2, 4]}, index=[7, 1]),
        RECORDS,
        RECORDS.view(np.recarray),
        list(RECORDS),
        [Row(3, 2), Row(5, 4)],
        Row([3, 5], [2, 4]),
        [{"b": 3, "a": 2}, {a: 4, b: 5}],
        [Values(3, 2), Values(5, 4)],
    ],
)
def test_a_batch_with_names_is_read_by_name(table):
    assert roots(Plan(SUM).solve_batch(table)) == [32, 54]


@pytest.mark.parametrize("row", [Row(3, 2), RECORDS[0], pandas.Series({"b": 3, "a": 2}), Values(3, 2)])
def test_a_row_with_names_is_read_by_name(row):
    assert roots(Plan(SUM).solve(row)) == roots(solve(Family(SUM).at(row))) == [32]
    assert roots(solve(SUM, parameters=row)) == [32]


def test_a_set_of_parameters_needs_rows_with_names():
    plan = Plan(x - a - 10 * b, parameters={a, b})
    assert roots(plan.solve({b: 3, a: 2})) == roots(plan.solve_batch({b: [3], a: [2]})) == [32]
    for call in (plan.solve, lambda row: plan.solve(np.array(row, float)), lambda row: plan.solve_batch([row])):
        with pytest.raises(Error, match="no order"):
            call([2, 3])
    with pytest.raises(Error, match="no order"):
        Plan(SUM).solve({2, 3})


def test_a_series_is_a_batch():
    plan = Plan("parameters a\nx = 2*a")
    assert roots(plan.solve_batch(pandas.Series([1.0, 2.0], index=[5, 0]))) == [2, 4]
    assert roots(plan.solve_batch(polars.Series([1.0, 2.0]))) == [2, 4]


def wide_values():
    with mpmath.workprec(100):
        values = [2**53 + 1, np.int64(2**53 + 1), mpmath.mpf(2**53 + 1), mpmath.mpc(2**53 + 1), Decimal(2**53 + 1)]
    values += [Fraction(2**53 + 1), sympy.Integer(2**53 + 1)]
    return values + [np.longdouble(2**53) + 1] * (np.finfo(np.longdouble).nmant > 52)


@pytest.mark.parametrize("value", wide_values(), ids=lambda value: type(value).__name__)
def test_no_value_is_rounded_in_silence(value):
    plan = Plan(EXCESS)
    assert roots(solve(EXCESS, parameters={"a": value})) == roots(plan.solve([value])) == [1]
    assert roots(plan.solve(np.array([value]))) == roots(plan.solve_batch(np.array([value]))) == [1]
    assert roots(plan.solve_batch([value, 2.0**53])) == roots(plan.solve_batch({"a": [value, 2.0**53]})) == [1, 0]


@pytest.mark.parametrize("third", [Fraction(1, 3), sympy.Rational(1, 3)])
def test_fractions_stay_exact_in_a_batch_and_as_coefficients(third):
    plan = Plan("parameters a\nx^3 - x^2 + a*x = 1/27")
    with ThreadPoolExecutor(1) as pool:
        for batch in (plan.solve_batch([third, 1]), plan.solve_batch([third, 1], executor=pool)):
            assert batch.multiplicities.tolist() == [[3, 0, 0], [1, 1, 1]]
    assert pickle.loads(pickle.dumps(batch))[0].multiplicities.tolist() == [3]
    cube, coefficients = [[[3], [2], [1], [0]]], [1, -1, third, -(third**3)]
    assert solve(cube, [coefficients]).multiplicities.tolist() == [3]
    assert Plan(cube, [np.ones(4)]).solve(coefficients).multiplicities.tolist() == [3]


def test_singles_have_their_own_noise():
    exponents, singles = THIRD
    assert len(solve(exponents, singles)) == len(solve(pickle.loads(pickle.dumps(System(*THIRD))))) == 1
    assert len(solve(exponents, singles.astype(float))) == len(solve(exponents, singles, noise=1e-15)) == 0
    plan = Plan(exponents, singles.astype(float))
    assert [len(plan.solve(row.ravel())) for row in (singles, singles.astype(float))] == [1, 0]
    assert plan.solve_batch(singles.reshape(1, -1)).counts.tolist() == [1]


@pytest.mark.parametrize(
    "values",
    [
        [1, np.nan, 3],
        [Fraction(1), np.inf, 3],
        [1, None, 3],
        ["1", "two", "3"],
        np.ma.array([1, 2, 3], mask=[0, 1, 0]),
        pandas.Series([1, pandas.NA, 3], dtype="Int64"),
        polars.DataFrame({"a": [1, None, 3]}),
    ],
)
def test_a_bad_row_is_an_error_of_that_row_alone(values):
    batch = Plan("parameters a\nx = a").solve_batch(values)
    assert batch.complete.tolist() == [True, False, True] and batch.counts.tolist() == [1, 0, 1]
    assert np.array_equal(batch.real_points.ravel(), [1, np.nan, 3], equal_nan=True)
    assert [bool(reason) for reason in batch.reasons] == [False, True, False] and batch[1].reason


def test_a_masked_value_is_not_read():
    masked = np.ma.array([2.0, 3.0], mask=[0, 1])
    for call in (lambda: Plan(SUM).solve(masked), lambda: solve([[[1], [0]]], [masked])):
        with pytest.raises(Error):
            call()


def test_numpys_false_cancels():
    with pytest.raises(Error) as caught:
        solve(CONICS, progress=lambda state: np.False_)
    assert caught.value.kind == "cancelled"


def test_buffers_may_be_unaligned_as_dask_delivers_them():
    buffers = []
    stored = pickle.dumps(System(SUPPORTS, [[1, 1, -4.25], [1, -1]]), 5, buffer_callback=buffers.append)
    shifted = [memoryview(bytearray(b"\0" + buffer.raw().tobytes()))[1:] for buffer in buffers]
    assert shifted and has_conic_roots(solve(pickle.loads(stored, buffers=shifted)))


@pytest.mark.parametrize(("limit", "kind"), [({"timeout": 0}, "timeout"), ({"max_memory": 1 << 20}, "memory")])
@pytest.mark.parametrize("call", [solve, Plan])
def test_the_reading_is_under_the_limits(call, limit, kind):
    with pytest.raises(Error, match="reading") as caught:
        call("(x + y + z + 1)^90; y; z", **limit)
    assert caught.value.kind == kind and has_conic_roots(solve(CONICS))
