"""The search for the cheapest winning move, or the dearest."""

import time

from ._answer import Optimum
from ._call import Call, Options
from ._compile import compile_cost
from ._errors import Stopped
from ._names import Witness
from ._qbf import Qbf
from ._sums import Sum, summed
from ._words import Word


def optimize(qbf: Qbf, cost: Sum | Word, is_maximized: bool, options: Options) -> Optimum:
    if not isinstance(cost, Sum | Word):
        raise TypeError(f"a cost is a weighted_sum or a word, not {type(cost).__name__}")

    def keyed(move: list[tuple[str, bool]]) -> Witness:
        return naming.keyed(move, native.words())

    started, total = time.monotonic(), summed([(cost, 1)])
    with Call(options, Options, keyed) as call:
        try:
            (native, naming), priced = qbf._compile(call), compile_cost(total, call)
        except Stopped as stop:
            return Optimum(None, stop.reason, seconds=time.monotonic() - started)
        found, digits, reason = native.optimize(priced, is_maximized, call)
    return Optimum(
        found.value,
        reason,
        found.engine,
        None if found.witness is None else keyed(found.witness),
        seconds=time.monotonic() - started,
        stats=dict(found.stats),
        cost=None if digits is None else int(digits, 16),
    )
