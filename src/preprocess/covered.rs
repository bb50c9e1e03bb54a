//! Hidden tautologies, hidden blocked clauses and covered clauses.
//!
//! A clause is extended by *hidden* literals, whose falsity follows from the clause's by unit
//! propagation, and by *covered* ones, the outer literals common to all its resolvents on one
//! existential pivot. If it becomes a tautology or blocked, it is redundant. Undo: that of a blocked
//! clause, and then for each covered literal: where it alone satisfies the clause, the pivot is
//! made true, which the partners bear since they all hold that literal.
//!
//! In a DQBF a literal is outer if its dependencies are among the pivot's (Wimmer, Gitina, Nist, Scholl
//! and Becker, 2015).

use super::marks::Marks;
use super::matrix::{Agenda, ClauseId, Matrix};
use super::tuning;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit};
use crate::stats::Counter;

/// `covered` was added on `pivot` when the clause had `len` literals. No `covered`: it was blocked.
struct Extension {
    pivot: Lit,
    len: usize,
    covered: Option<Lit>,
}

struct Extender {
    marks: Marks,
    extensions: Vec<Extension>,
    common: Vec<Lit>,
    steps: usize,
    max_steps: usize,
    max_occurrences: usize,
    max_len: usize,
}

pub(super) fn eliminate(matrix: &mut Matrix<impl AnyPrefix>) -> Result<(), Stop> {
    let touched = matrix.take_touched(Agenda::Covering);
    let mut ids: Vec<ClauseId> = touched.iter().flat_map(|&var| matrix.on(var)).collect();
    // Long clauses first: of two that make each other redundant, the shorter should stay.
    ids.sort_unstable_by_key(|&id| (std::cmp::Reverse(matrix.header(id).len), id));
    ids.dedup();
    let max_len = tuning::COVERED_LEN.of(&matrix.budget);
    ids.retain(|&id| matrix.clause(id).len() <= max_len);
    let marks = Marks::new(matrix);
    let mut extender = Extender {
        marks,
        extensions: Vec::new(),
        common: Vec::new(),
        steps: 0,
        max_steps: tuning::COVERED_STEPS.of(&matrix.budget),
        max_occurrences: tuning::COVERED_OCCURRENCES.of(&matrix.budget),
        max_len,
    };
    for id in ids {
        if !matrix.may_go_on() {
            break;
        }
        if extender.is_redundant(matrix, id) {
            matrix.budget.count(Counter::CoveredClauses, 1);
            for &Extension { pivot, len, covered } in &extender.extensions {
                let outer = matrix.outer(&extender.marks.lits()[..len], pivot);
                matrix.undo.repair(pivot, outer.into_iter().chain(covered.map(|lit| !lit)));
            }
            matrix.remove(id);
        }
        matrix.budget.spend(extender.steps)?;
    }
    Ok(())
}

impl Extender {
    fn is_redundant(&mut self, matrix: &Matrix<impl AnyPrefix>, id: ClauseId) -> bool {
        self.marks.reset_to(matrix.clause(id));
        self.extensions.clear();
        self.steps = self.marks.lits().len();
        let (mut propagated, mut pivoted) = (0, 0);
        while pivoted < self.marks.lits().len() && self.steps < 2 * self.max_steps {
            if propagated < self.marks.lits().len() && self.steps < self.max_steps {
                if self.add_hidden(matrix, id, self.marks.lits()[propagated]) {
                    return true;
                }
                propagated += 1;
            } else {
                if self.add_covered(matrix, self.marks.lits()[pivoted]) {
                    return true;
                }
                pivoted += 1;
            }
        }
        false
    }

    /// Propagates that `lit` is false. True if another clause is then false.
    fn add_hidden(&mut self, matrix: &Matrix<impl AnyPrefix>, id: ClauseId, lit: Lit) -> bool {
        if matrix.count(lit) > self.max_occurrences {
            return false;
        }
        for other in matrix.with(lit) {
            let len = matrix.clause(other).len();
            self.steps += 3;
            if other == id || len > self.marks.lits().len() + 1 {
                continue;
            }
            self.steps += len / 4;
            let mut rest = matrix.clause(other).iter().filter(|&&lit| !self.marks.contains(lit));
            match (rest.next(), rest.next()) {
                (None, _) => return true,
                (Some(&implied), None) => self.marks.insert(!implied),
                _ => {}
            }
        }
        false
    }

    /// True if the clause is blocked on `pivot`.
    fn add_covered(&mut self, matrix: &Matrix<impl AnyPrefix>, pivot: Lit) -> bool {
        if !matrix.is_existential(pivot) || matrix.count(!pivot) > self.max_occurrences {
            return false;
        }
        let len = self.marks.lits().len();
        let mut is_blocked = true;
        for other in matrix.with(!pivot) {
            let partner = matrix.clause(other);
            if partner.len() > self.max_len {
                return false;
            }
            self.steps += 2 + partner.len();
            if self.marks.clashes(matrix, pivot, other) {
                continue;
            }
            if std::mem::take(&mut is_blocked) {
                self.common.clear();
                self.common.extend(partner.iter().filter(|&&lit| {
                    lit != !pivot && matrix.sees(pivot, lit) && !self.marks.contains(lit)
                }));
            } else {
                self.common.retain(|lit| partner.binary_search(lit).is_ok());
            }
            if self.common.is_empty() {
                return false;
            }
        }
        if is_blocked {
            self.extensions.push(Extension { pivot, len, covered: None });
            return true;
        }
        for &lit in &self.common {
            self.extensions.push(Extension { pivot, len, covered: Some(lit) });
            self.marks.insert(lit);
        }
        false
    }
}
