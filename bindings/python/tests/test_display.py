from xml.etree import ElementTree

import pytest

import qsplit

MARKUP = r"<b>&$\input{x}%"
p, q, r = qsplit.variables("p q r")


def svg_text(svg):
    return "".join(ElementTree.fromstring(svg).itertext())


def test_reprs_say_what_it_is():
    qbf = qsplit.exists([p], qsplit.forall([q], p & (q | p) & p))
    assert repr(qbf) == "<Qbf ∃p ∀q (p ∧ (q ∨ p) ∧ p)>"
    assert repr(qbf.solve()) == "Answer(value=True, witness={'p': True})"
    assert repr(qsplit.exists([q], p & q).eliminate()) == "<Diagram p>"
    assert repr(qsplit.Solver([[1, 2]])) == "<Solver: blocks 1, variables 2, clauses 1>"
    assert "clauses" in repr(qsplit.generate("parity", 2000))
    assert str(qbf.explain()).endswith("∃ wins with p = 1")


def test_a_formula_shows_as_mathematics():
    qbf = qsplit.Qbf.from_clauses([("forall", [1, 12])], [[1, -12], []])
    latex = r"\forall x_{1}\, x_{12}\, ((x_{1} \lor \lnot x_{12}) \land \bot)"
    assert qbf._repr_latex_() == rf"$\displaystyle {latex}$"


def test_names_stay_text():
    odd = qsplit.Variable(MARKUP)
    escaped = r"\mathit{{<}b{>}\&\${\backslash}input\{x\}\%}"
    assert odd._repr_latex_() == rf"$\displaystyle {escaped}$"
    for engine in ["split", "dll", "bdd"]:
        assert MARKUP in svg_text((odd ^ p).explain(engine)._repr_svg_())
    assert MARKUP in svg_text((odd ^ p).eliminate()._repr_svg_())
    comparison = qsplit.compare({MARKUP: odd})
    assert MARKUP in str(comparison)
    assert "<b>" not in comparison._repr_html_() + comparison.html()


def test_a_large_diagram_has_no_picture():
    diagram = qsplit.all_of(qsplit.variables(range(1, 300))).eliminate()
    assert (repr(diagram), diagram._repr_svg_()) == ("<Diagram of 299 nodes>", None)


def test_pictures_and_comparisons_are_written_by_their_ending(tmp_path):
    picture, comparison = (p | q).explain(order={q: True}).picture, qsplit.compare(p | q)
    for thing, name, start in [(picture, "a.dot", "digraph"), (comparison, "a.csv", "file,")]:
        thing.to_file(tmp_path / name)
        assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)
        with pytest.raises(ValueError, match="svg"):
            thing.to_file(tmp_path / "a.png")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.csv", "a.dot"]
