//! The QCIR writer. It keeps to what the strictest readers take: prenex, `and` and `or` gates only,
//! each numbered and defined after its operands, and an output that is a gate without a sign.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::is_name;
use crate::format::spelling::{in_comment, numbers, spellable};
use crate::logic::{
    AnyPrefix, Circuit, Declarations, Edge, Gate, Names, Prefix, PrenexCircuit, Quantifier, Var,
};

/// Writes `qbf` with `free` in a `free` statement. Variables past the end of `names` get new ones.
pub(crate) fn write(
    qbf: &PrenexCircuit<impl AnyPrefix>,
    names: &Names,
    free: &[Var],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "#QCIR-G14")?;
    statements(qbf, &spellable(names, qbf.prefix.len(), is_name), free, out)
}

/// Writes `qbf` in the cleansed form: variables and gates are the numbers from 1 to the one in the
/// header, and comments give the names. Free variables are existential, since not every solver reads
/// `free`.
pub(crate) fn write_cleansed(
    qbf: &PrenexCircuit<impl AnyPrefix>,
    names: &Names,
    out: &mut dyn Write,
) -> io::Result<()> {
    if let Some(value) = qbf.output.as_constant() {
        return write_cleansed(&won_by_last_move(qbf, value), names, out);
    }
    // Names that are numbers keep their order, and so their values if none is skipped.
    let own = numbers(names);
    let mut order: Vec<Var> = qbf.prefix.vars().collect();
    order.sort_by_key(|var| own.get(var.index()).copied().unwrap_or(u32::MAX));
    let mut renamed = vec![String::new(); order.len()];
    (1..).zip(&order).for_each(|(number, var)| renamed[var.index()] = format!("{number}"));

    let (vars, root) = (order.len(), qbf.output.node());
    let is_gate = |&node: &usize| matches!(qbf.circuit.gate(node), Gate::And(_));
    let gates = qbf.circuit.cone(&[qbf.output]).into_iter().filter(is_gate).count();
    // An output that is a variable gets a gate.
    let gates = gates + usize::from(!is_gate(&root));
    writeln!(out, "#QCIR-G14 {}", vars + gates)?;
    for (number, &var) in (1..).zip(&order).filter(|(_, var)| var.index() < names.len()) {
        writeln!(out, "# {number} {}", in_comment(&names.of(var)))?;
    }
    statements(qbf, &Names::text(renamed.into_iter().collect()), &[], out)
}

/// The prefix of `qbf` and one more variable, which is the output and belongs to the winner of `value`.
/// Not every solver takes the gate without operands that a constant would be, or an empty prefix.
fn won_by_last_move(qbf: &PrenexCircuit<impl AnyPrefix>, value: bool) -> PrenexCircuit {
    // No dependency matters to a constant, so ranks do for levels.
    let levels = qbf.prefix.vars().map(|var| qbf.prefix.rank(var));
    let (mut prefix, mut circuit) = (Prefix::from_levels(levels.collect()), Circuit::default());
    let level = Prefix::level_for(Quantifier::winner_of(value), prefix.innermost_level());
    let output = circuit.input(prefix.push(level));
    PrenexCircuit { prefix, circuit, output }
}

/// All but the header. Each variable has a name that QCIR can spell.
fn statements(
    qbf: &PrenexCircuit<impl AnyPrefix>,
    names: &Names,
    free: &[Var],
    out: &mut dyn Write,
) -> io::Result<()> {
    let PrenexCircuit { prefix, circuit, output } = qbf;
    let is_free: FxHashSet<Var> = free.iter().copied().collect();
    let mut blocks = vec![("free", free.to_vec())];
    let Declarations { blocks: bound, dependent } = prefix.declarations();
    for mut block in bound {
        block.vars.retain(|var| !is_free.contains(var));
        blocks.push((if block.quantifier.goal() { "exists" } else { "forall" }, block.vars));
    }
    for (keyword, vars) in blocks.iter().filter(|(_, vars)| !vars.is_empty()) {
        statement(out, keyword, vars.iter().map(|&var| (false, names.of(var))))?;
    }
    for (var, set) in dependent {
        let vars = std::iter::once(var).chain(set.iter());
        statement(out, "depend", vars.map(|var| (false, names.of(var))))?;
    }

    // A gate that is only ever negated reads better as the `or` that it was.
    let cone = circuit.cone(&[*output]);
    let mut is_or = vec![true; circuit.len()];
    is_or[output.node()] = output.is_negated();
    let mut labels = vec![String::new(); circuit.len()];
    let mut next_gate = gate_numbers(names);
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
            Gate::And(_) => next_gate(),
        };
    }
    let mention = |edge: Edge| (edge.is_negated() != is_or[edge.node()], &labels[edge.node()]);

    if let Gate::Input(_) = circuit.gate(output.node()) {
        let gate = next_gate();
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
