"""A solver for quantified Boolean formulas that gives the winning move and proves its answer.

>>> import qsplit
>>> p, q = qsplit.variables("p q")
>>> answer = qsplit.forall([p], qsplit.exists([q], p == q)).solve(certificate=True)
>>> answer.value, answer.certificate.play({"p": True})
(True, {'q': True})

A `Qbf` comes from `parse`, `read`, `Qbf.from_clauses`, `generate`, or `variables` and operators.
`bitvectors`, `at_most` and `weighted_sum` give words, counts and costs.
`Solver` is for clauses that change between calls, and `cluster.solve` uses many machines.
"""

import importlib
from typing import TYPE_CHECKING

from . import _loading  # noqa: F401  Pickles of formulas need it.
from ._answer import Answer, Optimum
from ._call import Limits, Options
from ._compare import Comparison, compare
from ._diagram import Diagram
from ._errors import Error, InputError, InputWarning, InvalidEvidence, Stopped
from ._evidence import Certificate, Proof, Synthesis, Verified
from ._formulas import FALSE, TRUE, all_of, any_of, exists, forall, ite, variables
from ._inputs import generate, parse, read, read_certificate
from ._names import Name, Witness
from ._native import VERSION
from ._pictures import Explanation, Picture
from ._progress import Progress
from ._qbf import Qbf, Variable
from ._solver import Group, Solver
from ._sums import Sum, at_least, at_most, exactly, weighted_sum
from ._words import Word, WordVariable, bitvectors, concat

__version__ = VERSION

__all__ = [
    "FALSE",
    "TRUE",
    "Answer",
    "Certificate",
    "Comparison",
    "Diagram",
    "Error",
    "Explanation",
    "Group",
    "InputError",
    "InputWarning",
    "InvalidEvidence",
    "Limits",
    "Name",
    "Optimum",
    "Options",
    "Picture",
    "Progress",
    "Proof",
    "Qbf",
    "Solver",
    "Stopped",
    "Sum",
    "Synthesis",
    "Variable",
    "Verified",
    "Witness",
    "Word",
    "WordVariable",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "bitvectors",
    "compare",
    "concat",
    "exactly",
    "exists",
    "forall",
    "generate",
    "ite",
    "parse",
    "read",
    "read_certificate",
    "variables",
    "weighted_sum",
]

# Tracebacks and pickles should name these as their users do.
for _class in (Error, InputError, InputWarning, InvalidEvidence, Stopped, Witness):
    _class.__module__ = __name__

if TYPE_CHECKING:
    from . import cluster as cluster
else:

    def __getattr__(name: str) -> object:
        """`cluster` needs Dask, which is optional and slow to import."""
        if name == "cluster":
            return importlib.import_module(f"{__name__}.cluster")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
