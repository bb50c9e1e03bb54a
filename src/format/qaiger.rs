//! QAIGER: an AIGER circuit with one output, in which the symbol of an input is its level, a space
//! and its name. Even levels are existential and odd ones universal.

use std::io::{self, Write};

use indexmap::IndexSet;

use super::aiger::{self, Aiger, Encoding};
use super::spelling::spellable;
use super::{ReadError, Source, quoted};
use crate::instance::{Body, Format, Instance};
use crate::limits::Budget;
use crate::logic::{Level, Names, Prefix, PrenexCircuit, Var};

const RULE: &str = "in QAIGER an input's symbol is its level, a space and its name";

pub(super) fn read(source: &Source, budget: &Budget) -> Result<Instance, ReadError> {
    let Aiger { circuit, outputs, input_names, input_offsets, .. } = aiger::read(source, budget)?;
    let symbols: Vec<_> =
        input_names.iter().map(|symbol| level_and_name(symbol.as_deref()?)).collect();
    if !symbols.is_empty() && symbols.iter().all(Option::is_none) {
        return Err(
            source.error(0, format!("this is plain AIGER, which has no quantifiers: {RULE}"))
        );
    }
    let [output] = outputs[..] else {
        let cause = format!("this is plain AIGER with {} outputs; QAIGER has one", outputs.len());
        return Err(source.error(0, cause));
    };
    let (mut written, mut names) = (Vec::new(), IndexSet::default());
    for (index, (symbol, &offset)) in symbols.into_iter().zip(&input_offsets).enumerate() {
        budget.spend(8)?;
        let Some((level, name)) = symbol else {
            return Err(
                source.error(offset, format!("input {index} has no level and name: {RULE}"))
            );
        };
        if !names.insert(name.to_owned()) {
            return Err(source.error(offset, format!("two inputs are called {}", quoted(name))));
        }
        written.push(level);
    }
    let body = Body::Circuit(PrenexCircuit { prefix: dense(&written), circuit, output });
    Ok(Instance::new(body, Names::text(names), Vec::new(), Format::Qaiger))
}

fn level_and_name(symbol: &str) -> Option<(Level, &str)> {
    let (level, name) = symbol.split_once([' ', '\t'])?;
    Some((level.parse().ok()?, name.trim())).filter(|(_, name)| !name.is_empty())
}

/// The file's levels may be any numbers.
fn dense(written: &[Level]) -> Prefix {
    let mut distinct = written.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let mut level = 0;
    let mut next = |&own: &Level| {
        level = Prefix::level_for(Prefix::quantifier_at(own), level);
        level
    };
    let levels: Vec<Level> = distinct.iter().map(&mut next).collect();
    Prefix::from_levels(
        written.iter().map(|own| levels[distinct.partition_point(|l| l < own)]).collect(),
    )
}

/// As ASCII. The format has no free variables, so those are written as existential.
pub(crate) fn write(qbf: &PrenexCircuit, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let vars: Vec<Var> = qbf.prefix.vars().collect();
    let names = spellable(names, vars.len(), |name| {
        name.chars().all(|c| !c.is_whitespace() && !c.is_control())
    });
    aiger::write_graph(out, &qbf.circuit, &vars, &[qbf.output], Encoding::Ascii)?;
    vars.iter().try_for_each(|&var| {
        writeln!(out, "i{} {} {}", var.index(), qbf.prefix.level(var), names.of(var))
    })
}
