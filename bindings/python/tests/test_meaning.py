"""Natural Python gives the formula that was meant, or says that it does not."""

import operator
import random
import warnings

import pytest
from pysat.card import CardEnc

import brute
import qsplit
from qsplit import InputWarning, Qbf, Variable, all_of, exists, forall

p, q, r = qsplit.variables("p q r")


def test_equality_builds_a_formula():
    assert forall([p], exists([q], p == q)).solve().value is True
    assert exists([q], forall([p], p != q)).solve().value is False
    assert (str(p == q), repr(p != q)) == ("p ↔ q", "<Qbf ¬(p ↔ q)>")
    for value in (False, True):
        assert (p == value).solve().witness == (value == p).solve().witness == {"p": value}
        assert (p != value).solve().witness == {"p": not value}


@pytest.mark.parametrize("seed", range(40))
def test_comparisons_agree_with_brute_force(seed):
    rng = random.Random(seed)
    (a, f), (b, g) = brute.random_formula(rng, 3), brute.random_formula(rng, 3)
    for compare in (operator.eq, operator.ne):
        diagram = compare(a, b).eliminate()
        for values in brute.assignments(brute.NAMES):
            assert diagram.evaluate(values) == compare(f(values), g(values))


def test_as_a_condition_equality_tells_variables_by_name_and_formulas_by_identity():
    both = p & q
    same = [(p, Variable("p")), (both, both), (qsplit.TRUE, qsplit.TRUE)]
    others = [q, both, True, False, None, "p", 1, 0.0, [p]]
    different = [*((p, other) for other in others), (both, p & q), (Variable(1), 1)]
    different += [(Variable(1), Variable("1")), (qsplit.TRUE, True)]
    for pairs, expected in [(same, True), (different, False)]:
        for a, b in pairs:
            assert bool(a == b) is bool(b == a) is expected
            assert bool(a != b) is bool(b != a) is not expected
    assert operator.eq(p, None) is False


def test_formulas_are_keys_and_members():
    both, same = p & q, p == q
    table = {p: 1, "p": 2, both: 3, same: 4}
    assert [table[key] for key in (Variable("p"), "p", both, same)] == [1, 2, 3, 4]
    assert (p & q) not in table
    assert [q, "p", None, both, p].index(Variable("p")) == 4
    assert r not in [p, q, both, same]
    assert len({p, Variable("p"), q}) == 2


@pytest.mark.parametrize("other", [1, 0, "q", 1.0, ~True])
def test_a_comparison_with_a_number_or_a_name_is_no_formula(other):
    for outcome in (p == other, p != other):
        with pytest.raises(TypeError, match="only with a formula, True or False"):
            exists([p], outcome)
        with pytest.raises(TypeError):
            _ = q & outcome


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: forall([p], p == q == r), "dropped"),
        (lambda: (p == q == r).solve(), "dropped"),
        (lambda: r | ((p == q) and (q == r)), "dropped"),
        (lambda: r | ((p != q) or (q != r)), "dropped"),
        (lambda: exists([p, q], not (p == q)), "Python's True"),  # noqa: SIM201
        (lambda: exists([p, q, r], [p, q] == [q, r]), "Python's False"),
        (lambda: exists([p, q], all([p == q])), "Python's False"),
        (lambda: forall("p,q", p | q).solve(), r"p, q stay free"),
        (lambda: forall("pq", p | q).solve(), r"\['p', 'q'\]"),
        (lambda: forall(["p q"], qsplit.parse("p | q")).solve(), "stay free"),
    ],
)
def test_a_slip_gets_a_warning_at_its_line(slip, message):
    with pytest.warns(InputWarning, match=message) as caught:
        slip()
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, slip.__code__.co_firstlineno)]


def test_what_is_no_slip_gets_no_warning():
    assert forall("pq", Variable("pq") | p | q).solve().value is True
    assert forall("p, q", p | q).solve().value is False
    assert forall((v for v in []), True).solve().value is True
    assert forall([v for v in (p, q) if v != p], (p == q) | (p != q)).solve().value is True


@pytest.mark.parametrize(
    "use",
    [
        lambda spent: forall(spent, p),
        all_of,
        qsplit.any_of,
        lambda spent: Qbf.from_clauses(spent, []),
        lambda spent: Qbf.from_clauses([("forall", spent)], []),
        lambda spent: Qbf.from_clauses([], spent),
        qsplit.Solver,
        lambda spent: qsplit.Solver().add_block("forall", spent),
        lambda spent: qsplit.Solver().add_clause(spent),
        lambda spent: qsplit.Solver().solve(spent),
    ],
)
def test_a_generator_that_was_used_up_gets_a_warning(use):
    spent = (n for n in [1])
    list(spent)
    with pytest.warns(InputWarning, match="used up"):
        use(spent)


@pytest.mark.parametrize(
    "call",
    [
        lambda: qsplit.Solver([[1, 2]]).solve({1: False}),
        lambda: qsplit.Solver([{1: True, 2: False}]),
        lambda: Qbf.from_clauses([], [{1: False}]),
        lambda: all_of({p: False}),
        lambda: forall(b"p", p),
        lambda: p & ~True,
        lambda: all_of([~True]),
        lambda: not p,
        lambda: any([p, q]),
    ],
)
def test_what_would_be_misread_is_refused(call):
    with pytest.raises(TypeError):
        call()


def test_a_dict_still_serves_as_an_ordered_set():
    assert qsplit.Solver([dict.fromkeys([2, -1, 2])]).clauses == [[2, -1]]
    assert str(all_of(dict.fromkeys([q, p, q]))) == "q ∧ p"


def test_the_auxiliary_variables_of_pysat_belong_innermost():
    # Whatever 1 and 2 are, 3 and 4 can make it two of the four.
    prefix = [("forall", [1, 2]), ("exists", [3, 4])]
    clauses = CardEnc.equals([1, 2, 3, 4], bound=2).clauses
    for free, value in [("innermost", True), ("outermost", False)]:
        assert Qbf.from_clauses(prefix, clauses, free=free).solve().value is value
        assert qsplit.Solver(clauses, prefix=prefix, free=free).solve() is value

    with pytest.warns(InputWarning, match=r'variables 5, 6.*free="innermost"') as caught:
        assert Qbf.from_clauses(prefix, clauses).solve().value is False
    solver = qsplit.Solver(clauses, prefix=prefix)
    with pytest.warns(InputWarning, match="variables 5, 6") as once:
        assert [solver.solve(), solver.solve()] == [False, False]
    assert [warning.filename for warning in [*caught, *once]] == [__file__] * 2


def test_no_warning_without_a_universal_or_a_free_variable():
    for prefix in ([("exists", [1]), ("forall", [])], [("forall", [1]), ("exists", [2])]):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            Qbf.from_clauses(prefix, [[1, 2]])
            solver = qsplit.Solver([[1, 2]])
            for block in prefix:
                solver.add_block(*block)
            assert solver.solve() is True
        assert caught == []


@pytest.mark.parametrize("free", ["inner", True])
def test_a_bad_place_is_refused(free):
    for call in (lambda: Qbf.from_clauses([], [], free=free), lambda: qsplit.Solver(free=free)):
        with pytest.raises((ValueError, TypeError), match=r"innermost, outermost|str"):
            call()


@pytest.mark.parametrize("free", ["innermost", "outermost"])
@pytest.mark.parametrize("seed", range(30))
def test_a_solver_with_free_variables_agrees_with_brute_force(seed, free):
    rng = random.Random(seed)
    blocks, loose = brute.random_prefix(rng), ("exists", [50, 51])
    solver, frames, bound = qsplit.Solver(free=free), [[]], 0
    for _ in range(25):
        if bound < len(blocks) and rng.random() < 0.3:
            solver.add_block(*blocks[bound])
            bound += 1
        elif rng.random() < 0.2:
            solver.push()
            frames.append([])
        elif len(frames) > 1 and rng.random() < 0.3:
            solver.pop()
            frames.pop()
        else:
            frames[-1].append(brute.random_clause(rng, [*blocks, loose]))
            solver.add_clause(frames[-1][-1])
        rest = ("exists", [v for _, block in [*blocks[bound:], loose] for v in block])
        prefix = [*blocks[:bound], rest] if free == "innermost" else [rest, *blocks[:bound]]
        clauses = [clause for frame in frames for clause in frame]
        assumptions = brute.random_clause(rng, prefix)[: rng.randrange(3)]
        truth = brute.value(prefix, clauses, brute.fixing(assumptions))
        assert solver.solve(assumptions) is truth
        for literals in (solver.get_model(), solver.get_core()):
            assert literals is None or brute.value(prefix, clauses, brute.fixing(literals)) is truth
    whole = Qbf.from_clauses(blocks[:bound], clauses, free=free)
    again = Qbf.from_clauses(solver.prefix, solver.clauses)
    assert whole.solve().value is again.solve().value is brute.value(prefix, clauses)


def test_the_order_of_a_quantifier_shows_everywhere():
    a, b, c, x, y = qsplit.variables("a b c x y")
    qbf = forall([a, b, c], exists([x, y], (y == c) & (x == b & a)))
    assert qbf.variables == ["a", "b", "c", "x", "y"]
    assert str(qbf).startswith("∀a b c ∃x y")
    assert "forall(a, b, c)\nexists(x, y)\n" in qbf.to_text("qcir")
    assert qbf.to_text("qdimacs").startswith("c 1 a\nc 2 b\nc 3 c\n")
    certificate = qbf.solve(certificate=True).certificate
    assert certificate.prefix == [("forall", ["a", "b", "c"]), ("exists", ["x", "y"])]
    assert "i0 a\ni1 b\ni2 c\no0 x\no1 y\n" in certificate.to_text()
    for functions in (certificate, qbf.synthesize()):
        assert "module strategy(a, b, c, x, y);" in functions.to_text("verilog")
    first = exists([a], exists([b, c], c & b & a))
    assert list(first.solve().witness) == list(next(first.models())) == ["a", "b", "c"]


def test_the_order_holds_for_numbers_and_for_names_that_are_bound_twice():
    assert "forall(3, 1, 2)" in forall([3, 1, 2], Qbf.from_clauses([], [[1, 2, 3]])).to_text("qcir")
    assert "forall(p_1, q)" in (exists([p], p) & forall([p, q], q | p)).to_text("qcir")


def test_a_variable_is_a_key_of_a_witness():
    seven = Variable(7)
    qbf = exists([p, seven], forall([q], exists([r], p & ~seven & (q == r))))
    answer = qbf.solve(certificate=True)
    for move in (
        answer.witness,
        next(qbf.models()),
        answer.certificate.play(),
        answer.witness.copy(),
    ):
        assert isinstance(move, dict)
        assert (move, repr(move)) == ({"p": True, 7: False}, "{'p': True, 7: False}")
        assert [move[key] for key in (p, "p", seven, 7, Variable("7"))] == [True] * 2 + [False] * 3
        assert (p in move, q in move, move.get(p), move.get(q, "no")) == (True, False, True, "no")
        with pytest.raises(KeyError, match="q"):
            move[q]
        move[p] = False
        assert (move.pop(seven), move) == (False, {"p": False})
    assert answer.certificate.play({q: True})[r] is True
    assert forall([q], exists([r], q != r)).synthesize().play({q: True})[r] is False
