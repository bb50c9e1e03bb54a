//! Formats that qsplit knows but does not read. They are looked for only in text that was refused.

use super::{ReadError, Source};
use crate::instance::Format;

/// A format, what to do about it, and how its lines can start.
const FORMATS: &[(&str, &str, &[&str])] = &[
    (
        "SMT-LIB after other text",
        "a script starts with a command",
        &["(set-logic", "(set-info", "(set-option", "(declare-", "(define-fun", "(assert "],
    ),
    ("a weighted MaxSAT file", TRANSLATE, &["p wcnf"]),
    ("a QRP proof", "`qsplit check` takes it beside its formula", &["p qrp", "p bqrp"]),
    ("TPTP", TRANSLATE, &["fof(", "cnf(", "tff(", "thf(", "qbf("]),
    ("BLIF", TRANSLATE, &[".model ", ".inputs "]),
    ("Verilog", TRANSLATE, &["module ", "endmodule"]),
    ("SMV", TRANSLATE, &["MODULE "]),
];
/// What a line of a modelling language can hold anywhere.
const TOUIST: &[&str] =
    &[";;", "bigand ", "bigor ", "exact(", "atmost(", "atleast(", " for $", "let $"];
const BULE: &[&str] = &["#exists", "#forall", "#ground", "#hide"];
const GROUND: &str = "let that tool translate it to QDIMACS";
const TRANSLATE: &str = "it reads QDIMACS, QCIR, QAIGER, SMT-LIB and textbook notation";
/// How many lines are looked at.
const LINES: usize = 200;

/// Names the format of `source`, which was refused as `tried`.
pub(super) fn refusal(source: &Source, tried: Format) -> Option<ReadError> {
    let lines = || source.bytes().split(|&byte| byte == b'\n').take(LINES).map(<[u8]>::trim_ascii);
    let format = lines().find_map(|line| {
        let starts = |start: &&str| line.starts_with(start.as_bytes());
        let &(name, advice, _) = FORMATS.iter().find(|(.., signs)| signs.iter().any(starts))?;
        Some((line, name, advice))
    });
    // The signs of a language are weaker: SMT-LIB has `;;` too, and QCIR's comments hold anything.
    let language = || lines().find_map(|line| Some((line, language_of(line)?, GROUND)));
    let (line, name, advice) =
        format.or_else(|| language().filter(|_| tried == Format::Formula))?;
    let cause = format!("this is {name}, which qsplit does not read as a formula: {advice}");
    Some(source.error(source.offset_of(line), cause))
}

fn language_of(line: &[u8]) -> Option<&'static str> {
    let code = &line[..memchr::memchr(b'%', line).unwrap_or(line.len())];
    let has = |sign: &str| memchr::memmem::find(code, sign.as_bytes()).is_some();
    // A set, a number or a formula gets a name, as in `$moves = [1..3]`.
    let assigns = code.starts_with(b"$") && has(" = ") && !has("\\") && !code.ends_with(b"$");
    // As in `forall move(0): …`.
    let binds = (code.starts_with(b"forall ") || code.starts_with(b"exists ")) && has("):");
    if assigns || binds || TOUIST.iter().copied().any(has) {
        Some("TouIST source")
    } else {
        (BULE.iter().copied().any(has) || has("::") && !has("::=")).then_some("Bule source")
    }
}
