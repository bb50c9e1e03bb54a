//! Which variables to take for inputs first, judged by the shape of the clauses.
//!
//! The clauses of an and-gate or a multiplexer show which variable is its output. Those of an xor or
//! an equivalence do not. But a variable that only one such *pattern* has can be its output without
//! making a cycle, and peeling those off from the top gives each pattern of a circuit an output.

use rustc_hash::FxHashSet;

use super::indexed::Indexed;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Clauses, Lit, Var};

/// How much a variable is like a gate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    None,
    /// It has enough clauses of both signs, or is in a pattern that could have another output.
    Possible,
    Output,
}

/// The variables of each pattern. One that can be its output is given as positive.
#[derive(Default)]
struct Patterns(Clauses);

/// All variables, the outer ones first, and on each level the gates last.
pub(super) fn inputs_first(
    cnf: &Indexed<impl AnyPrefix>,
    budget: &Budget,
) -> Result<Vec<Var>, Stop> {
    let mut likeness = vec![Likeness::None; cnf.prefix.len()];
    let mut patterns = Patterns::default();
    patterns.add_and_gates(cnf, budget)?;
    patterns.add_multiplexers(cnf, budget)?;
    for vars in patterns.0.iter() {
        let outputs = || vars.iter().filter(|lit| lit.is_positive());
        let own = if outputs().count() == 1 { Likeness::Output } else { Likeness::Possible };
        outputs()
            .for_each(|lit| likeness[lit.var().index()] = likeness[lit.var().index()].max(own));
    }
    patterns.peel(cnf, &mut likeness, budget)?;

    for var in cnf.prefix.vars().filter(|&var| cnf.prefix.is_existential(var)) {
        if [true, false].iter().all(|&sign| cnf.with(var.lit(sign)).len() >= 2) {
            likeness[var.index()] = likeness[var.index()].max(Likeness::Possible);
        }
    }
    for (likeness, is_gate) in likeness.iter_mut().zip(super::peel::gates(cnf, budget)?) {
        *likeness = is_gate
            .map_or(*likeness, |is_gate| if is_gate { Likeness::Output } else { Likeness::None });
    }
    // Among equals the numbering decides: encoders mostly number a gate after its operands.
    let mut vars: Vec<Var> = cnf.prefix.vars().collect();
    vars.sort_by_key(|&var| (cnf.prefix.rank(var), likeness[var.index()]));
    Ok(vars)
}

impl Patterns {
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
                    self.0.push(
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
                self.0.push(clause.iter().map(|lit| lit.var().lit(is_output(&lit))));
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
                self.0.push([
                    output.lit(true),
                    condition.lit(false),
                    then.lit(false),
                    otherwise.lit(false),
                ]);
            } else if then == otherwise && output < condition && condition < then {
                self.0.push(
                    [output, condition, then].map(|var| var.lit(cnf.prefix.is_existential(var))),
                );
            }
        }
        Ok(())
    }

    fn peel(
        &self,
        cnf: &Indexed<impl AnyPrefix>,
        likeness: &mut [Likeness],
        budget: &Budget,
    ) -> Result<(), Stop> {
        // For each variable how many patterns have it, and their numbers xored.
        let mut left = vec![(0u32, 0); cnf.prefix.len()];
        for (index, vars) in self.0.iter().enumerate() {
            vars.iter()
                .map(|lit| lit.var().index())
                .for_each(|var| left[var] = (left[var].0 + 1, left[var].1 ^ index));
        }
        // Inner variables first: an outer one is more often an input that is read only once.
        let key = |var: Var| (cnf.prefix.rank(var), likeness[var.index()], var);
        let mut ready: std::collections::BinaryHeap<_> =
            cnf.prefix.vars().filter(|var| left[var.index()].0 == 1).map(key).collect();
        let mut peeled = Vec::new();
        while let Some((.., var)) = ready.pop() {
            let (count, index) = left[var.index()];
            if count != 1 || !self.0.get(index).contains(&var.lit(true)) {
                continue;
            }
            budget.spend(16 * self.0.get(index).len())?;
            peeled.push(var);
            for other in self.0.get(index).iter().map(|lit| lit.var()) {
                left[other.index()] = (left[other.index()].0 - 1, left[other.index()].1 ^ index);
                ready.extend((left[other.index()].0 == 1).then(|| key(other)));
            }
        }
        // What is in no pattern any more, and was not peeled, is an input of the circuit.
        for var in cnf.prefix.vars().filter(|var| left[var.index()].0 == 0) {
            likeness[var.index()] = likeness[var.index()].min(Likeness::Possible);
        }
        peeled.into_iter().for_each(|var| likeness[var.index()] = Likeness::Output);
        Ok(())
    }
}
