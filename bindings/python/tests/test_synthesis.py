"""`synthesize` against brute force, and the formats of functions."""

import itertools
import random

import pytest

import qsplit

INPUTS, OUTPUTS = [1, 2, 3], [4, 5]


def assignments(names):
    for values in itertools.product([False, True], repeat=len(names)):
        yield dict(zip(names, values, strict=True))


def satisfies(clauses, values):
    return all(any(values[abs(lit)] == (lit > 0) for lit in clause) for clause in clauses)


def test_functions_serve_every_input_that_can_be_served():
    totals = set()
    for seed in range(60):
        rng = random.Random(seed)
        clauses = [
            [var * rng.choice([1, -1]) for var in rng.sample(INPUTS + OUTPUTS, 3)]
            for _ in range(rng.randint(1, 8))
        ]
        qbf = qsplit.Qbf.from_clauses([("forall", INPUTS), ("exists", OUTPUTS)], clauses)
        functions = qbf.synthesize(threads=1)
        served = []
        for inputs in assignments(INPUTS):
            served.append(satisfies(clauses, inputs | functions.play(inputs)))
            assert served[-1] == any(satisfies(clauses, inputs | o) for o in assignments(OUTPUTS))
        assert functions.is_total == all(served)
        qbf.check_synthesis(functions)
        totals.add(functions.is_total)
    assert totals == {False, True}


def test_wrong_functions_and_prefixes_are_refused():
    functions = qsplit.parse("forall p. exists q. p <-> q").synthesize()
    with pytest.raises(qsplit.InvalidEvidence):
        qsplit.parse("forall p. exists q. p <-> !q").check_synthesis(functions)
    with pytest.raises(ValueError, match="'p' has no value"):
        functions.play({})
    with pytest.raises(ValueError, match="prefix"):
        qsplit.parse("exists q. forall p. p <-> q").synthesize()


@pytest.mark.parametrize(
    ("name", "word"), [("f.v", "module"), ("f.blif", ".model"), ("f.aag", "aag")]
)
def test_the_name_of_a_file_chooses_its_format(tmp_path, name, word):
    qsplit.parse("forall p. exists q. p <-> q").synthesize().to_file(tmp_path / name)
    assert (tmp_path / name).read_text().startswith(word)
