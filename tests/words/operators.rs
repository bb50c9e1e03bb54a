//! Every operator against integer arithmetic: as gates, and folded on constants.

use num_bigint::{BigInt, Sign};
use qsplit::{Bits, FormulaBuilder, Number, Operator, Qbf, Relation};

use crate::{for_seeds, options, said};

/// `value` as a word of `width` bits has it.
fn wrapped(value: BigInt, width: usize, is_signed: bool) -> BigInt {
    let least = -(BigInt::from(u8::from(is_signed)) << (width - 1));
    ((value - &least) & ((BigInt::from(1) << width) - 1)) + least
}

type Build = Box<dyn Fn(&mut FormulaBuilder, Bits, Bits) -> Bits>;
/// On the operands' values, their width, and the second one's value as unsigned.
type Meaning = fn(&BigInt, &BigInt, usize) -> BigInt;

fn distance(b: &BigInt, width: usize) -> usize {
    usize::try_from(wrapped(b.clone(), width, false)).map_or(width, |distance| distance.min(width))
}

fn remainder(a: &BigInt, b: &BigInt, _: usize) -> BigInt {
    if b.sign() == Sign::NoSign { a.clone() } else { a % b }
}

/// Each with its names in SMT-LIB, unsigned and signed.
fn table() -> Vec<([&'static str; 2], Build, Meaning)> {
    let word = |operator| -> Build { Box::new(move |builder, a, b| builder.apply(operator, a, b)) };
    let test = |relation| -> Build {
        Box::new(move |builder, a, b| {
            let holds = builder.compare(relation, a, b);
            builder.word_of(holds)
        })
    };
    vec![
        (["bvadd"; 2], word(Operator::Add), |a, b, _| a + b),
        (["bvsub"; 2], word(Operator::Subtract), |a, b, _| a - b),
        (["bvmul"; 2], word(Operator::Multiply), |a, b, _| a * b),
        (["bvudiv", "bvsdiv"], word(Operator::Divide), |a, b, _| match (a.sign(), b.sign()) {
            (Sign::Minus, Sign::NoSign) => 1.into(),
            (_, Sign::NoSign) => (-1).into(),
            _ => a / b,
        }),
        (["bvurem", "bvsrem"], word(Operator::Remainder), remainder),
        (["bvurem", "bvsmod"], word(Operator::Modulo), |a, b, width| {
            remainder(&(remainder(a, b, width) + b), b, width)
        }),
        (["bvand"; 2], word(Operator::And), |a, b, _| a & b),
        (["bvor"; 2], word(Operator::Or), |a, b, _| a | b),
        (["bvxor"; 2], word(Operator::Xor), |a, b, _| a ^ b),
        (
            ["bvxnor"; 2],
            Box::new(|builder, a, b| !builder.apply(Operator::Xor, a, b)),
            |a, b, _| !(a ^ b),
        ),
        (["bvshl"; 2], word(Operator::ShiftLeft), |a, b, width| a << distance(b, width)),
        (["bvlshr", "bvashr"], word(Operator::ShiftRight), |a, b, width| a >> distance(b, width)),
        (["="; 2], test(Relation::Equal), |a, b, _| (a == b).into()),
        (["distinct"; 2], test(Relation::Unequal), |a, b, _| (a != b).into()),
        (["bvult", "bvslt"], test(Relation::Less), |a, b, _| (a < b).into()),
        (["bvule", "bvsle"], test(Relation::AtMost), |a, b, _| (a <= b).into()),
        (["bvugt", "bvsgt"], test(Relation::Greater), |a, b, _| (a > b).into()),
        (["bvuge", "bvsge"], test(Relation::AtLeast), |a, b, _| (a >= b).into()),
        ([""; 2], Box::new(|builder, a, b| builder.concat(a, b)), |a, b, width| {
            (a << width) + wrapped(b.clone(), width, false)
        }),
        ([""; 2], Box::new(|builder, a, _| builder.resize(a, a.width() + 3)), |a, _, _| a.clone()),
        ([""; 2], Box::new(|builder, a, _| builder.resize(a, a.width().div_ceil(2))), |a, _, _| {
            a.clone()
        }),
        (
            [""; 2],
            Box::new(|builder, a, _| builder.slice(a, a.width() / 2..a.width())),
            |a, _, width| a >> (width / 2),
        ),
        (
            [""; 2],
            Box::new(|builder, a, b| {
                let is_odd = builder.bit(a, 0);
                builder.select(is_odd, a, b)
            }),
            |a, b, _| if a.bit(0) { a } else { b }.clone(),
        ),
    ]
}

fn number(value: &BigInt) -> Number {
    value.to_string().parse().unwrap()
}

/// `r == build(a, b)`, in which an operand is a constant if it is given. Also the kind of `r`.
fn equation(
    build: &Build,
    width: usize,
    is_signed: bool,
    given: [Option<&BigInt>; 2],
) -> (Qbf, Bits) {
    let mut builder = FormulaBuilder::new();
    let word = |builder: &mut FormulaBuilder, name, width, is_signed| match is_signed {
        true => builder.signed_word(name, width),
        false => builder.word(name, width),
    };
    let [a, b] = [("a", given[0]), ("b", given[1])].map(|(name, value)| {
        let variable = word(&mut builder, name, width, is_signed);
        value.map_or(variable, |value| builder.number(number(value), variable))
    });
    let result = build(&mut builder, a, b);
    let r = word(&mut builder, "r", result.width(), result.is_signed());
    let root = builder.compare(Relation::Equal, r, result);
    (builder.finish(root, &options()).unwrap(), r)
}

#[test]
fn every_operator_on_all_values_up_to_four_bits() {
    for (width, is_signed) in (1..=4).flat_map(|width| [(width, false), (width, true)]) {
        let values =
            Vec::from_iter((0..1 << width).map(|value| wrapped(value.into(), width, is_signed)));
        let constants = values.iter().flat_map(|value| [[Some(value), None], [None, Some(value)]]);
        for given in constants.chain([[None, None]]) {
            for (names, build, meaning) in table() {
                let (qbf, r) = equation(&build, width, is_signed, given);
                let (models, mut count) = (qbf.models(&options()).unwrap(), 0);
                let (variables, words) =
                    (models.variables().to_vec(), ["a", "b", "r"].map(|it| qbf.word(it).unwrap()));
                for model in models {
                    let model = Vec::from_iter(variables.iter().cloned().zip(model.unwrap()));
                    let [a, b, found] = words.each_ref().map(|word| {
                        BigInt::from(word.value_in(&model).unwrap().to_i128().unwrap())
                    });
                    let (a, b) = (given[0].unwrap_or(&a), given[1].unwrap_or(&b));
                    let expected = wrapped(meaning(a, b, width), r.width(), r.is_signed());
                    assert_eq!(found, expected, "{names:?} on {a} and {b} in {width} bits");
                    count += 1;
                }
                assert_eq!(count, values.len() * values.len(), "each pair has one result");
            }
        }
    }
}

fn random(rng: &mut fastrand::Rng, width: usize, is_signed: bool) -> BigInt {
    let value = match rng.u8(..6) {
        0 => BigInt::from(rng.i8(-2..3)),
        1 => (BigInt::from(1) << rng.usize(..width)) - rng.u8(..2),
        2 => rng.u8(..70).into(),
        _ => (rng.i128(..) >> rng.u8(..100)).into(),
    };
    wrapped(value, width, is_signed)
}

#[test]
fn every_operator_on_random_values_of_64_and_65_bits() {
    for (width, is_signed) in [(64, false), (64, true), (65, false), (65, true)] {
        for (names, build, meaning) in table() {
            let gates = equation(&build, width, is_signed, [None, None]);
            for_seeds(6, |rng| {
                let [a, b] = [(); 2].map(|()| random(rng, width, is_signed));
                let half = equation(&build, width, is_signed, [None, Some(&b)]);
                for (qbf, r) in
                    [&gates, &half, &equation(&build, width, is_signed, [Some(&a), Some(&b)])]
                {
                    let bits =
                        |name, value| qbf.word(name).unwrap().assignment(number(value)).unwrap();
                    let rest =
                        qbf.assign([bits("a", &a), bits("b", &b)].concat(), &options()).unwrap();
                    let answer = rest.solve(&options().witness(true));
                    let found =
                        rest.word("r").unwrap().value_in(answer.witness().unwrap()).unwrap();
                    let expected = wrapped(meaning(&a, &b, width), r.width(), r.is_signed());
                    assert_eq!(
                        found,
                        number(&expected),
                        "{names:?} on {a} and {b} in {width} bits"
                    );
                }
            });
        }
    }
}

#[test]
fn the_functions_of_smtlib_fold_to_the_same_values() {
    let spelled =
        |value: &BigInt, width| format!("(_ bv{} {width})", wrapped(value.clone(), width, false));
    let mut rng = fastrand::Rng::with_seed(0);
    for (width, is_signed) in
        [1, 2, 3, 4, 64, 65].into_iter().flat_map(|width| [(width, false), (width, true)])
    {
        let values = Vec::from_iter((0..1 << width.min(4)).map(|value| match width {
            ..=4 => wrapped(value.into(), width, is_signed),
            _ => random(&mut rng, width, is_signed),
        }));
        let overflows = |value: BigInt| wrapped(value.clone(), width, is_signed) != value;
        let mut claims = String::new();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y, sign) =
                (spelled(a, width), spelled(b, width), if is_signed { 's' } else { 'u' });
            for (names, _, meaning) in
                table().into_iter().filter(|(names, ..)| !names[0].is_empty())
            {
                let (name, value) = (names[usize::from(is_signed)], meaning(a, b, width));
                let is_test =
                    !name.starts_with("bv") || ["lt", "le", "gt", "ge"].contains(&&name[3..]);
                let value = if is_test { value.bit(0).to_string() } else { spelled(&value, width) };
                claims += &format!("(= ({name} {x} {y}) {value})");
            }
            for (name, exact) in [("add", a + b), ("sub", a - b), ("mul", a * b)] {
                claims += &format!("(= (bv{sign}{name}o {x} {y}) {})", overflows(exact));
            }
            claims += &format!(
                "(= (bvnand {x} {y}) {}) (= (bvnor {x} {y}) {})",
                spelled(&!(a & b), width),
                spelled(&!(a | b), width)
            );
            claims += &format!(
                "(= (bvneg {x}) {}) (= (bvcomp {x} {y}) #b{})",
                spelled(&-a, width),
                u8::from(a == b)
            );
            let (bits, distance) = (wrapped(a.clone(), width, false), distance(b, width));
            let rotated = spelled(&(&bits << distance | &bits >> (width - distance)), width);
            claims += &format!(
                "(= ((_ rotate_left {distance}) {x}) {rotated}) (= ((_ rotate_right {distance}) {rotated}) {x})"
            );
            claims += &format!("(= ((_ repeat 3) {x}) (concat {x} {x} {x}))");
        }
        assert_eq!(said(&format!("(assert (and {claims})) (check-sat)")), "sat\n", "{width} bits");
    }
}
