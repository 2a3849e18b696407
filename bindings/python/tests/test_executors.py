import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from systems import CIRCLES, CONICS, SUPPORTS, has_conic_roots, katsura

from toricsolve import Error, Plan, _plan, solve

ROWS = np.random.default_rng(1).integers(-4, 5, (2000, 2))


def gives_the_answers_of_one_process(executor, **keywords):
    plan = Plan(CIRCLES)
    spread, alone = plan.solve_batch(ROWS, executor=executor, **keywords), plan.solve_batch(ROWS)
    assert np.allclose(spread.points, alone.points, 1e-13, 0, equal_nan=True)
    assert np.array_equal(spread.multiplicities, alone.multiplicities)
    assert np.array_equal(spread.statuses, alone.statuses)
    result, expected = solve(katsura(7), executor=executor, **keywords), solve(katsura(7))
    assert result.complete and result.candidates.roots == 128 and np.allclose(result.points, expected.points)


def analyses():
    return len(_plan._received)


def killer(find_victim):
    """A progress function that kills one worker, once some tasks have ended and others have not."""
    killed = []

    def progress(state):
        if not killed and "workers" in state.stage and state.fraction > 0:
            killed.append(find_victim())
            os.kill(killed[0], signal.SIGKILL)

    return progress, killed


def slow_sweep(executor, progress):
    plan, rows = Plan(CIRCLES, digits=30), np.random.default_rng(2).normal(size=(2000, 2))
    batch = plan.solve_batch(rows, executor=executor, tasks=50, progress=progress)
    return batch.complete.all() and np.allclose(batch.points, Plan(CIRCLES).solve_batch(rows).points)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_process_pool(start):
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        gives_the_answers_of_one_process(pool)


def test_a_worker_analyses_a_plan_once():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        Plan(CIRCLES).solve_batch(ROWS, executor=pool, tasks=5)
        assert pool.submit(analyses).result() == 1


def test_a_broken_pool_loses_nothing():
    with ProcessPoolExecutor(1) as pool:
        victim = pool.submit(os.getpid).result()
        progress, killed = killer(lambda: victim)
        with pytest.warns(RuntimeWarning, match="executor broke"):
            assert slow_sweep(pool, progress) and killed


def test_options_reach_the_right_solve():
    with ThreadPoolExecutor(2) as pool:
        result = solve(CONICS, executor=pool, tasks=7, only="positive", certify=True, timeout=60, candidates=[[2, 0.5]])
        assert result.complete and result.real_points.tolist() == [[0.5, 2], [2, 0.5]] and all(result.boxes)
        assert solve(["x^2", "y - 1"], executor=pool).multiplicities.tolist() == [2]
        assert solve(["sqrt(x) = x - 2"], executor=pool).points.tolist() == [[4]]
        assert solve(["x*y", "x*y^2"], executor=pool).status == "positive_dimensional"
        assert solve(["x*y - 1", "x - 2"], executor=pool, domain="toric").complete
        with pytest.raises(Error, match="paths"):
            solve(CONICS, executor=pool, method="resultant")


def test_a_dask_cluster_that_loses_a_worker():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2, "threads_per_worker": 1}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        gives_the_answers_of_one_process(client.get_executor())
        arrays = SUPPORTS, [[1, 1, -4.25], [1, -1]]
        assert has_conic_roots(solve(*arrays, executor=client))
        assert Plan(*arrays).solve_batch(np.random.default_rng(3).random((99, 5)), executor=client).complete.all()
        progress, killed = killer(lambda: min(client.run(os.getpid).values()))
        assert slow_sweep(client, progress) and killed


def test_mpi():
    pytest.importorskip("mpi4py")
    launch = ["mpiexec", "-n", "3", sys.executable, "-m", "mpi4py.futures", __file__]
    subprocess.run(launch, check=True, timeout=120)


if __name__ == "__main__":
    from mpi4py.futures import MPIPoolExecutor

    with MPIPoolExecutor() as mpi_pool:
        gives_the_answers_of_one_process(mpi_pool)
