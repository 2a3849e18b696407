"""One solve, here or spread over an executor."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Error, c
from ._options import Options, default_options, options_handle
from ._progress import SILENT, Reporter, reporter_for, watch_for
from ._reading import within_limits
from ._result import Result
from ._system import Format, Parameters, System

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from typing_extensions import Unpack

#: The part of a time limit that the workers get. The rest is for checking their roots.
_WORKERS_TIME = 0.75
#: The workers do not get these options.
_LAST_ONLY = ("only", "certify", "digits", "candidates", "components", "exact", "derivatives", "settled")


def solve(
    equations: Any,
    coefficients: Iterable[ArrayLike] | None = None,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Parameters | None = None,
    format: Format = "detect",
    assumptions: bool = False,
    progress: Reporter | bool | None = None,
    executor: Executor | None = None,
    tasks: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the isolated roots of a `System`, or of anything that makes one. Ctrl-C stops it.

    >>> solve("parameters a\\n x^2 = a", parameters={"a": 9}, only="positive").real_points
    array([[3.]])

    Args:
        equations: A text, a path, texts, SymPy expressions, or for each equation its exponents.
        coefficients: With exponents, for each equation a number for each term.
        variables: The unknowns, in the order wanted.
        parameters: A mapping from parameters to their values, which are exact.
        format: "plain", "phcpack", "bertini" or "msolve", where the content should not decide.
        assumptions: Makes conditions of what SymPy assumes of its symbols, such as `real` and `positive`.
            Otherwise a root that breaks an assumption gives a warning.
        progress: True shows a line on standard error. A function is told a `Progress`, and returns False
            to cancel.
        executor: Tracks the paths on its workers, on one thread each unless `threads` is given. This
            process then checks their roots, and looks for any that are missing.
        tasks: Into how many shares the paths are split. By default, two for each worker.

    Keyword Args:
        domain: "affine", "torus" or "toric".
        only: "real" or "positive" lists only such roots. The status speaks of these.
        noise: The relative error of the coefficients.
        method: "resultant", "groebner", "paths", "monodromy" or "boxes" uses that source of roots alone.
        count: "full" never gives up on the exact count, and "none" skips it.
        certify: Proves a box around each root: see `Result.boxes` and `Result.proved`.
        digits: Also gives each root with this many digits, up to 10,000: see `Result.precise`.
        components: Finds the irreducible curves and surfaces of roots: see `Result.components`.
        exact: True gives algebraic numbers, and "parametrization" that alone: see `Result.exact`.
        derivatives: Differentiates each simple root by the parameters: see `Result.derivatives`.
        branches: In a `Plan`, numbers the roots of a batch from row to row: see `Batch.branches`.
        candidates: A row for each approximate root to check first.
        share: (k, n) tracks only the k-th of n parts of the paths, from 1.
        settled: Your word that the candidates come from all shares of a region, each of them settled.
        pair: A regularity `Pair` to solve with.
        seed: The same input and seed give the same roots in the same order.
        threads: The most threads to use. By default, one for each core.
        max_memory: In bytes. By default, half of what the process can get.
        timeout: The seconds after which the roots found so far are returned.

    Raises:
        Error: For bad input, or a limit that was reached before any root was found.
    """
    started = time.monotonic()
    system = within_limits(
        options,
        lambda: System(
            equations, coefficients, variables=variables, parameters=parameters, format=format, assumptions=assumptions
        ),
    )
    chosen = system._options(options)
    timeout = chosen.get("timeout")
    if isinstance(timeout, (int, float)) and timeout > 0:
        # The reading counts, in steps that leave the limit as it was given unless that took long.
        chosen = {**chosen, "timeout": max(timeout - round(time.monotonic() - started, 1), 0)}
    if executor is not None:
        chosen = _with_roots_from(executor, tasks, system, chosen, progress)
    result = _solve(system, chosen, progress)
    system._check(result)
    return result


def _solve(system: System, options: Mapping[str, Any], progress: Reporter | bool | None = None) -> Result:
    watch = watch_for(progress)
    chosen = options_handle(options, watch) if options or progress else default_options(watch)
    return Result(watch.new(c.solution_free, c.solve, system._handle, chosen))


def _track(system: System, options: Mapping[str, Any]) -> tuple[NDArray[np.complex128], bool]:
    """The roots of a share, and whether intervals settled its part of the region."""
    try:
        result = _solve(system, options)
    except Error as error:
        if error.kind != "timeout":
            raise
        return np.empty((0, len(system.variables)), np.complex128), False
    is_settled = result.reason == "only share {}/{} of the region was settled".format(*options["share"])
    return result.points[np.isfinite(result.points).all(axis=1)], is_settled or result.evidence == "exclusion"


def _with_roots_from(
    executor: Executor, tasks: int | None, system: System, options: Mapping[str, Any], progress: Reporter | bool | None
) -> dict[str, Any]:
    """The options of the last solve, which has the roots of all shares as its candidates."""
    from . import _executors

    if options.get("share") is not None:
        raise Error("an executor makes its own shares")
    parts, started, timeout = _executors.task_count(executor, tasks), time.monotonic(), options.get("timeout")
    options_handle({**options, "share": (1, parts)}, SILENT)
    shared = {name: value for name, value in options.items() if name not in _LAST_ONLY}
    if options.get("method") == "boxes" or not c.system_is_algebraic(system._handle):
        shared["only"] = options.get("only")
    shared["threads"] = options.get("threads") or 1
    if timeout is not None:
        shared["timeout"] = timeout * _WORKERS_TIME * _executors.task_count(executor, None) / parts
        shared["timeout"] = min(shared["timeout"] / _executors.TASKS_PER_WORKER, timeout * _WORKERS_TIME)
    shares = [(system, {**shared, "share": (part + 1, parts)}) for part in range(parts)]
    found = _executors.run(executor, _track, shares, "tracking paths on the workers", reporter_for(progress))
    given = options.get("candidates")
    last = {**options, "candidates": [*([] if given is None else given), *np.concatenate([x for x, _ in found])]}
    last["settled"] = all(is_settled for _, is_settled in found)
    if timeout is not None:
        last["timeout"] = max(timeout - (time.monotonic() - started), timeout * (1 - _WORKERS_TIME))
    return last
