"""Pasted text, and the forms that other solvers need."""

import pytest

import qsplit


def test_free_variables_are_named_when_a_typed_formula_is_decided():
    qbf = qsplit.parse("G <-> exists a. forall b. a <-> b")
    assert qbf.eliminate().free_variables == ["G"]
    assert not qsplit.forall("G", qbf).solve()
    for decide in [qbf.solve, qbf.explain]:
        with pytest.warns(qsplit.InputWarning, match="`G` is free") as caught:
            decide()
        assert [warning.filename for warning in caught] == [__file__]
    assert not qsplit.parse("G = exists a. forall b. a <-> b").solve()


@pytest.mark.parametrize("name", ["game.qcir", "runs/plan.qdimacs.gz", "/tmp/plan"])
def test_the_name_of_a_file_is_no_formula(name):
    with pytest.raises(qsplit.InputError, match="name of a file"):
        qsplit.parse(name)


def test_cleansed_qcir_has_numbers_and_the_names_in_comments(tmp_path):
    qbf = qsplit.parse("forall p. exists p'. p | p'")
    text = "#QCIR-G14 3\n# 1 p\n# 2 p'\nforall(1)\nexists(2)\noutput(3)\n3 = or(1, 2)\n"
    assert qbf.to_text(cleansed=True) == qbf.to_text("qcir", cleansed=True) == text
    qbf.to_file(tmp_path / "a.qcir", cleansed=True)
    assert (tmp_path / "a.qcir").read_text() == text
    with pytest.raises(ValueError, match="qcir"):
        qbf.to_file(tmp_path / "a.qdimacs", cleansed=True)
