//! The QCIR writer. It keeps to what the strictest readers take: prenex, `and` and `or` gates only,
//! each numbered and defined after its operands, and an output that is a gate without a sign.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::is_name;
use crate::format::spelling::spellable;
use crate::logic::{Edge, Gate, Names, PrenexCircuit, Var};

/// Writes `qbf` with `free` in a `free` statement. Variables past the end of `names` get new ones.
pub(crate) fn write(
    qbf: &PrenexCircuit,
    names: &Names,
    free: &[Var],
    out: &mut dyn Write,
) -> io::Result<()> {
    let PrenexCircuit { prefix, circuit, output } = qbf;
    let names = spellable(names, prefix.len(), is_name);
    writeln!(out, "#QCIR-G14")?;
    let is_free: FxHashSet<Var> = free.iter().copied().collect();
    let mut blocks = vec![("free", free.to_vec())];
    for mut block in prefix.blocks() {
        block.vars.retain(|var| !is_free.contains(var));
        blocks.push((if block.quantifier.goal() { "exists" } else { "forall" }, block.vars));
    }
    for (keyword, vars) in blocks.iter().filter(|(_, vars)| !vars.is_empty()) {
        statement(out, keyword, vars.iter().map(|&var| (false, names.of(var))))?;
    }

    // A gate that is only ever negated reads better as the `or` that it was.
    let cone = circuit.cone(&[*output]);
    let mut is_or = vec![true; circuit.len()];
    is_or[output.node()] = output.is_negated();
    let mut labels = vec![String::new(); circuit.len()];
    let mut numbers = gate_numbers(&names);
    for &node in cone.iter().rev() {
        for operand in circuit.operands(node) {
            is_or[operand.node()] &= operand.is_negated() != is_or[node];
        }
    }
    for &node in &cone {
        labels[node] = match circuit.gate(node) {
            Gate::Input(var) => {
                is_or[node] = false;
                names.of(var).into_owned()
            }
            Gate::And(_) => numbers(),
        };
    }
    let mention = |edge: Edge| (edge.is_negated() != is_or[edge.node()], &labels[edge.node()]);

    if let Gate::Input(_) = circuit.gate(output.node()) {
        let gate = numbers();
        writeln!(out, "output({gate})")?;
        return statement(out, &format!("{gate} = and"), [mention(*output)]);
    }
    writeln!(out, "output({})", labels[output.node()])?;
    for &node in &cone {
        if let Gate::And(operands) = circuit.gate(node) {
            write!(out, "{} = ", labels[node])?;
            let operands = operands.iter().map(|edge| mention(edge.negate_if(is_or[node])));
            statement(out, if is_or[node] { "or" } else { "and" }, operands)?;
        }
    }
    Ok(())
}

/// Yields numbers that name no variable, counting up from the largest that does.
fn gate_numbers(names: &Names) -> impl FnMut() -> String {
    let taken = (0..names.len()).filter_map(|index| names.of(Var::new(index)).parse::<u32>().ok());
    let mut last = u64::from(taken.max().unwrap_or(0));
    move || loop {
        last += 1;
        let label = last.to_string();
        if names.find(&label).is_none() {
            return label;
        }
    }
}

fn statement(
    out: &mut dyn Write,
    keyword: &str,
    operands: impl IntoIterator<Item = (bool, impl AsRef<str>)>,
) -> io::Result<()> {
    write!(out, "{keyword}(")?;
    for (index, (negated, name)) in operands.into_iter().enumerate() {
        let (comma, sign) = (if index == 0 { "" } else { ", " }, if negated { "-" } else { "" });
        write!(out, "{comma}{sign}{}", name.as_ref())?;
    }
    writeln!(out, ")")
}
