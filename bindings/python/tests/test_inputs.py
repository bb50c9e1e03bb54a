import gzip
import io
import pickle
import random

import numpy as np
import pytest
from pysat.formula import CNF

import qsplit
from qsplit import Qbf

CLAUSES = [[1, 2], [-1, -2]]
TEXT = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"
p, q = qsplit.variables("p, q")


@pytest.mark.parametrize(
    "make",
    [
        lambda: CNF(from_clauses=CLAUSES),
        lambda: np.array(CLAUSES),
        lambda: np.array(CLAUSES, dtype=np.int8),
        lambda: (iter(clause) for clause in CLAUSES),
        lambda: tuple(map(tuple, CLAUSES)),
    ],
)
def test_clauses_come_from_any_iterable(make):
    assert Qbf.from_clauses([("a", range(1, 2)), ["e", np.array([2])]], make()).to_text() == TEXT
    assert qsplit.Solver(make()).clauses == CLAUSES


@pytest.mark.parametrize(
    ("clauses", "error"),
    [
        *[([[1, bad]], TypeError) for bad in [True, np.True_, 1.0, np.float64(1), "1", None, p]],
        *[([[1, bad]], ValueError) for bad in [0, 2**31, -(2**31), 10**30]],
        *[(bad, TypeError) for bad in [[1, 2], "", [""], [b"\1"], 7]],
    ],
)
def test_bad_clauses_are_refused(clauses, error):
    with pytest.raises(error):
        Qbf.from_clauses([], clauses)
    with pytest.raises(error):
        qsplit.Solver(clauses)


def test_the_error_of_a_generator_comes_through():
    with pytest.raises(ZeroDivisionError):
        Qbf.from_clauses([], ([1 // n] for n in [1, 0]))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Qbf.from_clauses([("some", [1])], []), ValueError, "exists, forall"),
        (lambda: Qbf.from_clauses([("e", [1]), ("a", [1])], []), ValueError, "twice"),
        (lambda: Qbf.from_clauses([("e", [-1])], []), ValueError, "no variable"),
        (lambda: Qbf.from_clauses(["e"], []), TypeError, "pair"),
        (lambda: Qbf("p"), TypeError, "parse"),
        (lambda: p.solve(engine="fast"), ValueError, "auto, split"),
        (lambda: p.solve(timout=1), TypeError, "timeout"),
        (lambda: p.solve(timeout=-1), ValueError, "at least 0"),
        (lambda: p.solve(timeout=float("nan")), ValueError, "at least 0"),
        (lambda: p.solve(timeout="1"), TypeError, "seconds"),
        (lambda: p.solve(threads=-1), ValueError, "threads"),
        (lambda: p.solve(memory=0), ValueError, "memory"),
        (lambda: p.solve(progress="yes"), TypeError, "progress"),
        (lambda: p.solve(proof=True), ValueError, "clauses"),
        (lambda: p.explain("cdcl"), ValueError, "cannot be explained"),
        (lambda: p.explain(order="z"), ValueError, "no variable"),
        (lambda: p.check(None), TypeError, "certificate=True"),
        (lambda: p.check(b"nonsense"), qsplit.InputError, "<input>"),
        (lambda: p.to_text("smt"), ValueError, "qdimacs"),
        (lambda: p.eliminate().evaluate({}), ValueError, "no value"),
        (lambda: p.eliminate().evaluate({p: "no"}), ValueError, "True or False"),
        (lambda: p & 1, TypeError, "unsupported"),
        (lambda: p.implies("q"), TypeError, "formula"),
        (lambda: qsplit.forall([~p], q), TypeError, "variable"),
        (lambda: qsplit.Variable("a\nb"), ValueError, "no name"),
        (lambda: qsplit.Variable(""), ValueError, "no name"),
        (lambda: qsplit.Variable(True), TypeError, "bool"),
        (lambda: qsplit.parse(None), TypeError, "str or bytes"),
        (lambda: qsplit.parse("p & \ud800"), qsplit.InputError, "UTF-8"),
        (lambda: qsplit.read("no such file"), FileNotFoundError, "no such file"),
        (lambda: qsplit.generate("nim", 10**9), ValueError, "size"),
        (lambda: qsplit.compare([]), ValueError, "needs a formula"),
        (lambda: qsplit.Solver(threads="all"), TypeError, "threads"),
        (lambda: qsplit.Solver().insert_block(5, "a", [1]), ValueError, "not 5"),
    ],
)
def test_bad_arguments_are_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("timeout", [1e300, 1e18, float("inf")])
def test_huge_limits_are_none(timeout):
    assert p.solve(timeout=timeout, threads=10**9, memory=10**12, seed=2**64 - 1).value is True


def test_bad_text_has_a_place_also_after_pickling():
    with pytest.raises(qsplit.InputError) as caught:
        qsplit.parse("forall p.\n p & & p")
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        assert isinstance(error, ValueError)
        assert (error.line, error.column) == (2, 6)


def test_a_likely_slip_is_a_warning():
    with pytest.warns(qsplit.InputWarning):
        qsplit.parse("forall p. P")


def test_files_and_streams_are_read(tmp_path):
    file = tmp_path / "formula"
    file.write_bytes(gzip.compress(TEXT.encode()))
    for source in [file, str(file), io.BytesIO(file.read_bytes()), io.StringIO(TEXT)]:
        assert qsplit.read(source).variables == [1, 2]
    assert qsplit.parse(TEXT.replace("2 2", "1 1"), ignore_header=True).solve()


@pytest.mark.filterwarnings("ignore::qsplit.InputWarning")
@pytest.mark.parametrize("format", ["qdimacs", "qcir", "formula", "qaiger"])
def test_damaged_text_is_read_or_refused(format):
    rng, outcomes = random.Random(0), set()
    for _ in range(300):
        text = bytearray(qsplit.parse(TEXT).to_text(format).encode())
        text[rng.randrange(len(text))] = rng.choice(b"\0\xff\n -(9012")
        try:
            outcomes.add(type(qsplit.parse(text).solve().value))
        except qsplit.InputError:
            outcomes.add("refused")
    assert outcomes == {bool, "refused"}
