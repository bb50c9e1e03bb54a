//! Finds the functions of a DQBF by decisions and [propagation](super::relations).
//!
//! A decision gives a variable one value wherever it has a choice. If both values end in a conflict, it
//! is tried on ever smaller cubes, down to a single point. Only a conflict that follows from no other
//! decision refutes the formula, so a point that fails is probed again without those. That decides
//! every formula whose conjuncts have at most two existential variables each. On others the method may
//! give up.

use super::dag::{Dag, Held};
use super::relations::Relations;
use crate::engine::{Call, Sign};
use crate::limits::Stop;
use crate::logic::{Dqbf, Extent, Lit, Outcome, Strategy, Var};
use crate::stats::Counter;

/// A false formula gets no list of moves.
pub(crate) fn propagate(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    call.host.observe(Sign::Ready, 0.0);
    let mut relations = Relations::new(dqbf, Dag::new(dqbf, call)?)?;
    call.host.observe(Sign::Ready, 1.0);
    if !relations.settle(|rounds| call.observe_count(Sign::Rounds, rounds))? {
        return Ok(Outcome::refuted(None));
    }
    let (mut root, mut decisions) = (relations.state.clone(), 0);
    while let Some(class) = relations.open_class() {
        decisions += 1;
        call.host.tell(&|| format!("{decisions} decisions"));
        let (var, region) = relations.choice(class)?.expect("the class is not fixed");
        let Some(point) = relations.decide(class, var, &region)? else { continue };
        let mut consistent = Vec::new();
        for value in [false, true] {
            relations.state = root.clone();
            if relations.assume(class, var.lit(value), &point)? {
                consistent.push(relations.state.clone());
            }
        }
        root = match (consistent.pop(), consistent.is_empty()) {
            (None, _) => return Ok(Outcome::refuted(None)),
            (Some(forced), true) => forced,
            (Some(_), false) => return Err(Stop::Unfit("a decision has to be taken back")),
        };
        relations.state = root.clone();
    }
    call.report_decided();
    let evidence = call.request.evidence;
    Ok(Outcome { value: true, evidence, strategy: relations.strategy(evidence)? })
}

impl Relations {
    /// Makes `lit` true on `region`, unless that ends in a conflict.
    fn assume(&mut self, class: usize, lit: Lit, region: &Held) -> Result<bool, Stop> {
        self.dag.budget.count(Counter::Splits, 1);
        let (before, opposite) = (self.state.clone(), self.dag.lit(!lit)?);
        let forbidden = self.dag.and(region, &opposite)?;
        let holds = self.narrow(class, &forbidden.not())? && self.settle(|_| ())?;
        if !holds {
            self.state = before;
        }
        Ok(holds)
    }

    /// Gives `var` a value on as much of `region` as it can. Else returns a point where it can have none.
    fn decide(&mut self, class: usize, var: Var, region: &Held) -> Result<Option<Held>, Stop> {
        let mut point = self.dag.implicant(region);
        let set = self.classes[class].set.clone();
        let rest = set.difference(&point.iter().map(|lit| lit.var()).collect());
        point.extend(rest.iter().map(|var| var.lit(false)));
        let (mut region, mut taken) = (region.clone(), 0);
        loop {
            for value in [true, false] {
                if self.assume(class, var.lit(value), &region)? {
                    return Ok(None);
                }
            }
            let tried = region.clone();
            while *region == *tried {
                if taken == point.len() {
                    return Ok(Some(region));
                }
                let next = (4 * taken + 1).min(point.len());
                for &lit in &point[std::mem::replace(&mut taken, next)..next] {
                    let lit = self.dag.lit(lit)?;
                    region = self.dag.and(&region, &lit)?;
                }
            }
        }
    }

    /// Any functions within the relations, once all conjuncts are settled.
    fn strategy(&mut self, evidence: Extent) -> Result<Strategy, Stop> {
        let (mut vars, mut functions) = (Vec::new(), Vec::new());
        for class in 0..self.classes.len() {
            if evidence < Extent::Strategy && !self.classes[class].set.is_empty() {
                continue;
            }
            let mut relation = self.state.relations[class].clone();
            for var in self.classes[class].vars.clone().iter() {
                let [low, high] = self.allowed(&relation, class, var)?;
                let forced = self.dag.xor(&low, &high)?;
                let function = self.dag.simplify(&high, &forced)?;
                let negated = self.dag.lit(var.lit(false))?;
                let plays = self.dag.xor(&negated, &function)?;
                relation = self.dag.exists(&[var], &[plays, relation])?;
                vars.push(var);
                functions.push(function);
            }
        }
        let mut strategy = Strategy::default();
        let edges = self.dag.to_circuit(&functions, &mut strategy.circuit)?;
        vars.into_iter().zip(edges).for_each(|(var, edge)| strategy.set(var, edge));
        Ok(strategy)
    }
}
