//! A word that is only read in slices is several words.
//!
//! Yosys keeps a module's whole state in one word, and equates slices of it. Once the slices are
//! variables, each such equation defines one.

use std::collections::{BTreeMap, BTreeSet};

use super::rule::{Change, View};
use crate::limits::{Budget, Stop};
use crate::words::store::Terms;
use crate::words::term::{Op, Term};

#[derive(Default)]
struct Uses {
    /// From the first bit to beyond the last.
    slices: Vec<(usize, usize)>,
    /// The ends of those that a conjunct equates.
    equated: BTreeSet<usize>,
}

pub(super) fn split(terms: &mut Terms, view: &View, budget: &Budget) -> Result<Change, Stop> {
    let slice = |terms: &Terms, term: Term| match (terms.op(term), terms.operands(term)) {
        (Op::Extract { low }, &[word]) if view.own.contains(&word) => {
            Some((word, (low, low + terms.width(term))))
        }
        _ => None,
    };
    let mut uses = BTreeMap::<Term, Uses>::new();
    budget.spend(4 * view.cone.len())?;
    for &node in &view.cone {
        match slice(terms, node) {
            Some((word, range)) => uses.entry(word).or_default().slices.push(range),
            None => {
                for word in terms.reads(node).iter().map(|term| term.plain()) {
                    if view.own.contains(&word) {
                        uses.entry(word).or_default().slices.push((0, terms.width(word)));
                    }
                }
            }
        }
    }
    let equations = view.conjuncts.iter().filter(|term| !term.is_negated());
    for &equation in equations.filter(|&&term| terms.op(term) == Op::Equal) {
        for (word, (low, high)) in terms.operands(equation).iter().filter_map(|&t| slice(terms, t))
        {
            uses.entry(word).or_default().equated.extend([low, high]);
        }
    }

    let mut change = Change::default();
    for (word, uses) in uses {
        let cuts = Vec::from_iter(uses.cuts(terms.width(word)));
        if cuts.len() > 2 {
            let pieces = cuts.windows(2).map(|ends| terms.variable_like(word, ends[1] - ends[0]));
            let pieces = Vec::from_iter(pieces);
            change.define(word, joined(terms, &pieces));
            change.added.extend(pieces);
        }
    }
    Ok(change)
}

impl Uses {
    /// The ends of the word, those of equated slices, and those that no slice reaches over. Cutting
    /// everywhere would break up a number of which single bits are read too.
    fn cuts(mut self, width: usize) -> BTreeSet<usize> {
        self.slices.sort_unstable();
        let (mut cuts, mut reached) = (self.equated, 0);
        for (low, high) in self.slices {
            if low >= reached {
                cuts.extend([reached, low]);
            }
            reached = reached.max(high);
        }
        cuts.extend([0, reached, width]);
        cuts
    }
}

/// Balanced, so that a slice is found in logarithmic time.
fn joined(terms: &mut Terms, pieces: &[Term]) -> Term {
    if let [only] = pieces {
        return *only;
    }
    let (low, high) = pieces.split_at(pieces.len() / 2);
    let (low, high) = (joined(terms, low), joined(terms, high));
    terms.concat(low, high)
}
