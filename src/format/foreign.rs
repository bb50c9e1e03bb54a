//! Formats that qsplit knows but does not read. They are looked for only in text that was refused.

use super::{ReadError, Source};

/// A format, what to do about it, and how its lines can start.
const FORMATS: &[(&str, &str, &[&str])] = &[
    (
        "SMT-LIB",
        TRANSLATE,
        &["(set-logic", "(set-info", "(set-option", "(declare-", "(define-fun", "(assert "],
    ),
    ("DQDIMACS", DEPENDENCIES, &["p dqcnf", "p dqbf"]),
    ("DQCIR", DEPENDENCIES, &["depend(", "#DQCIR"]),
    ("a weighted MaxSAT file", TRANSLATE, &["p wcnf"]),
    ("a QRP proof", "`qsplit check` takes it beside its formula", &["p qrp", "p bqrp"]),
    ("TPTP", TRANSLATE, &["fof(", "cnf(", "tff(", "thf(", "qbf("]),
    ("BLIF", TRANSLATE, &[".model ", ".inputs "]),
    ("Verilog", TRANSLATE, &["module ", "endmodule"]),
    ("SMV", TRANSLATE, &["MODULE "]),
];
const TRANSLATE: &str = "it reads QDIMACS, QCIR, QAIGER and textbook notation";
const DEPENDENCIES: &str = "it does not decide formulas with dependency quantifiers (DQBF)";
/// How many lines are looked at.
const LINES: usize = 200;

pub(super) fn refusal(source: &Source) -> Option<ReadError> {
    source.bytes().split(|&byte| byte == b'\n').take(LINES).find_map(|line| {
        let line = line.trim_ascii_start();
        let starts = |start: &&str| line.starts_with(start.as_bytes());
        let (name, advice, _) = FORMATS.iter().find(|(.., signs)| signs.iter().any(starts))?;
        let cause = format!("this is {name}, which qsplit does not read as a formula: {advice}");
        Some(source.error(source.offset_of(line), cause))
    })
}
