//! Finds the clauses that define a variable.
//!
//! Clauses on `y` define it if they cannot all be true without it: whatever the other variables
//! are, they leave `y` at most one value. And-gates are found by their pattern, small functions
//! (xor, ite, majority) by truth table, and the rest by the SAT oracle.

use rustc_hash::FxHashMap;

use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Var};
use crate::sat::{Calls, Sat};

/// A truth table is one word.
const TABLE_VARS: usize = 6;
const COLUMNS: [u64; TABLE_VARS] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// Each search takes clauses that contain the variable, and returns the positions of a defining
/// subset.
pub(crate) struct Definitions {
    /// For each literal: the search that last saw it in a binary clause, and that clause.
    partners: Vec<(u64, usize)>,
    search: u64,
    table_clauses: usize,
}

/// The literal of `var` in `clause`.
pub(crate) fn lit_of(var: Var, clause: &[Lit]) -> Lit {
    var.lit(clause.contains(&var.lit(true)))
}

impl Definitions {
    pub(crate) fn new(budget: &Budget) -> Definitions {
        let table_clauses = tuning::TABLE_CLAUSES.of(budget);
        Definitions { partners: Vec::new(), search: 0, table_clauses }
    }

    pub(crate) fn find(&mut self, var: Var, clauses: &[&[Lit]]) -> Option<Vec<usize>> {
        self.and_gate(var, clauses).or_else(|| by_truth_table(var, clauses, self.table_clauses))
    }

    /// The long clause comes last.
    pub(crate) fn and_gate(&mut self, var: Var, clauses: &[&[Lit]]) -> Option<Vec<usize>> {
        [true, false].into_iter().find_map(|value| self.and_gate_of(var.lit(value), clauses))
    }

    fn and_gate_of(&mut self, output: Lit, clauses: &[&[Lit]]) -> Option<Vec<usize>> {
        self.search += 1;
        let mut binaries = 0;
        for (position, &clause) in clauses.iter().enumerate() {
            if let &[a, b] = clause
                && clause.contains(&!output)
            {
                let operand = if a == !output { b } else { a };
                if self.partners.len() <= operand.index() {
                    self.partners.resize(operand.index() + 1, (0, 0));
                }
                self.partners[operand.index()] = (self.search, position);
                binaries += 1;
            }
        }
        let binary_of = |lit: Lit| match self.partners.get((!lit).index()) {
            Some(&(search, position)) if search == self.search => Some(position),
            _ => None,
        };
        let long = clauses.iter().position(|clause| {
            (2..=binaries + 1).contains(&clause.len())
                && clause.iter().all(|&lit| lit == output || binary_of(lit).is_some())
                && clause.contains(&output)
        })?;
        let operands = clauses[long].iter().filter(|&&lit| lit != output);
        Some(operands.filter_map(|&lit| binary_of(lit)).chain([long]).collect())
    }
}

/// Tries the variables of each short clause together with those of the clauses that overlap it.
fn by_truth_table(var: Var, clauses: &[&[Lit]], most_clauses: usize) -> Option<Vec<usize>> {
    if !(3..=most_clauses).contains(&clauses.len()) {
        return None;
    }
    let mut support: Vec<Var> = Vec::new();
    let mut rows: Vec<(usize, u64)> = Vec::new();
    let useless = with_pure_literals(var, clauses);
    let mut tried = useless;
    for seed in 0..clauses.len() {
        if tried >> seed & 1 == 1 || clauses[seed].len() < 3 {
            continue;
        }
        support.clear();
        rows.clear();
        // Twice round, since a clause may overlap only with a later one.
        let mut taken = useless;
        for position in (seed..clauses.len()).chain(0..clauses.len()).chain(0..seed) {
            if taken >> position & 1 == 1 {
                continue;
            }
            let others = || clauses[position].iter().filter(|lit| lit.var() != var);
            let new = others().filter(|lit| !support.contains(&lit.var())).count();
            let overlaps = position == seed || new < others().count();
            if overlaps && support.len() + new <= TABLE_VARS {
                rows.push((
                    position,
                    others().fold(0, |row, &lit| row | column(&mut support, lit)),
                ));
                taken |= 1 << position;
            }
        }
        tried |= taken;
        let conjunction = |rows: &[(usize, u64)]| rows.iter().fold(!0, |all, row| all & row.1);
        if conjunction(&rows) == 0 {
            for index in (0..rows.len()).rev() {
                let row = rows.swap_remove(index);
                if conjunction(&rows) != 0 {
                    rows.push(row);
                }
            }
            return Some(rows.iter().map(|row| row.0).collect());
        }
    }
    None
}

/// A bit for each of up to 64 clauses that surely has a pure literal, and so is in no refutation.
fn with_pure_literals(var: Var, clauses: &[&[Lit]]) -> u64 {
    // Literals are hashed to bits, a literal and its negation to neighbours.
    let bit = |lit: Lit| 1u128 << (lit.index() % 128);
    let mut useless = 0;
    for _ in 0..2 {
        let kept = || (0..clauses.len()).filter(move |position| useless >> position & 1 == 0);
        let present = kept().flat_map(|at| clauses[at]).fold(0, |all, &lit| all | bit(lit));
        let is_pure = |&lit: &Lit| lit.var() != var && present & bit(!lit) == 0;
        useless |=
            kept().filter(|&at| clauses[at].iter().any(is_pure)).fold(0, |all, at| all | 1 << at);
    }
    useless
}

fn column(support: &mut Vec<Var>, lit: Lit) -> u64 {
    let index = support.iter().position(|&var| var == lit.var()).unwrap_or_else(|| {
        support.push(lit.var());
        support.len() - 1
    });
    if lit.is_positive() { COLUMNS[index] } else { !COLUMNS[index] }
}

/// The core of a refutation of `clauses` without `var`.
pub(crate) fn by_oracle(
    var: Var,
    clauses: &[&[Lit]],
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Stop> {
    budget.spend(clauses.iter().map(|clause| 20 * clause.len()).sum())?;
    let Some(candidates) = without_pure_literals(var, clauses, budget) else { return Ok(None) };
    let mut sat = Sat::new(Calls::Short, budget);
    let selectors: Vec<Lit> = candidates.iter().map(|_| sat.new_var().lit(true)).collect();
    let mut renamed = FxHashMap::default();
    for (&position, &selector) in candidates.iter().zip(&selectors) {
        let mut clause = vec![!selector];
        for lit in clauses[position].iter().filter(|lit| lit.var() != var) {
            let var: Var = *renamed.entry(lit.var()).or_insert_with(|| sat.new_var());
            clause.push(var.lit(lit.is_positive()));
        }
        sat.add(clause);
    }
    budget.spend(10_000 + 200 * candidates.len())?;
    if budget.within(tuning::ORACLE_STEPS.of(budget), || sat.solve(&selectors))? != Some(false) {
        return Ok(None);
    }
    let used = candidates.into_iter().zip(selectors).filter(|&(_, selector)| sat.failed(selector));
    Ok(Some(used.map(|(position, _)| position).collect()))
}

/// A clause with a pure literal is in no refutation. This spares nearly all calls of the oracle.
fn without_pure_literals(var: Var, clauses: &[&[Lit]], budget: &Budget) -> Option<Vec<usize>> {
    let useless = if clauses.len() <= 64 { with_pure_literals(var, clauses) } else { 0 };
    let mut kept =
        Vec::from_iter((0..clauses.len()).filter(|&at| at >= 64 || useless >> at & 1 == 0));
    for _ in 0..tuning::PURE_ROUNDS.of(budget) {
        let present: rustc_hash::FxHashSet<Lit> =
            kept.iter().flat_map(|&position| clauses[position]).copied().collect();
        kept.retain(|&position| clauses[position].iter().all(|&lit| present.contains(&!lit)));
    }
    let has = |value| kept.iter().any(|&position| clauses[position].contains(&var.lit(value)));
    (has(true) && has(false)).then_some(kept)
}
