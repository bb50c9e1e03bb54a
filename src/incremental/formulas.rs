//! Formulas among the clauses.
//!
//! A formula's own quantifiers and the variables of its gates go into *auxiliary blocks* after all
//! others. There they see every move of the caller's variables, so the formula means what it says
//! whoever plays those, and whatever blocks are added later.

use super::IncrementalSolver;
use super::store::{Store, mistake};
use crate::api::convert::Converted;
use crate::api::{Error, Options, Qbf};
use crate::instance::{Body, Format};
use crate::logic::Lit;

impl IncrementalSolver {
    /// Adds a formula of any kind, as [`add_clause`](Self::add_clause) adds a clause. `number` gives
    /// the solver's variable for each of its free ones.
    ///
    /// What else it needs are auxiliary variables, in blocks that stay the last. Their numbers count
    /// down from `i32::MAX`, no clause of the caller's may have them, and no move shows them.
    ///
    /// ```
    /// use qsplit::{IncrementalSolver, Options, Quantifier::{Exists, Forall}};
    ///
    /// let (mut solver, options) = (IncrementalSolver::new(), Options::new());
    /// solver.add_block(Exists, [1])?;
    /// solver.add_block(Forall, [2])?;
    /// let formula = "forall r. p | (q & r)".parse()?;
    /// solver.add_formula(&formula, |name| if name == "p" { 1 } else { 2 }, &options)?;
    /// assert_eq!(solver.solve(&options).witness(), Some(&[1][..]));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `add_clause`, and at a limit.
    pub fn add_formula(
        &mut self,
        formula: &Qbf,
        mut number: impl FnMut(&str) -> i32,
        options: &Options,
    ) -> Result<(), Error> {
        formula.linear("the incremental solver")?;
        let Converted(instance) = formula.converted(Format::Qdimacs, options)?;
        let Body::Cnf(cnf) = &*instance.body else { unreachable!("QDIMACS has clauses") };
        let numbers =
            Vec::from_iter(instance.free.iter().map(|&var| number(&instance.names.of(var))));
        numbers.iter().try_for_each(|&number| self.store.check(number))?;
        let group = self.frames.last().copied();
        if u32::try_from(self.store.clauses_of(group)?.lits().len() + cnf.clauses.lits().len())
            .is_err()
        {
            return mistake(format!("the limit is {} literals", u32::MAX));
        }

        let store: &mut Store = &mut self.store;
        let mut images: Vec<Option<Lit>> = vec![None; cnf.prefix.len()];
        for (var, number) in instance.free.iter().zip(numbers) {
            images[var.index()] = Some(store.lit(number));
        }
        for var in cnf.clauses.lits().iter().map(|lit| lit.var()) {
            images[var.index()]
                .get_or_insert_with(|| store.auxiliary(cnf.prefix.level(var)).lit(true));
        }
        let image = |lit: &Lit| Some(images[lit.var().index()]?.negate_if(!lit.is_positive()));
        let clauses = store.clauses_of(group)?;
        cnf.clauses.iter().for_each(|clause| clauses.push(clause.iter().filter_map(image)));
        Ok(())
    }
}
