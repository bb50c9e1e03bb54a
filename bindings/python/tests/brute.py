"""Random formulas, and their meaning by trying every assignment."""

import itertools
import operator

import qsplit

NAMES = "pqrst"
CONNECTIVES = {
    "and": (operator.and_, operator.and_),
    "or": (operator.or_, operator.or_),
    "xor": (operator.xor, operator.xor),
    "implies": (qsplit.Qbf.implies, operator.le),
    "iff": (qsplit.Qbf.iff, operator.eq),
}
PLAYERS = {"exists": any, "forall": all}


def assignments(names):
    for values in itertools.product([False, True], repeat=len(names)):
        yield dict(zip(names, values, strict=True))


def random_formula(rng, depth=5):
    """A formula with quantifiers anywhere, and its value as a function of an assignment."""
    kind = rng.choice([*CONNECTIVES, *PLAYERS, "not", "ite"]) if depth else "variable"
    name = rng.choice(NAMES)
    if kind == "variable":
        if rng.random() < 0.1:
            return rng.choice([(qsplit.TRUE, lambda _: True), (qsplit.FALSE, lambda _: False)])
        return qsplit.Variable(name), lambda values: values[name]
    a, f = random_formula(rng, depth - 1)
    if kind == "not":
        return ~a, lambda values: not f(values)
    if kind in PLAYERS:
        return getattr(qsplit, kind)([name], a), lambda values: PLAYERS[kind](
            f({**values, name: value}) for value in (False, True)
        )
    b, g = (a, f) if rng.random() < 0.1 else random_formula(rng, rng.randrange(depth))
    if kind == "ite":
        return qsplit.ite(qsplit.Variable(name), a, b), lambda v: f(v) if v[name] else g(v)
    build, meaning = CONNECTIVES[kind]
    return build(a, b), lambda values: meaning(f(values), g(values))


def random_prefix(rng):
    numbers = rng.sample(range(1, 40), 6)
    players = rng.sample(list(PLAYERS), 2)
    return [(players[i % 2], numbers[2 * i : 2 * i + 2]) for i in range(3)]


def random_clause(rng, prefix):
    numbers = [number for _, block in prefix for number in block]
    return [number * rng.choice([1, -1]) for number in rng.sample(numbers, rng.randint(2, 4))]


def value(prefix, clauses, fixed=None):
    fixed = fixed or {}
    for player, block in prefix:
        for variable in block:
            if variable not in fixed:
                branches = (value(prefix, clauses, {**fixed, variable: v}) for v in (False, True))
                return PLAYERS[player](branches)
    return all(any(fixed[abs(lit)] == (lit > 0) for lit in clause) for clause in clauses)


def fixing(literals):
    return {abs(lit): lit > 0 for lit in literals}
