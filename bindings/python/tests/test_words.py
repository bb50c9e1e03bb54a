"""Words, counts and costs as Python's users write them."""

import io
import itertools
import operator
import pickle
import random
import subprocess
import sys
from pathlib import Path

import pytest

import qsplit
from qsplit import Word, at_least, at_most, exactly, exists, forall, weighted_sum

ROOT = Path(__file__).parents[3]
FIXTURES = Path(__file__).parent / "fixtures"
x, y, c = qsplit.bitvectors("x y c", 8)
ps = a, b, d, e = qsplit.variables("a b d e")


def towards_zero(a, b):
    return (-1 if a >= 0 else 1) if b == 0 else abs(a) // abs(b) * (1 if a * b >= 0 else -1)


def meanings(width):
    """Each operator, with what it does to plain ints where Python's own would differ."""
    plain = "add sub mul and_ or_ xor eq ne lt le gt ge"
    return {getattr(operator, name): getattr(operator, name) for name in plain.split()} | {
        operator.truediv: towards_zero,
        operator.floordiv: lambda a, b: a // b if b else towards_zero(a, b),
        operator.mod: lambda a, b: a % b if b else a,
        operator.lshift: lambda a, b: a << min(b % 2**width, width),
        operator.rshift: lambda a, b: a >> min(b % 2**width, width),
    }


def wrapped(value, word):
    least = -(2 ** (word.width - 1)) if word.signed else 0
    return (value - least) % 2**word.width + least


def named(result):
    """A variable for a word or a formula, and the equation of the two."""
    word = result if isinstance(result, Word) else Word.from_bits([result])
    (r,) = qsplit.bitvectors("r", word.width, signed=word.signed)
    return r, r == word


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_every_operator_on_all_values(width, signed):
    u, v = qsplit.bitvectors("u v", width, signed=signed)
    unary = [lambda a, _: -a, lambda a, _: ~a, lambda a, _: +a, lambda a, _: 3 - a * -77]
    for apply, meaning in (meanings(width) | dict(zip(unary, unary, strict=True))).items():
        r, equation = named(apply(u, v))
        models = list(exists([u, v, r], equation).models())
        assert len(models) == 4**width
        assert all(model[r] == wrapped(meaning(model[u], model[v]), r) for model in models)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("width", [3, 64, 65])
def test_every_operator_with_an_int_on_either_side(width, signed):
    rng, (u,) = random.Random(width), qsplit.bitvectors("u", width, signed=signed)
    for (apply, meaning), _ in itertools.product(meanings(width).items(), range(3)):
        left, right = (wrapped(rng.getrandbits(rng.randint(1, width)), u) for _ in range(2))
        right = abs(right) if apply in (operator.lshift, operator.rshift) else right
        for result, value in [(apply(u, right), left), (apply(left, u), wrapped(right, u))]:
            r, equation = named(result)
            found = exists([u, r], equation).assign({u: value}).solve().witness
            assert found == {"r": wrapped(meaning(left, right), r)}


def test_a_word_comes_back_as_a_number():
    witness = exists([c], forall([x], x * c == (x << 3) + x)).solve().witness
    assert (witness, witness[c], witness["c"], witness.get(c)) == ({"c": 9}, 9, 9, 9)
    assert [witness[bit] for bit in c] == [True, False, False, True, False, False, False, False]
    assert (witness["c[3]"], "c[8]" in witness, x in witness) == (True, False, False)
    assert list(((c & 0xFE == 4) & a).models()) == [{"a": True, "c": 4}, {"a": True, "c": 5}]
    assert (c[0] & ~c[1]).solve().witness[c] % 4 == 1


def test_wide_products_need_no_search_on_bits():
    u, k = qsplit.bitvectors("u k", 32)
    assert exists([k], forall([u], u * 77 * k == u)).solve(timeout=60).witness[k] == pow(
        77, -1, 2**32
    )
    assert str(u[:2] == k[:2]) == "(u[0] ↔ k[0]) ∧ (u[1] ↔ k[1])"


def test_play_takes_and_gives_numbers():
    (n,) = qsplit.bitvectors("n", 8, signed=True)
    qbf = forall(x, exists([n, a], (n == -x.as_signed()) & (a == (n < 0))))
    strategy = qbf.solve(certificate=True).certificate
    assert strategy.play({x: 5}) == strategy.play({"x": 5}) == {"n": -5, "a": True}
    assert strategy.play(dict.fromkeys(x, False)) == {"n": 0, "a": False}
    assert qbf.synthesize().play({x: 255})[n] == 1
    assert qsplit.read_certificate(io.BytesIO(bytes(strategy))).play({x: 5})[n] == -5
    assert "input [7:0] x;\n  output signed [7:0] n;\n  output a;" in strategy.to_text("verilog")
    assert exists([y], x == y + y).eliminate().evaluate({x: 6})
    with pytest.raises(ValueError, match="an int of 8 unsigned bits"):
        strategy.play({x: 256})


def test_slices_and_joins():
    value = qsplit.concat(x[0:4], qsplit.ite(a, y, 1)[4:], x[::-1]).resize(20)
    r, equation = named(value)
    assert equation.assign({x: 0x1E, y: 0xA0, a: True}).solve().witness[r] == 0xEA78
    assert (Word.constant(-2, 4, signed=True).resize(8).as_unsigned() == c).solve().witness[
        c
    ] == 254


@pytest.mark.parametrize(
    ("mistake", "kind", "says"),
    [
        (lambda: x + x.resize(9), TypeError, "8 bits does not go with an unsigned word of 9"),
        (lambda: x == x.as_signed(), TypeError, "does not go with a signed word"),
        (lambda: x < 256, ValueError, "256 is no value of an unsigned word of 8 bits"),
        (lambda: x == -1, ValueError, "-1 is no value"),
        (lambda: x << -1, ValueError, "negative shift"),
        (lambda: x == 1.0, TypeError, "not float"),
        (lambda: x & a, TypeError, "unsupported operand"),
        (lambda: 1 < x < 5, TypeError, "neither True nor False"),
        (lambda: bool(x == 3), TypeError, "neither True nor False"),
        (lambda: x[8], IndexError, "no bit 8"),
        (lambda: x[7:4], ValueError, "no bit"),
        (lambda: forall([x], x), TypeError, "expected a formula"),
        (lambda: qsplit.bitvectors("z", 0), ValueError, "width must be from 1"),
        (lambda: ((x > 1) & qsplit.Variable("x")).solve(), ValueError, "both a word and a plain"),
        (lambda: at_most(ps, 2), TypeError, "after the count"),
        (lambda: weighted_sum({a: 1.5}), TypeError, "a weight is an int"),
        (lambda: a.minimize(a), TypeError, "a cost is"),
        (lambda: exists([c], forall([x], c >= x)).minimize(x), ValueError, "outermost block"),
        (lambda: a.assign({b: True}), ValueError, "no variable `b`"),
        (lambda: a.clauses, ValueError, "no list of clauses"),
    ],
)
def test_mistakes_are_named(mistake, kind, says):
    with pytest.raises(kind, match=says):
        mistake()


def test_counts_and_sums():
    rows = list(itertools.product([0, 1], repeat=4))
    cost = weighted_sum({a: 3, b: 5, ~d: -2}) + 2 * weighted_sum([("e", 1), (True, 4)]) - 8

    def value(row):
        return 3 * row[0] + 5 * row[1] - 2 * (1 - row[2]) + 2 * row[3]

    for k in range(-3, 12):
        for formula, holds in [
            (at_most(k, ps), lambda row, k=k: sum(row) <= k),
            (at_least(k, [*ps, a]), lambda row, k=k: sum(row) + row[0] >= k),
            (exactly(k, iter(ps)), lambda row, k=k: sum(row) == k),
            (cost < k, lambda row, k=k: value(row) < k),
            (k != -cost, lambda row, k=k: value(row) != -k),
        ]:
            models = {tuple(model[p] for p in ps) for model in exists(ps, formula).models()}
            assert models == set(filter(holds, rows))
    assert forall(ps, exists([x], exactly(x, ps))).solve().value is True


def test_the_cheapest_move_and_the_way_there():
    qbf, reports = exists([c], forall([x], (c | x) >= 0x21)), []
    best = qbf.minimize(c, progress=reports.append)
    assert (best.value, best.witness, best.cost, best.is_optimal) == (True, {"c": 33}, 33, True)
    assert all(report.witness[c] == report.cost for report in reports if report.witness)
    assert reports[-1].cost == 33
    assert qbf.maximize(weighted_sum({c: -2}) + 1).cost == -65
    attack = forall([x], x * 3 < 200).minimize(x)
    assert (attack.value, attack.witness[x], attack.is_optimal) == (False, 67, True)
    lost = exists([c], c < c).minimize(c)
    assert (lost.value, lost.witness, lost.cost, lost.is_optimal) == (False, None, None, False)
    clauses = qsplit.Qbf.from_clauses([("exists", [1, 2])], [[1, 2]])
    assert clauses.minimize(weighted_sum({1: 3, 2: 2})).witness == {1: False, 2: True}


def test_a_limit_leaves_the_best_so_far():
    u, v = qsplit.bitvectors("u v", 64)
    # It is a prime, so only the trivial factors are there to be found.
    has_factors = (u.resize(128) * v.resize(128) == 2**127 - 1) | (u == 0)
    best = has_factors.maximize(u, timeout=3)
    assert (best.value, best.cost, best.is_optimal, best.reason) == (True, 0, False, "timeout")


def test_the_prefix_and_the_clauses_of_what_was_read():
    qbf = qsplit.parse("p cnf 5 2\na 2 0\ne 5 0\n1 -2 5 0\n2 -5 0\n")
    assert qbf.prefix == [("exists", [1]), ("forall", [2]), ("exists", [5])]
    assert qbf.clauses == [[1, -2, 5], [2, -5]]
    assert qbf.assign({2: True}).clauses == [[1, 5]]
    assert (a & forall([b], b | a)).prefix == [("exists", ["a"]), ("forall", ["b"])]


def test_smtlib_is_read_as_words():
    qbf = qsplit.parse("(declare-const c (_ BitVec 8)) (assert (= (bvmul c c) #x31))")
    assert qbf.variables == [f"c[{index}]" for index in range(8)]
    assert qbf.solve().witness["c"] ** 2 % 256 == 49
    assert ((qbf & (c > 7)).minimize(c).cost, qbf.count_models()) == (121, 4)
    assert qsplit.parse(qbf.to_text()).count_models() == 4


def test_formulas_in_a_solver():
    with qsplit.Solver(prefix=[("exists", [c, a]), ("forall", [x])]) as solver:
        solver.add(x * c == x * 6, a | (c == 0))
        assert (solver.solve(), solver.get_witness()) == (True, {"c": 6, "a": True})
        assert (solver.solve([~a]), solver.solve({c: 7})) == (False, False)
        assert solver.get_core() == [c]
        solver.push()
        solver.add(exists([y], x == y + y))
        assert solver.solve() is False
        solver.pop()
        assert solver.solve() is True
    with qsplit.Solver([[1, 2, 3]]) as solver:
        solver.add(exactly(2, [1, 2, -3]))
        assert (solver.solve([-1]), solver.get_model(), solver.nof_vars()) == (True, [-1, 2, -3], 3)
    solver = qsplit.Solver(prefix=[("forall", [a])])
    solver.add(a == b)
    with pytest.warns(qsplit.InputWarning, match="variable b is in no block"):
        assert solver.solve() is False


def samples():
    """`fixtures/version-2.pickle` is this, as version 2 wrote it."""
    (n,) = qsplit.bitvectors("n", 70, signed=True)
    cost = weighted_sum({a: 2**70, x[1]: -3}) + y
    copycat = forall([x], exists([y], y == qsplit.ite(x[0], ~x, x[4:].resize(8) // 3)))
    return {
        "formula": (n == -(2**65)) & (cost <= 0) & (x == 2) & (y == 3),
        "cost": cost,
        "word": n,
        "answer": (n == -(2**65)).solve(),
        "optimum": (x > 4).minimize(x),
        "certificate": copycat.solve(certificate=True).certificate,
        "whole": (x + y == 3).assign({y: 1}),
    }


@pytest.mark.parametrize("is_stored", [False, True])
def test_pickles_with_words_load(is_stored):
    text = (FIXTURES / "version-2.pickle").read_bytes() if is_stored else pickle.dumps(samples())
    loaded = pickle.loads(text)
    best = loaded["formula"].minimize(loaded["cost"])
    assert (best.cost, best.witness[loaded["word"]]) == (0, -(2**65))
    assert (loaded["answer"].witness, loaded["answer"].witness["n[69]"]) == ({"n": -(2**65)}, True)
    assert (loaded["optimum"].cost, loaded["optimum"].is_optimal) == (5, True)
    assert loaded["certificate"].play({"x": 0x70}) == {"y": 2}
    assert loaded["whole"].solve().witness == {"x": 2}


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("game", "X wins: True\nIf O takes cell 0: {'move0': "),
        ("planning", "8 steps: "),
        ("design", "length: 152 optimal: True\n"),
        ("constant", "x // 7 == x * 293 >> 11\n"),
        ("key", "key: 0xbeef 0x1234\nunlocks: True\n"),
    ],
)
def test_the_examples_are_short_listed_and_right(name, says):
    path = ROOT / f"examples/python/{name}.py"
    assert len(path.read_text("utf-8").splitlines()) < 40
    assert f"examples/python/{name}.py" in (ROOT / "docs/examples.md").read_text("utf-8")
    run = subprocess.run([sys.executable, "-W", "error", path], capture_output=True, text=True)
    assert (run.stdout[: len(says)], run.stderr) == (says, "")
