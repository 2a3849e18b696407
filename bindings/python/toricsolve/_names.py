"""Lists of names, and data that has names: it is matched by name, never by position."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from types import SimpleNamespace
from typing import Any

from ._library import Error
from ._symbolic import name_text, natural_order


def name_list(given: Iterable[Any] | None) -> list[str]:
    if isinstance(given, str):
        given = re.findall(r"(?:[^,\s\[]|\[[^\]]*\])+", given)
    names = [] if given is None else [name_text(name) for name in given]
    return sorted(names, key=natural_order) if is_unordered(given) else names


def is_unordered(given: object) -> bool:
    """A set is, and so is SymPy's. The keys of a dictionary are a set that has an order."""
    return isinstance(given, (set, frozenset)) or type(given).__name__ == "FiniteSet"


def fields(data: Any) -> dict[Any, Any] | None:
    """The entries of a mapping or a record, or the columns of a table. None for data without names."""
    if type(data) in (list, tuple):
        return None
    if isinstance(data, Mapping):
        return dict(data)
    if isinstance(data, tuple) and hasattr(data, "_fields"):
        return dict(zip(data._fields, data, strict=True))
    if dataclasses.is_dataclass(data):
        return {field.name: getattr(data, field.name) for field in dataclasses.fields(data)}
    if isinstance(data, SimpleNamespace):
        return vars(data)
    # pandas, Arrow, polars and NumPy in turn.
    keys = data.keys() if hasattr(data, "keys") else getattr(data, "column_names", None)
    keys = getattr(data, "columns", None) if keys is None else keys
    keys = getattr(getattr(data, "dtype", None), "names", None) if keys is None else keys
    if keys is None:
        return None
    if len(set(keys)) < len(keys):
        raise Error("two columns have the same name")
    return {key: data[key] for key in keys}


def by_name(data: Any, names: Sequence[str], kind: str = "parameter") -> list[Any] | None:
    """The `fields` of the data in the order of the names, which must be theirs."""
    found = fields(data)
    if found is None:
        return None
    given = {name_text(key): value for key, value in found.items()}
    for name in names:
        if name not in given:
            raise Error(f"the {kind} {name} has no value")
    for name in given.keys() - set(names):
        raise Error(f"{name} is not a {kind}")
    if len(given) < len(found):
        raise Error(f"a {kind} has two values")
    return [given[name] for name in names]


def in_order(row: Any, names: Sequence[str], needs_names: bool) -> list[Any]:
    """One value for each parameter."""
    named = by_name(row, names)
    if named is not None:
        return named
    check_order(names, needs_names)
    if isinstance(row, Set) and len(row) > 1:
        raise Error("a set of values has no order; give a list, or a dictionary with their names")
    is_list = isinstance(row, Iterable) and not isinstance(row, str) and getattr(row, "ndim", 1) > 0
    return list(row) if is_list or (hasattr(row, "shape") and hasattr(row, "rows")) else [row]


def check_order(names: Sequence[str], needs_names: bool) -> None:
    if needs_names and len(names) > 1:
        raise Error("the parameters were given as a set, which has no order; name the values, or list the parameters")
