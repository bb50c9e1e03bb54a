"""Pickles, and certificates that are read back from files."""

import functools
import gzip
import io
import multiprocessing
import operator
import pickle
import random
import zlib
from pathlib import Path

import pytest

import brute
import qsplit
from qsplit import Qbf, Variable, exists, forall

FIXTURES = Path(__file__).parent / "fixtures"
ROOT = Path(__file__).parents[3]
AWKWARD = ["result", "true", "a b", "-x", "at(1, 2)", "été", "p'", "07", "7", 8, "∀", 'a"\\']
p, q, r = qsplit.variables("p q r")


def copied(thing, protocol=None):
    return pickle.loads(pickle.dumps(thing, protocol))


def shown(qbf):
    texts = [qbf.to_text(format) for format in (None, "qdimacs", "qcir")]
    return type(qbf), str(qbf), qbf.variables, qbf.free_variables, texts


def samples():
    """One of each kind of pickle. `fixtures/version-1.pickle` is this, as version 1 wrote it."""
    clauses = Qbf.from_clauses([("exists", [5]), ("forall", [2]), ("exists", [9])], [[5], [2, 9]])
    copycat = forall(["p'"], exists([7], Variable("p'") == Variable(7)))
    circuit = qsplit.parse("#QCIR-G14\nfree(a)\nforall(1)\noutput(g)\ng = or(a, -1)\n")
    return {
        "formula": copycat & clauses & circuit & qsplit.parse("x | forall x. x"),
        "variable": Variable("a b"),
        "diagram": exists([q], p.implies(q) & q.implies(r)).eliminate(),
        "answer": clauses.solve(certificate=True, proof=True),
        "certificate": copycat.solve(certificate=True).certificate,
        "synthesis": copycat.synthesize(),
        "file": qsplit.read_certificate(io.BytesIO(b"aag 2 1 0 1 1\n2\n4\n4 3 1\n")),
        "clauses": clauses,
        "copycat": copycat,
    }


def test_pickles_of_version_1_load():
    stored, fresh = pickle.loads((FIXTURES / "version-1.pickle").read_bytes()), samples()
    for kind in ("formula", "variable", "diagram", "clauses"):
        assert shown(stored[kind]) == shown(fresh[kind])
    answer = stored["answer"]
    assert (answer.value, answer.witness[Variable(5)]) == (True, True)
    assert fresh["clauses"].check(answer.proof).value is True
    assert fresh["clauses"].check(answer.certificate).value is True
    assert stored["certificate"].play({"p'": True}) == {7: True}
    assert stored["synthesis"].play({"p'": False}) == {7: False}
    assert stored["file"].play({1: True}) == {2: False}


def test_an_answer_that_version_0_2_pickled_loads():
    answer = pickle.loads((FIXTURES / "answer-0.2.pickle").read_bytes())
    assert (answer.value, answer.witness, answer.witness[Variable(1)]) == (True, {1: True}, True)
    assert Qbf.from_clauses([("exists", [1])], [[1]]).check(answer.proof).value is True


@pytest.mark.parametrize("seed", range(60))
def test_random_formulas_and_their_answers_come_back(seed):
    qbf, meaning = brute.random_formula(random.Random(seed))
    truth = any(map(meaning, brute.assignments(brute.NAMES)))
    read = [qsplit.parse(qbf.to_text(format)) for format in ("qdimacs", "qcir")]
    for original in (qbf, *read, qbf.eliminate(), qbf.preprocess(), qbf & read[1]):
        answer = original.solve(certificate=True, threads=1)
        copy, loaded = copied((original, answer), seed % (pickle.HIGHEST_PROTOCOL + 1))
        assert shown(copy) == shown(original)
        assert (repr(loaded), loaded.stats) == (repr(answer), answer.stats)
        assert loaded.certificate.prefix == answer.certificate.prefix
        assert copy.check(loaded.certificate).value is copy.solve().value is truth


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_as_they_are(name):
    variable = Variable(name)
    qbf = exists([variable], forall([p], exists([q], variable & (p == q))))
    copy, answer, diagram = copied((qbf, qbf.solve(certificate=True), (variable | p).eliminate()))
    assert copy.variables == [name, "p", "q"]
    assert answer.witness == {name: True}
    assert answer.witness[copied(variable)] is True
    assert answer.certificate.play({p: False}) == {name: True, "q": False}
    assert diagram.variables == [name, "p"]
    assert diagram.evaluate({variable: True, p: False}) is True


def test_a_deep_formula_needs_no_recursion():
    chain = functools.reduce(operator.xor, [p, q, r] * 20_000 + [p])
    for deep in (chain, qsplit.parse("!" * 200_000 + "p")):
        assert copied(deep).solve().witness[p] is True


def test_shared_parts_are_stored_once():
    qbf = p & q
    for _ in range(200):
        qbf = (qbf | p) & (qbf | q)
    for shared in (qbf, qsplit.parse(qbf.to_text("qcir"))):
        assert len(pickle.dumps(shared)) < 30_000
        assert copied(shared).solve().witness == {"p": True, "q": True}
    large = qsplit.generate("parity", 1000)
    assert len(pickle.dumps([large & p, large | q])) < 1.1 * len(pickle.dumps(large))


def test_formulas_go_to_a_new_process_and_answers_come_back():
    qbf = exists(["p'"], forall([7], exists([q], Variable("p'") & (q != Variable(7)))))
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        answer = pool.apply(Qbf.solve, (qbf,), {"certificate": True})
    assert answer.certificate.play({7: True}) == {"p'": True, "q": False}
    assert qbf.check(answer.certificate).value is True


@pytest.mark.parametrize("kind", samples())
def test_a_newer_or_damaged_pickle_is_refused(kind):
    load, (name, version, *state) = samples()[kind].__reduce__()
    with pytest.raises(pickle.UnpicklingError, match=r"version 4.*newer qsplit"):
        load(name, version + 1, *state)
    with pytest.raises(pickle.UnpicklingError, match="cannot load"):
        load(name, version, *state[:-1])
    for place, part in enumerate(state):
        for index in range(len(part)) if isinstance(part, bytes) else ():
            damaged = part[:index] + bytes([part[index] ^ 1]) + part[index + 1 :]
            with pytest.raises(pickle.UnpicklingError, match=r"damaged"):
                load(name, version, *state[:place], damaged, *state[place + 1 :])


@pytest.mark.parametrize(
    "rows",
    [
        b"[]",
        b"7",
        b'[["nand",[],[]]]',
        b'[["not",[],[]]]',
        b'[["not",[],[0]]]',
        b'[["variable",[0],[]]]',
    ],
)
def test_a_table_that_is_no_formula_is_refused(rows):
    load, (name, version, *_) = p.__reduce__()
    with pytest.raises(pickle.UnpicklingError, match="cannot load this pickled formula"):
        load(name, version, rows, zlib.crc32(rows))


@pytest.mark.parametrize("format", ["aag", "aig", "qbfcert"])
@pytest.mark.parametrize("seed", range(30))
def test_a_saved_certificate_plays_and_checks(seed, format, tmp_path):
    rng = random.Random(seed)
    prefix = brute.random_prefix(rng)
    clauses = [brute.random_clause(rng, prefix) for _ in range(rng.randrange(8))]
    qbf, truth = Qbf.from_clauses(prefix, clauses), brute.value(prefix, clauses)
    original = qbf.solve(certificate=True).certificate
    original.to_file(tmp_path / "saved", format)
    loaded = copied(qsplit.read_certificate(tmp_path / "saved"))
    assert isinstance(loaded, qsplit.Certificate)
    assert format == "qbfcert" or loaded.winner == original.winner
    assert qbf.check(loaded).value is qbf.check(loaded.to_text("qbfcert").encode()).value is truth
    losers = [v for player, block in prefix if player != original.winner for v in block]
    for moves in brute.assignments(losers):
        whole = loaded.play(moves)
        assert whole == original.play(moves)
        early = dict(list(moves.items())[:2])
        assert original.play(early).items() <= loaded.play(early).items() <= whole.items()


def test_a_saved_certificate_keeps_its_words():
    qbf = exists(
        ["result"], forall([p], exists(["a b"], Variable("result") & (p == Variable("a b"))))
    )
    original = qbf.solve(certificate=True).certificate
    loaded = qsplit.read_certificate(io.BytesIO(gzip.compress(bytes(original))))
    assert (loaded.play(), loaded.play({p: False})["a b"]) == ({"result": True}, False)
    assert (repr(loaded), bytes(loaded)) == (repr(original), bytes(original))
    assert loaded.prefix == [("forall", ["p"]), ("exists", ["result", "a b"])]
    with pytest.raises(ValueError, match="no variable 'z'"):
        loaded.play({"z": True})
    with pytest.raises(ValueError, match="only names"):
        loaded.to_text("qbfcert")

    numbered = qsplit.read_certificate(io.StringIO(original.to_text("qbfcert")))
    assert numbered.play({2: True}) == {1: True, 3: True}
    assert qbf.check(numbered).value is True
    with pytest.raises(ValueError, match="does not say"):
        _ = numbered.winner


def test_hints_stay_with_a_saved_certificate():
    hints = "c\nqsplit hints 1\ngoal 1\nreplies 2\nturn 2\nmove\nmove 0\n"
    text = f"aag 1 1 0 2 0\n2\n2\n1\ni0 p\no0 q\no1 result\n{hints}"
    loaded = copied(qsplit.read_certificate(io.StringIO(text)))
    assert loaded.to_text() == text
    assert forall([p], exists([q], p == q)).check(loaded).value is True


def test_synthesised_functions_are_read_as_well():
    qbf = forall([p], exists([q], p != q))
    loaded = qsplit.read_certificate(io.BytesIO(bytes(qbf.synthesize())))
    assert loaded.play({p: True}) == {"q": False}
    qbf.check_synthesis(loaded)


def test_the_certificates_of_the_first_version_are_read():
    files = sorted((ROOT / "tests/fixtures/evidence-v1").glob("*.a[ai]g"))
    assert len(files) == 8
    for file in files:
        qbf, loaded = qsplit.read(ROOT / "qdimacs" / file.stem), qsplit.read_certificate(file)
        assert qbf.check(loaded).value is (loaded.winner == "exists")


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (b"aag 1 1 0 1 0\n2\n9\n", qsplit.InputError, ":3:1:"),
        (b"p qrp 1 1\ne 1 0\n1 0 0\nr UNSAT\n", ValueError, "a proof"),
        (b"aag 1 1 0 1 0\n2\n2\no0 q\n", qsplit.InvalidEvidence, "input 0 has no name"),
        (b"aag 1 1 0 1 0\n2\n2\ni0 q\no0 q\n", qsplit.InvalidEvidence, "repeated"),
        (b"aag 1 1 0 1 0\n2\n3\n", ValueError, "unsupported"),
    ],
)
def test_what_is_no_certificate_is_refused(content, error, message):
    with pytest.raises(error, match=message):
        qsplit.read_certificate(io.BytesIO(content))
