"""The answers for many rows of values, in arrays."""

from __future__ import annotations

import ctypes
import operator
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import Error, buffer, c, empty, stamped, unstamped
from ._numbers import Numbers, has_text
from ._progress import Reporter, Watch, watch_for
from ._result import NAN, STATUSES, Result
from ._system import Family

if TYPE_CHECKING:
    from ._plan import Plan


class Arrays(NamedTuple):
    """What the library fills. From `points` on they have a column for each place of a root."""

    counts: NDArray[np.intp]
    codes: NDArray[np.int32]
    optima: NDArray[np.float64]
    points: NDArray[np.complex128]
    real: NDArray[np.bool_]
    multiplicities: NDArray[np.intp]
    fragile: NDArray[np.bool_]
    #: These have a further axis, which is empty where they do not apply.
    stability: NDArray[np.int32]
    branches: NDArray[np.intp]
    eigenvalues: NDArray[np.complex128]
    derivatives: NDArray[np.complex128]

    @classmethod
    def empty(cls, rows: int, room: int, variables: int, widths: Sequence[int] = (0, 0, 0, 0)) -> Arrays:
        return cls(
            np.empty(rows, np.intp),
            np.empty(rows, np.int32),
            np.empty(rows, np.float64),
            np.empty((rows, room, variables), np.complex128),
            np.empty((rows, room), np.bool_),
            np.empty((rows, room), np.intp),
            np.empty((rows, room), np.bool_),
            np.empty((rows, room, widths[0]), np.int32),
            np.empty((rows, room, widths[1]), np.intp),
            np.empty((rows, room, widths[2]), np.complex128),
            np.empty((rows, room, widths[3]), np.complex128),
        )

    @classmethod
    def of(cls, results: Sequence[Result | None], variables: int, widths: Sequence[int]) -> Arrays:
        """None stands for a row that failed."""
        made = cls.empty(len(results), max((len(result or ()) for result in results), default=0), variables, widths)
        for array in made:
            array.fill(_padding(array))
        for k, result in enumerate(results):
            if result is not None:
                made.counts[k], made.codes[k] = len(result), STATUSES.index(result.status)
                made.optima[k] = np.nan if result.optimum is None else result.optimum
                for name in ("points", "real", "multiplicities", "fragile"):
                    getattr(made, name)[k, : len(result)] = getattr(result, name)
                made.stability[k, : len(result)] = result.stability[:, np.newaxis]
                made.eigenvalues[k, : len(result), : result.eigenvalues.shape[1]] = result.eigenvalues
                if result.derivatives:
                    made.derivatives[k, : len(result)] = np.hstack(list(result.derivatives.values()))
        return made

    @classmethod
    def merged(cls, rows: int, parts: Sequence[tuple[Any, Arrays]]) -> Arrays:
        """Puts each part at its rows, padded to the widest. A later part overwrites an earlier one."""
        room, first = max(part.points.shape[1] for _, part in parts), parts[0][1]
        whole = cls.empty(rows, room, first.points.shape[2], [array.shape[2] for array in first[-4:]])
        for where, part in parts:
            width = part.points.shape[1]
            whole.counts[where], whole.codes[where], whole.optima[where] = part[:3]
            for name in cls._fields[3:]:
                into, values = getattr(whole, name), getattr(part, name)
                into[where, :width], into[where, width:] = values, _padding(into)
        return whole


def _padding(array: NDArray[Any]) -> complex:
    return {"c": NAN, "f": np.nan}.get(array.dtype.kind, 0)


def fill(
    plan: Plan,
    doubles: NDArray[np.complex128],
    texts: NDArray[np.object_] | None,
    limits: Mapping[str, Any],
    progress: Reporter | bool | None = None,
) -> Arrays:
    """Solves the rows. It takes only public types, as an executor pickles its arguments."""
    watch, rows = watch_for(progress), Numbers(doubles, texts)
    handle = plan._handle(watch, limits)
    variables, rates = c.plan_variable_count(handle), c.plan_eigenvalue_count(handle)
    has_branches = bool(plan._options.get("branches"))
    slopes = c.plan_derivative_count(handle) if plan._options.get("derivatives") else 0
    widths = min(rates, 1), int(has_branches), rates, slopes

    def with_room(room: int, values: NDArray[np.complex128]) -> Arrays:
        out = Arrays.empty(len(values), room, variables, widths)
        of_rows = out.counts.ctypes, *buffer(out.codes)
        of_roots = out.real.ctypes, out.multiplicities.ctypes, *buffer(out.fragile)
        signs, numbers, eigenvalues, derivatives = (buffer(x) if x.size else (None, 0) for x in out[-4:])
        further = signs[0], numbers[0], *eigenvalues, *derivatives, buffer(out.optima)[0]
        arrays = *buffer(out.points), *of_rows, *of_roots, *further
        watch.call(c.plan_analyse_batch_into, handle, *buffer(values), room, *arrays)
        return out

    is_exact = np.zeros(len(doubles), np.bool_) if texts is None else has_text(texts).any(axis=1)
    if has_branches and is_exact.any():
        raise Error("branches need values that are doubles; convert the rows to floats")
    plain = np.flatnonzero(~is_exact)
    arrays = with_room(plan.most_roots, doubles if texts is None else doubles[plain])
    parts: list[tuple[Any, Arrays]] = [(plain, arrays)]
    # A special instance can have more roots than a typical one.
    crowded = plain[arrays.counts > arrays.points.shape[1]]
    if crowded.size:
        again = plain if has_branches else crowded
        parts.append((again, with_room(int(arrays.counts.max()), doubles[again])))
    if texts is not None:
        answers = [_attempt(plan, rows.at(k), watch, limits) for k in np.flatnonzero(is_exact)]
        results = [None if isinstance(one, Error) else one for one in answers]
        parts.append((is_exact, Arrays.of(results, variables, widths)))
    return arrays if len(parts) == 1 else Arrays.merged(len(doubles), parts)


def _attempt(plan: Plan, row: Numbers, watch: Watch, limits: Mapping[str, Any]) -> Result | Error:
    """Solves one row as a batch does. An error that is the row's own is returned."""
    if row.texts is None:
        return _as_in_batch(plan, row.doubles, watch, limits)
    try:
        return plan._solve_row(row, watch, limits)
    except Error as error:
        if error.kind == "cancelled":
            raise
        return error


def _as_in_batch(plan: Plan, row: NDArray[np.complex128], watch: Watch, limits: Mapping[str, Any]) -> Result:
    solution = empty(c.solution_free)
    watch.call(c.plan_solve_batch, plan._handle(watch, limits), *buffer(row), ctypes.byref(solution), 1)
    return Result(solution)


class Batch:
    """The answers of `Plan.solve_batch`.

    Attributes:
        points: Instances x most roots x variables, padded with NaN.
        counts: How many roots each instance lists.
        real, multiplicities, fragile: Instances x most roots, padded with 0.
        eigenvalues: Instances x most roots x rates, padded with NaN.
        optima: With an objective, its value for each instance, or NaN.
        values: The row of each instance, in doubles.

    `batch[k]` is the whole `Result` of one instance, with its reason, errors and boxes. It is solved again.
    """

    def __init__(self, plan: Plan, rows: Numbers, arrays: Arrays, limits: Mapping[str, Any]):
        self._plan, self._rows, self._limits, self.values = plan, rows, dict(limits), rows.doubles
        self.counts, self._codes, self.optima, self.points, self.real, self.multiplicities, self.fragile = arrays[:7]
        self._arrays, self.eigenvalues = arrays, arrays.eigenvalues

    @property
    def variables(self) -> list[str]:
        """The names along the last axis of `points`."""
        return self._plan.variables

    @property
    def complete(self) -> NDArray[np.bool_]:
        """For each instance, whether these are all its roots."""
        return np.asarray(self._codes == STATUSES.index("complete"))

    @property
    def statuses(self) -> NDArray[np.str_]:
        """The status of each instance."""
        return np.asarray(np.array(STATUSES)[self._codes])

    @property
    def real_points(self) -> NDArray[np.float64]:
        """The real roots, which come first in `points`, in its shape and as real numbers. The rest is NaN."""
        return np.where(self.real[..., np.newaxis], self.points.real, np.nan)

    @cached_property
    def stability(self) -> NDArray[np.int32]:
        """Instances x most roots: 1 for a stable root, -1 for an unstable one, and otherwise 0."""
        return np.asarray(self._arrays.stability.sum(axis=2, dtype=np.int32))

    @property
    def stable(self) -> NDArray[np.bool_]:
        """Instances x most roots: whether all eigenvalues have a negative real part."""
        return np.asarray(self.stability > 0)

    @cached_property
    def branches(self) -> NDArray[np.intp]:
        """Instances x most roots. With that option, a number from 1 that a simple root keeps from row to row."""
        return np.asarray(self._arrays.branches.sum(axis=2))

    @property
    def derivatives(self) -> dict[str, NDArray[np.complex128]]:
        """With that option, those of `points` by each parameter."""
        family, values = self._plan._source, self._arrays.derivatives
        names = family.all_parameters if isinstance(family, Family) and values.shape[2] else []
        return dict(zip(names, np.split(values, len(names) or 1, axis=2), strict=False))

    @cached_property
    def reasons(self) -> list[str | None]:
        """For each instance that is not complete, why. Those are solved again, under the same limits."""
        reasons: list[str | None] = [None] * len(self)
        for k in np.flatnonzero(~self.complete):
            answer = _attempt(self._plan, self._rows.at(k), watch_for(), self._limits)
            reasons[k] = str(answer) if isinstance(answer, Error) else answer.reason or "it was stopped by a limit"
        return reasons

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, k: int) -> Result:
        answer = _attempt(self._plan, self._rows.at(operator.index(k)), watch_for(), {})
        if not isinstance(answer, Error):
            if len(answer) == self.counts[k]:
                vars(answer)["branches"] = self.branches[k, : len(answer)]
            return answer
        failed = _as_in_batch(self._plan, np.full(self.values.shape[1], complex(np.nan)), watch_for(), {})
        vars(failed)["reason"] = str(answer)
        return failed

    def __iter__(self) -> Iterator[Result]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        roots = f"{self.counts.sum():,} roots, {self.real.sum():,} real"
        return f"<Batch of {len(self):,} instances, {self.complete.sum():,} complete, with {roots}>"

    def __getstate__(self) -> dict[str, object]:
        arrays = self.counts, self._codes, self.points, self.real, self.multiplicities, self.fragile
        state = stamped(plan=self._plan, values=self.values, arrays=arrays, texts=self._rows.texts, limits=self._limits)
        return {**state, "further": (self.optima, *self._arrays[-4:])}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        fields = unstamped(state)
        rows = Numbers(fields["values"], fields.get("texts"))
        counts, codes, *of_roots = fields["arrays"]
        absent = np.full(len(counts), np.nan), *Arrays.empty(*of_roots[0].shape)[-4:]
        optima, *further = fields.get("further", absent)
        arrays = Arrays._make((counts, codes, optima, *of_roots, *further))
        Batch.__init__(self, fields["plan"], rows, arrays, fields.get("limits", {}))
