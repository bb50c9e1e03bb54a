//! Regrouping conjuncts by the value of a word.
//!
//! Some games are written without any state: "move 5 differs from move 2", "this cell of the path
//! is one of my moves". Such a conjunct has to remember whole moves. But `C(y)` is the conjunction
//! of `y = c → C(c)` over all values `c` of its last word `y`, and the pieces of all conjuncts for
//! one `c` together remember only what has happened to cell `c`.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::super::problem::Problem;
use super::super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Var};

/// A circuit and conjuncts with the same conjunction as those of `problem`, unless one that reads
/// several blocks does not end in a word.
pub(super) fn regroup(
    problem: &Problem<'_>,
    order: &[Var],
    budget: &Budget,
) -> Result<Option<(Circuit, Vec<Edge>)>, Stop> {
    let level = |var: &Var| problem.prefix.level(*var);
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, var)| places[var.index()] = place);
    let (mut local, mut spanning) = (Vec::new(), Vec::new());
    // A word is the variables of a block that the same spanning conjuncts read.
    let mut readers = vec![Vec::new(); problem.prefix.len()];
    for &conjunct in &problem.conjuncts {
        let mut support = support(problem.circuit, conjunct, budget)?;
        support.sort_unstable_by_key(|var| places[var.index()]);
        if support.first().map(level) == support.last().map(level) {
            local.push((conjunct, support));
        } else {
            support.iter().for_each(|var| readers[var.index()].push(conjunct));
            spanning.push((conjunct, support));
        }
    }
    let widths = tuning::NARROWEST_WORD.of(budget)..=tuning::WIDEST_WORD.of(budget);
    let mut words: IndexMap<Vec<Var>, Vec<Edge>, FxBuildHasher> = IndexMap::default();
    for (conjunct, mut word) in spanning {
        let last = word[word.len() - 1];
        word.retain(|var| {
            level(var) == level(&last) && readers[var.index()] == readers[last.index()]
        });
        if !widths.contains(&word.len()) {
            return Ok(None);
        }
        words.entry(word).or_default().push(conjunct);
    }
    if words.len() < tuning::FEWEST_WORDS.of(budget) {
        return Ok(None);
    }

    let mut circuit = problem.circuit.clone();
    let mut pieces = vec![Vec::new(); 1 << widths.end()];
    for (word, mut roots) in words {
        let own = roots.len();
        roots.extend(
            local
                .iter()
                .filter(|(_, support)| support.iter().all(|var| word.contains(var)))
                .map(|(edge, _)| edge),
        );
        for (value, pieces) in pieces.iter_mut().enumerate().take(1 << word.len()) {
            budget.spend(problem.circuit.size() / 4)?;
            let bit = |place: usize| value >> (word.len() - 1 - place) & 1 == 1;
            let cases = circuit.import(problem.circuit, &roots, |circuit, var| {
                word.iter()
                    .position(|&other| other == var)
                    .map_or_else(|| circuit.input(var), |place| Edge::constant(bit(place)))
            });
            // A value that the word may not have needs no piece.
            if !cases[own..].contains(&Edge::FALSE) {
                let differs: Vec<_> =
                    word.iter().enumerate().map(|(place, var)| var.lit(!bit(place))).collect();
                let sides = [circuit.clause(&differs), circuit.and(cases[..own].iter().copied())];
                pieces.push(circuit.or(sides));
            }
        }
    }
    let cells = pieces.into_iter().map(|pieces| circuit.and(pieces));
    let conjuncts = local.into_iter().map(|(conjunct, _)| conjunct).chain(cells).collect();
    Ok(Some((circuit, conjuncts)))
}

fn support(circuit: &Circuit, root: Edge, budget: &Budget) -> Result<Vec<Var>, Stop> {
    let (mut seen, mut open, mut support) = (FxHashSet::default(), vec![root.node()], Vec::new());
    while let Some(node) = open.pop() {
        budget.spend(1 + circuit.operands(node).len())?;
        match circuit.gate(node) {
            Gate::Input(var) => support.push(var),
            Gate::And(operands) => open
                .extend(operands.iter().map(|edge| edge.node()).filter(|&node| seen.insert(node))),
        }
    }
    Ok(support)
}
