import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from systems import CONIC_ROOTS, CONICS, LINES, ROOT, SUPPORTS, has_conic_roots, katsura

from toricsolve import Compactification, Error, Pair, System, Variety, _signatures, solve


def test_the_fields_of_an_answer():
    result = solve(["(x - 1)^2*(x^2 + 1)", "y"])
    assert (result.status, result.missing, result.variables) == ("complete", 0, ["x", "y"])
    assert np.allclose(result.points, [[1, 0], [-1j, 0], [1j, 0]], 1e-15, 0)
    assert result.real_points.tolist() == [[1, 0]] and result.real_points.dtype == float
    assert result.multiplicities.tolist() == [2, 1, 1] and not result.fragile.any()
    assert result.dimension is result.candidates is result.variety is result.reason is None
    assert [(root.multiplicity, root.real, root.box) for root in result][:2] == [(2, True, None), (1, False, None)]
    assert np.allclose(result[-1].point, [1j, 0]) and result.residuals.max() < 1e-15
    assert solve(["x*y", "x*y - 1"]).real_points.shape == (0, 2)


def test_options():
    assert len(solve(CONICS, only="positive", threads=1, seed=2**64 - 1, max_memory=1e9, timeout=60, noise=None)) == 2
    assert len(solve("x^2 - x", domain="torus")) == 1
    for method in ("resultant", "groebner", "paths"):
        assert has_conic_roots(solve(CONICS, method=method, count="full"))
    assert "noise" in solve("x = sqrt(2); x = 1.4142135623730951").hint


def test_a_curve():
    result = solve(["(x^2 + y^2 - 1)*(x - 3)", "(x^2 + y^2 - 1)*(y - 4)"])
    assert (result.status, result.dimension, result.degree) == ("positive_dimensional", 1, 2)
    assert result.points.tolist() == [[3, 4]]
    assert len(result.samples) > 0 and np.allclose((result.samples**2).sum(axis=1), 1)


def test_a_root_that_rounding_made_is_fragile():
    assert solve([[[2], [1], [0]]], [[1e-20, 1, -1]]).fragile.tolist() == [True, False]


def test_boxes_and_digits():
    result = solve("x^2 = 2", certify=True, digits=60)
    [[[low, high], imaginary]], [[real, zero]] = result.boxes[1], result[1].precise
    assert result.proved and Fraction(low) ** 2 <= 2 <= Fraction(high) ** 2
    assert Fraction(imaginary[0]) <= Fraction(zero) == 0 <= Fraction(imaginary[1])
    assert abs(Fraction(real) ** 2 - 2) < Fraction(1, 10**58)


def test_candidates_and_shares():
    result = solve(CONICS, candidates=[CONIC_ROOTS[0], np.add(CONIC_ROOTS[0], 1e-9), CONIC_ROOTS[1]])
    assert has_conic_roots(result) and result.candidates == (2, 1, 0, 2)
    parts = [solve(katsura(5), share=(k, 3)).points for k in (1, 2, 3)]
    whole = solve(katsura(5), candidates=np.concatenate(parts))
    assert max(map(len, parts)) < len(whole) == whole.candidates.roots == 32 and whole.complete


def test_it_reads_well():
    result = solve(["(x - 1)^2*(x^2 + 1)", "y"])
    assert repr(result).splitlines()[0] == "3 roots, 1 real: complete"
    assert repr(result).splitlines()[2].split() == ["1", "0", "multiplicity", "2"]
    assert "<th>x</th><th>y</th>" in result._repr_html_() and "<td>0+1j</td>" in result._repr_html_()
    assert repr(solve("x^30 = 1")).endswith("and 10 more") and repr(solve("x; x - 1")).startswith("0 roots")


def test_the_27_lines_with_a_chosen_pair():
    space = Compactification(LINES, domain="toric")
    pair = next(pair for pair in space.pairs() if pair.matrix == (441, 552))
    assert space.mixed_volume == space.hilbert_function(pair.alpha) == 45 and space.degrees.shape == (4, 6)
    assert space.meets_vanishing_criterion(pair.alpha) and space.test_pair(Pair(pair.alpha, pair.alpha0)).memory > 0
    result = pickle.loads(pickle.dumps(solve(LINES, domain="toric", pair=pair)))
    assert result.pair == pair and result.multiplicities.tolist() == [1] * 27 + [6] * 3
    assert np.array_equal(result.variety.rays, pickle.loads(pickle.dumps(space)).variety.rays)
    assert result[-1].point is None and not result.cox[result.divisors].any()
    assert not np.isnan(result.real_points).any()
    with pytest.raises(Error) as caught:
        space.test_pair(Pair([0] * 6, pair.alpha0))
    assert pickle.loads(pickle.dumps(caught.value)).kind == "pair"


def test_varieties():
    plane = Variety.projective(2)
    assert plane.cohomology(plane.divisor_of([-3])) == [0, 0, 1] and plane.class_group == (1, ())
    assert Variety.weighted_projective(1, 1, 2).class_of([0, 0, 1]) == [2]
    assert len(Variety.from_polytope([[0, 0], [1, 0], [0, 1], [1, 1]]).rays) == 4
    assert np.array_equal(Variety(plane.rays, plane.maximal_cones).rays, plane.rays)
    homogeneous = pickle.loads(pickle.dumps(System(["x0*x1 - x2^2", "x0*x2"]).in_cox_ring(plane)))
    assert sorted(solve(homogeneous).multiplicities) == [1, 3]
    assert "on the boundary" in repr(solve(System(["x*y - 1", "x - 2"]).on_variety(plane)))


def test_the_matrices_commute_and_sum_to_the_identity():
    m = Compactification(SUPPORTS, [[1, 1, -4.25], [1, -1]]).multiplication_matrices()
    assert m.matrices.shape == (len(m.multipliers), 4, 4) and len(m.basis) == 4
    assert np.allclose(m.matrices[0] @ m.matrices[1], m.matrices[1] @ m.matrices[0])
    assert np.allclose(np.tensordot(m.h0, m.matrices, 1), np.eye(4))


def test_a_pickle_has_a_format_and_only_public_names():
    result = solve(CONICS, digits=30)
    stored = pickle.dumps(result)
    assert has_conic_roots(pickle.loads(stored)) and pickle.loads(stored).precise == result.precise
    assert b"toricsolve._" not in stored
    with pytest.raises(Error, match="format 2"):
        result.__setstate__({**result.__getstate__(), "format": 2})


def test_the_signatures_are_those_of_the_header():
    subprocess.run([sys.executable, ROOT / "scripts/python-signatures", "--check"], check=True)
    assert _signatures.LONG["plan_solve_batch_into"] == "i ppzzpzppzpppz"
    assert _signatures.BRIEF["options_set_poll"] == "i pppd" and _signatures.BRIEF["family_with_value"] == "i pssp"
