//! Files that could be taken for something else.

use std::io::Write;

use qsplit::{Error, Format, Options, Qbf};

fn value(text: impl AsRef<[u8]>) -> (Format, bool) {
    let qbf = Qbf::read(text.as_ref(), &Options::new()).unwrap();
    (qbf.format(), qbf.solve(&Options::new()).value().unwrap())
}

fn refusal(text: &str, options: &Options) -> String {
    match Qbf::read(text.as_bytes(), options) {
        Err(Error::Input(fault)) => format!("{}: {}", fault.line().unwrap(), fault.cause()),
        other => panic!("{text}: {other:?}"),
    }
}

fn written(qbf: &Qbf, format: Format) -> String {
    let mut text = Vec::new();
    qbf.write(format, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn comments_do_not_decide_the_format() {
    for comment in ["c = or(x, y)", "c1 = and()", "carry = xor(a, b)\nc\nc output(carry)"] {
        assert_eq!(value(format!("{comment}\np cnf 1 1\na 1 0\n1 0\n")), (Format::Qdimacs, false));
    }
    assert_eq!(value("c = and(a)\nexists(a)\noutput(c)\n"), (Format::Qcir, true));
}

#[test]
fn a_last_quantifier_line_without_its_zero_is_blamed() {
    let ignoring = Options::new().ignore_header(true);
    for options in [&Options::new(), &ignoring] {
        for matrix in ["3 4 0\n-3 0", "1 2 0\n-3 0", "0\n1 0", "-2 3 0\n1 0"] {
            let said = refusal(&format!("p cnf 4 2\na 1 0\ne 2\n{matrix}\n"), options);
            assert_eq!(said, "3: this quantifier line does not end with 0");
        }
    }
    assert!(refusal("e 1 2\n1 2 0\n-1 0\n", &ignoring).starts_with("1: this quantifier line"));
    assert_eq!(Qbf::read(&b"e 1 3\n2 0\n-1 0\n"[..], &ignoring).unwrap().warnings().len(), 1);
    let wrapped: Qbf = "p cnf 2 1\na 1\n2 0\n1 2 0\n".parse().unwrap();
    assert_eq!((wrapped.warnings(), wrapped.solve(&Options::new()).value()), (&[][..], Ok(false)));
}

#[test]
fn padded_streams_are_read_and_garbage_is_not() {
    let gzip = |text: &[u8]| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packer.write_all(text).and_then(|()| packer.finish()).unwrap()
    };
    let bzip2 = |text: &[u8]| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
        packer.write_all(text).and_then(|()| packer.finish()).unwrap()
    };
    for pack in [&gzip as &dyn Fn(&[u8]) -> Vec<u8>, &bzip2] {
        for zeros in [1, 512, 20_000] {
            let padded = [pack(b"p & "), pack(b"!p"), vec![0; zeros]].concat();
            assert_eq!(value(&padded), (Format::Formula, false));
            assert!(Qbf::read(&[&padded[..], b"x"].concat()[..], &Options::new()).is_err());
        }
    }
}

#[test]
fn known_formats_are_named() {
    let texts = [
        "A script:\n(declare-const p Bool)\n(assert p)\n",
        "p wcnf 1 1 2\n1 1 0\n",
        "p qrp 1 1\n",
        "aag 1 1 0 1 0\n2\n2\n",
        "aag 1 1 0 1 0\n2\n2\ni0 reset\n",
        "aag 1 0 1 1 0\n2 3\n2\n",
        "aag 1 1 0 2 0\n2\n2\n3\ni0 0 x\n",
        "aag 2 2 0 1 0\n2\n4\n2\ni0 0 x\ni1 y\n",
        "aag 2 2 0 1 0\n2\n4\n2\ni0 0 x\ni1 1 x\n",
        "aag 2 2 0 1 0\n2\n4\n2\ni0 0 x\ni1 1 \x0b\n",
    ];
    insta::assert_snapshot!(texts.map(|text| refusal(text, &Options::new())).join("\n"));
}

#[test]
fn qaiger_has_its_levels() {
    // The output says that the two inputs are equal.
    let ascii = "aag 5 2 0 1 3\n2\n4\n11\n6 4 2\n8 5 3\n10 9 7\n".as_bytes();
    let binary = b"aig 5 2 0 1 3\n11\n\x02\x02\x03\x02\x01\x02";
    for graph in [ascii, binary] {
        for (x, y, expected) in
            [(1, 2, true), (1, 0, false), (7, 4_000_000_000u32, true), (3, 5, false), (0, 8, true)]
        {
            let text = [graph, format!("i0 {x} x\ni1 {y} y\n").as_bytes()].concat();
            assert_eq!(value(text), (Format::Qaiger, expected));
        }
    }
}

#[test]
fn qaiger_is_written_and_read_back() {
    for seed in 0..40 {
        let qbf = qsplit::Family::Random.generate(4, seed).unwrap();
        let expected = qbf.solve(&Options::new()).value().unwrap();
        assert_eq!(value(written(&qbf, Format::Qaiger)), (Format::Qaiger, expected));
    }
}

#[test]
fn a_decided_formula_is_written_as_legal_qdimacs() {
    for (text, expected) in [
        ("forall p. exists q. p <-> q", "p cnf 1 1\ne 1 0\n1 0\n"),
        ("exists q. forall p. p <-> q", "p cnf 1 2\ne 1 0\n1 0\n-1 0\n"),
    ] {
        let simpler = text.parse::<Qbf>().unwrap().preprocess(&Options::new()).unwrap();
        assert_eq!(written(&simpler, Format::Qdimacs), expected);
    }
}

#[test]
fn models_says_why_there_are_none() {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_qsplit"));
    let said = "no winning first move: the formula is true, so the first player, ∀, loses\n";
    command.args(["models", "-e", "forall p. p | !p"]).assert().success().stdout("").stderr(said);
}
