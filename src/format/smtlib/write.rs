//! A prenex circuit as a script over `Bool`: its free variables as constants, and a `let` for each gate.

use std::io::{self, Write};

use super::operators;
use crate::format::spelling::{spellable, unused_stem};
use crate::logic::{Edge, Gate, Names, PrenexCircuit, Var};

/// Those that are no function of a theory. Between bars they would still be the same symbols.
const RESERVED: &[&str] = &[
    "true",
    "false",
    "_",
    "!",
    "as",
    "let",
    "exists",
    "forall",
    "match",
    "par",
    "lambda",
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
];

/// `name`, between bars if it needs them. It has none itself.
pub(crate) fn symbol(name: &str) -> String {
    debug_assert!(!name.contains('|'), "no symbol has a bar");
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_simple = name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_plain);
    if is_simple && !RESERVED.contains(&name) { name.into() } else { format!("|{name}|") }
}

pub(crate) fn write(
    qbf: &PrenexCircuit,
    names: &Names,
    free: &[Var],
    out: &mut dyn Write,
) -> io::Result<()> {
    let names = spellable(names, qbf.prefix.len(), |name| {
        !name.contains(|c: char| c == '|' || c == '\\' || c.is_control())
            && !name.starts_with(['@', '.'])
            && !RESERVED.contains(&name)
            && operators::named(name.as_bytes()).is_none()
    });
    let stem = unused_stem("g", &names);
    let term = |edge: Edge| {
        let plain = match (edge.as_constant(), qbf.circuit.gate(edge.node())) {
            (Some(value), _) => return value.to_string(),
            (_, Gate::Input(var)) => symbol(&names.of(var)),
            (_, Gate::And(_)) => format!("{stem}{}", edge.node()),
        };
        if edge.is_negated() { format!("(not {plain})") } else { plain }
    };

    writeln!(out, "(set-logic BV)")?;
    let mut is_free = vec![false; qbf.prefix.len()];
    for &var in free {
        is_free[var.index()] = true;
        writeln!(out, "(declare-const {} Bool)", symbol(&names.of(var)))?;
    }
    writeln!(out, "(assert")?;
    let mut open = 1;
    for block in qbf.prefix.blocks() {
        let bound = block.vars.iter().filter(|var| !is_free[var.index()]);
        let bound = Vec::from_iter(bound.map(|&var| format!("({} Bool)", symbol(&names.of(var)))));
        if !bound.is_empty() {
            let kind = if block.quantifier.goal() { "exists" } else { "forall" };
            writeln!(out, " ({kind} ({})", bound.join(" "))?;
            open += 1;
        }
    }
    for node in qbf.circuit.cone(&[qbf.output]) {
        let operands = Vec::from_iter(qbf.circuit.operands(node).iter().map(|&edge| term(edge)));
        if !operands.is_empty() {
            writeln!(out, " (let (({stem}{node} (and {})))", operands.join(" "))?;
            open += 1;
        }
    }
    writeln!(out, " {}{}\n(check-sat)", term(qbf.output), ")".repeat(open))
}
