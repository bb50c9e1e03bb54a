//! Brings clauses within QDIMACS 1.1, which forbids four things that qsplit reads: an empty matrix,
//! an empty clause, an innermost universal block, and a variable in the prefix that no clause has.
//!
//! Unused variables leave the prefix. One new variable `t` mends the rest: it is existential and
//! innermost, a unit clause `t` comes last, and `¬t` stands for each empty clause. So `∀x (x)` becomes
//! `∀x ∃t (x) ∧ (t)`. Universal reduction would do without `t`, but would lose `x` and with it ∀'s
//! winning move.
//!
//! Invariant: variables and clauses keep their places, and the matrix with `t` true is the old one.

use crate::logic::{Cnf, Lit, Prefix, Quantifier, Var};

/// `cnf` mended, and the variables to leave out of its prefix. `None` if nothing is amiss.
pub(crate) fn mended(cnf: &Cnf) -> Option<(Cnf, Vec<Var>)> {
    let used = cnf.used_vars();
    let unused: Vec<Var> = cnf.prefix.vars().filter(|var| !used[var.index()]).collect();
    // On the outermost level, an unused variable keeps no two blocks of one kind apart.
    let level = |var: Var| if used[var.index()] { cnf.prefix.level(var) } else { 0 };
    let mut prefix = Prefix::from_levels(cnf.prefix.vars().map(level).collect());
    let innermost = prefix.innermost_level();
    let needs_variable = Prefix::quantifier_at(innermost) == Quantifier::Forall
        || cnf.clauses.len() == 0
        || cnf.clauses.iter().any(<[Lit]>::is_empty);
    if !needs_variable {
        return (!unused.is_empty())
            .then(|| (Cnf { prefix, clauses: cnf.clauses.clone() }, unused));
    }
    let truth = prefix.push(Prefix::level_for(Quantifier::Exists, innermost)).lit(true);
    let mut clauses = cnf.clauses.with_empty_as(!truth);
    clauses.push([truth]);
    Some((Cnf { prefix, clauses }, unused))
}
