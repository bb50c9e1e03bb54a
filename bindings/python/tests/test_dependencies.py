"""Dependency quantifiers."""

import itertools
import pickle
import random
from pathlib import Path

import pytest

import qsplit
from qsplit import Qbf, exists, forall

x1, x2, y1, y2, c = qsplit.variables("x1 x2 y1 y2 c")


def boxes(body):
    return forall([x1, x2], exists([y1], exists([y2], body, depends_on=[x2]), depends_on=[x1]))


TRUE = exists([c], boxes(c & ((y1 ^ y2) == (x1 == x2))))
FALSE = boxes((y1 | y2) == (x1 ^ x2))


def test_both_answers_have_evidence(tmp_path):
    assert FALSE.dependencies == {"y1": ["x1"], "y2": ["x2"]}
    won, lost = TRUE.solve(certificate=True), FALSE.solve(certificate=True)
    assert (won.value, won.witness, lost.value, lost.witness) == (True, {"c": True}, False, None)
    reply = won.certificate.play({x1: True, x2: True})
    assert (reply["y1"] != reply["y2"], won.certificate.moves) == (True, None)
    assert all(move.keys() == {"x1", "x2"} for move in lost.certificate.moves)
    assert repr(lost.certificate).startswith("<Certificate for forall: moves ")
    with pytest.raises(ValueError, match="no strategy to play"):
        lost.certificate.play({})
    lost.certificate.to_file(tmp_path / "moves.txt")
    assert (TRUE.check(won.certificate).value, FALSE.check(tmp_path / "moves.txt").value) == (1, 0)
    with pytest.raises(ValueError, match="list of moves"):
        qsplit.read_certificate(tmp_path / "moves.txt")


@pytest.mark.parametrize("seed", range(40))
def test_clauses_agree_with_trying_all_functions(seed):
    rng = random.Random(seed)
    signed = lambda variables: [rng.choice([-v, v]) for v in variables]  # noqa: E731
    clauses = [signed(rng.sample([1, 2, 3, 4], 3)) for _ in range(rng.randrange(4, 9))]
    bits = list(itertools.product([False, True], repeat=2))

    def holds(values):
        return all(any(values[abs(lit) - 1] == (lit > 0) for lit in clause) for clause in clauses)

    truth = any(all(holds((a, b, f[a], g[b])) for a, b in bits) for f in bits for g in bits)
    dqbf = Qbf.from_clauses([("forall", [1, 2])], clauses, dependencies={3: [1], 4: [2]})
    assert (dqbf.dependencies, dqbf.clauses) == ({3: [1], 4: [2]}, clauses)
    assert dqbf.check(dqbf.solve(certificate=True).certificate).value is truth


def test_words_see_and_are_seen():
    a, b, u, v = qsplit.bitvectors("a b u v", 3)
    for body, truth in [(u - v == a - b, True), (u + v == a * b, False)]:
        inner = exists([u], exists([v], body, depends_on=b), depends_on=[a])
        assert forall([a, b], inner).solve().value is truth


def test_mistakes_are_named():
    inner = exists([y1], y1 == x1, depends_on=[x1])
    assert "unfinished" in repr(inner)
    assert inner._repr_latex_() is None
    with pytest.raises(ValueError, match="which no ∀ around it binds"):
        inner.solve()
    with pytest.raises(ValueError, match="under a negation"):
        (~FALSE).solve()
    with pytest.raises(ValueError, match="which is not universal"):
        Qbf.from_clauses([("exists", [1])], [[2]], dependencies={2: [1]})
    with pytest.raises(TypeError, match="a dict such as"):
        Qbf.from_clauses([], [], dependencies=[(2, [1])])


def test_every_call_handles_a_dqbf_or_says_that_it_does_not(tmp_path):
    def written():
        TRUE.to_file(tmp_path / "true.dqdimacs")
        return "\nd " in (tmp_path / "true.dqdimacs").read_text("utf-8")

    certificate = TRUE.solve(certificate=True).certificate
    handled = {
        "assign": lambda: TRUE.assign({c: False}).solve().value is False,
        "check": lambda: TRUE.check(certificate).value,
        "clauses": lambda: qsplit.parse(TRUE.to_text("qdimacs")).clauses,
        "dependencies": lambda: TRUE.dependencies["c"] == [],
        "explain": lambda: "y1₀" in str(FALSE.explain()),
        "free_variables": lambda: TRUE.free_variables == [],
        "implies": lambda: c.implies(FALSE).solve().witness == {"c": False},
        "preprocess": lambda: FALSE.preprocess().solve().value is False,
        "solve": lambda: FALSE.solve(engine="cdcl").value is False,
        "to_file": written,
        "to_text": lambda: qsplit.parse(FALSE.to_text("formula")).solve().value is False,
        "variables": lambda: len(TRUE.variables) == 5,
    }
    refused = {
        "check_synthesis": lambda: TRUE.check_synthesis(certificate),
        "count_models": TRUE.count_models,
        "eliminate": TRUE.eliminate,
        "iff": lambda: qsplit.parse(TRUE.to_text()).iff(c).solve(),
        "maximize": lambda: TRUE.maximize(qsplit.weighted_sum({c: 1})),
        "minimize": lambda: TRUE.minimize(qsplit.weighted_sum({c: 1})),
        "models": TRUE.models,
        "prefix": lambda: TRUE.prefix,
        "synthesize": TRUE.synthesize,
    }
    public = {name for name in dir(Qbf) if not name.startswith("_")}
    assert public == {*handled, *refused, "from_clauses"}
    assert all(call() for call in handled.values())
    others = [lambda: TRUE.solve(proof=True), lambda: qsplit.Solver().add(TRUE)]
    for call in [*refused.values(), *others, lambda: TRUE.explain("bdd")]:
        with pytest.raises(ValueError, match="takes no dependency quantifiers"):
            call()
    assert str(FALSE).startswith("∀x1 x2 ∃y1(x1) ∃y2(x2) ")
    assert "false" in str(qsplit.compare([FALSE], engines=["split", "bdd"]))


def samples():
    """`fixtures/version-3.pickle` is this, as version 3 wrote it."""
    moves = FALSE.solve(certificate=True).certificate
    return {"formula": FALSE, "whole": qsplit.parse(FALSE.to_text("qcir")), "moves": moves}


@pytest.mark.parametrize("is_stored", [False, True])
def test_pickles_with_dependencies_load(is_stored):
    path = Path(__file__).parent / "fixtures/version-3.pickle"
    loaded = pickle.loads(path.read_bytes() if is_stored else pickle.dumps(samples()))
    for dqbf in (loaded["formula"], loaded["whole"]):
        assert dqbf.dependencies == FALSE.dependencies
        assert dqbf.check(loaded["moves"]).value is False
