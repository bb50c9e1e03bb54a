import copy
import functools
import operator
import random

import pytest

import brute
import qsplit
from qsplit import Qbf, exists, forall

ENGINES = ["auto", "split", "dll", "bdd", "cdcl", "abstraction", "expansion", "game"]
p, q, r = qsplit.variables("p q r")


@pytest.mark.parametrize("seed", range(150))
def test_nested_formulas_agree_with_brute_force(seed):
    qbf, meaning = brute.random_formula(random.Random(seed))
    table = [(values, meaning(values)) for values in brute.assignments(brute.NAMES)]
    truth = any(value for _, value in table)
    answer = qbf.solve(engine=ENGINES[seed % len(ENGINES)], certificate=True)
    assert answer.value is truth
    assert qbf.check(answer.certificate).value is truth
    diagram = qbf.eliminate()
    assert all(diagram.evaluate(values) == value for values, value in table)
    assert forall(list(brute.NAMES), diagram.iff(qbf)).solve()
    assert forall(list(brute.NAMES), qsplit.parse(str(diagram)).iff(qbf)).solve()


@pytest.mark.parametrize("seed", range(150))
def test_clauses_agree_with_brute_force(seed):
    rng = random.Random(seed)
    prefix = brute.random_prefix(rng)
    clauses = [brute.random_clause(rng, prefix) for _ in range(rng.randrange(8))]
    qbf, truth = Qbf.from_clauses(prefix, clauses), brute.value(prefix, clauses)
    answer = qbf.solve(engine=ENGINES[seed % len(ENGINES)], certificate=True)
    assert answer.value is truth

    player, block = prefix[0]
    moves = brute.assignments(block)
    wins = [m for m in moves if brute.value(prefix, clauses, m) == (player == "exists")]
    assert answer.witness in (wins or [None])
    assert sorted(sorted(m.items()) for m in qbf.models()) == sorted(
        sorted(m.items()) for m in wins
    )
    assert (qbf.count_models(), qbf.count_models(limit=1)) == (len(wins), min(len(wins), 1))

    losers = [v for player, block in prefix if (player == "exists") != truth for v in block]
    for moves in brute.assignments(losers):
        assert brute.value([], clauses, moves | answer.certificate.play(moves)) is truth
    assert qbf.check(qbf.solve(proof=True).proof.compress()).value is truth
    assert (~qbf).solve().value is not truth
    assert qbf.preprocess().solve().value is truth
    for format in ["qdimacs", "qcir", "qaiger"]:
        assert qsplit.parse(qbf.to_text(format)).solve().value is truth


@pytest.mark.parametrize("connect", [operator.and_, operator.or_, operator.xor, Qbf.implies])
def test_a_deep_chain_needs_no_recursion(connect):
    chain = functools.reduce(connect, [p, q, r] * 20_000 + [p])
    assert chain.solve().value is True
    assert "3 variables" in repr(chain)
    assert copy.deepcopy(chain) is chain


def test_quantifiers_nest_deeply():
    qbf = p
    for index in range(5000):
        qbf = (forall if index % 2 else exists)(f"x{index}", qbf | qsplit.Variable(f"x{index}"))
    assert qbf.solve().value is True


def test_shared_parts_are_not_copied():
    qbf = p & q
    for _ in range(200):
        qbf &= qbf
    assert qbf.solve().witness == {"p": True, "q": True}
    assert qbf._repr_latex_() is None


def test_a_formula_is_no_condition():
    with pytest.raises(TypeError, match=r"& \| ~"):
        _ = p and q


def test_booleans_are_constants():
    assert str((True & p) | (False ^ q)) == "⊤ ∧ p ∨ ¬(⊥ ↔ q)"
    assert qsplit.all_of([]).solve().value is True
    assert qsplit.any_of([]).solve().value is False


def test_a_quantifier_binds_free_variables_of_clauses_and_ints_stay_ints():
    clauses = Qbf.from_clauses([("exists", [2])], [[1, 2], [-2]])
    assert (clauses.variables, clauses.free_variables) == ([1, 2], [1])
    assert forall([1], clauses).solve().witness == {1: False}
    assert (clauses & p).solve().witness == {1: True, "p": True}


@pytest.mark.parametrize("name", ["result", "true", "a b", "-x", "at(1, 2)", "été", "c", "7", "∀"])
def test_any_name_comes_through_a_certificate_and_a_file(name, tmp_path):
    qbf = forall([p], exists([name], p.iff(qsplit.Variable(name))))
    certificate = qbf.solve(certificate=True).certificate
    assert certificate.play({p: True}) == {name: True}
    for file in [tmp_path / "c.aag", tmp_path / "c.aig"]:
        certificate.to_file(file)
        assert qbf.check(file).value is True
    for file in [tmp_path / "f.qcir", tmp_path / "f.qbf", tmp_path / "f.qdimacs"]:
        qbf.to_file(file)
        assert qsplit.read(file).solve().value is True


def test_a_certificate_plays_as_far_as_the_opponent_has():
    qbf = qsplit.parse("exists p. forall q. exists r. (p | q) & (q <-> r)")
    certificate = qbf.solve(certificate=True).certificate
    assert certificate.play() == {"p": True}
    assert certificate.play({q: False}) == {"p": True, "r": False}
    with pytest.raises(ValueError, match="no variable 'z'"):
        certificate.play({"z": True})
    with pytest.raises(qsplit.InvalidEvidence):
        qsplit.parse("exists p. forall q. exists r. p & (q <-> !r)").check(certificate)


def test_counts_have_any_size():
    assert qsplit.any_of(qsplit.variables(range(1, 201))).count_models() == 2**200 - 1
