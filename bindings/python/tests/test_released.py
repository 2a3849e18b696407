"""The pickles of release 1.1 open, and give the same answers."""

import pickle

import numpy as np
import pytest
from systems import CONICS, ROOT, has_conic_roots

from toricsolve import solve


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((ROOT / "tests" / "released" / "python.pickle").read_bytes())


@pytest.mark.parametrize("name", ["text", "arrays", "sympy", "member", "coefficients", "on_variety"])
def test_a_system(stored, name):
    assert has_conic_roots(solve(stored[name])) and has_conic_roots(solve(pickle.loads(pickle.dumps(stored[name]))))


def test_a_family_its_plans_and_a_batch(stored):
    assert has_conic_roots(solve(stored["family"].at({"h": 1, "r": 4.25})))
    assert has_conic_roots(stored["plan_of_arrays"].solve([1, 1, -4.25, 1, -1]))
    positive, batch = [[0.5, 2], [2, 0.5]], stored["batch"]
    assert np.allclose(stored["plan"].solve([4.25, 1]).points, positive) and np.allclose(batch[0].points, positive)
    assert batch.counts.tolist() == [2, 0] and np.allclose(batch.real_points[0, :2], positive)
    assert batch.reasons == [None, None] and "2 complete" in repr(batch)


def test_results_and_a_pair(stored):
    result = stored["result"]
    assert has_conic_roots(result) and result.proved and result.boxes[3] and float(result.precise[3][0][0]) == 2
    assert list(stored["root"].point) == list(result[3].point) == [2, 0.5] and "complete" in repr(result)
    assert stored["toric_result"].cox.shape == (4, 5)
    assert has_conic_roots(solve(CONICS, domain="toric", pair=stored["pair"]))


@pytest.mark.parametrize("name", ["result", "root", "batch"])
def test_fields_that_came_later_have_a_value(stored, name):
    kind = type(stored[name])
    fields = [field for field in (*dir(kind), *kind.__annotations__) if not field.startswith("_")]
    assert fields and all(hasattr(stored[name], field) for field in fields)
