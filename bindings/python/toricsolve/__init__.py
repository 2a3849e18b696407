"""Finds every isolated root of a polynomial system, and says whether it found them all.

>>> import toricsolve
>>> result = toricsolve.solve(["x^2 + y^2 - 4.25", "x*y - 1"])
>>> result.status, result.real_points.tolist()
('complete', [[-2.0, -0.5], [-0.5, -2.0], [0.5, 2.0], [2.0, 0.5]])

`solve` takes text, SymPy expressions or arrays. A `Plan` solves one family for many values. A
`Compactification` lists regularity pairs and gives the multiplication matrices. `count`, `parameter_range` and
`minimize` answer questions beyond the roots.
"""

from ._analysis import Diagram, Event, Interval, RootCount, count, maximize, minimize, parameter_range
from ._batch import Batch
from ._compactification import Compactification, MultiplicationMatrices
from ._component import Component
from ._exact import ExactValue, Parametrization
from ._library import Error, c
from ._options import Options
from ._pair import Pair
from ._plan import Plan
from ._progress import Progress
from ._result import CandidateReport, Result, Root
from ._solve import solve
from ._system import Family, System
from ._variety import ClassGroup, Variety

__all__ = [
    "Batch",
    "CandidateReport",
    "ClassGroup",
    "Compactification",
    "Component",
    "Diagram",
    "Error",
    "Event",
    "ExactValue",
    "Family",
    "Interval",
    "MultiplicationMatrices",
    "Options",
    "Pair",
    "Parametrization",
    "Plan",
    "Progress",
    "Result",
    "Root",
    "RootCount",
    "System",
    "Variety",
    "backend",
    "count",
    "maximize",
    "minimize",
    "parameter_range",
    "solve",
]

__version__: str = c.version().decode()
#: What factors matrices in the loaded library: "faer" or "lapack".
backend: str = c.backend().decode()

# Stored pickles name these classes, and must outlive a change of the private modules.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
del c, _name
