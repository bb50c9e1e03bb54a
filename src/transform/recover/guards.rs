//! Gates that are stated only for the case that some literals are false.
//!
//! Encoders of games and plans write "the game is over, or `y` is this function". A *guard* of `y` makes
//! every clause on `y` true without it, in each model. Where a guard is true `y` does not matter, so `y`
//! may be that function everywhere.

use rustc_hash::{FxHashMap, FxHashSet};

use super::indexed::Indexed;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Clauses, Lit, Var};
use crate::transform::tuning;

/// The most literals that a guard is followed to.
const MOST_IMPLIED: usize = 256;
/// The most guards of one variable.
const MOST_GUARDS: usize = 4;
/// Guards are followed through clauses of up to so many literals.
const SHORT_CLAUSE: usize = 3;
/// A clause is not searched for guards if it has so many more literals than the variable has clauses.
const LONG_CLAUSE: usize = 64;
/// The steps for following guards, for each literal of the formula.
const EFFORT: u64 = 100;

struct Search<'a, P> {
    cnf: &'a Indexed<'a, P>,
    budget: &'a Budget,
    /// The fewest clauses of a literal that is worth a try.
    least: usize,
    /// Nothing is propagated after this step.
    last_step: u64,
    /// For each literal, the short clauses that it makes shorter, once they were needed.
    shortened: FxHashMap<Lit, Vec<u32>>,
    /// Whether some literals propagate to a conflict.
    conflicts: FxHashMap<Vec<Lit>, bool>,
}

/// The same clauses, each without the guards of one of its variables. `None` if that changes nothing.
/// With them come the clauses that the search has shown to follow.
pub(super) fn without_guards<'a, P: AnyPrefix>(
    cnf: &Indexed<'a, P>,
    budget: &Budget,
) -> Result<(Option<Indexed<'a, P>>, Clauses), Stop> {
    let least = tuning::GUARD_CLAUSES.of(budget);
    let (shortened, conflicts) = Default::default();
    let last_step = budget.steps() + EFFORT * (10_000 + cnf.clauses.lits().len() as u64);
    let mut search = Search { cnf, budget, least, last_step, shortened, conflicts };
    let mut guards = Clauses::default();
    for var in cnf.prefix.vars() {
        guards.push(if cnf.prefix.is_existential(var) {
            search.guards_of(var)?
        } else {
            Vec::new()
        });
    }
    if guards.lits().is_empty() {
        return Ok((None, Clauses::default()));
    }
    let mut removed = Clauses::default();
    for clause in cnf.clauses.iter() {
        budget.spend(4 * clause.len())?;
        let present = |lit: Lit| {
            guards.get(lit.var().index()).iter().filter(|guard| clause.binary_search(guard).is_ok())
        };
        // The variable with the most guards is the likeliest to be defined, and then the innermost.
        let key = |&lit: &Lit| (present(lit).count(), cnf.prefix.rank(lit.var()));
        let mut defined = clause.iter().copied().max_by_key(key);
        let most = defined.map_or(0, |lit| present(lit).count());
        for &lit in clause.iter().filter(|&&lit| most > 0 && present(lit).count() < most) {
            if search.is_and_gate(clause, lit, &Vec::from_iter(present(lit).copied()))? {
                defined = Some(lit);
            }
        }
        removed.push(defined.into_iter().flat_map(present).copied());
    }
    let mut implied = Clauses::default();
    for (assumed, _) in search.conflicts.iter().filter(|&(_, &is_conflict)| is_conflict) {
        implied.push(assumed.iter().map(|&lit| !lit));
    }
    Ok((Some(cnf.unguarded(guards, removed, budget)?), implied))
}

impl<P: AnyPrefix> Search<'_, P> {
    fn guards_of(&mut self, var: Var) -> Result<Vec<Lit>, Stop> {
        let (cnf, count) = (self.cnf, self.cnf.occurrences(var));
        let least = self.least.max(count + 1);
        let is_common = |lit: &Lit| lit.var() != var && cnf.with(*lit).len() >= least;
        // A guard is in the clauses of both signs that define the variable.
        let [low, high] = [false, true].map(|sign| cnf.with(var.lit(sign)));
        let (few, many) = if low.len() < high.len() { (low, high) } else { (high, low) };
        let short = few
            .iter()
            .map(|&id| cnf.clause(id))
            .filter(|clause| clause.len() <= LONG_CLAUSE + count);
        let mut candidates = Vec::from_iter(short.flatten().copied().filter(is_common));
        self.budget.spend(4 * (few.len() + candidates.len()))?;
        candidates.sort_unstable_by_key(|&lit| (std::cmp::Reverse(cnf.with(lit).len()), lit));
        candidates.dedup();
        let mut guards = Vec::new();
        'candidates: for &guard in candidates.iter().take(2 * MOST_GUARDS) {
            self.budget.spend(4 * count)?;
            let has = |id: &u32| cnf.clause(*id).binary_search(&guard).is_ok();
            if !many.iter().any(has) || guards.len() == MOST_GUARDS {
                continue;
            }
            for id in cnf.on(var).filter(|id| !has(id)) {
                // The other literals of a clause differ from one to the next, and would each take a try.
                let common =
                    cnf.clause(id).iter().copied().filter(is_common).take(SHORT_CLAUSE + 1);
                let assumed = Vec::from_iter(common.map(|lit| !lit).chain([guard]));
                if assumed.len() == 1 || !self.conflict(assumed)? {
                    continue 'candidates;
                }
            }
            guards.push(guard);
        }
        Ok(guards)
    }

    /// Whether `clause` is the long one of an and-gate with this `output`, but for the `guards`.
    fn is_and_gate(&self, clause: &[Lit], output: Lit, guards: &[Lit]) -> Result<bool, Stop> {
        let (others, operands) = (self.cnf.with(!output), clause.len() - 1 - guards.len());
        if !(2..=others.len()).contains(&operands)
            || !self.cnf.prefix.is_existential(output.var())
            || self.budget.steps() > self.last_step
        {
            return Ok(false);
        }
        self.budget.spend(4 * others.len())?;
        let is_part = |lit: &Lit| guards.contains(lit) || clause.binary_search(&!*lit).is_ok();
        let binaries = others.iter().map(|&id| self.cnf.clause(id));
        let binaries = binaries.filter(|it| it.len() == 2 + guards.len() && it.iter().all(is_part));
        Ok(binaries.count() >= operands)
    }

    /// Whether `assumed` propagate to a conflict on the short clauses.
    fn conflict(&mut self, assumed: Vec<Lit>) -> Result<bool, Stop> {
        if let Some(&known) = self.conflicts.get(&assumed) {
            return Ok(known);
        }
        if self.budget.steps() > self.last_step {
            return Ok(false);
        }
        let cnf = self.cnf;
        let (mut is_true, mut trail) =
            (FxHashSet::from_iter(assumed.iter().copied()), assumed.clone());
        let (mut next, mut conflict) = (0, false);
        while !conflict && next < trail.len().min(MOST_IMPLIED) {
            let short = |lit: &Lit| {
                cnf.with(!*lit)
                    .iter()
                    .copied()
                    .filter(|&id| cnf.clause(id).len() <= SHORT_CLAUSE)
                    .collect()
            };
            let ids = self.shortened.entry(trail[next]).or_insert_with_key(short);
            self.budget.spend(8 * ids.len())?;
            for &id in &*ids {
                let mut open = cnf.clause(id).iter().filter(|&&lit| !is_true.contains(&!lit));
                match (open.next(), open.next()) {
                    (None, _) => conflict = true,
                    (Some(&unit), None) => trail.extend(is_true.insert(unit).then_some(unit)),
                    _ => {}
                }
            }
            next += 1;
        }
        self.conflicts.insert(assumed, conflict);
        Ok(conflict)
    }
}
