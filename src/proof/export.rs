//! A proof spelt out step by step, for a QRP file.

use super::Proof;
use crate::format::qrp::Qrp;
use crate::format::trace::Trace;
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Names};

impl Proof {
    /// The steps of this proof of `cnf`. A clause of the formula has its place in the file as its
    /// id, and the other steps follow the last clause.
    pub(crate) fn to_qrp(&self, cnf: &Cnf, names: &Names, budget: &Budget) -> Result<Qrp, Stop> {
        let mut trace = Trace::over(match names {
            Names::Numbers(numbers) => numbers.iter().copied().collect(),
            Names::Text(words, _) => (1..=words.len() as u32).collect(),
        });
        let clauses = cnf.clauses.len() as u64;
        let mut last_id = clauses;
        self.replay(&cnf.prefix, budget, |step| {
            let id = match self.inputs.get(trace.len()) {
                Some(&index) => u64::from(index) + 1,
                None => last_id + 1,
            };
            last_id = last_id.max(id);
            let lits = step.result.lits().map(|lit| lit.negate_if(self.value));
            let pushed = trace.push(id, lits, step.antecedents.iter().map(|&step| step as u32));
            budget.spend(trace.lits(pushed as usize).len())?;
            if trace.is_full() { Err(Stop::Memory) } else { Ok(()) }
        })?;
        let header = [trace.numbers.last().map_or(0, |&last| last.into()), clauses];
        Ok(Qrp { header, prefix: cnf.prefix.clone(), trace, value: self.value })
    }
}
