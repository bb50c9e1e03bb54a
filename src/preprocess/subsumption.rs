//! Subsumption and strengthening (self-subsuming resolution).
//!
//! Both keep the matrix equivalent, so there is nothing to undo, and they hold for a DQBF too. Each new
//! clause is compared once with the older ones in both directions, through the occurrences of its
//! rarest variables.

use super::matrix::{ClauseId, Matrix};
use super::tuning;
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit};
use crate::stats::Counter;

enum Relation {
    Subsumes,
    /// The larger clause can do without this literal.
    Strengthens(Lit),
}

/// Both clauses are sorted.
fn relation(small: &[Lit], large: &[Lit]) -> Option<Relation> {
    let mut rest = large.iter();
    let mut relation = Relation::Subsumes;
    for &lit in small {
        let other = *rest.find(|other| other.var() >= lit.var())?;
        match relation {
            _ if other == lit => {}
            Relation::Subsumes if other == !lit => relation = Relation::Strengthens(other),
            _ => return None,
        }
    }
    Some(relation)
}

fn compare(matrix: &Matrix<impl AnyPrefix>, small: ClauseId, large: ClauseId) -> Option<Relation> {
    let (a, b) = (matrix.header(small), matrix.header(large));
    let may_fit = a.signature & !b.signature == 0 && a.len <= b.len && small != large;
    may_fit.then(|| relation(matrix.clause(small), matrix.clause(large)))?
}

fn apply(matrix: &mut Matrix<impl AnyPrefix>, id: ClauseId, relation: Relation) {
    match relation {
        Relation::Subsumes => {
            matrix.budget.count(Counter::SubsumedClauses, 1);
            matrix.remove(id);
        }
        Relation::Strengthens(dropped) => {
            matrix.budget.count(Counter::StrengthenedClauses, 1);
            matrix.rewrite(id, |&lit| (lit != dropped).then_some(lit));
        }
    }
}

pub(super) fn subsume(matrix: &mut Matrix<impl AnyPrefix>) -> Result<(), Stop> {
    let backward = tuning::BACKWARD_OCCURRENCES.of(&matrix.budget);
    let forward = tuning::FORWARD_OCCURRENCES.of(&matrix.budget);
    let has_old_clauses = matrix.first_fresh > 0;
    let mut found = Vec::new();
    while matrix.first_fresh < matrix.next_id() && matrix.may_go_on() {
        let id = matrix.first_fresh;
        matrix.first_fresh += 1;
        if !matrix.is_live(id) {
            continue;
        }
        let occurrences = |lit: &&Lit| matrix.count(**lit) + matrix.count(!**lit);
        let mut steps = 0;
        if has_old_clauses {
            let rare = matrix.clause(id).iter().filter(|lit| occurrences(lit) <= forward);
            let mut older = rare.flat_map(|&lit| matrix.with(lit)).inspect(|_| steps += 1);
            found.extend(older.find_map(|other| Some((id, compare(matrix, other, id)?))));
        }
        let rarest = matrix.clause(id).iter().min_by_key(occurrences).expect("it is not empty");
        if found.is_empty() && occurrences(&rarest) <= backward {
            steps += occurrences(&rarest);
            let others = matrix.on(rarest.var());
            found.extend(others.filter_map(|other| Some((other, compare(matrix, id, other)?))));
        }
        for (other, relation) in found.drain(..) {
            apply(matrix, other, relation);
        }
        propagate(matrix)?;
        matrix.budget.spend(steps + 4)?;
    }
    Ok(())
}
