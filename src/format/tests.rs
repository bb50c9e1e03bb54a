//! Decoding, detection, the QDIMACS and QCIR readers, and round trips through the writers.

use std::fmt::Write as _;
use std::io::Write as _;

use proptest::prelude::*;

use super::*;
use crate::api::convert::Converted;
use crate::logic::{Cnf, Names, PrenexCircuit, Var};
use crate::testing::{brute, random};
use crate::transform::prenex::prenex;

const CLAUSES: &str = "c ∀x ∃y\np cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n";
const FORMATS: [Format; 3] = [Format::Qdimacs, Format::Qcir, Format::Formula];

fn attempt(bytes: &[u8], reading: Reading) -> Result<(Instance, Vec<Diagnostic>), ReadError> {
    let (budget, mut warnings) = (Budget::unlimited(), Vec::new());
    let source = Source::read("file", bytes, |_| {}, &budget)?;
    Ok((read(&source, reading, &mut warnings, &budget)?.declared().0.into_owned(), warnings))
}

fn instance(bytes: impl AsRef<[u8]>) -> Instance {
    attempt(bytes.as_ref(), Reading::default()).unwrap().0
}

fn refusal(bytes: impl AsRef<[u8]>) -> Diagnostic {
    match attempt(bytes.as_ref(), Reading::default()) {
        Err(ReadError::Invalid(diagnostic)) => diagnostic,
        other => panic!("not refused: {other:?}"),
    }
}

fn written(instance: &Instance, format: Format) -> String {
    let mut text = Vec::new();
    Converted::of(instance, format, &Budget::unlimited()).unwrap().write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn as_circuit(instance: &Instance) -> PrenexCircuit {
    match &*instance.body {
        Body::Cnf(cnf) => cnf.into(),
        Body::Circuit(qbf) => qbf.clone(),
        Body::Formula(formula) => prenex(formula, &Budget::unlimited()).unwrap().qbf,
    }
}

fn clauses(instance: &Instance) -> &Cnf {
    let Body::Cnf(cnf) = &*instance.body else { panic!("no clauses") };
    cnf
}

fn packed(content: &[u8]) -> [Vec<u8>; 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    gzip.write_all(content).unwrap();
    bzip2.write_all(content).unwrap();
    xz.write_all(content).unwrap();
    let zstd =
        ruzstd::encoding::compress_to_vec(content, ruzstd::encoding::CompressionLevel::Fastest);
    [gzip.finish().unwrap(), bzip2.finish().unwrap(), xz.finish().unwrap(), zstd]
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let plain = instance(CLAUSES);
    assert_eq!(clauses(&instance(CLAUSES.replace(' ', "\u{a0}"))), clauses(&plain));
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", CLAUSES.replace('\n', line_end));
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.into_bytes(), little, big] {
                assert_eq!(clauses(&instance(&bytes)), clauses(&plain));
            }
        }
        assert_eq!(refusal("p cnf 1 1\n\n1 x 0\n".replace('\n', line_end)).line(), Some(3));
    }
}

#[test]
fn packed_streams_are_read_whole_or_refused() {
    let (front, back) = CLAUSES.as_bytes().split_at(20);
    let joined = packed(front).into_iter().zip(packed(back)).map(|(a, b)| [a, b].concat());
    for (whole, joined) in packed(CLAUSES.as_bytes()).into_iter().zip(joined) {
        assert_eq!(clauses(&instance(&whole)), clauses(&instance(CLAUSES)));
        assert_eq!(clauses(&instance(&joined)), clauses(&instance(CLAUSES)));
        assert!(refusal(&whole[..whole.len() - 5]).cause().starts_with("cannot unpack"));
        let mut damaged = whole.clone();
        damaged[whole.len() / 2] ^= 1;
        assert!(refusal(&damaged).cause().starts_with("cannot unpack"));
    }
}

#[test]
fn comments_hold_any_bytes() {
    for text in [&b"c \xe8\xff\np cnf 0 0\n"[..], b"#\xe8\nexists(x)output(x)", b"% \xe8\np | !p"] {
        assert!(brute::value(&as_circuit(&instance(text))));
    }
}

#[test]
fn the_format_is_found_from_the_content() {
    let cases = [
        (Format::Qdimacs, &["p cnf 0 0", "\n c x\ncomment\n p  cnf", "a 1 0", "1 -2 0"][..]),
        (Format::Qcir, &["#QCIR-G14", "# note\nFORALL (x)", "g = and()", "output(1)"]),
        (
            Format::Formula,
            &["p", "c | d", "c\n& p", "#p ?q p <-> q", "exists p (p)", "1 | 2", "e1"],
        ),
    ];
    for (format, texts) in cases {
        texts.iter().for_each(|text| assert_eq!(detect(text.as_bytes()), format, "{text}"));
    }
}

#[test]
fn refusals_name_place_and_cause() {
    let long_line = format!("p cnf 9 1\n{}x {}0\n", "1 ".repeat(50_000), "2 ".repeat(50_000));
    let cases: &[&[u8]] = &[
        b" \n",
        b"p cnf 2\n",
        b"p wcnf 2 1\n",
        b"e 1 0\n1 0\n",
        b"p cnf 2 1\na 1 0\ne 2 1 0\n1 2 0\n",
        b"p cnf 2 1\na -1 0\n",
        b"p cnf 2 1\na 1\ne 2 0\n1 2 0\n",
        b"p cnf 2 2\n1 2 0\ne 2 0\n",
        b"p cnf 2 1\ne 1 0\nd 2 1 0\n2 0\n",
        b"p cnf 2 1\na 1 0\nd 2 1 0\ne 2 0\n2 0\n",
        b"p cnf 2 1\na 1 0\nd 0\n2 0\n",
        b"p cnf 2 1\na 1 0\nd 2 -1 0\n2 0\n",
        b"p cnf 2 1\na 1 0\nd 2 1\n-2 0\n",
        b"p cnf 2 1\na 1 0\n2 0\nd 2 1 0\n",
        b"p cnf 2 1\nr 0.5 1 0\n",
        b"p cnf 2 1\np cnf 2 1\n",
        b"p cnf 2 3\n1 2 0\n",
        b"p cnf 2 1\n1 2",
        b"p cnf 2 1\n1 -0 2 0          \n",
        b"p cnf 2 1\n1 - 2 0          \n",
        b"p cnf 2 1\n1-2 0          \n",
        b"p cnf 2 1\n1 2147483648 0\n",
        b"p cnf 2 1\n1 0\n%\n2 0\n",
        b"p cnf 2 1\n\t1 \x1b[31m 0\n",
        long_line.as_bytes(),
        b"#QCIR-G14\nexists(x)\n",
        b"exists(x)\noutput(g)\ng = and(x, y)\n",
        b"exists(x)\noutput(g)\ng = nand(x)\n",
        b"exists(x)\noutput(g)\ng = ite(x, x)\n",
        b"exists(x)\noutput(g)\ng = and(x x)\n",
        b"exists(x)\noutput(g)\ng = and(x,\n",
        b"exists(x)\noutput(g)\ng = exists(y, x)\n",
        b"exists(x)\noutput(x)\noutput(x)\n",
        b"exists(x)\noutput(x, x)\n",
        b"exists(x)\ndepend(x)\n",
        b"depend(x)\nexists(x)\n",
        b"forall(x)\ndepend()\n",
        b"exists(x)\ndepend(y, x)\noutput(y)\n",
        b"forall(x)\ndepend(y, z)\noutput(y)\n",
        b"forall(x)\ndepend(y, x)\noutput(g)\ng = exists(z; y)\n",
        b"exists(-x)\n",
        b"exists(x)\nforall(x)\n",
        b"exists(x)\noutput(x)\nx = and()\n",
        b"exists(x)\noutput(g)\ng = and(x)\ng = or(x)\n",
        b"exists(x)\noutput(g)\ng = and(x, h)\nh = or(-g)\n",
        b"exists(\xe8)\noutput(\xe8)\n",
        b"p & \xe8",
        "∀変数 (変数 ∧ ) ∨ q".as_bytes(),
    ];
    let mut all = String::new();
    cases.iter().for_each(|text| writeln!(all, "{}\n", refusal(text)).unwrap());
    insta::assert_snapshot!(all);
}

#[test]
fn a_wrong_header_warns_or_can_be_ignored() {
    let (stale, warnings) = attempt(b"p cnf 1 1\n1 0\n-2 0\n", Reading::default()).unwrap();
    assert_eq!((clauses(&stale).clauses.len(), stale.header.vars, warnings.len()), (2, 1, 2));
    let ignoring = Reading { ignore_header: true, format: None };
    for text in ["p cnf 9 9\n1 0\n-2 0\n", "1 0\n-2 0\n", "p cnf ? ?\n1 0\n-2"] {
        assert_eq!(clauses(&attempt(text.as_bytes(), ignoring).unwrap().0), clauses(&stale));
    }
}

#[test]
fn qcir_is_read_as_encoders_write_it() {
    let text = "FREE(at[1,2])\nforall(0) # note\nexists(x.1)\nOUTPUT(-top)\n\
                top = XOR(0, g)\ng = ite(x.1, one, zero)\none = and()\nzero=or() one = and()";
    let read = instance(text);
    let names: Vec<_> = (0..3).map(|index| read.names.of(Var::new(index))).collect();
    assert_eq!(names, ["at[1,2]", "0", "x.1"]);
    assert_eq!(read.free, [Var::new(0)]);
    let equal = [true, true, false, false, false, false, true, true];
    assert_eq!(brute::truth_table(&as_circuit(&read)), equal);
}

/// A gate as `(kind, operands)`, where an operand is a sign and an index among all earlier names.
type RandomGate = (usize, [(bool, usize); 3]);
const VARS: usize = 3;

fn gate_value(gates: &[RandomGate], (negated, index): (bool, usize), row: usize) -> bool {
    let Some(gate) = index.checked_sub(VARS) else { return (row >> index & 1 == 1) != negated };
    let (kind, operands) = gates[gate];
    let value = |at: usize, row| gate_value(gates, operands[at], row);
    let bit = 1 << (operands[1].1 % VARS);
    negated
        != match kind {
            0 => value(0, row) && value(1, row),
            1 => value(0, row) || value(1, row),
            2 => value(0, row) != value(1, row),
            3 => value(if value(0, row) { 1 } else { 2 }, row),
            4 => value(0, row | bit) || value(0, row & !bit),
            _ => value(0, row | bit) && value(0, row & !bit),
        }
}

fn random_gates() -> impl Strategy<Value = Vec<RandomGate>> {
    let gate = |at| (0..6usize, [(); 3].map(|()| (any::<bool>(), at..VARS + at)));
    (1..6usize).prop_flat_map(move |count| (0..count).map(gate).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..Default::default() })]

    #[test]
    fn qcir_gates_mean_what_they_say(gates in random_gates()) {
        let output = (false, VARS + gates.len() - 1);
        let mut text = format!("free(0)\nforall(1)\nexists(2)\noutput({})\n", output.1);
        for (index, (kind, operands)) in gates.iter().enumerate().rev() {
            let [a, b, c] = operands.map(|(sign, at)| format!("{}{at}", if sign { "-" } else { "" }));
            let arguments = match kind {
                0..3 => format!("{a}, {b}"),
                3 => format!("{a}, {b}, {c}"),
                _ => format!("{}; {a}", operands[1].1 % VARS),
            };
            let keyword = ["and", "or", "xor", "ite", "exists", "forall"][*kind];
            writeln!(text, "{} = {keyword}({arguments})", VARS + index).unwrap();
        }
        let holds = |row| gate_value(&gates, output, row);
        let expected = [0, 1].iter().any(|x| [0, 2].iter().all(|y| holds(x | y) || holds(x | y | 4)));
        let qbf = as_circuit(&instance(&text));
        prop_assume!(qbf.prefix.len() <= 16);
        prop_assert_eq!(brute::value(&qbf), expected, "{}", text);
    }

    #[test]
    fn numbers_of_any_length_survive_any_layout(
        matrix in prop::collection::vec(prop::collection::vec((any::<i32>(), 0..32), 0..5), 0..8),
        gaps in prop::collection::vec(prop::sample::select(&[" ", "  ", "\t", "\n", "\nc 7\n"]), 7),
    ) {
        let number = |&(bits, shift): &(i32, i32)| (bits >> shift) | 1;
        let matrix: Vec<Vec<i32>> = matrix.iter().map(|c| c.iter().map(number).collect()).collect();
        let mut text = format!("p cnf {} {}\n", i32::MAX, matrix.len());
        let numbers = matrix.iter().flat_map(|clause| clause.iter().chain(&[0]));
        numbers.zip(gaps.iter().cycle()).for_each(|(n, gap)| write!(text, "{n}{gap}").unwrap());
        let read = instance(&text);
        let Names::Numbers(names) = &read.names else { panic!("no numbers") };
        prop_assert!(names.is_sorted());
        let number = |lit: &crate::logic::Lit| {
            names[lit.var().index()] as i32 * if lit.is_positive() { 1 } else { -1 }
        };
        let found = clauses(&read).clauses.iter().map(|clause| clause.iter().map(number).collect());
        prop_assert_eq!(found.collect::<Vec<Vec<i32>>>(), matrix);
    }

    #[test]
    fn qdimacs_round_trips(seed: u64, step in 1..100_000_000u32) {
        let cnf = random::cnf(&mut fastrand::Rng::with_seed(seed), 12);
        let names = Names::Numbers((1..=cnf.prefix.len() as u32).map(|n| n * step).collect());
        let original = Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs);
        let text = written(&original, Format::Qdimacs);
        let read = instance(&text);
        prop_assert_eq!(&clauses(&read).clauses, &clauses(&original).clauses);
        prop_assert_eq!(&clauses(&read).prefix, &clauses(&original).prefix.compacted(|_| true));
        prop_assert_eq!(format!("{:?}", read.names), format!("{:?}", original.names));
    }

    #[test]
    fn any_chain_of_conversions_keeps_the_value(
        seed: u64,
        words in prop::collection::btree_set("[-a1-3_. (∀']{1,3}|true|or", 4),
        chain in prop::collection::vec(prop::sample::select(&FORMATS), 1..4),
    ) {
        let qbf = random::circuit(&mut fastrand::Rng::with_seed(seed), 4);
        let value = brute::value(&qbf);
        let names = Names::text(words.into_iter().take(qbf.prefix.len()).collect());
        let free = qbf.prefix.vars().filter(|&var| qbf.prefix.level(var) == 0).take(1).collect();
        let mut current = Instance::new(Body::Circuit(qbf), names, free, Format::Qcir);
        for format in chain {
            let text = written(&current, format);
            current = instance(&text);
            prop_assert_eq!(current.format, format);
            let qbf = as_circuit(&current);
            if qbf.prefix.len() <= 16 {
                prop_assert_eq!(brute::value(&qbf), value, "{}", text);
            }
        }
    }
}

#[test]
fn a_shared_circuit_stays_small_as_a_formula() {
    // Each xor uses the one before it twice, and adds one of two variables.
    let chain = |length: usize, quantifier: &str| {
        let mut text = format!("forall(g0, x0)\n{quantifier}(x1)\noutput(g{length})\n");
        for gate in 1..=length {
            writeln!(text, "g{gate} = ite(x{}, -g{1}, h{1})", gate % 2, gate - 1).unwrap();
            writeln!(text, "h{0} = or(g{0}, x1)", gate - 1).unwrap();
        }
        instance(text)
    };
    assert!(written(&chain(200, "exists"), Format::Formula).len() < 30_000);
    for quantifier in ["exists", "forall"] {
        let original = chain(11, quantifier);
        let text = written(&original, Format::Formula);
        assert!(text.contains("t1 ↔"), "{text}");
        let [before, after] = [&original, &instance(&text)].map(as_circuit);
        assert_eq!(brute::value(&after), brute::value(&before));
    }
}
