"""Questions beyond the roots: their number, their events over a range, and optima."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._equations import items_of, source_of
from ._library import c, c_text, copy, name_of, names, optional_text
from ._names import fields, name_list
from ._options import Options, options_handle, real_number
from ._progress import Reporter, watch_for
from ._result import EVIDENCES, Result, known, status_name
from ._solve import solve
from ._symbolic import OBJECTIVE, is_symbolic, name_text
from ._system import Family, Format, Parameters, System

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class RootCount:
    """The isolated roots, or the dimension and the degree. None is not known. The rest is as in a `Result`."""

    status: str
    distinct: int | None
    with_multiplicity: int | None
    dimension: int | None
    degree: int | None
    evidence: str | None
    proved: bool
    reason: str | None
    hint: str | None


def count(
    equations: Any,
    coefficients: Iterable[ArrayLike] | None = None,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Parameters | None = None,
    format: Format = "detect",
    assumptions: bool = False,
    progress: Reporter | bool | None = None,
    **options: Unpack[Options],
) -> RootCount:
    """Counts the isolated roots, and computes none that it does not need. It takes the arguments of `solve`.

    >>> count("(x^2 - 2)^3").with_multiplicity
    6
    """
    system = System(
        equations, coefficients, variables=variables, parameters=parameters, format=format, assumptions=assumptions
    )
    watch = watch_for(progress)
    found = watch.new(c.root_count_free, c.count_roots, system._handle, options_handle(system._options(options), watch))
    return RootCount(
        status_name(c.root_count_status(found)),
        known(c.root_count_distinct(found)),
        known(c.root_count_with_multiplicity(found)),
        known(c.root_count_dimension(found)),
        known(c.root_count_degree(found)),
        name_of(EVIDENCES, c.root_count_evidence(found)),
        c.root_count_is_proved(found),
        optional_text(c.root_count_reason(found)),
        optional_text(c.root_count_hint(found)),
    )


class Event(NamedTuple):
    """A value of the parameter, a kind such as "fold" or "hopf", and a row for each point where it happens."""

    value: float
    kind: str
    points: NDArray[np.float64]


class Interval(NamedTuple):
    """The number of real roots from `low` to `high`, and with rates how many are stable. None is not known."""

    low: float
    high: float
    roots: int | None
    stable: int | None


@dataclass(frozen=True, eq=False)
class Diagram:
    """The events of a range and the intervals between them, both in ascending order."""

    status: str
    events: list[Event]
    intervals: list[Interval]
    variables: list[str]
    reason: str | None
    hint: str | None

    @property
    def complete(self) -> bool:
        """Whether no event is missing, and each interval has its numbers."""
        return self.status == "complete"


def parameter_range(
    equations: Any,
    parameter: Any,
    low: float,
    high: float,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Parameters | None = None,
    format: Format = "detect",
    assumptions: bool = False,
    progress: Reporter | bool | None = None,
    **options: Unpack[Options],
) -> Diagram:
    """Describes the real roots for every value of one parameter. The other arguments are those of `solve`.

    >>> diagram = parameter_range("parameters a\\n x' = a - x^2", "a", -1, 1)
    >>> diagram.events[0].kind, diagram.intervals[1]
    ('fold', Interval(low=0.0, high=1.0, roots=2, stable=1))
    """
    name, given = name_text(parameter), fields(parameters)
    values = dict.fromkeys(name_list(parameters)) if given is None else {name_text(k): v for k, v in given.items()}
    family = Family(
        equations, variables=variables, parameters={name: None, **values}, format=format, assumptions=assumptions
    )
    watch, ends = watch_for(progress), (real_number(low, "low"), real_number(high, "high"))
    found = watch.new(c.diagram_free, c.range, family._handle, c_text(name), *ends, options_handle(options, watch))

    def event(k: int, value: float, kind: str) -> Event:
        shape = c.diagram_event_point_count(found, k), len(family.variables)
        return Event(value, kind, copy(np.float64, shape, c.diagram_event_points, found, k))

    kinds, shape = names(c.diagram_event_kind, found), (c.diagram_interval_count(found), 2)
    places = copy(np.float64, len(kinds), c.diagram_event_values, found).tolist()
    spans = copy(np.float64, shape, c.diagram_interval_ends, found).tolist()
    counts = copy(np.int64, shape, c.diagram_interval_roots, found).tolist()
    return Diagram(
        status_name(c.diagram_status(found)),
        list(map(event, range(len(kinds)), places, kinds)),
        [Interval(a, b, known(roots), known(stable)) for (a, b), (roots, stable) in zip(spans, counts, strict=True)],
        family.variables,
        optional_text(c.diagram_reason(found)),
        optional_text(c.diagram_hint(found)),
    )


def minimize(objective: Any, constraints: Any = (), **arguments: Any) -> Result:
    """Finds the global minimum over the real points that meet the constraints, and all points that attain it.

    Both are texts, or both SymPy expressions and relations. The keywords are those of `solve`.

    >>> result = minimize("x^2 + y^2", ["x + y >= 2"])
    >>> result.status, result.optimum, result.real_points.tolist()
    ('complete', 2.0, [[1.0, 1.0]])
    """
    return solve(_with_objective("minimize", objective, constraints), **arguments)


def maximize(objective: Any, constraints: Any = (), **arguments: Any) -> Result:
    """As `minimize`, for the maximum."""
    return solve(_with_objective("maximize", objective, constraints), **arguments)


def _with_objective(goal: str, objective: Any, constraints: Any) -> list[Any]:
    if is_symbolic(objective):
        others = [constraints] if is_symbolic(constraints) or isinstance(constraints, str) else items_of(constraints)
        return [sys.modules["sympy"].Function(OBJECTIVE + goal)(objective.as_expr()), *others]
    # The constraints come first, as they may declare parameters and names.
    return [source_of(constraints, "plain", [], [], False)[0].decode(errors="replace"), f"{goal}: {objective}"]
