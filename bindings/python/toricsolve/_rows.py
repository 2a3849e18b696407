"""The rows of a batch, from whatever holds them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ._library import Error
from ._names import by_name, check_order, fields, in_order
from ._numbers import Numbers
from ._symbolic import name_text


def rows_of(values: Any, names: Sequence[str], needs_names: bool = False, kind: str = "parameter") -> Numbers:
    """A matrix with a column for each name."""
    if len(names) == 1 and _is_series(values) and [name_text(key) for key in values.keys()] != list(names):
        values = values.to_numpy()
    columns = by_name(values, names, kind)
    if columns is not None:
        parts = [Numbers.of(_with_nulls(column), "the columns", takes_text=True).reshaped(-1) for column in columns]
        if len({part.doubles.size for part in parts}) > 1 or any(np.ndim(column) > 1 for column in columns):
            raise Error("the columns must be lists of one length")
        return Numbers.joined(parts, np.column_stack)
    if isinstance(values, Iterator) or (isinstance(values, np.ndarray) and values.dtype.kind == "O"):
        values = list(values)
    if has_names(values):
        values = [in_order(row, names, needs_names) for row in values]
    else:
        check_order(names, needs_names)
    return matrix(Numbers.of(values, "the values", takes_text=True), len(names))


def matrix(rows: Numbers, width: int) -> Numbers:
    if rows.doubles.ndim == 1 and (width == 1 or not rows.doubles.size):
        rows = rows.reshaped(-1, width or 1)
    if rows.doubles.ndim != 2 or rows.doubles.shape[1] != width:
        raise Error(f"the plan takes a row of {width} values for each instance, not the shape {rows.doubles.shape}")
    return rows


def _is_series(values: object) -> bool:
    """pandas's, whose keys are mostly the labels of rows."""
    return hasattr(values, "keys") and hasattr(values, "to_numpy") and np.ndim(values) == 1  # type: ignore[arg-type]


def _with_nulls(column: Any) -> Any:
    """A column of whole numbers with a gap would come to NumPy as doubles."""
    is_whole = "int" in str(getattr(column, "dtype", "")).lower() and not isinstance(column, np.ndarray)
    return (
        column.to_list() if is_whole and hasattr(column, "to_list") and np.asarray(column).dtype.kind == "f" else column
    )


def has_names(values: Any) -> bool:
    """Whether a table has, or any row of a list."""
    rows = dict(zip(map(type, values), values, strict=True)).values() if type(values) in (list, tuple) else [values]
    return any(fields(row) is not None for row in rows)
