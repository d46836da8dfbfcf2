"""Tollway routes circuit boards and chips.

    result = tollway.route("amp.kicad_pcb", effort="best")
    print(result.summary["status"])
    result.save("amp.routed.kicad_pcb")
"""

from . import _core
from ._compare import Comparison, compare
from ._design import Design, from_networkx, read
from ._errors import Error, Interrupted, OpenInKicad, TollwayWarning
from ._lp import LpModel, Tree
from ._result import Result
from ._route import check, route
from ._running import Progress

__version__: str = _core.version
METHODS: tuple[str, ...] = tuple(_core.methods)

__all__ = [
    "METHODS",
    "Comparison",
    "Design",
    "Error",
    "Interrupted",
    "LpModel",
    "OpenInKicad",
    "Progress",
    "Result",
    "TollwayWarning",
    "Tree",
    "check",
    "compare",
    "from_networkx",
    "read",
    "route",
]
