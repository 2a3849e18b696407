"""What systems and families share: where their text comes from, and what is noted beside it."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._assumptions import Assumed, warn_if_broken
from ._library import Error, Handle, Rebuildable, c
from ._names import is_unordered
from ._rows import has_names, rows_of
from ._symbolic import from_sympy, is_symbolic

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._batch import Batch
    from ._result import Result

_COMMENT = re.compile(r"[#%]|//")


def source_of(
    equations: Any, format: str, parameters: Sequence[str], variables: Sequence[str], assumptions: bool
) -> tuple[bytes, str, list[str], Assumed | None]:
    """The bytes to read and their format. For SymPy, also the unknowns and what it assumes of them."""
    if isinstance(equations, str):
        return equations.encode(errors="replace"), format, [], None
    if isinstance(equations, bytes):
        return equations, format, [], None
    if isinstance(equations, os.PathLike):
        with open(equations, "rb") as file:
            return file.read(c.system_max_input_bytes() + 1), format, [], None
    if isinstance(equations, Mapping):
        raise Error("the equations must be a list, and a mapping would give only its keys")
    items = [equations] if is_symbolic(equations) and not is_unordered(equations) else items_of(equations)
    if all(isinstance(item, str) for item in items):
        # The separator gets its own line where a comment would hide it.
        text = "".join(item + ("\n;\n" if _COMMENT.search(item) else ";\n") for item in items)
        return text.encode(errors="replace"), "plain", [], None
    if any(isinstance(item, (bool, np.bool_)) for item in items):
        raise Error("an equation is Python's True or False, as `==` and `!=` give; write Eq(a, b) or Ne(a, b)")
    if not any(map(is_symbolic, items)):
        raise Error("the equations must be texts or SymPy expressions; exponents need their coefficients")
    text, unknowns, assumed = from_sympy(items, parameters, variables, assumptions)
    return text.encode(), "plain", unknowns, assumed


def items_of(equations: Any) -> list[Any]:
    try:
        return list(equations)
    except TypeError:
        return [equations]


class Equations(Rebuildable):
    """With notes on what the library is not told. What is made from them inherits those."""

    #: "noise" is that of coefficients that are coarser than doubles. "assumed" has SymPy's assumptions that are
    #: not conditions. "unordered" says that the parameters came in a set.
    _notes: Mapping[str, Any] = {}

    def _build(self, recipe: tuple[Any, ...]) -> None:
        super()._build(recipe)
        self._notes = recipe[2] if recipe[0] == "notes" else getattr(recipe[1], "_notes", self._notes)

    def _from_notes(self, equations: Equations, notes: Mapping[str, Any]) -> Handle:
        return equations._handle

    def _noted(self, **notes: object) -> Self:
        merged = {name: note for name, note in {**self._notes, **notes}.items() if note}
        return self if merged == self._notes else self._make("notes", self, merged)

    def _become(self, other: Equations) -> None:
        self._handle, self._recipe, self._notes = other._handle, other._recipe, other._notes

    @property
    def variables(self) -> list[str]:
        raise NotImplementedError

    def _options(self, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """The user's options, with the noise of these equations, and named candidates in their order."""
        if "noise" in self._notes and options.get("noise") is None:
            options = {**options, "noise": self._notes["noise"]}
        if has_names(options.get("candidates")):
            options = {**options, "candidates": rows_of(options["candidates"], self.variables, kind="variable").doubles}
        return options

    def _check(self, found: Result | Batch) -> None:
        if "assumed" in self._notes:
            warn_if_broken(self._notes["assumed"], self.variables, found.points)
