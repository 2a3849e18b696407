"""Loading libtoricsolve, calling it, and owning what it returns."""

from __future__ import annotations

import ctypes
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from itertools import count, takewhile
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._signatures import BRIEF, LONG

if TYPE_CHECKING:
    from typing_extensions import Self

#: What the letters of a signature stand for.
TYPES: dict[str, Any] = {
    "-": None,
    "b": ctypes.c_bool,
    "d": ctypes.c_double,
    "i": ctypes.c_int32,
    "I": ctypes.c_int64,
    "p": ctypes.c_void_p,
    "s": ctypes.c_char_p,
    "u": ctypes.c_uint32,
    "U": ctypes.c_uint64,
    "z": ctypes.c_size_t,
}
ABSENT = 9
#: Raised whenever a pickle of the new release would be misread by the old.
PICKLE_FORMAT = 1
_KINDS = ("syntax", "argument", "pair", "memory", "timeout", "limit", "cancelled", "capacity", "absent")


class Error(Exception):
    """A failure, with a message that names its cause. An answer that may lack roots is none.

    `kind` is "syntax", "argument", "pair", "memory", "timeout", "limit", "cancelled" or "internal".
    `line` and `column` count from 1, and are None unless the fault is in the input text.
    """

    def __init__(self, message: str, kind: str = "argument", line: int | None = None, column: int | None = None):
        super().__init__(message)
        self.kind, self.line, self.column = kind, line, column


class _Functions:
    """The functions of toricsolve.h, without their prefix."""

    def __init__(self) -> None:
        names = {"darwin": "libtoricsolve.dylib", "win32": "toricsolve.dll"}
        bundled = os.path.join(os.path.dirname(__file__), names.get(sys.platform, "libtoricsolve.so"))
        path = os.environ.get("TORICSOLVE_LIBRARY") or bundled
        try:
            # Brief calls keep the GIL: to get it back from a busy thread takes milliseconds.
            self._brief, self._long = ctypes.PyDLL(path), ctypes.CDLL(path)
        except OSError as error:
            raise ImportError(f"{error}; install toricsolve with pip, or set TORICSOLVE_LIBRARY") from None
        if not self.version_supports(1, 1):
            raise ImportError(f"{path} is not a version of libtoricsolve that this package can use")

    def __getattr__(self, name: str) -> Any:
        if name not in BRIEF and name not in LONG:
            raise AttributeError(name)
        library, signature = (self._brief, BRIEF[name]) if name in BRIEF else (self._long, LONG[name])
        function = getattr(library, "toric_" + name)
        function.restype, *function.argtypes = (TYPES[letter] for letter in signature.replace(" ", ""))
        setattr(self, name, function)
        return function


c = _Functions()


def check(code: int) -> None:
    if code:
        message = (c.last_error() + b"\n" + c.last_error_excerpt()).decode().rstrip("\n")
        kind = name_of(_KINDS, code) or "internal"
        raise Error(message, kind, c.last_error_line() or None, c.last_error_column() or None)


def present(code: int) -> bool:
    """False if the value is absent, which is no error where it is optional."""
    check(0 if code == ABSENT else code)
    return code == 0


def name_of(names: Sequence[str], number: int) -> str | None:
    """The name with this number, from 1. A newer library may have more."""
    return names[number - 1] if 1 <= number <= len(names) else None


def choice(value: object, names: Sequence[str], what: str) -> int:
    if not isinstance(value, str) or value not in names:
        raise Error(f"{what} must be one of {', '.join(map(repr, names))}, not {value!r}")
    return names.index(value)


class Handle(ctypes.c_void_p):
    """An object of the library."""

    free: Callable[[Handle], None]
    #: What the object points to, such as a callback.
    keeps: object

    def __del__(self) -> None:
        if self.value:
            self.free(self)


def empty(free: Callable[[Handle], None]) -> Handle:
    handle = Handle()
    handle.free = free
    return handle


def new(free: Callable[[Handle], None], function: Callable[..., int], *arguments: object) -> Handle:
    """Calls a function whose last result is a handle. That is false if the value is absent."""
    handle = Handle()
    handle.free = free
    code = function(*arguments, ctypes.byref(handle))
    if code:
        present(code)
    return handle


def buffer(array: NDArray[Any]) -> tuple[object, int]:
    """An array as the library takes it: a pointer that keeps it alive, and a length."""
    flags = array.flags
    if not (flags.aligned and flags.c_contiguous):
        # An array that was unpickled from a worker's buffer may start at any byte.
        return buffer(array.copy())
    # `array.ctypes` costs microseconds, but it alone takes empty and read-only arrays.
    memory: Any = array
    pointer = ctypes.byref(ctypes.c_char.from_buffer(memory)) if array.size and flags.writeable else array.ctypes
    return pointer, array.size * (2 if array.dtype.kind == "c" else 1)


def copy(
    dtype: DTypeLike, shape: int | tuple[int, ...], function: Callable[..., int], *arguments: object
) -> NDArray[Any]:
    """Calls a function that fills a buffer."""
    array = np.empty(shape, dtype)
    if array.size:
        check(function(*arguments, *buffer(array)))
    return array


def names(function: Callable[[Handle, int], bytes | None], handle: Handle) -> list[str]:
    return [name.decode() for name in takewhile(bool, (function(handle, k) or b"" for k in count()))]


def optional_text(text: bytes | None) -> str | None:
    return None if text is None else text.decode()


def c_text(text: str) -> bytes:
    if "\0" in text:
        raise Error(f"{text!r} holds a null character")
    return text.encode(errors="replace")


def c_texts(texts: Sequence[str]) -> tuple[object, int]:
    return (ctypes.c_char_p * len(texts))(*map(c_text, texts)), len(texts)


def unmasked(values: Any) -> Any:
    """The same values, with NaN for those under a mask, which `np.asarray` would drop."""
    ma = sys.modules.get("numpy.ma")
    if ma is not None and isinstance(values, ma.MaskedArray):
        data = np.asarray(values)
        if not ma.is_masked(values):
            return data
        return np.where(ma.getmaskarray(values), np.nan, data if data.dtype.kind in "fc" else data.astype(object))
    if ma is not None and isinstance(values, (list, tuple)):
        if any(issubclass(kind, (ma.MaskedArray, list, tuple)) for kind in set(map(type, values))):
            return [unmasked(value) for value in values]
    return values


def complexes(values: Any, what: str) -> NDArray[np.complex128]:
    """A contiguous copy, so that the caller may change the original."""
    try:
        array = np.asarray(values if type(values) is np.ndarray else unmasked(values))
        if array.dtype.kind in "biufcO":
            return array.astype(np.complex128, order="C")
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error(f"{what} must be an array of numbers, with rows of one length")


def integers(values: ArrayLike, dtype: type[np.integer[Any]], dimensions: int, what: str) -> NDArray[Any]:
    """A contiguous copy. NumPy alone would round and wrap."""
    try:
        given = np.asarray(unmasked(values))
        with np.errstate(invalid="ignore"):
            array = given.astype(dtype, order="C") if given.dtype.kind in "biufO" else None
        if array is not None and array.ndim == dimensions and np.array_equal(array, given):
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    limits = np.iinfo(dtype)
    shape = ("a whole number", "a list of whole numbers", "a matrix of whole numbers")[dimensions]
    raise Error(f"{what} must be {shape} from {limits.min} to {limits.max}")


def stamped(**state: object) -> dict[str, object]:
    """The state of a pickle."""
    return {"format": PICKLE_FORMAT, **state}


def unstamped(state: Mapping[str, Any]) -> dict[str, Any]:
    if state.get("format") != PICKLE_FORMAT:
        raise Error(f"this pickle has format {state.get('format')}, and this toricsolve reads {PICKLE_FORMAT}")
    return {key: value for key, value in state.items() if key != "format"}


class Rebuildable:
    """An object that never changes. Its recipe, a method's name and arguments, makes it again elsewhere."""

    _handle: Handle
    _recipe: tuple[Any, ...]

    @classmethod
    def _make(cls, *recipe: object) -> Self:
        made = cls.__new__(cls)
        made._build(recipe)
        return made

    def _build(self, recipe: tuple[Any, ...]) -> None:
        self._handle, self._recipe = getattr(self, "_from_" + recipe[0])(*recipe[1:]), recipe

    def __getstate__(self) -> dict[str, object]:
        return stamped(recipe=self._recipe)

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self._build(unstamped(state)["recipe"])
