//! Words as they come back: in order, in files and in stored bytes. Also `assign`, and formulas in the
//! incremental solver.

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{
    Certificate, CircuitFormat, Format, FormulaBuilder, Free, IncrementalSolver, Operator, Qbf,
    Relation,
};

use crate::{for_seeds, options};

/// `∀x max p ∃y z. y = x + max ∧ (z[0] ↔ p)`, where `x` and `max` are signed.
fn adder() -> Qbf {
    let mut builder = FormulaBuilder::new();
    let [x, max, y] = ["x", "max", "wire"].map(|name| builder.signed_word(name, 2));
    let (z, p) = (builder.word("z", 2), builder.variable("p"));
    let (sum, bit) = (builder.apply(Operator::Add, x, max), builder.bit(z, 0));
    let parts = [builder.compare(Relation::Equal, y, sum), builder.iff(bit, p)];
    let body = builder.and(parts);
    let body = builder.quantified(Exists, ["wire", "z"], body);
    let root = builder.quantified(Forall, ["x", "p", "max"], body);
    builder.finish(root, &options()).unwrap()
}

#[test]
fn the_bits_of_words_that_meet_are_interleaved() {
    let prefix = adder().prefix(&options()).unwrap();
    assert_eq!(prefix[0].1, ["x[0]", "max[0]", "x[1]", "max[1]", "p"]);
    assert_eq!(prefix[1].1, ["wire[0]", "wire[1]", "z[0]", "z[1]"]);
}

#[test]
fn words_are_buses_in_verilog_and_survive_storing() {
    let qbf = Qbf::from_bytes(&adder().to_bytes()).unwrap();
    let answer = qbf.solve(&options().certificate(true).engine(qsplit::Engine::Bdd));
    let certificate = Certificate::from_bytes(&answer.certificate().unwrap().to_bytes()).unwrap();
    assert_eq!((certificate.words(), qbf.words().len()), (adder().words(), 4));
    let mut text = Vec::new();
    certificate.write(CircuitFormat::Verilog, &mut text).unwrap();
    insta::assert_snapshot!(String::from_utf8(text).unwrap());
}

#[test]
fn a_word_that_is_read_in_part_or_bound_twice_stays_whole() {
    let mut builder = FormulaBuilder::new();
    let (x, _unread) = (builder.word("x", 3), builder.word("y", 2));
    let (low, high) = (builder.bit(x, 0), builder.bit(x, 2));
    let inner = builder.quantified(Exists, ["x"], high);
    let root = builder.and([low, inner]);
    let qbf = builder.finish(root, &options()).unwrap();
    assert_eq!(qbf.free_variables(), ["x[0]", "x[1]", "x[2]", "y[0]", "y[1]"]);
    assert_eq!(
        Vec::from_iter(qbf.words().iter().map(|word| word.name().to_owned())),
        ["x", "y", "x_1"]
    );
}

/// Three words, a plain variable and a bit by name, under quantifiers anywhere. Some bind a name twice.
#[test]
fn a_built_formula_has_one_answer_as_words_and_as_bits() {
    let mut as_words = 0;
    for_seeds(600, |rng| {
        let mut builder = FormulaBuilder::new();
        let mut words = Vec::from(["x", "y", "z"].map(|name| builder.word(name, 3)));
        let mut terms = Vec::from(["p", "x[1]"].map(|name| builder.variable(name)));
        let mut names = vec!["x", "y", "z", "p"];
        rng.shuffle(&mut names);
        names.extend(rng.choice(["x", "y[0]"]).filter(|_| rng.u8(..4) == 0));
        for _ in 0..4 {
            let [a, b, c] = [(); 3].map(|()| words[rng.usize(..words.len())]);
            let operator = rng.choice([Operator::Multiply, Operator::Remainder, Operator::Add]);
            let (result, other) =
                (builder.apply(operator.unwrap(), a, b), terms[rng.usize(..terms.len())]);
            words.push(if rng.u8(..4) == 0 { builder.select(other, result, c) } else { result });
            let relation = rng.choice([Relation::Equal, Relation::AtMost]).unwrap();
            let both =
                [builder.compare(relation, words[words.len() - 1], c), terms[terms.len() - 1]];
            terms.push(if rng.bool() { builder.or(both) } else { builder.iff(both[0], both[1]) });
        }
        let mut root = terms[terms.len() - 1];
        for name in names.split_off(rng.usize(..3)) {
            root = builder.quantified(if rng.bool() { Exists } else { Forall }, [name], root);
            root = if rng.u8(..4) == 0 { builder.not(root) } else { root };
        }
        let qbf = builder.finish(root, &options()).unwrap();
        let answer = qbf.solve(&options().witness(true));
        let on_bits = options().engine(qsplit::Engine::Bdd);
        assert_eq!(answer.value(), qbf.solve(&on_bits).value());
        let rest =
            qbf.assign(answer.witness().unwrap_or_default().iter().cloned(), &options()).unwrap();
        assert_eq!(rest.solve(&on_bits).value(), answer.value());
        as_words += usize::from(answer.lanes().iter().any(|lane| lane.name() == "words"));
    });
    assert!(as_words > 200, "{as_words}");
}

#[test]
fn mistakes_with_words_are_named() {
    type Mistake = fn(&mut FormulaBuilder);
    let mistakes: [Mistake; 10] = [
        |builder| _ = builder.word("x", 0),
        |builder| _ = builder.word("x", usize::MAX),
        |builder| _ = [builder.word("x", 3), builder.signed_word("x", 3)],
        |builder| _ = (builder.word("x", 3), builder.variable("x")),
        |builder| {
            let (x, y) = (builder.word("x", 3), builder.word("y", 4));
            builder.apply(Operator::Add, x, y);
        },
        |builder| {
            let x = builder.signed_word("x", 3);
            builder.number(4, x);
        },
        |builder| {
            let x = builder.word("x", 3);
            builder.bit(x, 3);
        },
        |builder| _ = builder.bit(FormulaBuilder::new().word("x", 3), 1),
        |builder| _ = builder.word_of(FormulaBuilder::new().variable("p")),
        |builder| {
            let x = builder.word("x", 5000);
            let square = builder.apply(Operator::Multiply, x, x);
            builder.bit(square, 9);
        },
    ];
    let refusal = |mistake: Mistake| {
        let mut builder = FormulaBuilder::new();
        mistake(&mut builder);
        let root = builder.constant(true);
        format!("{}\n", builder.finish(root, &options()).unwrap_err())
    };
    insta::assert_snapshot!(mistakes.map(refusal).concat());
}

/// A formula over `p1` to `p4`, in which a quantifier may hide one of them.
fn random_text(rng: &mut fastrand::Rng, depth: u32) -> String {
    let (kind, var) = (rng.usize(..8), rng.u8(1..=4));
    let mut part = || random_text(rng, depth - 1);
    match kind {
        _ if depth == 0 => format!("{}p{var}", ["", "!"][kind % 2]),
        0 | 1 => format!("({} p{var}. {})", ["forall", "exists"][kind], part()),
        _ => format!("({} {} {})", part(), ["&", "|", "<->"][kind % 3], part()),
    }
}

#[test]
fn assigning_puts_constants_in() {
    for_seeds(300, |rng| {
        let (matrix, value) = (
            random_text(rng, 3).replace("forall p1", "forall p2").replace("exists p1", "exists p2"),
            rng.bool(),
        );
        let whole: Qbf =
            format!("exists p1. forall p3. exists p2. forall p4. {matrix}").parse().unwrap();
        let fixed = format!(
            "forall p3. exists p2. forall p4. {}",
            matrix.replace("p1", &value.to_string())
        );
        let expected = fixed.parse::<Qbf>().unwrap().solve(&options()).value();
        let mut text = Vec::new();
        whole.write(Format::Qcir, &mut text).unwrap();
        for qbf in [Qbf::read(&text[..], &options()).unwrap(), whole] {
            let rest = qbf.assign([("p1", value)], &options()).unwrap();
            assert_eq!(
                (rest.solve(&options()).value(), rest.variables().len() + 1),
                (expected, qbf.variables().len())
            );
        }
    });
    let refusal = adder().assign([("q", true)], &options()).unwrap_err();
    assert_eq!(refusal.to_string(), "the formula has no variable `q`");
}

#[test]
fn formulas_in_the_incremental_solver_mean_what_they_say() {
    for_seeds(400, |rng| {
        let (mut solver, mut frames) =
            (IncrementalSolver::with_free(Free::Innermost), vec![String::from("true")]);
        let (mut prefix, mut bound) = (String::new(), 0);
        for _ in 0..10 {
            match rng.u8(..6) {
                0 | 1 if bound < 4 => {
                    let (quantifier, word) =
                        [(Exists, "exists"), (Forall, "forall")][rng.usize(..2)];
                    bound += 1;
                    solver.add_block(quantifier, [bound]).unwrap();
                    prefix += &format!("{word} p{bound}. ");
                }
                2 if frames.len() > 1 => {
                    solver.pop().unwrap();
                    frames.pop();
                }
                _ => {
                    frames.push(random_text(rng, 3));
                    solver.push();
                    let formula = frames[frames.len() - 1].parse().unwrap();
                    solver
                        .add_formula(&formula, |name| name[1..].parse().unwrap(), &options())
                        .unwrap();
                }
            }
            let inner = String::from_iter((bound + 1..=4).map(|var| format!("exists p{var}. ")));
            let whole: Qbf = format!("{prefix}{inner}{}", frames.join(" & ")).parse().unwrap();
            let verdict = solver.solve(&options());
            assert_eq!(verdict.value(), whole.solve(&options()).value());
            assert!(
                verdict.next_move().unwrap_or_default().iter().all(|literal| literal.abs() <= 4)
            );
        }
    });
}

#[test]
fn an_auxiliary_variable_is_not_the_callers() {
    let mut solver = IncrementalSolver::with_free_variables();
    solver
        .add_formula(
            &"p & q & r | !p & !q & !r".parse().unwrap(),
            |name| i32::from(name.as_bytes()[0]),
            &options(),
        )
        .unwrap();
    let refusal = solver.add_clause([i32::MAX]).unwrap_err();
    assert_eq!(refusal.to_string(), "variable 2147483647 is an auxiliary one of a formula");
    solver.remove_unused();
    assert_eq!(solver.solve(&options()).witness().unwrap().len(), 3);
}
