//! Labels, keywords, commas, equals signs and bars as their authors mean them, and the older meaning
//! of each text that looks like one of these.

use super::tests::reprinted;
use super::*;
use crate::testing::formula;

#[track_caller]
fn assert_read(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(reprinted(text), *expected, "{text}");
        assert_eq!(formula::read(text).warnings, [], "{text}");
    }
}

fn marked(text: &str, SyntaxError { offset, message }: &SyntaxError) -> String {
    format!("{}⌖{}: {message}", &text[..*offset], &text[*offset..])
}

#[test]
fn labels() {
    assert_read(&[
        ("F = ∃a ∀b (a ↔ b)", "∃a ∀b (a ↔ b)"),
        ("% a comment\nψ₁ := p ∧ ¬p", "p ∧ ¬p"),
        ("f ≔ p | q", "p ∨ q"),
        ("f = forall p. p", "∀p p"),
        ("G = ∀a ∃b. a = b", "∀a ∃b (a ↔ b)"),
        ("G = NOT (p OR q)", "¬(p ∨ q)"),
        ("G = #a.1 a.1", "∀a.1 a.1"),
        (r"$\Phi = \forall p\, p$", "∀p p"),
        (r"\mathcal{F}_1 \coloneqq \bot", "⊥"),
        (r"\begin{align*} \Psi' &:= p \\ &\land q \end{align*}", "p ∧ q"),
        (r"\varphi \stackrel{\text{def}}{=} p", "p"),
    ]);
}

#[test]
fn what_is_no_label() {
    assert_read(&[
        ("p = !p", "p ↔ ¬p"),
        ("G = ¯G", "G ↔ ¬G"),
        ("G == p", "G ↔ p"),
        ("G ≠ p", "¬(G ↔ p)"),
        ("G ≡ p", "G ↔ p"),
        ("G => p", "G → p"),
        ("False = p", "⊥ ↔ p"),
        ("(G = p)", "G ↔ p"),
    ]);
}

#[test]
fn keywords_in_any_case() {
    assert_read(&[
        ("FORALL a Exists b. a AND Not b oR TRUE", "∀a ∃b (a ∧ ¬b ∨ ⊤)"),
        ("ForAll a@1 (a@1 Or NOT a@1)", "∀a@1 (a@1 ∨ ¬a@1)"),
        (r"\forall a\, (a \text{ OR } a)", "∀a (a ∨ a)"),
        // Where the text reads with them as names, they are names.
        ("forall And NOT. And | NOT", "∀And NOT (And ∨ NOT)"),
        ("forall a OR. a", "∀a OR a"),
        ("∀a NOT (a ∧ NOT)", "∀a NOT (a ∧ NOT)"),
    ]);
    for (text, expected) in [
        ("forall a EXISTS b (a <-> b)", "∀a ∃b (a ↔ b)"),
        ("∀a NOT (a ∧ ¬a)", "∀a ¬(a ∧ ¬a)"),
        ("exists a, a AND NOT a", "∃a (a ∧ ¬a)"),
    ] {
        assert_eq!(reprinted(text), expected);
    }
}

#[test]
fn an_unused_variable_is_not_written_as_a_keyword() {
    let parsed = formula::read("forall a Not And. !(a & And)");
    let mut text = Vec::new();
    write(&mut text, parsed.formula.root(), &parsed.names).unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), "∀a xNot And ¬(a ∧ And)\n");
}

#[test]
fn a_comma_after_the_binder() {
    assert_read(&[
        ("forall a, exists b, a <-> b", "∀a ∃b (a ↔ b)"),
        ("∀ a b, a ∨ b", "∀a b (a ∨ b)"),
        ("∀ a, b, a ∨ b", "∀a b (a ∨ b)"),
        ("∀ a, (a) ∨ ¬a", "∀a (a ∨ ¬a)"),
        ("∀ a, ¬a ∨ a", "∀a (¬a ∨ a)"),
        ("∀ a, a", "∀a a"),
        ("∀ a, a.", "∀a a"),
        ("∀ a, False", "∀a ⊥"),
        ("∀ a b, a xor b", "∀a b ¬(a ↔ b)"),
        ("(∀ a, a) ∨ ∃ b, b", "∀a a ∨ ∃b b"),
        // These commas part names.
        ("∀a, b (a ∨ b) ∧ c", "∀a b (a ∨ b) ∧ c"),
        ("(∀a, b)(a ∨ b)", "∀a b (a ∨ b)"),
        ("∀a, b ¬a", "∀a b ¬a"),
        ("∃b ∀a, b /a", "∃b ∀a b ¬a"),
        ("(∀a, xor) xor", "∀a xor xor"),
    ]);
    assert_eq!(reprinted("(∀a, b) xor"), "∀a b xor");
}

#[test]
fn equals_signs() {
    assert_read(&[
        ("∀a ∃b. a = b", "∀a ∃b (a ↔ b)"),
        ("∀a ∃b a ≠ ¬b", "∀a ∃b ¬(a ↔ ¬b)"),
        ("∀a ∃b (a == b) ∧ (c != d)", "∀a ∃b (a ↔ b) ∧ ¬(c ↔ d)"),
        (r"\forall a \exists b\, (a \neq b) \lor (c \not= 0)", "∀a ∃b ¬(a ↔ b) ∨ ¬(c ↔ ⊥)"),
    ]);
    for (text, expected) in [
        ("∃c. c = a ∧ b", "∃c (c ↔ a ∧ b)"),
        ("a = b ∧ c ≠ d", "(a ↔ b) ∧ ¬(c ↔ d)"),
        ("(c = a ∨ b) → x = y ∧ y = z", "(c ↔ a ∨ b) → (x ↔ y) ∧ (y ↔ z)"),
    ] {
        assert_eq!(reprinted(text), expected);
    }
}

#[test]
fn booleguru() {
    assert_read(&[
        ("@a ?b a <-> b", "∀a ∃b (a ↔ b)"),
        ("?a @b @c (a | b) & c", "∃a ∀b ∀c ((a ∨ b) ∧ c)"),
        ("@a@b !a | b", "∀a ∀b (¬a ∨ b)"),
        ("@ a (a OR a)", "∀a (a ∨ a)"),
        // Limboole's names.
        ("#@a ?b@1 ?b@2 @a & b@1", "∀@a ∃b@1 ∃b@2 (@a ∧ b@1)"),
    ]);
    assert_eq!(reprinted("?a@b (a <-> b)"), "∃a ∀b (a ↔ b)");
}

#[test]
fn a_bar_before_its_letter() {
    assert_read(&[
        ("∀a (¯ a ∨ ¯a ∨ ‾ a ∨ ˉa ∨ \u{304} a ∨ \u{304}a)", "∀a (¬a ∨ ¬a ∨ ¬a ∨ ¬a ∨ ¬a ∨ ¬a)"),
        ("∃a ¯ a", "∃a ¬a"),
        ("x1 ∧ ¯x1 ∧ ¯ x2", "x1 ∧ ¬x1 ∧ ¬x2"),
    ]);
}

#[test]
fn wikipedia() {
    assert_read(&[
        (r"∃ p   ( p ∧ ¬ p ) {\displaystyle \exists p\ (p\land \neg p)}", "∃p (p ∧ ¬p)"),
        ("∀\nx\n1\nx\n1\n¯\n{\\displaystyle \\forall x_{1}\\,{\\overline {x_{1}}}}.", "∀x_1 ¬x_1"),
        (r"ϕ = ∀ 𝑎 . a {\textstyle \phi =\forall a.a}", "∀a a"),
        (r"p ∧ {\displaystyle (q)}", "p ∧ q"),
        (r"p → {\displaystyle p}", "p → p"),
        (r"∀p {\displaystyle p}", "∀p p"),
    ]);
}

#[test]
fn doubts_about_them_are_voiced() {
    let texts = [
        "x = y & z",
        "F ≡ p",
        "∃c. c = a ∧ b ∧ a",
        "a = b ∧ c ≠ d ∧ e = f",
        "∀a NOT (a)",
        "∃a @b (a ↔ b)",
        r"p ∧ q ∨ r {\displaystyle q\lor r}",
    ];
    let said = texts.map(|text| match &formula::read(text).warnings[..] {
        [warning] => marked(text, warning),
        others => panic!("{text}: {others:?}"),
    });
    insta::assert_snapshot!(said.join("\n"));
}

#[test]
fn what_has_no_single_meaning_is_refused() {
    let texts = [
        "G := p & G",
        "∀a b c. a = b = c",
        "p & q := r",
        "G =",
        "FORALL x (x AND y",
        "# my formula\np & q",
        "move(1) & p",
        r"p q {\displaystyle p\land }",
    ];
    let said = texts.map(|text| match read(text, &Budget::unlimited()) {
        Err(Failure::Syntax(error)) => marked(text, &error),
        other => panic!("{text}: {other:?}"),
    });
    insta::assert_snapshot!(said.join("\n"));
}

#[test]
fn free_variables_are_named_beside_a_quantifier() {
    let many = (1..=52).fold("∀p p".to_owned(), |text, index| format!("{text} ∧ x{index}"));
    let said = formula::read(&many).left_free.unwrap().message;
    assert!(said.contains("`x49`, `x50` and 2 more are free"), "{said}");
    let texts = ["ψ ≡ ∀p. p", r"\Psi \equiv \forall p\, p", "∀p (p ∨ a ∨ b ∨ c)", "(∀p. p) ∨ p"];
    let said = texts.map(|text| marked(text, &formula::read(text).left_free.unwrap()));
    insta::assert_snapshot!(said.join("\n"));
    for text in ["a ∨ b", "∀p. p ∨ True ∨ 0 ∨ p̄", "G = ∀p. p"] {
        assert_eq!(formula::read(text).left_free, None, "{text}");
    }
}
