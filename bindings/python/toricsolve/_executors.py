"""Independent tasks on any `concurrent.futures.Executor`. The scheduling is the executor's."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, TypeVar

from ._library import Error
from ._options import natural
from ._progress import Line, Progress, Reporter, cancels

T = TypeVar("T")

#: With more than one task for each worker, a slow or a lost one delays the end less.
TASKS_PER_WORKER = 2
#: Seconds between two reports while no task ends.
_REPORT_INTERVAL = 0.1


def task_count(executor: Any, tasks: int | None) -> int:
    """`Executor` has no way to ask for its size, so this looks where the known ones keep it."""
    if tasks is not None:
        return max(natural(tasks, "tasks", 32), 1)
    dask_client = getattr(executor, "_client", executor)
    if hasattr(dask_client, "nthreads"):
        workers = sum(dask_client.nthreads().values())
    else:
        workers = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return TASKS_PER_WORKER * (workers or os.cpu_count() or 1)


def run(
    executor: Any, work: Callable[..., T], tasks: Sequence[tuple[Any, ...]], stage: str, reporter: Reporter | None
) -> list[T]:
    """The value of `work(*task)` for each task. After a failure or Ctrl-C, tasks that wait are withdrawn."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise Error(f"{executor!r} is not a concurrent.futures.Executor")
    futures: list[Future[T]] = []
    values: dict[int, T] = {}
    try:
        for task in tasks:
            futures.append(_submit(executor, work, task))
        waiting = {future: k for k, future in enumerate(futures)}
        while waiting:
            if reporter is not None and cancels(reporter(Progress(stage, 1 - len(waiting) / len(tasks)))):
                raise Error("the solve was cancelled", "cancelled")
            for future in wait(waiting, _REPORT_INTERVAL, FIRST_COMPLETED).done:
                k = waiting.pop(future)
                if not isinstance(future.exception(), BrokenExecutor):
                    values[k] = future.result()
    finally:
        for future in futures:
            future.cancel()
        if isinstance(reporter, Line):
            reporter.clear()
    # Dask repeats the task of a worker that died. A process pool gives up on all that are left.
    if len(values) < len(tasks):
        lost = len(tasks) - len(values)
        warnings.warn(f"the executor broke, so {lost} tasks run in this process", RuntimeWarning, stacklevel=4)
    return [values[k] if k in values else work(*task) for k, task in enumerate(tasks)]


def _submit(executor: Any, work: Callable[..., T], task: tuple[Any, ...]) -> Future[T]:
    future: Future[T]
    try:
        future = executor.submit(work, *task)
    except BrokenExecutor as error:
        future = Future()
        future.set_exception(error)
    return future
