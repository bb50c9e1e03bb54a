use super::*;
use crate::limits::Stop;
use crate::testing::{for_seeds, formula};

/// As it was typed, neither rectified nor closed.
pub(super) fn reprinted(text: &str) -> String {
    let (formula, found) =
        as_typed(text, &Budget::unlimited()).unwrap_or_else(|e| panic!("{text}: {e:?}"));
    Shown { formula: formula.root(), names: &Names::text(found.words) }.to_string()
}

#[test]
fn reads_every_spelling_with_its_precedence() {
    for (text, expected) in [
        ("!a & ~b && not c /\\ true and ⊥", "¬a ∧ ¬b ∧ ¬c ∧ ⊤ ∧ ⊥"),
        ("a | b || c \\/ d or (e ∧ false)", "a ∨ b ∨ c ∨ d ∨ e ∧ ⊥"),
        ("a -> b => c", "a → (b → c)"),
        ("(a -> b) -> c", "(a → b) → c"),
        ("a <-> (b | c -> d) <=> e", "a ↔ (b ∨ c → d ↔ e)"),
        ("(a & b) & c", "(a ∧ b) ∧ c"),
        ("forall p q. p | q", "∀p q (p ∨ q)"),
        ("a & exists p, q. p | q", "a ∧ ∃p q (p ∨ q)"),
        ("∀p∃q(p↔q) ∧ r", "∀p ∃q (p ↔ q) ∧ r"),
        ("∀p ∃q. p ∧ q", "∀p ∃q (p ∧ q)"),
        ("∀p p ∨ q", "∀p p ∨ q"),
        ("#p ?q p <-> q", "∀p ∃q (p ↔ q)"),
        ("% one\rx'[3] // two\n& größe_1 & 7", "x'[3] ∧ größe_1 ∧ 7"),
    ] {
        assert_eq!(reprinted(text), expected);
    }
}

#[test]
fn errors_name_place_and_cause() {
    let texts = [
        "",
        "p &",
        "(p | (q)",
        "p)",
        "p q",
        "(p q)",
        "forall . p",
        "∀p",
        "∀p, q",
        "p - q",
        "∀p p[1",
        "p ^ q",
        "p + q",
        "p v q",
        "(p | q}",
        "a -> b <- c",
        r"p \land \dots",
        r"\neg {p",
        r"p \land \land q",
        "#a.1 a.1 & & b",
        "forall p. p | q.1",
    ];
    let errors = texts.map(|text| {
        let Err(Failure::Syntax(SyntaxError { offset, message })) =
            read(text, &Budget::unlimited())
        else {
            panic!("{text} was read")
        };
        format!("{}⌖{}: {message}", &text[..offset], &text[offset..])
    });
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn warns_of_a_name_left_free_by_a_tight_quantifier() {
    let offsets = |text| Vec::from_iter(formula::read(text).warnings.iter().map(|w| w.offset));
    assert_eq!(offsets("forall p p | (!p & p)"), [15]);
    assert_eq!(offsets("(forall p p) | (!p)"), [0usize; 0]);
    assert_eq!(offsets("forall p. p | !p"), [0usize; 0]);
}

#[test]
fn renames_bound_variables_and_closes() {
    let parsed = formula::read("(∀p p) ∧ p ∧ p_1 ∧ ∃p ¬p");
    let shown = Shown { formula: parsed.formula.root(), names: &parsed.names };
    assert_eq!(shown.to_string(), "∃p p_1 (∀p_2 p_2 ∧ p ∧ p_1 ∧ ∃p_3 ¬p_3)");
}

#[test]
fn what_is_written_reads_back() {
    for_seeds(1000, |rng| {
        let original = formula::unrectified(rng, 5);
        let awkward = [
            ["x.1", "x_1", "and", "a b", "x-1"],
            ["True", "0", "a", "ā", "x@"],
            ["1", "0", "Bot", "2 b", "T"],
        ];
        let awkward = awkward[rng.usize(..3)].map(String::from);
        let mut text = Vec::new();
        write(&mut text, original.root(), &Names::text(awkward.into_iter().collect())).unwrap();
        let text = String::from_utf8(text).unwrap();
        let parsed = formula::read(&text);
        assert_eq!(reprinted(&text), text.trim_end());
        let satisfiable = (0..32).any(|row| formula::holds(original.root(), row));
        assert_eq!(formula::holds(parsed.formula.root(), 0), satisfiable);
    });
}

#[test]
fn nesting_needs_no_stack() {
    let depth = 1_000_000;
    assert_eq!(reprinted(&format!("{}p{}", "(".repeat(depth), ")".repeat(depth))), "p");
    let negations = format!("{}p", "¬".repeat(depth));
    let parsed = formula::read(&negations);
    let shown = Shown { formula: parsed.formula.root(), names: &parsed.names };
    assert!(shown.to_string() == format!("∃p {negations}"));
}

#[test]
fn parsing_stops_at_a_limit() {
    let (text, budget) = ("p & ".repeat(100_000), Budget::unlimited());
    budget.limits().cancelled.store(true, std::sync::atomic::Ordering::Relaxed);
    assert!(matches!(read(&text, &budget), Err(Failure::Stopped(Stop::Cancelled))));
}
