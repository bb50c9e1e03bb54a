//! A conjunct of the matrix, as the factors that are all true where it is false.

use super::dag::{Dag, Held};
use crate::limits::Stop;
use crate::logic::{Dqbf, Edge, Gate, Var, VarSet};

#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub(super) f: Held,
    pub(super) size: usize,
    pub(super) support: VarSet,
}

impl Factor {
    /// `x` and `f` if it says `x ↔ f`, and `x` is the only one of `vars` that it reads.
    fn definition(&self, vars: &VarSet, dag: &mut Dag) -> Result<Option<(Var, Held)>, Stop> {
        let [var] = Vec::from_iter(self.support.intersection(vars).iter().take(2))[..] else {
            return Ok(None);
        };
        let (high, low) =
            (dag.restrict(&self.f, var.lit(true))?, dag.restrict(&self.f, var.lit(false))?);
        Ok((*low == !*high).then_some((var, high)))
    }
}

impl PartialEq for Factor {
    fn eq(&self, other: &Factor) -> bool {
        *self.f == *other.f
    }
}

/// Invariant: no factor is true, and a false one is alone.
#[derive(Clone, Default, PartialEq, Debug)]
pub(super) struct Violation {
    pub(super) factors: Vec<Factor>,
    pub(super) support: VarSet,
}

impl Violation {
    /// Those of the conjuncts of `dqbf`.
    pub(super) fn all_of(dqbf: &Dqbf, dag: &mut Dag) -> Result<Vec<Violation>, Stop> {
        let circuit = &dqbf.circuit;
        let conjuncts = circuit.conjuncts(dqbf.output).into_iter();
        let parts = Vec::from_iter(conjuncts.map(|conjunct| circuit.conjuncts(!conjunct)));
        let (roots, mut readers) = (parts.concat(), vec![0u32; circuit.len()]);
        let cone = circuit.cone(&roots);
        let operands = cone.iter().flat_map(|&node| circuit.operands(node));
        operands.chain(&roots).for_each(|edge| readers[edge.node()] += 1);
        let mut gates = vec![Held::constant(true); circuit.len()];
        let held = |gates: &[Held], edge: &Edge| gates[edge.node()].negate_if(edge.is_negated());
        for node in cone {
            gates[node] = match circuit.gate(node) {
                Gate::Input(var) => dag.lit(var.lit(true))?,
                Gate::And(operands) => {
                    dag.exists(&[], &Vec::from_iter(operands.iter().map(|e| held(&gates, e))))?
                }
            };
            for operand in circuit.operands(node).iter().map(|edge| edge.node()) {
                readers[operand] -= 1;
                if readers[operand] == 0 {
                    gates[operand] = Held::constant(true);
                }
            }
        }
        let violation =
            |edges: &Vec<Edge>| Violation::of(edges.iter().map(|e| held(&gates, e)), dag);
        parts.iter().map(violation).collect()
    }

    pub(super) fn of(factors: impl IntoIterator<Item = Held>, dag: &mut Dag) -> Result<Self, Stop> {
        let mut violation = Violation::default();
        factors.into_iter().try_for_each(|f| violation.push(f, dag))?;
        Ok(violation)
    }

    pub(super) fn push(&mut self, f: Held, dag: &mut Dag) -> Result<(), Stop> {
        if f.is(false) {
            *self = Violation::default();
        }
        if !f.is(true) && !self.never_happens() {
            let (size, support) = dag.measure(&f)?;
            self.support = self.support.union(&support);
            self.factors.push(Factor { f, size, support });
        }
        Ok(())
    }

    pub(super) fn never_happens(&self) -> bool {
        matches!(&self.factors[..], [only] if only.f.is(false))
    }

    pub(super) fn size(&self) -> usize {
        self.factors.iter().map(|factor| factor.size).sum()
    }

    /// Takes out the factors that read any of `vars`, the largest last.
    pub(super) fn take(&mut self, vars: &VarSet) -> Vec<Factor> {
        let reads = |factor: &mut Factor| !factor.support.intersection(vars).is_empty();
        let mut taken = Vec::from_iter(self.factors.extract_if(.., reads));
        taken.sort_by_key(|factor| factor.size);
        self.support = self.factors.iter().fold(VarSet::default(), |all, f| all.union(&f.support));
        taken
    }

    /// Puts `change` of each factor that reads any of `vars` in its place.
    pub(super) fn map(
        &mut self,
        vars: &VarSet,
        dag: &mut Dag,
        change: impl Fn(&Held, &mut Dag) -> Result<Held, Stop>,
    ) -> Result<(), Stop> {
        self.take(vars).iter().try_for_each(|factor| self.push(change(&factor.f, dag)?, dag))
    }

    /// Where it happens for some values of `vars`, by bucket elimination.
    pub(super) fn project(&mut self, vars: &VarSet, dag: &mut Dag) -> Result<(), Stop> {
        self.substitute(vars, dag)?;
        loop {
            let left = self.support.intersection(vars);
            dag.budget.spend(left.len() * self.factors.len())?;
            let cost = |&var: &Var| {
                let bucket = self.factors.iter().filter(|factor| factor.support.contains(var));
                (bucket.map(|factor| factor.size).sum::<usize>(), dag.depth_of(var))
            };
            let Some(var) = left.iter().min_by_key(cost) else { return Ok(()) };
            let bucket = self.take(&VarSet::from_iter([var]));
            let gone = Vec::from_iter(left.difference(&self.support).iter());
            let f =
                dag.exists(&gone, &Vec::from_iter(bucket.into_iter().map(|factor| factor.f)))?;
            self.push(f, dag)?;
        }
    }

    /// Takes out each factor that says `x ↔ f`, for an `x` of `vars` and an `f` that reads none of them,
    /// and puts `f` for `x` in the others.
    fn substitute(&mut self, vars: &VarSet, dag: &mut Dag) -> Result<(), Stop> {
        let (mut functions, mut others) = (Vec::<(Var, Held)>::new(), Vec::new());
        for factor in self.take(vars) {
            match factor.definition(vars, dag)? {
                Some((var, f)) if functions.iter().all(|(old, _)| *old != var) => {
                    functions.push((var, f))
                }
                _ => others.push(factor),
            }
        }
        for Factor { f, support, .. } in others {
            let is_changed = functions.iter().any(|&(var, _)| support.contains(var));
            let f = if is_changed { dag.compose(&f, &functions)? } else { f };
            self.push(f, dag)?;
        }
        Ok(())
    }

    /// Whether, where it happens, each of `vars` that it reads is a function of those that are `given`.
    pub(super) fn determines(
        &self,
        vars: &VarSet,
        given: &VarSet,
        dag: &mut Dag,
    ) -> Result<bool, Stop> {
        let (others, mut defined) = (self.support.difference(given), Vec::new());
        for factor in &self.factors {
            defined.extend(factor.definition(&others, dag)?.map(|(var, _)| var));
        }
        Ok(VarSet::from_iter(defined).includes(&others.intersection(vars)))
    }

    /// The conjunct as one diagram.
    pub(super) fn conjunct(&self, dag: &mut Dag) -> Result<Held, Stop> {
        let factors = Vec::from_iter(self.factors.iter().map(|factor| factor.f.clone()));
        Ok(dag.exists(&[], &factors)?.not())
    }
}
