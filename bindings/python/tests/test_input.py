from fractions import Fraction

import numpy as np
import pytest
import sympy
from systems import CIRCLES, CONICS, ROOT, SUPPORTS, has_conic_roots

import toricsolve
from toricsolve import Error, Family, System, solve

x, y, a = sympy.symbols("x y a")


@pytest.mark.parametrize(
    "given",
    [
        (CONICS,),
        ("x^2 + y^2 = 4.25; x*y = 1",),
        (["x^2 + y^2 - 4.25 # a circle", "x*y - 1"],),
        (ROOT / "tests" / "formats" / "conics.bertini",),
        ([x**2 + y**2 - sympy.Rational(17, 4), sympy.Eq(x * y, 1)],),
        (sympy.Matrix([x**2 + y**2 - 4.25, sympy.Poly(x * y - 1).as_expr()]),),
        ((sympy.Poly(x**2 + y**2 - 4.25), x * y - 1, sympy.Eq(x, x), 0),),
        (SUPPORTS, [[1, 1, -4.25], [1, -1]]),
        ([np.array(support, float) for support in SUPPORTS], [np.array([4, 4, -17]), np.array([1j, -1j])]),
        (System(CONICS),),
    ],
)
def test_every_way_to_write_a_system(given):
    assert has_conic_roots(solve(*given))


def test_sympy_rationals_stay_exact():
    third, tiny = sympy.Rational(1, 3), sympy.Rational(1, 10**30)
    assert solve(sympy.expand((x - third) ** 3)).multiplicities.tolist() == [3]
    assert len(solve([x - third, x - third - tiny])) == 0
    assert solve([x - 0.1, x - sympy.Rational(1, 10)]).points.tolist() == [[0.1]]
    assert solve(10**5000 * x - 3 * 10**5000).points.tolist() == [[3]]


def test_sympy_names_never_clash_with_constants():
    infected, pi, odd = sympy.Symbol("I"), sympy.Symbol("pi"), sympy.Symbol(r"\alpha_{1}")
    result = solve([infected - 2 * sympy.I, pi - 2 * sympy.pi, odd - sympy.E])
    assert result.variables == ["I", "alpha_1", "pi"]
    assert np.allclose(result.points, [[2j, np.e, 2 * np.pi]])
    z = sympy.IndexedBase("z")
    assert solve([z[10] - 1, z[2] - 2]).variables == ["z[2]", "z[10]"]


def test_sympy_beyond_polynomials():
    assert solve([x**2 - 4, x > 0]).points.tolist() == [[2]]
    assert solve([(x**2 - 1) / (x + 1)]).points.tolist() == [[1]]
    assert solve(sympy.sqrt(x) - x + 2).points.tolist() == [[4]]
    assert np.allclose(solve(sympy.Eq(sympy.sin(x), 0.5)).real_points.ravel(), [np.pi / 6, 5 * np.pi / 6])
    assert not System(sympy.sqrt(x) - 2).is_polynomial and System(sympy.sqrt(x) - 2).exponents == []


def test_variables_order_every_format():
    assert solve(["a - 1", "b - 2"], variables=["b", "a"]).points.tolist() == [[2, 1]]
    assert solve([x - 1, y - 2], variables=[y, x]).points.tolist() == [[2, 1]]
    assert solve("2\n a - 1;\n b - 2;\n", variables="b, a").points.tolist() == [[2, 1]]
    assert solve(["S - 1", "I - 2"], variables=["S", "I"]).points.tolist() == [[1, 2]]
    assert solve(System(["a - 1", "b - 2"]), variables=["b", "a"]).points.tolist() == [[2, 1]]
    assert solve([[[1], [0]]], [[1, -3]], variables=["t"]).variables == ["t"]


def test_parameters_are_exact():
    assert has_conic_roots(solve(CIRCLES, parameters={"r": "17/4", "h": 1}))
    assert has_conic_roots(solve(Family(CIRCLES, parameters={"h": 1.0}).at([Fraction(17, 4)])))
    assert has_conic_roots(solve(Family(CIRCLES).at({"h": sympy.Integer(1), "r": np.float32(4.25)})))
    assert solve(x - a, parameters={a: 0.5 - 2j}).points.tolist() == [[0.5 - 2j]]
    tenth = [x - a, 10 * x - 1]
    assert [len(solve(tenth, parameters={a: value})) for value in (Fraction(1, 10), 0.1)] == [1, 0]
    assert Family(str(Family(CIRCLES))).parameters == ["r", "h"]


def test_a_system_gives_its_terms_back():
    system = System(CONICS)
    assert [support.tolist() for support in system.exponents] == SUPPORTS
    assert system.coefficients.tolist() == [1, 1, -4.25, 1, -1]
    assert str(System(str(system))) == str(system)
    assert System(CONICS) == system != system.with_coefficients([1, 1, -9, 1, -1])


def test_a_syntax_error_has_its_place():
    with pytest.raises(Error, match=r"x \+\* y") as caught:
        solve(["x + 1", "x +* y"], variables=["y", "x"])
    assert (caught.value.kind, caught.value.line, caught.value.column) == ("syntax", 2, 4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve(3), "must be texts"),
        (lambda: solve(SUPPORTS), "need their coefficients"),
        (lambda: solve(SUPPORTS, [[1, 1], [1, 1, 1]]), "each term"),
        (lambda: solve([[[1], [0]], [[1, 0]]], [[1, 1], [1]]), "each term"),
        (lambda: solve([[[0.5], [0]]], [[1, 1]]), "whole numbers"),
        (lambda: solve([[[2**32 + 1], [0]]], [[1, 1]]), "whole numbers"),
        (lambda: solve([[[1], [0]]], [[1, np.nan]]), "NaN"),
        (lambda: solve([[[1], [0]]], [["1", "2"]]), "numbers"),
        (lambda: solve([x - 1, "y - 2"]), "among SymPy"),
        (lambda: solve(x - sympy.besselj(0, x)), "besselj"),
        (lambda: solve(sympy.Function("f")(x) - x), "not algebraic"),
        (lambda: solve(x - sympy.oo), "not algebraic"),
        (lambda: solve(x - sympy.Symbol("x", real=True) ** 2), "two different symbols"),
        (lambda: solve(CIRCLES, parameters={"r": 1}), "h"),
        (lambda: solve(CIRCLES, parameters={"r": 1, "h": 1, "q": 1}), "q"),
        (lambda: solve(CIRCLES, parameters={"r": 1, "h": np.inf}), "finite"),
        (lambda: solve(CIRCLES, parameters={"r": 1, "h": "1\0 + 1"}), "null"),
        (lambda: solve(CONICS, domain="everywhere"), "'affine'"),
        (lambda: solve(CONICS, seed=-1), "seed"),
        (lambda: solve(CONICS, digits=2**32 + 5), "digits"),
        (lambda: solve(CONICS, noise="much"), "noise"),
        (lambda: solve(CONICS, share=(3, 2)), "share"),
        (lambda: solve(CONICS, candidates=[1, 2]), "a row"),
        (lambda: solve(CONICS, pair=([1], [1])), "Pair"),
        (lambda: solve(CONICS, executor=4), "Executor"),
        (lambda: System(CONICS).on_variety("plane"), "Variety"),
    ],
)
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(toricsolve.Error, match=words):
        call()


def test_an_unknown_option_lists_the_known():
    with pytest.raises(TypeError, match="threads"):
        solve(CONICS, thread=1)
