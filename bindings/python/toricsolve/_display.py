"""A result for a person, as text and as a table in a notebook."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result

_SHOWN_ROOTS = 20


def _number(value: complex) -> str:
    """To six digits of the modulus, but a number that is not real still shows it."""
    real = value.real if abs(value.real) >= 1e-6 * abs(value.imag) else 0.0
    return f"{complex(real, value.imag):.6g}" if value.imag else f"{real:.6g}"


def _summary(result: Result) -> list[str]:
    count = len(result)
    head = f"{count} root{'' if count == 1 else 's'}, {result.real.sum()} real: {result.status}"
    facts = {"dimension": result.dimension, "degree": result.degree, "missing": result.missing or None}
    head += "" if result.optimum is None else f", optimum {result.optimum:.10g}"
    head += "".join(f", {name} {value}" for name, value in facts.items() if value is not None)
    notes = [*filter(None, (result.reason, result.hint)), *map(repr, (result.components or [])[:_SHOWN_ROOTS])]
    return [head + (", proved" if result.proved else ""), *notes]


def _table(result: Result) -> list[list[str]]:
    rows = []
    for k in range(min(len(result), _SHOWN_ROOTS)):
        on_boundary, multiplicity = result.divisors[k].any(), result.multiplicities[k]
        notes = (
            f"on the boundary at ({' : '.join(map(_number, result.cox[k]))})" if on_boundary else "",
            f"multiplicity {multiplicity}" if multiplicity > 1 else "",
            "fragile" if result.fragile[k] else "",
            ("", "stable", "unstable")[result.stability[k]],
        )
        rows.append([*("" if on_boundary else _number(x) for x in result.points[k]), ", ".join(filter(None, notes))])
    return [[*result.variables, ""], *rows] if rows else []


def _rest(result: Result) -> list[str]:
    return [f"and {len(result) - _SHOWN_ROOTS} more"] if len(result) > _SHOWN_ROOTS else []


def as_text(result: Result) -> str:
    rows = _table(result)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    lines = ["  ".join(["", *map(str.rjust, row, widths), row[-1]]).rstrip() for row in rows]
    return "\n".join(_summary(result) + lines + _rest(result))


def as_html(result: Result) -> str:
    def tagged(tag: str, texts: list[str]) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    rows = "".join(f"<tr>{tagged('td' if k else 'th', row)}</tr>" for k, row in enumerate(_table(result)))
    return tagged("p", _summary(result)) + (f"<table>{rows}</table>" if rows else "") + tagged("p", _rest(result))
