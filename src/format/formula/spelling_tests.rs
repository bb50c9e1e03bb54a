//! Formulas as people paste them.

use fastrand::Rng;

use super::tests::reprinted;
use super::*;
use crate::logic::{Formula, Quantifier, Shape};
use crate::testing::{for_seeds, formula};

#[track_caller]
fn assert_read(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(reprinted(text), *expected, "{text}");
        assert_eq!(formula::read(text).warnings, [], "{text}");
    }
}

#[test]
fn constants() {
    assert_read(&[
        ("forall p. p | False | FALSE | Bot", "∀p (p ∨ ⊥ ∨ ⊥ ∨ ⊥)"),
        ("True & tRUE & Top", "⊤ ∧ ⊤ ∧ ⊤"),
        ("forall True Bot. True | Bot", "∀True Bot (True ∨ Bot)"),
        ("top & bot", "top ∧ bot"),
        ("forall p. p & 1 | 0", "∀p (p ∧ ⊤ ∨ ⊥)"),
        ("1 -> 0", "⊤ → ⊥"),
        ("!1", "¬⊤"),
        ("∀2 (1 ∨ 2 ∨ 0)", "∀2 (1 ∨ 2 ∨ 0)"),
        ("∀1 (1 ∨ p)", "∀1 (1 ∨ p)"),
    ]);
    assert_eq!(reprinted("¬1"), "¬1");
}

#[test]
fn bars() {
    assert_read(&[
        ("∀a (a ∨ ā ∨ a\u{304} ∨ a\u{305} ∨ a¯)", "∀a (a ∨ ¬a ∨ ¬a ∨ ¬a ∨ ¬a)"),
        ("∀x₁ x\u{305}₁", "∀x₁ ¬x₁"),
        ("∀a ā (a ∨ ā)", "∀a ā (a ∨ ā)"),
        ("∀é e\u{301}", "∀é é"),
        ("Rīga ∧ p", "Rīga ∧ p"),
    ]);
}

#[test]
fn other_connectives_and_brackets() {
    assert_read(&[
        ("a ⇒ b ⊃ c ⇔ d ≡ e", "a → (b → c) ↔ (d ↔ e)"),
        ("a ← b <- c", "c → (b → a)"),
        ("a ⊕ b ∧ c → d", "¬(a ↔ b ∧ c) → d"),
        ("xor xor a", "¬(xor ↔ a)"),
        ("∀p p xor q", "¬(∀p p ↔ q)"),
        ("∀a xor (a ∧ xor)", "∀a xor (a ∧ xor)"),
        ("∀p[p ∨ {q[1] ∧ p}]", "∀p (p ∨ q[1] ∧ p)"),
        ("forall p: p | q.", "∀p (p ∨ q)"),
        ("(∀p)(∃q)(p ↔ q)", "∀p ∃q (p ↔ q)"),
    ]);
}

#[test]
fn limboole() {
    assert_read(&[
        ("#a.1 ?b-c@2 -a.1 / b-c@2", "∀a.1 ∃b-c@2 (¬a.1 ∨ b-c@2)"),
        ("$a & !a & x[1].y", "$a ∧ ¬a ∧ x[1].y"),
        ("a->b", "a → b"),
        ("a.1->-b", "a.1 → ¬b"),
        ("#p /p / p", "∀p (¬p ∨ p)"),
        ("#p.p", "∀p p"),
    ]);
}

#[test]
fn latex() {
    assert_read(&[
        (
            r"$\forall x_{1}x_2\,\exists y.~\left( x_1 \land x_{2} \to y \right)$.",
            "∀x_1 x_2 ∃y (x_1 ∧ x_2 → y)",
        ),
        (r"\[ \forall{x} \big[ \bar{x} \vee \overline{x \wedge y} \big] \]", "∀x (¬x ∨ ¬(x ∧ y))"),
        (r"\forall x_{1,2}: \bar x_{1, 2} \iff \overline{x_{1,2}}", "∀x_1_2 (¬x_1_2 ↔ ¬x_1_2)"),
        ("\\begin{align*} & a \\\\ % or\n & \\land \\mathit{bc}^\\prime \\end{align*}", "a ∧ bc'"),
        (r"{\forall_{p} \{p \lor \text{false}\} \land \phi}", "∀p (p ∨ ⊥) ∧ φ"),
        ("$p & q$", "p ∧ q"),
        ("p /\\top \\/ ~q % \\neg", "p ∧ top ∨ ¬q"),
    ]);
}

#[test]
fn doubts_are_voiced() {
    let texts = [
        "∀xy (x ∨ y)",
        "∀x1x2 (x1 ∨ x2)",
        "forall p. P | !p",
        "forall x_1. x₁",
        "forall p. p | p'",
        "forall request. reqest",
        "forall p. p | T",
        "a ∧ ā",
        "x\u{305}",
        "¬1",
        "a ∨ b ⊕ c",
        r"\forall p. p \lor ~p",
        r"\neg{p \land q}",
    ];
    let said = texts.map(|text| {
        let [SyntaxError { offset, message }] = &formula::read(text).warnings[..] else {
            panic!("{text}")
        };
        format!("{}⌖{}: {message}", &text[..*offset], &text[*offset..])
    });
    insta::assert_snapshot!(said.join("\n"));
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Typed,
    Latex,
    Limboole,
}

/// Writes a formula with every operand in brackets, and a random spelling for each symbol.
struct Speller<'r> {
    rng: &'r mut Rng,
    style: Style,
    bound: Vec<Var>,
}

impl Speller<'_> {
    /// One of the spellings for this style, which spaces separate.
    fn one_of(&mut self, spellings: [&'static str; 3]) -> &'static str {
        let all: Vec<&str> = spellings[self.style as usize].split(' ').collect();
        all[self.rng.usize(..all.len())]
    }

    fn name(&mut self, var: Var, bar: &str) -> String {
        self.one_of(["x^_#", "x^_# x^_{#}", "x-$.@#"])
            .replace('#', &var.index().to_string())
            .replace('^', bar)
    }

    fn enclosed(&mut self, formula: Formula<'_>) -> String {
        let brackets =
            self.one_of(["(#) [#] {#}", r"(#) \left(#\right) \bigl[#\bigr] \{#\}", "(#)"]);
        brackets.replace('#', &format!(" {} ", self.spell(formula)))
    }

    fn joined(&mut self, operands: &[Formula<'_>], spellings: [&'static str; 3]) -> String {
        let mut text = self.enclosed(operands[0]);
        for &operand in &operands[1..] {
            let space = self.one_of(["\n \t", r"\, \; \quad~ \!", "\n"]);
            text += &format!("{space} {} {}", self.one_of(spellings), self.enclosed(operand));
        }
        text
    }

    fn spell(&mut self, formula: Formula<'_>) -> String {
        let is_varied = self.style != Style::Limboole && self.rng.bool();
        match formula.shape() {
            Shape::Constant(true) => {
                self.one_of(["⊤ true True TRUE Top 1", r"\top \text{true}", "true"]).into()
            }
            Shape::Constant(false) => {
                self.one_of(["⊥ false False FALSE Bot 0", r"\bot \mathrm{False}", "false"]).into()
            }
            Shape::Atom(var) => self.name(var, ""),
            Shape::Not(body) => match body.shape() {
                Shape::Atom(var) if is_varied && self.bound.contains(&var) => {
                    let bar = self.one_of(["\u{304} \u{305}", "\u{304}", ""]);
                    self.name(var, bar).replace("x\u{304}_{", "\\bar{x}_{")
                }
                Shape::Iff(sides) if is_varied => {
                    self.joined(&sides, ["⊕ xor XOR ⊻", r"\oplus", ""])
                }
                _ => format!(
                    "{} {}",
                    self.one_of(["¬ ! ~ not - /", r"\neg \lnot \sim", "! ~ -"]),
                    self.enclosed(body)
                ),
            },
            Shape::And(all) => self.joined(all, [r"∧ & && /\ and", r"\land \wedge \&", "&"]),
            Shape::Or(all) => self.joined(all, [r"∨ | || \/ or /", r"\lor \vee", "| /"]),
            Shape::Implies([a, b]) if self.rng.bool() => {
                self.joined(&[b, a], ["← <- ⇐", r"\gets \leftarrow \impliedby", "<-"])
            }
            Shape::Implies(sides) => {
                self.joined(&sides, ["→ -> => ⇒ ⊃ ⟹", r"\to \Rightarrow \implies \supset", "->"])
            }
            Shape::Iff(sides) => {
                self.joined(&sides, ["↔ <-> <=> ⇔ ≡", r"\iff \leftrightarrow \equiv", "<->"])
            }
            Shape::Quantified(quantifier, vars, body) => {
                let sign = self.one_of(match quantifier {
                    Quantifier::Forall => ["∀ forall", r"\forall", "#"],
                    Quantifier::Exists => ["∃ exists", r"\exists", "?"],
                });
                let between = if self.style == Style::Limboole {
                    sign
                } else {
                    self.one_of([" ,", r"\, ,", ""])
                };
                let names: Vec<String> = vars.iter().map(|&var| self.name(var, "")).collect();
                self.bound.extend(vars);
                let dot = self.one_of([" . :", r" . \colon", ""]);
                format!(
                    "{sign} {} {dot} {}",
                    names.join(&format!(" {between} ")),
                    self.enclosed(body)
                )
            }
        }
    }
}

#[test]
fn every_spelling_reads_back_to_the_same_formula() {
    for_seeds(3000, |rng| {
        let original = formula::unrectified(rng, 5);
        let style = [Style::Typed, Style::Latex, Style::Limboole][rng.usize(..3)];
        let text = Speller { rng, style, bound: Vec::new() }.spell(original.root());
        let stem = if style == Style::Limboole { "x-$.@" } else { "x_" };
        let names = Names::text((0..5).map(|index| format!("{stem}{index}")).collect());
        let (mut expected, mut read) =
            (Shown { formula: original.root(), names: &names }.to_string(), reprinted(&text));
        if style == Style::Limboole {
            // Its quantifiers take one name each.
            [expected, read] = [expected, read].map(|shown| one_name_each(&shown));
        }
        // A lone `1` is a name.
        assert!(read == expected || text == "1", "{text}\n{read}\n{expected}");
    });
}

/// Drops every quantifier sign that repeats the one before it.
fn one_name_each(shown: &str) -> String {
    let mut last = None;
    let is_news = |&c: &char| match c {
        '∀' | '∃' => last.replace(c) != Some(c),
        _ => true,
    };
    shown.chars().filter(is_news).collect()
}
