"""One family, solved for many values."""

from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._batch import Arrays, Batch, fill
from ._library import Error, Handle, buffer, c, c_texts, new, stamped, unstamped
from ._names import in_order
from ._numbers import ROUNDING, WHOLE_DOUBLES, Numbers, rounding_of, value_text
from ._options import Limits, Options, options_handle
from ._progress import SIGNALS, SILENT, Reporter, Watch, reporter_for, watch_for
from ._reading import within_limits
from ._result import Result
from ._rows import matrix, rows_of
from ._system import Family, Format, Parameters, System

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from typing_extensions import Unpack

#: An executor sends the plan with every task, so the analyses of the last few that arrived are kept.
_KEPT = 8
_received: dict[bytes, Handle] = {}
_received_lock = threading.Lock()


class Plan:
    """Analyses a family once, and then solves it quickly for any values. It takes the arguments of `solve`.

    The values are those of the `parameters`, which are exact. If there is none, they are the coefficients
    of all terms, in the order of `coefficients`, and carry the noise of rounding.

    >>> plan = Plan("parameters a\\n a*x^2 + x = 1")
    >>> plan.solve([2]).real_points.ravel(), plan.solve_batch([[2], [0]]).counts
    (array([-1. ,  0.5]), array([2, 1]))

    Threads may share a plan, and it can be pickled. Another process analyses it when it is first used.
    """

    _analysis: Handle | None

    def __init__(
        self,
        equations: Any,
        coefficients: Iterable[ArrayLike] | None = None,
        *,
        variables: Iterable[Any] | None = None,
        parameters: Parameters | None = None,
        format: Format = "detect",
        assumptions: bool = False,
        progress: Reporter | bool | None = None,
        **options: Unpack[Options],
    ):
        given: dict[str, Any] = {"variables": variables, "parameters": parameters, "assumptions": assumptions}

        def read() -> Family | System:
            if coefficients is not None or isinstance(equations, System):
                return System(equations, coefficients, **given)
            family = Family(equations, format=format, **given)
            return family if family.parameters else System(family)

        self._set_up(os.urandom(16), within_limits(options, read), dict(options))
        self._analysis = self._analyse(watch_for(progress))

    def _set_up(self, identity: bytes, source: Family | System, options: dict[str, Any]) -> None:
        self._identity, self._source, self._options = identity, source, options
        self._analysis = None
        self._watched: dict[Watch, Handle] = {}
        self._coarser: dict[float, Plan] = {}

    def _analyse(self, watch: Watch) -> Handle:
        function = c.plan_from_family if isinstance(self._source, Family) else c.plan_new
        options = options_handle(self._source._options(self._options), watch)
        return watch.new(c.plan_free, function, self._source._handle, options)

    def _for_coefficients(self, values: Any) -> Plan:
        """This plan, or one with the noise of coefficients that are coarser than its own."""
        noise = rounding_of(values)
        if noise <= self._source._notes.get("noise", ROUNDING) or self._options.get("noise") is not None:
            return self
        if noise not in self._coarser:
            plan = Plan.__new__(Plan)
            plan._set_up(self._identity + repr(noise).encode(), self._source._noted(noise=noise), self._options)
            self._coarser[noise] = plan
        return self._coarser[noise]

    def _receive(self) -> Handle:
        with _received_lock:
            known = _received.pop(self._identity, None)
            _received[self._identity] = known or self._analyse(watch_for())
            if len(_received) > _KEPT:
                del _received[next(iter(_received))]
            return _received[self._identity]

    def _handle(self, watch: Watch, limits: Mapping[str, Any]) -> Handle:
        """The plan with this callback and these limits."""
        if not limits and watch in self._watched:
            return self._watched[watch]
        for name in limits.keys() - Limits.__annotations__.keys():
            raise TypeError(f"{name!r} cannot be given here; a plan gets its options when it is made")
        self._analysis = self._analysis or self._receive()
        own = {name: self._options.get(name) for name in Limits.__annotations__}
        handle = new(c.plan_free, c.plan_with_limits, self._analysis, options_handle({**own, **limits}, watch))
        handle.keeps = watch
        if not limits and watch in (SIGNALS, SILENT):
            self._watched[watch] = handle
        return handle

    @property
    def variables(self) -> list[str]:
        """The names of the unknowns."""
        return self._source.variables

    @property
    def parameters(self) -> list[str]:
        """The names of the values in a row. Empty if the plan takes coefficients."""
        return self._source.parameters if isinstance(self._source, Family) else []

    @property
    def exponents(self) -> list[NDArray[np.int32]]:
        """If the plan takes coefficients: for each equation, a matrix with a row for each term."""
        return self._source.exponents if isinstance(self._source, System) else []

    @property
    def coefficients(self) -> NDArray[np.complex128]:
        """If the plan takes coefficients: those that it was made with, as one row."""
        return self._source.coefficients if isinstance(self._source, System) else np.empty(0, np.complex128)

    @property
    def most_roots(self) -> int:
        """The number of roots of a typical instance."""
        watch, count = watch_for(), ctypes.c_size_t()
        watch.call(c.plan_most_roots, self._handle(watch, {}), ctypes.byref(count))
        return count.value

    def solve(self, values: Any, *, progress: Reporter | bool | None = None, **limits: Unpack[Limits]) -> Result:
        """Solves for one row of values. `threads`, `max_memory` and `timeout` replace the plan's.

        Parameters may also come by name, and as texts, fractions or SymPy numbers. Coefficients may also
        come as one list for each equation.
        """
        plan, notes = self, self._source._notes
        if type(values) is np.ndarray and values.dtype.char in "dD" and "unordered" not in notes:
            row = Numbers(values.astype(np.complex128, order="C"))
        elif isinstance(self._source, Family):
            is_plain = type(values) in (list, tuple) and "unordered" not in notes
            cells = values if is_plain else in_order(values, self.parameters, "unordered" in notes)
            if all(isinstance(x, (float, complex)) or (isinstance(x, int) and abs(x) < WHOLE_DOUBLES) for x in cells):
                row = Numbers(np.array(cells, np.complex128))
            else:
                row = Numbers(np.zeros(len(cells), np.complex128), np.array([value_text(x) for x in cells], object))
        else:
            plan, row = self._for_coefficients(values), self._coefficients(values)
        result = plan._solve_row(row, watch_for(progress), limits)
        self._source._check(result)
        return result

    def _coefficients(self, values: Any) -> Numbers:
        if not (isinstance(values, (list, tuple)) and values and isinstance(values[0], Iterable)):
            return Numbers.of(values, "the values")
        parts, counts = [Numbers.of(part, "the values") for part in values], [len(terms) for terms in self.exponents]
        if [part.doubles.shape for part in parts] != [(count,) for count in counts]:
            raise Error(f"the equations have {counts} terms")
        return Numbers.joined(parts, np.concatenate)

    def _solve_row(self, row: Numbers, watch: Watch, limits: Mapping[str, Any]) -> Result:
        handle = self._handle(watch, limits)
        if row.texts is None:
            return Result(watch.new(c.solution_free, c.plan_solve, handle, *buffer(row.doubles)))
        if isinstance(self._source, Family):
            return Result(watch.new(c.solution_free, c.plan_solve_text, handle, *c_texts(row.all_texts())))
        # The library's plan would round these coefficients. Any that are doubles may have been rounded already.
        has_fractions = any(text is None and x != np.round(x) for x, text in zip(*row, strict=True))  # type: ignore[arg-type]
        system = self._source._refined(row, self._source._notes.get("noise", ROUNDING * has_fractions))
        options = options_handle(system._options({**self._options, **limits}), watch)
        return Result(watch.new(c.solution_free, c.solve, system._handle, options))

    def solve_batch(
        self,
        values: Any,
        *,
        progress: Reporter | bool | None = None,
        executor: Executor | None = None,
        tasks: int | None = None,
        **limits: Unpack[Limits],
    ) -> Batch:
        """Solves for each row of a matrix, of a list of records, or of a table with a column for each parameter.

        The rows are spread over threads, or in `tasks` parts over the workers of an `executor`, each on one
        thread unless `threads` is given. The time limit holds for each row. A row that fails on its own
        is unverified, with the cause as its reason. A row with a number that is no double stays exact, and
        takes as long as `solve`.
        """
        if isinstance(self._source, Family):
            plan, rows = self, rows_of(values, self.parameters, "unordered" in self._source._notes)
        else:
            plan = self._for_coefficients(values)
            rows = matrix(Numbers.of(values, "the values"), len(self.coefficients))
        if executor is None or not len(rows.doubles):
            arrays = fill(plan, *rows, limits, progress)
        else:
            arrays = plan._spread(rows, executor, tasks, limits, progress)
        batch = Batch(plan, rows, arrays, limits)
        self._source._check(batch)
        return batch

    def _spread(
        self,
        rows: Numbers,
        executor: Any,
        tasks: int | None,
        limits: Mapping[str, Any],
        progress: Reporter | bool | None,
    ) -> Arrays:
        from . import _executors

        if self._options.get("branches"):
            raise Error("branches are numbered from row to row, so an executor cannot share the rows")
        count = len(rows.doubles)
        parts = min(_executors.task_count(executor, tasks), count)
        slices = [slice(*ends) for ends in pairwise(count * k // parts for k in range(parts + 1))]
        each = {**limits, "threads": limits.get("threads") or self._options.get("threads") or 1}
        self._handle(SILENT, each)
        work = [(self, *rows.at(part), each) for part in slices]
        answers = _executors.run(executor, fill, work, "solving the batch on the workers", reporter_for(progress))
        return Arrays.merged(count, list(zip(slices, answers, strict=True)))

    def __repr__(self) -> str:
        takes = ", ".join(self.parameters) or f"{len(self.coefficients)} coefficients"
        return f"<Plan that takes {takes} and solves for {', '.join(self.variables)}>"

    def __getstate__(self) -> dict[str, object]:
        return stamped(identity=self._identity, source=self._source, options=self._options)

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self._set_up(**unstamped(state))
