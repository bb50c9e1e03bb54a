//! The commands of SMT-LIB, and what a script is told of its faults.

use std::time::Duration;

use qsplit::{Format, Input, Options, Qbf};

use crate::{options, responses, said};

/// Each script with its responses.
fn transcript(scripts: &[&str]) -> String {
    scripts
        .iter()
        .map(|text| format!("; {}\n{}\n", text.replace('\n', "\n; "), said(text)))
        .collect()
}

#[test]
fn commands() {
    insta::assert_snapshot!(transcript(&[
        "(set-option :print-success true) (set-logic ALL) (set-info :status unsat) (get-option :print-success)\n\
         (get-info :name) (get-info :error-behavior) (get-info :other) (echo \"a \"\"b\"\"\") (exit) (check-sat)",
        "(define-sort Byte () (_ BitVec 8)) (define-sort Same (X) X) (declare-fun |a b| () (Same Byte))\n\
         (declare-const p Bool) (declare-const n (_ BitVec 3)) (define-fun twice ((x Byte)) Byte (bvadd x x))\n\
         (assert (! (= (twice |a b|) #x06) :named six)) (assert (and p (bvult |a b| #x80) (= n (_ bv13 3))))\n\
         (check-sat) (get-model) (get-value ((twice ; a comment\n|a b|) six (exists ((x Byte)) (= (twice x) |a b|))))",
        "(declare-const p Bool) (assert p) (push 2) (declare-const q Bool) (assert (not p)) (check-sat) (pop)\n\
         (check-sat) (check-sat-assuming ((not p))) (check-sat) (assert q) (pop) (get-info :assertion-stack-levels)\n\
         (check-sat) (reset-assertions) (check-sat) (assert p) (reset) (check-sat)",
        "(set-option :global-declarations true) (push) (declare-const p Bool) (pop) (assert p) (check-sat) (get-model)",
        "(declare-const x (_ BitVec 8)) (assert (forall ((y (_ BitVec 8))) (bvuge (bvor x y) #x21)))\n\
         (push) (minimize x) (check-sat) (get-objectives) (pop) (maximize (bvneg x)) (check-sat) (get-value (x))",
        "(declare-const x Bool) (assert (let ((x (not x)) (y x)) (and x (not y) (exists ((y Bool)) y)))) (check-sat) (get-model)",
    ]));
}

#[test]
fn faults_are_named_with_their_place() {
    let declared =
        "(declare-const p Bool) (declare-const x (_ BitVec 4)) (declare-const y (_ BitVec 5))\n";
    let faults = [
        "(declare-const n Int) (assert (> n 0))",
        "(declare-const a (Array Bool Bool)) (assert (select a p))",
        "(declare-fun f (Bool) Bool) (assert (f p))",
        "(declare-const x Int) (assert (= x x))",
        "(declare-sort S 0) (assert (forall ((s S)) false))",
        "(define-fun-rec f () Bool false) (assert f)",
        "(assert (= x y))",
        "(assert (= x 3))",
        "(assert x)",
        "(assert (bvadd p p))",
        "(assert (not p p))",
        "(assert (= x ((_ extract 5 2) y)))",
        "(assert (= x #b12))",
        "(assert (= x (_ bv1 0)))",
        "(assert (= x ((_ repeat 99999999999999999999) x)))",
        "(assert (forall ((z Bool) (z Bool)) z))",
        "(assert (forall ((z Bool)) (! z :named open)))",
        "(assert (let ((z p)) z) z)",
        "(assert \"text\")",
        "(asert false)",
        "(assert-soft false)",
        "(set-logic BV (assert false))",
        "(minimize p)",
        "(pop)",
        "(push one) (assert false) (pop)",
        "(declare-const z (_ BitVec 1048577)) (assert (= z z))",
        "(declare-const z (_ BitVec 9000)) (assert (= (bvmul z z) (bvnot z)))",
        "false)",
    ];
    let mut all = String::new();
    for fault in faults {
        let responses = said(&format!("{declared}{fault} (check-sat)"));
        assert!(
            responses.starts_with("(error \"<input>:2:") && responses.ends_with(")\nunknown\n"),
            "{responses}"
        );
        all += &format!("; {fault}\n{responses}\n");
    }
    insta::assert_snapshot!(all);
}

#[test]
fn a_fault_that_loses_no_assertion_does_not_end_the_answers() {
    insta::assert_snapshot!(transcript(&[
        "(push) (assert (> 1 2)) (check-sat) (get-info :reason-unknown) (pop) (check-sat)",
        "(declare-const n Int) (get-proof) (get-model) (check-sat) (assert false) (get-model) (check-sat) (get-value (true))",
        "(check-sat) (assert (and true",
        "(check-sat) (echo \"no end)",
        "(check-sat) (assert |no end)",
    ]));
}

#[test]
fn a_timeout_holds_for_one_check() {
    let hard = "(declare-const x (_ BitVec 64)) (declare-const y (_ BitVec 64))
        (push) (assert (= (bvmul ((_ zero_extend 64) x) ((_ zero_extend 64) y)) #x7fffffffffffffffffffffffffffffff))
        (check-sat) (get-info :reason-unknown) (pop) (check-sat)";
    let own = said(&format!("(set-option :timeout 50) {hard}"));
    let given = responses(hard, &options().timeout(Duration::from_millis(50)));
    assert_eq!(own, "unknown\n(:reason-unknown timeout)\nsat\n");
    assert_eq!(given.iter().map(|response| format!("{response}\n")).collect::<String>(), own);
}

#[test]
fn depth_costs_no_stack() {
    let depth = 50_000;
    let lets = format!(
        "{}(= x #x1){}",
        "(let ((x (bvxor x (bvshl x x)))) ".repeat(depth / 10),
        ")".repeat(depth / 10)
    );
    let nots =
        format!("{}(= x x){}", "(not (forall ((p Bool)) (not ".repeat(depth), ")))".repeat(depth));
    let text =
        format!("(declare-const x (_ BitVec 4)) (assert {nots}) (check-sat) (get-value ({lets}))");
    assert!(said(&text).starts_with("sat\n(((let ((x "));
}

/// If each call copied its function, this would take 200 million steps and their memory.
#[test]
fn a_chain_of_functions_is_read_once() {
    let link = |n: usize| {
        format!("(define-fun f{} ((s W) (t W)) W (bvxor (bvshl (f{n} s t) s) t))", n + 1)
    };
    let start = "(define-sort W () (_ BitVec 4)) (define-fun f0 ((a W) (b W)) W (bvsub a b))";
    let swapped = "(define-fun g ((a W) (b W)) W (f0 b a))";
    let chain = String::from_iter((0..20_000).map(link));
    let text =
        format!("{start} {swapped} {chain} (check-sat) (get-value ((f20000 #x1 #x3) (g #x1 #x3)))");
    assert_eq!(said(&text), "sat\n(((f20000 #x1 #x3) #x1)\n ((g #x1 #x3) #x2))\n");
}

#[test]
fn functions_that_double_are_refused_with_the_first_cause() {
    let twice = |n: usize| format!("(define-fun f{} ((x W)) W (f{n} (f{n} x)))\n", n + 1);
    let start = "(define-sort W () (_ BitVec 4096)) (define-fun f0 ((x W)) W (bvshl x x))\n";
    let text = format!(
        "{start}{}(declare-const c W) (assert (= (f40 c) c)) (check-sat)",
        String::from_iter((0..40).map(twice))
    );
    let end = "42:33: `f40` could not be declared: this call expands to more than the limit of about a million terms";
    assert!(said(&text).ends_with(&format!("{end}\")\nunknown\n")), "{}", said(&text));
}

#[test]
fn a_script_is_told_from_a_formula() {
    let format =
        |text: &str| match Input::read(std::io::Cursor::new(text.to_owned()), &Options::new())
            .unwrap()
        {
            Input::Formula(qbf) => qbf.format(),
            _ => text.parse::<Qbf>().unwrap().format(),
        };
    for text in
        ["(reset)", "(push | pop)", "(exit) & (reset)", "(assert & p)", "(assert and p)", "(echo)"]
    {
        assert_eq!(format(text), Format::Formula, "{text}");
    }
    for text in [
        "(check-sat)",
        "\u{feff}; note\r(assert true)",
        "(reset)\n(push 1)",
        "( set-logic\nBV)",
        "(assert(not true))",
    ] {
        assert_eq!(format(text), Format::Smtlib, "{text}");
    }
}

#[test]
fn as_a_formula_it_is_the_assertions_at_the_end() {
    let qbf: Qbf =
        "(declare-const p Bool) (assert p) (push) (assert false) (check-sat) (get-value (q)) (pop)"
            .parse()
            .unwrap();
    assert_eq!(qbf.notation(80).unwrap(), "p");
    assert!(qbf.warnings()[0].cause().starts_with("this asks about another formula"));
    let refusal = "(declare-const n Int)\n(assert true)".parse::<Qbf>().unwrap_err().to_string();
    assert!(refusal.starts_with("<input>:1:18: the sort `Int` is not supported"), "{refusal}");

    let names = "(declare-const x (_ BitVec 2)) (declare-const |x[0]| Bool) (declare-const || Bool)
        (assert (forall ((x (_ BitVec 2)) (y (_ BitVec 2))) (or |x[0]| || (bvult x y))))";
    let variables = names.parse::<Qbf>().unwrap().variables();
    assert_eq!(variables, ["x[0]", "x[1]", "x[0]_1", "__", "x_1[0]", "y[0]", "x_1[1]", "y[1]"]);
}

#[test]
fn any_name_stays_a_name_when_it_is_written() {
    let mut builder = qsplit::FormulaBuilder::new();
    let names = ["a|b) (assert false", "and", "true", "1", "g3", "x y", "\\", "@a", "let"]
        .map(|name| builder.variable(name));
    let root = builder.exactly(2, names);
    let mut text = Vec::new();
    builder.finish(root, &options()).unwrap().write(Format::Smtlib, &mut text).unwrap();
    let read = Qbf::read(&text[..], &options()).unwrap();
    assert_eq!(read.count_models(&options()).unwrap().to_u128(), Some(36));
}
