"""The cheapest network of cables that stays connected when any two of them fail."""

import itertools
import math
import random

import qsplit
from qsplit import all_of, any_of, exists, forall

TOWNS, FAILURES = 8, 2
place = random.Random(1)
towns = [(30 * place.random(), 30 * place.random()) for _ in range(TOWNS)]
pairs = list(itertools.combinations(range(TOWNS), 2))

built = qsplit.variables(f"cable {a}-{b}" for a, b in pairs)
failed = qsplit.variables(f"failure {a}-{b}" for a, b in pairs)
# A network is connected if a cable crosses every cut of the towns into two sides.
side = qsplit.variables(f"side {town}" for town in range(TOWNS))
is_cut = side[0] & ~all_of(side)
is_crossed = any_of(
    cable & ~failure & (side[a] != side[b])
    for (a, b), cable, failure in zip(pairs, built, failed, strict=True)
)
is_fair = is_cut & qsplit.at_most(FAILURES, failed)
is_robust = forall(failed + side, is_fair.implies(is_crossed))

lengths = [round(math.dist(towns[a], towns[b])) for a, b in pairs]
cost = qsplit.weighted_sum(zip(built, lengths, strict=True))

if __name__ == "__main__":
    best = exists(built, is_robust).minimize(cost, timeout=60)
    assert best.witness is not None
    print("length:", best.cost, "optimal:", best.is_optimal)
    print(*(name for name, is_built in best.witness.items() if is_built), sep=", ")
