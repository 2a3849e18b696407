"""Stability, derivatives, ranges, optima, components, exact values and counts."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import sympy

import toricsolve

CUBIC = "parameters a\n x' = a + x - x^3"


def test_a_result_has_stability_and_derivatives() -> None:
    result = pickle.loads(pickle.dumps(toricsolve.solve(CUBIC, parameters={"a": 0}, derivatives=True)))
    assert result.points[result.stable].tolist() == [[-1], [1]] and "unstable" in repr(result)
    np.testing.assert_allclose(result.eigenvalues, [[-2], [1], [-2]])
    np.testing.assert_allclose(result.derivatives["a"], [[0.5], [-1], [0.5]])
    assert result[1].stable is False and result[1].derivatives["a"] == [-1] and result[1].branch is None
    centre, plain = toricsolve.solve("x' = y; y' = -x")[0], toricsolve.solve("x = 1")[0]
    assert centre.stable is None and centre.eigenvalues is not None
    assert (plain.stable, plain.eigenvalues, plain.derivatives, plain.exact) == (None,) * 4


def test_a_batch_has_an_array_for_each_field() -> None:
    plan = toricsolve.Plan(CUBIC, only="real", derivatives=True, branches=True)
    batch = pickle.loads(pickle.dumps(plan.solve_batch([0, 1])))
    assert batch.branches.tolist() == [[1, 2, 3], [3, 0, 0]] and batch[1][0].branch == 3
    assert batch.stability.tolist() == [[1, -1, 1], [1, 0, 0]] and np.isnan(batch.eigenvalues[1, 1:]).all()
    np.testing.assert_allclose(batch.derivatives["a"][0], [[0.5], [-1], [0.5]])
    with pytest.raises(toricsolve.Error, match="doubles"):
        plan.solve_batch([Fraction(1, 3)])
    mixed = toricsolve.Plan(CUBIC, derivatives=True).solve_batch([0.1, Fraction(1, 10)])
    for array in (mixed.stability, mixed.eigenvalues, mixed.derivatives["a"]):
        np.testing.assert_allclose(array[0], array[1])
    assert toricsolve.Plan("parameters a\n minimize a*x; x^2 = 1").solve_batch([2, -3]).optima.tolist() == [-2, -3]


def test_older_pickles_lack_the_new_fields() -> None:
    result, batch = toricsolve.solve("x = 1"), toricsolve.Plan("parameters a\n x = a").solve_batch([1])
    new = {"further", "eigenvalues", "stability", "derivatives", "branches", "exact", "optimum", "components"}
    older = []
    for answer in (result, batch):
        older.append(type(answer).__new__(type(answer)))
        older[-1].__setstate__({key: value for key, value in answer.__getstate__().items() if key not in new})
    assert all(not answer.stable.any() and not answer.derivatives for answer in older)
    assert repr(older[0]) == repr(result)


def test_a_range_takes_text_and_sympy() -> None:
    t, a, b = sympy.symbols("t a b")
    x = sympy.Function("x")(t)
    for diagram in (
        toricsolve.parameter_range(CUBIC, "a", -1, 1),
        toricsolve.parameter_range(sympy.Eq(x.diff(t), a + b * x - x**3), a, -1, 1, parameters={b: 1}),
    ):
        assert diagram.complete and [interval.stable for interval in diagram.intervals] == [1, 2, 1]
        assert diagram.events[1].value == pytest.approx(2 / 27**0.5, rel=1e-15)
        assert diagram.events[0].points.tolist() == [[pytest.approx(3**-0.5)]]


def test_an_optimum_takes_text_and_sympy() -> None:
    x, y = sympy.symbols("x y")
    assert toricsolve.maximize("x + y", "x^2 + y^2 <= 2").optimum == 2
    assert toricsolve.maximize(x + y, x**2 + y**2 <= 2).real_points.tolist() == [[1, 1]]
    assert toricsolve.minimize((x - y) ** 2, parameters={y: 3}).real_points.tolist() == [[3]]
    assert toricsolve.minimize("a*x", ["parameters a", "x^2 = 1"], parameters={"a": 2}).optimum == -2
    none = toricsolve.minimize("x^3")
    assert none.complete and none.optimum is None


def test_a_component_tests_points_and_gives_more() -> None:
    [hyperbola] = toricsolve.solve("(x*y - 1)^2", components=True).components or []
    assert (hyperbola.degree, hyperbola.multiplicity, hyperbola.slice.shape) == (2, 2, (1, 3))
    assert {"y": 0.5, "x": 2} in hyperbola and (2, 1) not in hyperbola
    np.testing.assert_allclose(hyperbola.sample(3).prod(axis=1), 1)
    stored = pickle.loads(pickle.dumps(hyperbola))
    assert np.array_equal(stored.witness, hyperbola.witness)
    with pytest.raises(toricsolve.Error, match="pickle"):
        stored.sample()


def test_exact_values_and_counts() -> None:
    result = toricsolve.solve("x^2 = 2", exact=True)
    assert result[1].exact == [(0, "sqrt(2)")] and result.minimal_polynomials == [[-2, 0, 1]]
    given = toricsolve.solve("3*x = 1", exact="parametrization").parametrization
    assert given is not None and given.numerators[0][0] / given.polynomial[1] == Fraction(1, 3)
    assert (toricsolve.count("(x^2 - 2)^3").distinct, toricsolve.count("x*y = 1").degree) == (2, 2)


def test_real_sets_and_the_further_methods() -> None:
    assert toricsolve.solve("x^2 + y^2", only="real").real_set
    assert toricsolve.solve("x = cos(x)", method="boxes").evidence == "exclusion"
    assert len(toricsolve.solve("x^2 + y^2 - 4.25; x*y - 1", method="monodromy")) == 4


def test_workers_share_a_region() -> None:
    with ThreadPoolExecutor(2) as pool:
        result = toricsolve.solve("tan(x) = x; x < 30", only="positive", executor=pool)
    assert result.complete and len(result) == 9
    assert len(toricsolve.solve("tan(x) = x; 1 < x < 30", candidates=result.points[:2], settled=True)) == 2
