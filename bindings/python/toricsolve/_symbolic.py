"""SymPy's trees as text for the reader. Only what is known to mean the same there is written.

SymPy is used only if it is loaded.
"""

from __future__ import annotations

import re
import sys
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ._assumptions import Assumed, assumed_of, conditions
from ._library import Error

#: An undefined function whose name is this and a goal stands for that goal.
OBJECTIVE = "objective to "
_COMPARISONS = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_SAME = "exp log log2 log10 arg atan2 sin cos tan csc sec cot sinh cosh tanh csch sech coth"
_FUNCTIONS = {name: name for name in (_SAME + " asin acos atan asinh acosh atanh").split()}
_FUNCTIONS |= {"Abs": "abs", "conjugate": "conj", "re": "real", "im": "imag", "Max": "max", "Min": "min"}
_FUNCTIONS |= {"Sqrt": "sqrt", "Cbrt": "cbrt"}


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))


def name_text(name: object) -> str:
    """A name as the reader keeps it: `x₁` is `x1`, `x_{1}` is `x_1`, and SymPy's `x(t)` is `x`."""
    if not is_symbolic(name):
        text = str(name)
        return text if text.isascii() and "{" not in text else re.sub(r"[{}]", "", unicodedata.normalize("NFKC", text))
    text = unicodedata.normalize("NFKC", str(type(name) if _is_undefined(name) else name))
    stem, bracket, index = text.replace("'", "_prime").partition("[")
    stem = re.sub(r"\W+", "_", re.sub(r"[\\{}]", "", stem))
    return (stem if stem[:1].isalpha() else "v" + stem) + bracket + index.replace(" ", "")


def natural_order(name: str) -> list[tuple[str, int]]:
    """As the reader sorts: by character, with digits compared as numbers."""
    return [("0", int(piece)) if piece.isdecimal() else (piece, 0) for piece in re.findall(r"\d+|\D", name)]


def integer_text(value: Any) -> str:
    # `str` refuses an integer with more than 4,300 digits.
    return format(Decimal(int(value)), "f")


def _is_undefined(node: object) -> bool:
    return isinstance(node, sys.modules["sympy"].core.function.AppliedUndef)


def _float_text(node: Any) -> str:
    """The decimal that it prints as. Where that takes nearly all its digits, the ones not printed count too."""
    printed = Decimal(str(node))
    shown = printed.as_tuple().digits
    is_short = shown[-2:] == (0, 0) or "." not in str(node).rstrip(".")
    is_double = node._prec <= 53 and sys.float_info.min <= abs(float(node)) <= sys.float_info.max
    return repr(float(node)) if is_double and (not is_short or abs(printed) > 10**13) else str(printed)


class Printer:
    """Writes calls with a module before them, as in `sympy.sqrt(-1)`, so that no name of the user's hides one."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}

    def text(self, node: Any) -> str:
        import sympy

        if isinstance(node, sympy.Poly):
            return self.text(node.as_expr())
        if isinstance(node, (sympy.Symbol, sympy.Indexed, sympy.matrices.expressions.matexpr.MatrixElement)):
            return self._name(node)
        if _is_undefined(node):
            return self._name(node)
        if isinstance(node, sympy.Rational):
            text = integer_text(node.p) + ("" if node.q == 1 else "/" + integer_text(node.q))
            return text if text.isdigit() else f"({text})"
        if isinstance(node, sympy.Float):
            return f"({_float_text(node)})"
        constants = {sympy.I: "sympy.sqrt(-1)", sympy.pi: "sympy.acos(-1)", sympy.E: "sympy.exp(1)"}
        if node in constants:
            return constants[node]
        if node is sympy.GoldenRatio:
            return self.text(node.rewrite(sympy.sqrt))
        if isinstance(node, sympy.UnevaluatedExpr):
            return self.text(node.args[0])
        if isinstance(node, (sympy.Derivative, sympy.Sum, sympy.Product)) and not (done := node.doit()).has(type(node)):
            return self.text(done)
        if node.is_commutative:
            for kind, sign in ((sympy.Add, " + "), (sympy.Mul, "*"), (sympy.Pow, "^")):
                if isinstance(node, kind):
                    return f"({sign.join(map(self.text, node.args))})"
        function = _FUNCTIONS.get(type(node).__name__) if type(node).__module__.startswith("sympy.") else None
        if function == "log" and len(node.args) == 2:
            return "(sympy.log({})/sympy.log({}))".format(*map(self.text, node.args))
        if function is not None:
            return f"sympy.{function}({', '.join(map(self.text, node.args))})"
        raise Error(f"{node} is not algebraic in symbols and numbers, nor among the functions that are read")

    def _name(self, node: Any) -> str:
        name = name_text(node)
        if self.symbols.setdefault(name, node) != node:
            raise Error(f"two different symbols are both written {name}")
        return name

    def line(self, node: Any) -> str:
        import sympy

        # SymPy decides a relation at once where it can.
        if node is sympy.true or node is sympy.false:
            return "0" if node else "1"
        if (name := type(node).__name__).startswith(OBJECTIVE):
            return f"{name.removeprefix(OBJECTIVE)}: {self.text(node.args[0])}"
        if not isinstance(node, sympy.Rel):
            return self.text(node)
        rate = node.lhs if isinstance(node, sympy.Eq) and isinstance(node.lhs, sympy.Derivative) else None
        if rate is not None and _is_undefined(rate.expr) and rate.variables == rate.expr.args[:1]:
            return f"{self._name(rate.expr)}' = {self.text(node.rhs)}"
        return f"{self.text(node.lhs)} {_COMPARISONS[node.rel_op]} {self.text(node.rhs)}"


def _scalars(node: Any) -> Iterator[Any]:
    """The parts of a conjunction, and the entries of a matrix or of an equation between two."""
    import sympy

    if isinstance(node, sympy.Eq) and any(getattr(side, "is_Matrix", False) for side in node.args):
        node = node.lhs - node.rhs
    if isinstance(node, sympy.MatrixExpr):
        node = node.doit().as_explicit()
    if isinstance(node, (sympy.MatrixBase, sympy.And, sympy.Tuple)):
        for part in node if isinstance(node, sympy.MatrixBase) else node.args:
            yield from _scalars(part)
    else:
        yield node


class Converted(NamedTuple):
    text: str
    #: In natural order.
    unknowns: list[str]
    #: What SymPy assumes of them, beyond the conditions in the text.
    assumed: Assumed


def from_sympy(
    equations: Iterable[Any], parameters: Sequence[str], variables: Collection[str], assumptions: bool
) -> Converted:
    import sympy

    printer, parts = Printer(), list[Any]()
    for equation in equations:
        try:
            parts += _scalars(sympy.sympify(equation, strict=True))
        except sympy.SympifyError:
            raise Error(f"{equation!r} cannot stand among SymPy expressions") from None
    lines = [printer.line(part) for part in parts]
    unknowns = sorted(printer.symbols.keys() - set(parameters), key=natural_order)
    for name, node in printer.symbols.items():
        if _is_undefined(node) and name not in variables and name not in parameters:
            _check_independent(node, [printer.symbols[unknown] for unknown in unknowns])
    if any(part is sympy.false for part in parts):
        advice = "`Eq(matrix, 0)` is such a case, and so is a relation against a symbol's assumptions"
        warnings.warn(f"SymPy has already made an equation False, so there is no root; {advice}", stacklevel=5)
    assumed = {name: facts for name in unknowns if (facts := assumed_of(printer.symbols[name]))}
    # Of `p > 0` for a positive p, only `true` is left.
    if assumptions or any(part is sympy.true for part in parts):
        stated, assumed = conditions(assumed, len(unknowns))
        lines += stated
    declaration = f"parameters {', '.join(parameters)}\n" if parameters else ""
    return Converted(declaration + "".join(line + ";\n" for line in lines), unknowns, assumed)


def _check_independent(call: Any, unknowns: Sequence[Any]) -> None:
    """`x(t)` is an unknown of its own, unless it may be meant as a function of another."""
    if call.free_symbols & set(unknowns) or not all(argument.is_Symbol for argument in call.args):
        raise Error(f"{call} is not algebraic in symbols and numbers; if it is an unknown, list it in `variables`")
