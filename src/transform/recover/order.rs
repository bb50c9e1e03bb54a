//! Which variables to take for inputs first, judged by the [`Patterns`].
//!
//! A variable that only one pattern has can be its output without making a cycle, and peeling those off
//! from the top gives each pattern of a circuit an output. What that leaves open, a [`TieBreak`] decides.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::indexed::Indexed;
use super::patterns::{Patterns, sole_output};
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Clauses, Var};

/// Two numbers are near if they differ by less than one part in this many of all.
const NEAR_PARTS: usize = 16;

/// How much a variable is like a gate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    None,
    /// It has enough clauses of both signs, or is in a pattern that could have another output.
    Possible,
    Output,
}

/// What decides between variables that the patterns leave equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TieBreak {
    /// Most encoders number a gate after its operands.
    Numbering,
    /// An input is mostly read more often than a gate.
    Occurrences,
}

/// Those that are worth a try, the likeliest first. A numbering means something if the patterns bear it
/// out: operands come before their gates, or at least near them.
pub(super) fn tie_breaks(
    cnf: &Indexed<impl AnyPrefix>,
    patterns: &Patterns,
) -> &'static [TieBreak] {
    let (mut before, mut after, mut near) = (0, 0, 0);
    for (pattern, output) in patterns.list.iter().filter_map(|it| Some((it, sole_output(it)?))) {
        let operands = pattern.iter().map(|lit| lit.var()).filter(|&var| var != output);
        for var in operands.filter(|&var| cnf.prefix.rank(var) == cnf.prefix.rank(output)) {
            *if var < output { &mut before } else { &mut after } += 1;
            near +=
                usize::from(NEAR_PARTS * var.index().abs_diff(output.index()) < cnf.prefix.len());
        }
    }
    if before >= 3 * after {
        &[TieBreak::Numbering]
    } else if 3 * near >= before + after {
        &[TieBreak::Numbering, TieBreak::Occurrences]
    } else {
        &[TieBreak::Occurrences, TieBreak::Numbering]
    }
}

/// All variables, the outer ones first, and on each level the gates last.
pub(super) fn inputs_first(
    cnf: &Indexed<impl AnyPrefix>,
    patterns: &Patterns,
    tie_break: TieBreak,
    budget: &Budget,
) -> Result<Vec<Var>, Stop> {
    let mut likeness = vec![Likeness::None; cnf.prefix.len()];
    for pattern in patterns.list.iter() {
        let own =
            if sole_output(pattern).is_some() { Likeness::Output } else { Likeness::Possible };
        for var in pattern.iter().filter(|lit| lit.is_positive()).map(|lit| lit.var().index()) {
            likeness[var] = likeness[var].max(own);
        }
    }
    let is_numbered = tie_break == TieBreak::Numbering;
    let height = |var: Var| (Reverse(if is_numbered { 0 } else { cnf.occurrences(var) }), var);
    let key = |likeness: &[Likeness], var: Var| {
        (cnf.prefix.rank(var), likeness[var.index()], height(var))
    };
    let ranked = |likeness: &[Likeness]| {
        let mut vars = Vec::from_iter(cnf.prefix.vars());
        vars.sort_by_cached_key(|&var| key(likeness, var));
        vars
    };
    peel(&ranked(&likeness), &patterns.list, &mut likeness, budget)?;
    let mut from_below = Vec::from_iter(cnf.prefix.vars());
    let is_sure = |var: Var| !is_numbered && likeness[var.index()] == Likeness::Output;
    from_below.sort_by_cached_key(|&var| (cnf.prefix.rank(var), is_sure(var), height(var)));
    for var in cnf.prefix.vars().filter(|&var| cnf.prefix.is_existential(var)) {
        if [true, false].iter().all(|&sign| cnf.with(var.lit(sign)).len() >= 2) {
            likeness[var.index()] = likeness[var.index()].max(Likeness::Possible);
        }
    }
    let peeled = super::peel::gates(cnf, &from_below, budget)?;
    for (likeness, is_gate) in likeness.iter_mut().zip(peeled) {
        *likeness = is_gate
            .map_or(*likeness, |is_gate| if is_gate { Likeness::Output } else { Likeness::None });
    }
    Ok(ranked(&likeness))
}

/// The last of `vars` is peeled first, where there is a choice.
fn peel(
    vars: &[Var],
    patterns: &Clauses,
    likeness: &mut [Likeness],
    budget: &Budget,
) -> Result<(), Stop> {
    // For each variable how many patterns have it, and their numbers xored.
    let mut left = vec![(0u32, 0); vars.len()];
    for (index, vars) in patterns.iter().enumerate() {
        vars.iter()
            .map(|lit| lit.var().index())
            .for_each(|var| left[var] = (left[var].0 + 1, left[var].1 ^ index));
    }
    let places = super::peel::places(vars);
    let key = |var: Var| (places[var.index()], var);
    let mut ready: BinaryHeap<_> =
        vars.iter().copied().filter(|var| left[var.index()].0 == 1).map(key).collect();
    let mut peeled = Vec::new();
    while let Some((.., var)) = ready.pop() {
        let (count, index) = left[var.index()];
        if count != 1 || !patterns.get(index).contains(&var.lit(true)) {
            continue;
        }
        budget.spend(16 * patterns.get(index).len())?;
        peeled.push(var);
        for other in patterns.get(index).iter().map(|lit| lit.var()) {
            left[other.index()] = (left[other.index()].0 - 1, left[other.index()].1 ^ index);
            ready.extend((left[other.index()].0 == 1).then(|| key(other)));
        }
    }
    // What is in no pattern any more, and was not peeled, is an input of the circuit.
    for var in vars.iter().filter(|var| left[var.index()].0 == 0) {
        likeness[var.index()] = likeness[var.index()].min(Likeness::Possible);
    }
    peeled.into_iter().for_each(|var| likeness[var.index()] = Likeness::Output);
    Ok(())
}
