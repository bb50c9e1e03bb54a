//! Bounded variable elimination, with gate substitution.
//!
//! An existential variable is replaced by its resolvents, if they are not many more than its
//! clauses. That is sound when the clauses of one sign hold no later variable, or when some of its
//! clauses define it from variables bound no later; then only resolvents with those are needed.
//! Undo: the variable takes the one sign exactly when such a clause needs it.
//!
//! In a DQBF a variable is "no later" if its dependencies are among those of the eliminated one (Wimmer,
//! Gitina, Nist, Scholl and Becker, 2015).

use super::marks::Marks;
use super::matrix::{Agenda, ClauseId, Matrix};
use super::tuning;
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Clauses, Lit, Var};
use crate::stats::Counter;
use crate::transform::definition::Definitions;

/// The clauses with one literal. The first `defining` of them belong to the definition.
struct Side {
    lit: Lit,
    ids: Vec<ClauseId>,
    defining: usize,
}

/// `excess` is how many more clauses an elimination may leave.
pub(super) fn eliminate(matrix: &mut Matrix<impl AnyPrefix>, excess: usize) -> Result<(), Stop> {
    let max_pairs = tuning::ELIMINATION_PAIRS.of(&matrix.budget);
    let max_len = tuning::ELIMINATION_LEN.of(&matrix.budget);
    let mut vars = matrix.take_touched(Agenda::Elimination);
    let pairs = |matrix: &Matrix<_>, v: Var| matrix.count(v.lit(true)) * matrix.count(v.lit(false));
    vars.retain(|&var| matrix.prefix.is_existential(var));
    vars.sort_by_key(|&var| pairs(matrix, var));
    let mut marks = Marks::new(matrix);
    let mut definitions = Definitions::new(&matrix.budget);
    for var in vars {
        if !matrix.may_go_on() || !(1..=max_pairs).contains(&pairs(matrix, var)) {
            continue;
        }
        matrix.budget.spend(matrix.on(var).count())?;
        if matrix.on(var).any(|id| matrix.clause(id).len() > max_len) {
            continue;
        }
        let Some((sides, is_gate)) = sides(matrix, var, &mut definitions)? else { continue };
        let Some(resolvents) = resolvents(matrix, &sides, excess, &mut marks)? else { continue };
        let counter =
            if is_gate { Counter::SubstitutedGates } else { Counter::EliminatedVariables };
        matrix.budget.count(counter, 1);
        let Side { lit, ids, defining } = &sides[0];
        for &id in &ids[..*defining] {
            matrix.undo.repair(*lit, matrix.outer(matrix.clause(id), *lit));
        }
        matrix.undo.repair(!*lit, []);
        sides.iter().flat_map(|side| &side.ids).for_each(|&id| matrix.remove(id));
        resolvents.iter().for_each(|clause| matrix.add(clause.iter().copied()));
        propagate(matrix)?;
    }
    Ok(())
}

/// The two sides, such that the defining clauses of the first hold no later variable.
fn sides(
    matrix: &Matrix<impl AnyPrefix>,
    var: Var,
    definitions: &mut Definitions,
) -> Result<Option<([Side; 2], bool)>, Stop> {
    let is_outer =
        |&id: &ClauseId| matrix.clause(id).iter().all(|lit| matrix.prefix.sees(var, lit.var()));
    let outer: Vec<ClauseId> = matrix.on(var).filter(is_outer).collect();
    let clauses: Vec<&[Lit]> = outer.iter().map(|&id| matrix.clause(id)).collect();
    matrix.budget.spend(clauses.iter().map(|clause| 10 + clause.len()).sum())?;
    let mut sides = [true, false].map(|value| {
        let lit = var.lit(value);
        Side { lit, ids: matrix.with(lit).collect(), defining: 0 }
    });
    if let Some(core) = definitions.find(var, &clauses) {
        for side in &mut sides {
            let is_defining = |id: ClauseId| core.iter().any(|&position| outer[position] == id);
            side.ids.sort_by_key(|&id| !is_defining(id));
            side.defining = side.ids.partition_point(|&id| is_defining(id));
        }
        return Ok(Some((sides, true)));
    }
    let Some(first) = sides.iter().position(|side| side.ids.iter().all(is_outer)) else {
        return Ok(None);
    };
    sides.swap(0, first);
    sides[0].defining = sides[0].ids.len();
    Ok(Some((sides, false)))
}

/// `None` if they would be too many or too long.
fn resolvents(
    matrix: &Matrix<impl AnyPrefix>,
    [first, second]: &[Side; 2],
    excess: usize,
    marks: &mut Marks,
) -> Result<Option<Clauses>, Stop> {
    let lens = || first.ids.iter().chain(&second.ids).map(|&id| matrix.clause(id).len());
    let max_clauses = lens().count() + excess;
    let resolvent_len = tuning::RESOLVENT_LEN.of(&matrix.budget);
    let growth = tuning::LITERAL_GROWTH.of(&matrix.budget);
    let max_len = lens().fold(resolvent_len, usize::max);
    let max_lits = growth * lens().sum::<usize>() + resolvent_len / 2 * excess;
    let mut resolvents = Clauses::default();
    for (position, &id) in first.ids.iter().enumerate() {
        marks.reset_to(matrix.clause(id));
        let partners = if position < first.defining {
            &second.ids[..]
        } else {
            &second.ids[..second.defining]
        };
        for &other in partners {
            matrix.budget.spend(marks.lits().len() + matrix.clause(other).len())?;
            let rest = matrix.clause(other).iter().filter(|&&lit| lit != second.lit);
            if rest.clone().any(|&lit| marks.contains(!lit)) {
                continue;
            }
            let own = marks.lits().iter().filter(|&&lit| lit != first.lit);
            resolvents.push(own.chain(rest.filter(|&&lit| !marks.contains(lit))).copied());
            if resolvents.len() > max_clauses
                || resolvents.lits().len() > max_lits
                || resolvents.get(resolvents.len() - 1).len() > max_len
            {
                return Ok(None);
            }
        }
    }
    Ok(Some(resolvents))
}
