//! Checks that a list of ∀'s moves refutes a formula.
//!
//! A move's *instance* is the matrix with the move put in, and with a copy of each existential variable
//! for the values that the move gives its dependencies. Winning functions would satisfy all instances
//! at once. So if nothing does, the formula is false.

use rustc_hash::FxHashMap;

use super::certificate::variables;
use super::oracle::Oracle;
use super::rejection::{Rejection, invalid};
use crate::format::moves::Moves;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{AnyPrefix, Circuit, Dqbf, Edge, Gate, Names, Quantifier, Var, VarSet};

/// A variable that the file does not name is false in every move.
pub(super) fn check(
    dqbf: &Dqbf,
    names: &Names,
    file: &Moves,
    budget: &Budget,
) -> Result<(), Rejection> {
    let symbols = Vec::from_iter(file.names.iter().cloned().map(Some));
    let universals = variables("name", &symbols, Quantifier::Forall, &dqbf.prefix, names)?;
    let mut instances = Instances {
        dqbf,
        circuit: Circuit::default(),
        copies: FxHashMap::default(),
        ones: VarSet::default(),
        images: vec![(0, Edge::TRUE); dqbf.circuit.len()],
        round: 0,
        budget,
    };
    let mut all = Vec::new();
    for places in &file.moves {
        instances.ones = places.iter().map(|place| universals[place.index()]).collect();
        instances.round += 1;
        all.push(instances.image(dqbf.output)?);
    }
    let mut circuit = instances.circuit;
    let all = circuit.and(all);
    let mut oracle = Oracle::about(&circuit, &[all], budget);
    oracle.require(&circuit, all)?;
    match oracle.satisfy(&circuit, &[])? {
        None => Ok(()),
        Some(_) => invalid("∃ can answer all of these moves"),
    }
}

struct Instances<'a> {
    dqbf: &'a Dqbf,
    circuit: Circuit,
    /// By the variable, and those of its dependencies that are true.
    copies: FxHashMap<(Var, VarSet), Var>,
    /// What the current move makes true.
    ones: VarSet,
    /// For each node, the last round that has reached it and what it was then.
    images: Vec<(usize, Edge)>,
    round: usize,
    budget: &'a Budget,
}

impl Instances<'_> {
    fn image(&mut self, edge: Edge) -> Result<Edge, Stop> {
        self.budget.spend(2)?;
        let (round, mut image) = self.images[edge.node()];
        if round != self.round {
            image = self.gate(self.dqbf.circuit.gate(edge.node()))?;
            self.images[edge.node()] = (self.round, image);
        }
        Ok(image.negate_if(edge.is_negated()))
    }

    fn gate(&mut self, gate: Gate<'_>) -> Result<Edge, Stop> {
        match gate {
            Gate::Input(var) if self.dqbf.prefix.is_existential(var) => {
                let seen = self.dqbf.prefix.set(var).intersection(&self.ones);
                let next = Var::new(self.copies.len());
                Ok(self.circuit.input(*self.copies.entry((var, seen)).or_insert(next)))
            }
            Gate::Input(var) => Ok(Edge::constant(self.ones.contains(var))),
            Gate::And(operands) => deeper(|| {
                let mut images = Vec::new();
                for &operand in operands {
                    match self.image(operand)? {
                        Edge::FALSE => return Ok(Edge::FALSE),
                        Edge::TRUE => {}
                        image => images.push(image),
                    }
                }
                Ok(self.circuit.and(images))
            }),
        }
    }
}
