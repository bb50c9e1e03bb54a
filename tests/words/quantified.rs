//! Random formulas over words, with quantifiers anywhere, against trying all values.

use std::collections::BTreeMap;

use qsplit::{Engine, Options, Qbf, Response};

use crate::{for_seeds, options, responses};

/// The values of the variables in scope.
type Values = Vec<u32>;

/// A term as text, and its meaning.
struct Term(String, Box<dyn Fn(&mut Values) -> u32>);

struct Generator<'a> {
    rng: &'a mut fastrand::Rng,
    width: u32,
    /// How many more variables may be bound.
    binders: usize,
}

type Function = fn(u32, u32, u32) -> u32;

const OPERATORS: &[(&str, Function)] = &[
    ("bvadd", |a, b, _| a + b),
    ("bvadd", |a, b, _| a + b),
    ("bvsub", |a, b, _| a.wrapping_sub(b)),
    ("bvmul", |a, b, _| a * b),
    ("bvmul", |a, b, _| a * b),
    ("bvxor", |a, b, _| a ^ b),
    ("bvand", |a, b, _| a & b),
    ("bvor", |a, b, _| a | b),
    ("bvudiv", |a, b, _| a.checked_div(b).unwrap_or(!0)),
    ("bvurem", |a, b, _| a.checked_rem(b).unwrap_or(a)),
    ("bvshl", |a, b, _| a << b),
    ("bvlshr", |a, b, _| a >> b),
];
const RELATIONS: &[(&str, Function)] = &[
    ("=", |a, b, _| (a == b).into()),
    ("=", |a, b, _| (a == b).into()),
    ("distinct", |a, b, _| (a != b).into()),
    ("bvult", |a, b, _| (a < b).into()),
    ("bvsle", |a, b, width| (a ^ 1 << (width - 1) <= b ^ 1 << (width - 1)).into()),
];
const CONNECTIVES: &[(&str, Function)] = &[
    ("and", |a, b, _| a & b),
    ("and", |a, b, _| a & b),
    ("or", |a, b, _| a | b),
    ("=>", |a, b, _| !a | b),
    ("=", |a, b, _| !(a ^ b)),
];

impl Generator<'_> {
    fn binary(&mut self, table: &[(&str, Function)], bits: u32, [a, b]: [Term; 2]) -> Term {
        let ((name, function), width) = (table[self.rng.usize(..table.len())], self.width);
        let text = format!("({name} {} {})", a.0, b.0);
        Term(
            text,
            Box::new(move |values| function(a.1(values), b.1(values), width) & ((1 << bits) - 1)),
        )
    }

    fn word(&mut self, scope: usize, depth: u32) -> Term {
        let (width, roll) =
            (self.width, if depth == 0 { self.rng.u8(..5) } else { self.rng.u8(..14) });
        match roll {
            0..4 if scope > 0 => {
                // The innermost variables are the likelier.
                let var = self.rng.usize(..scope).max(self.rng.usize(..scope));
                Term(format!("v{var}"), Box::new(move |values| values[var]))
            }
            0..5 => {
                let value = self.rng.u32(..1 << width);
                Term(format!("(_ bv{value} {width})"), Box::new(move |_| value))
            }
            5 => {
                let [c, a, b] = [
                    self.formula(scope, depth - 1),
                    self.word(scope, depth - 1),
                    self.word(scope, depth - 1),
                ];
                let text = format!("(ite {} {} {})", c.0, a.0, b.0);
                Term(
                    text,
                    Box::new(
                        move |values| if c.1(values) == 1 { a.1(values) } else { b.1(values) },
                    ),
                )
            }
            6 => {
                let ([a, b], cut) =
                    ([(); 2].map(|()| self.word(scope, depth - 1)), self.rng.u32(1..width));
                let text = format!(
                    "(concat ((_ extract {} 0) {}) ((_ extract {} {cut}) {}))",
                    cut - 1,
                    a.0,
                    width - 1,
                    b.0
                );
                Term(
                    text,
                    Box::new(move |values| {
                        (a.1(values) & ((1 << cut) - 1)) << (width - cut) | b.1(values) >> cut
                    }),
                )
            }
            _ => {
                let operands = [(); 2].map(|()| self.word(scope, depth - 1));
                self.binary(OPERATORS, width, operands)
            }
        }
    }

    fn formula(&mut self, scope: usize, depth: u32) -> Term {
        match self.rng.u8(..8) {
            0..4 if depth > 1 && self.binders > 0 => {
                self.binders -= 1;
                let (is_universal, width) = (self.rng.bool(), self.width);
                let deeper = depth - self.rng.u32(..2);
                let body = self.formula(scope + 1, deeper);
                let kind = if is_universal { "forall" } else { "exists" };
                let text = format!("({kind} ((v{scope} (_ BitVec {width}))) {})", body.0);
                let meaning = move |values: &mut Values| {
                    let mut cases = (0..1 << width).map(|value| {
                        values.push(value);
                        (body.1(values) == 1, values.pop()).0
                    });
                    if is_universal { cases.all(|holds| holds) } else { cases.any(|holds| holds) }
                        .into()
                };
                Term(text, Box::new(meaning))
            }
            0..6 if depth > 1 => {
                let operands = [(); 2].map(|()| self.formula(scope, depth - 1));
                self.binary(CONNECTIVES, 1, operands)
            }
            _ => {
                let operands = [(); 2].map(|()| self.word(scope, depth.min(2)));
                self.binary(RELATIONS, 1, operands)
            }
        }
    }
}

/// A script with two constants, and the pairs of values that satisfy it.
fn script(rng: &mut fastrand::Rng) -> (String, u32, Vec<[u32; 2]>) {
    let width = rng.u32(2..=4);
    let mut generator = Generator { rng, width, binders: 6 - width as usize };
    let parts = [4, 2].map(|depth| generator.formula(2, depth));
    let root = generator.binary(&CONNECTIVES[..1], 1, parts);
    let constants =
        format!("(declare-const v0 (_ BitVec {width})) (declare-const v1 (_ BitVec {width}))");
    let pairs = (0..1 << width).flat_map(|a| (0..1 << width).map(move |b| [a, b]));
    let models = pairs.filter(|pair| root.1(&mut pair.to_vec()) == 1).collect();
    (format!("{constants} (assert {})", root.0), width, models)
}

/// The values in `((v0 #b01) (v1 #x2))`.
fn values(response: &Response) -> [u32; 2] {
    let text = response.to_string().replace(')', "");
    let digits = text.split_whitespace().filter(|word| word.starts_with('#'));
    let value = |word: &str| {
        u32::from_str_radix(&word[2..], if word.starts_with("#b") { 2 } else { 16 }).unwrap()
    };
    Vec::from_iter(digits.map(value)).try_into().unwrap()
}

fn tuned(knobs: &[(&str, f64)]) -> Options {
    knobs.iter().fold(options(), |options, &(name, value)| options.tune(name, value).unwrap())
}

/// Checks the answers and the models. Returns the sum of each counter, and of each lane's answers.
fn agrees(cases: u64, options: &Options) -> BTreeMap<String, u64> {
    let mut counts = BTreeMap::<String, u64>::new();
    for_seeds(cases, |rng| {
        let (text, _, models) = script(rng);
        let said = responses(&format!("{text} (check-sat) (get-value (v0 v1))"), options);
        let Response::Checked(answer) = &said[0] else { panic!("{text}: {}", said[0]) };
        assert_eq!(answer.value(), Ok(!models.is_empty()), "{text}");
        assert!(models.is_empty() || models.contains(&values(&said[1])), "{text}: {}", said[1]);
        answer
            .stats()
            .iter()
            .for_each(|&(name, count)| *counts.entry(name.into()).or_default() += count);
        let winners = answer.lanes().iter().filter(|lane| lane.status() == "answered");
        let names = winners.map(|lane| lane.name().to_owned()).chain([said[0].to_string()]);
        names.for_each(|name| *counts.entry(name).or_default() += 1);
    });
    assert!(counts["sat"].min(counts["unsat"]) > cases / 6, "{counts:?}");
    counts
}

#[test]
fn each_rule_alone_and_all_together() {
    for rules in [1, 2, 4, 8, 16 + 2, 31] {
        let counts = agrees(700, &tuned(&[("words.rules", f64::from(rules))]));
        assert!(counts["eliminated_words"] > 20, "{rules}: {counts:?}");
    }
}

/// For each operator and each `s`, just the right values of `t` have an `x`, and the model has such an `x`.
#[test]
fn an_operand_that_nothing_else_reads() {
    let sides = OPERATORS.iter().flat_map(|operator| [(operator, false), (operator, true)]);
    for (&(name, function), is_second) in sides {
        let term = if is_second { format!("({name} s x)") } else { format!("({name} x s)") };
        let meaning = |x, s| if is_second { function(s, x, 3) } else { function(x, s, 3) } & 7;
        for (s, t) in (0..8).flat_map(|s| (0..8).map(move |t| (s, t))) {
            // Two comparisons fix a value where no rule sees it.
            let fixed = |name, value| {
                format!("(bvule {name} (_ bv{value} 3)) (bvuge {name} (_ bv{value} 3))")
            };
            let given = format!(
                "(define-sort W () (_ BitVec 3)) (declare-const x W) (declare-const s W)
                (declare-const t W) (assert (and {} {}))",
                fixed("s", s),
                fixed("t", t)
            );
            let is_reached = (0..8).any(|x| meaning(x, s) == t);
            let inner =
                format!("{given} (assert (forall ((x W)) (distinct {term} t))) (check-sat)");
            assert_eq!(
                responses(&inner, &options())[0].to_string() == "unsat",
                is_reached,
                "{inner}"
            );
            let outer = format!("{given} (assert (= {term} t)) (check-sat) (get-value (x s))");
            let said = responses(&outer, &options());
            let found = (said[0].to_string() == "sat").then(|| meaning(values(&said[1])[0], s));
            assert_eq!(found, is_reached.then_some(t), "{outer}");
        }
    }
}

#[test]
fn instantiation_alone() {
    for candidates in [0.0, 1500.0] {
        let knobs = [
            ("words.rules", 0.0),
            ("words.first_try_steps", 1e15),
            ("words.candidates", candidates),
        ];
        let counts = agrees(700, &tuned(&knobs));
        assert!(counts["instances"] > 500 && counts["instantiation"] >= 700, "{counts:?}");
    }
}

#[test]
fn the_engines_on_the_bits() {
    for engine in [Engine::Bdd, Engine::Abstraction, Engine::Expansion] {
        agrees(200, &options().engine(engine));
        agrees(100, &options().engine(engine).preprocess(false));
    }
}

#[test]
fn all_lanes_with_no_first_try() {
    let knobs =
        [("words.first_try_steps", 0.0), ("auto.first_try_steps", 0.0), ("auto.narrow_width", 1.0)];
    agrees(300, &tuned(&knobs).threads(2));
}

#[test]
fn a_script_as_a_formula_has_its_models() {
    for_seeds(400, |rng| {
        let (text, _, models) = script(rng);
        let qbf: Qbf = text.parse().unwrap();
        let over_constants = qbf.eliminate(&options()).unwrap().to_qbf(&options()).unwrap();
        let count = over_constants.count_models(&options()).unwrap();
        assert_eq!(count.to_u128(), Some(models.len() as u128), "{text}");
        let certified = qbf.solve(&options().certificate(true));
        let verified = qbf.check(certified.certificate().unwrap(), &options()).unwrap();
        assert_eq!(verified.value(), !models.is_empty());
        let answer = qbf.solve(&options().witness(true));
        assert_eq!(answer.value(), Ok(!models.is_empty()));
        if let Some(witness) = answer.witness() {
            let value =
                |name| qbf.word(name).unwrap().value_in(witness).unwrap().to_u128().unwrap() as u32;
            assert!(models.contains(&["v0", "v1"].map(value)), "{text}");
        }
    });
}

#[test]
fn objectives_are_met_in_their_order() {
    for_seeds(300, |rng| {
        let (text, width, models) = script(rng);
        let goals = "(minimize (bvadd v0 v1)) (maximize v0)";
        let said =
            responses(&format!("{text} {goals} (check-sat) (get-value (v0 v1))"), &options());
        let best = models.iter().min_by_key(|[a, b]| ((a + b) % (1 << width), !a));
        assert_eq!(
            (said[0].to_string() == "sat").then(|| values(&said[1])),
            best.copied(),
            "{text}"
        );
    });
}
