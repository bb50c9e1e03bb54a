//! The groups of clauses that could be a gate, each with the variables that could be its output.
//!
//! The clauses of an and-gate or a multiplexer show which variable is the output. Those of an xor or an
//! equivalence do not. These four kinds are found by their shape, and all others by asking of each
//! variable whether the clauses that are left define it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::indexed::Indexed;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Clauses, Lit, Var};
use crate::transform::definition::{Definitions, by_oracle};
use crate::transform::tuning;

#[derive(Default)]
pub(super) struct Patterns {
    /// The variables of each. One that can be its output is given as positive.
    pub(super) list: Clauses,
    /// The clauses that define a variable, where they have no known shape.
    pub(super) cores: FxHashMap<Var, Vec<u32>>,
}

/// The output of `pattern`, if it can have only one.
pub(super) fn sole_output(pattern: &[Lit]) -> Option<Var> {
    let mut outputs = pattern.iter().filter(|lit| lit.is_positive());
    outputs.next().filter(|_| outputs.next().is_none()).map(|lit| lit.var())
}

impl Patterns {
    pub(super) fn find(cnf: &Indexed<impl AnyPrefix>, budget: &Budget) -> Result<Patterns, Stop> {
        let mut patterns = Patterns::default();
        patterns.add_and_gates(cnf, budget)?;
        patterns.add_multiplexers(cnf, budget)?;
        patterns.add_others(cnf, budget)?;
        Ok(patterns)
    }

    fn add_and_gates(
        &mut self,
        cnf: &Indexed<impl AnyPrefix>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut binaries, mut degrees) = (FxHashSet::default(), vec![0; 2 * cnf.prefix.len()]);
        for clause in cnf.clauses.iter() {
            if let &[a, b] = clause {
                budget.spend(8)?;
                if binaries.insert([a, b]) && binaries.contains(&[!a, !b]) {
                    self.list.push(
                        [a, b].map(|lit| lit.var().lit(cnf.prefix.is_existential(lit.var()))),
                    );
                }
                [a, b].iter().for_each(|lit| degrees[lit.index()] += 1);
            }
        }
        let has = |a: Lit, b: Lit| binaries.contains(&[a.min(b), a.max(b)]);
        for clause in cnf.clauses.iter().filter(|clause| clause.len() > 2) {
            budget.spend(8 * clause.len())?;
            let is_output = |&&output: &&Lit| {
                let mut operands = clause.iter().filter(|&&lit| lit != output);
                degrees[(!output).index()] + 1 >= clause.len()
                    && cnf.prefix.is_existential(output.var())
                    && operands.all(|&lit| has(!output, !lit) && !has(output, lit))
            };
            // In an exactly-one constraint every variable looks like a gate over the others.
            if clause.iter().any(|lit| is_output(&lit)) {
                budget.spend(clause.len() * clause.len())?;
                self.list.push(clause.iter().map(|lit| lit.var().lit(is_output(&lit))));
            }
        }
        Ok(())
    }

    /// An xor is a multiplexer whose two sides are one variable.
    fn add_multiplexers(
        &mut self,
        cnf: &Indexed<impl AnyPrefix>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut ternaries, mut halves) = (FxHashSet::default(), Vec::new());
        for clause in cnf.clauses.iter() {
            let &[a, b, c] = clause else { continue };
            budget.spend(24)?;
            for (twin, condition, [x, y]) in
                [([a, !b, !c], a, [b, c]), ([!a, b, !c], b, [a, c]), ([!a, !b, c], c, [a, b])]
            {
                if ternaries.contains(&twin) {
                    // Unless `condition` holds, two variables are tied.
                    halves.extend([(x.var(), condition, y.var()), (y.var(), condition, x.var())]);
                }
            }
            ternaries.insert([a, b, c]);
        }
        halves.sort_unstable();
        halves.dedup();
        for pair in halves.windows(2) {
            let [(output, condition, then), (other, opposite, otherwise)] = [pair[0], pair[1]];
            if output != other || opposite != !condition {
                continue;
            }
            let condition = condition.var();
            if then != otherwise && cnf.prefix.is_existential(output) {
                self.list.push([
                    output.lit(true),
                    condition.lit(false),
                    then.lit(false),
                    otherwise.lit(false),
                ]);
            } else if then == otherwise && output < condition && condition < then {
                self.list.push(
                    [output, condition, then].map(|var| var.lit(cnf.prefix.is_existential(var))),
                );
            }
        }
        Ok(())
    }

    fn add_others(&mut self, cnf: &Indexed<impl AnyPrefix>, budget: &Budget) -> Result<(), Stop> {
        let (mut is_output, mut last_pattern) =
            (vec![false; cnf.prefix.len()], vec![usize::MAX; cnf.prefix.len()]);
        let mut is_taken = Vec::from_iter(cnf.clauses.iter().map(|clause| clause.len() < 2));
        for (index, pattern) in self.list.iter().enumerate() {
            pattern.iter().for_each(|lit| last_pattern[lit.var().index()] = index);
            let outputs = pattern.iter().filter(|lit| lit.is_positive()).map(|lit| lit.var());
            let Some(output) = outputs.min_by_key(|&var| cnf.occurrences(var)) else { continue };
            budget.spend(4 * cnf.occurrences(output))?;
            for id in cnf.on(output) {
                let is_inside = |lit: &Lit| last_pattern[lit.var().index()] == index;
                is_taken[id as usize] |= cnf.clause(id).iter().all(is_inside);
            }
            is_output[output.index()] |= sole_output(pattern).is_some();
        }

        let mut definitions = Definitions::new(budget);
        let mut found: indexmap::IndexMap<Vec<Var>, Vec<Var>> = Default::default();
        let last_step = budget.steps()
            + tuning::PATTERN_EFFORT.of(budget) * (10_000 + cnf.clauses.lits().len() as u64);
        for var in cnf
            .prefix
            .vars()
            .filter(|&var| cnf.prefix.is_existential(var) && !is_output[var.index()])
        {
            let ids = Vec::from_iter(
                cnf.on(var).filter(|&id| !is_taken[id as usize] && cnf.clause(id).len() <= 64),
            );
            let clauses = Vec::from_iter(ids.iter().map(|&id| cnf.clause(id)));
            budget.spend(10 * clauses.len())?;
            let core = match definitions.find(var, &clauses) {
                None if clauses.len() >= tuning::ORACLE_CLAUSES.of(budget)
                    && budget.steps() < last_step =>
                {
                    by_oracle(var, &clauses, budget)?
                }
                core => core,
            };
            let Some(core) = core else { continue };
            let mut vars =
                Vec::from_iter(core.iter().flat_map(|&at| clauses[at]).map(|lit| lit.var()));
            vars.sort_unstable();
            vars.dedup();
            found.entry(vars).or_default().push(var);
            self.cores.insert(var, core.into_iter().map(|at| ids[at]).collect());
        }
        for (vars, outputs) in found {
            self.list.push(vars.iter().map(|var| var.lit(outputs.contains(var))));
        }
        Ok(())
    }
}
