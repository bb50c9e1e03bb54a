//! Building a prenex formula from gates.

use std::ops::Not;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Error, Qbf};
use crate::format::{qcir, quoted};
use crate::instance::{Body, Format, Instance};
use crate::logic::{Circuit, Edge, Level, Names, Prefix, PrenexCircuit, Quantifier};

/// A variable or a gate of one [`CircuitBuilder`]. `!wire` is its negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Wire {
    builder: u64,
    edge: Edge,
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire { edge: !self.edge, ..self }
    }
}

/// Builds a prenex formula from gates. Variables are quantified in the order of their making, the
/// first outermost. Equal gates are made once.
///
/// ```
/// let mut circuit = qsplit::CircuitBuilder::new();
/// let (p, q) = (circuit.forall("p"), circuit.exists("q"));
/// let differ = circuit.xor(p, q);
/// let qbf = circuit.finish(!differ)?;
/// assert_eq!(qbf.solve(&qsplit::Options::new()).value(), Ok(true));
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Debug)]
pub struct CircuitBuilder {
    id: u64,
    circuit: Circuit,
    prefix: Prefix,
    level: Level,
    names: IndexSet<String, FxBuildHasher>,
    /// The first mistake, which waits for [`CircuitBuilder::finish`] so that calls can nest.
    mistake: Option<String>,
}

impl Default for CircuitBuilder {
    fn default() -> CircuitBuilder {
        CircuitBuilder::new()
    }
}

impl CircuitBuilder {
    /// A builder with no variables yet.
    pub fn new() -> CircuitBuilder {
        static BUILDERS: AtomicU64 = AtomicU64::new(0);
        CircuitBuilder {
            id: BUILDERS.fetch_add(1, Relaxed),
            circuit: Circuit::default(),
            prefix: Prefix::default(),
            level: 0,
            names: IndexSet::default(),
            mistake: None,
        }
    }

    /// A new existential variable, inside all earlier ones.
    pub fn exists(&mut self, name: impl Into<String>) -> Wire {
        self.variable(Quantifier::Exists, name.into())
    }

    /// A new universal variable, inside all earlier ones.
    pub fn forall(&mut self, name: impl Into<String>) -> Wire {
        self.variable(Quantifier::Forall, name.into())
    }

    /// The constant `value`.
    pub fn constant(&self, value: bool) -> Wire {
        Wire { builder: self.id, edge: Edge::constant(value) }
    }

    /// True if all `operands` are.
    pub fn and(&mut self, operands: impl IntoIterator<Item = Wire>) -> Wire {
        let operands: Vec<Edge> = operands.into_iter().map(|wire| self.edge(wire)).collect();
        Wire { builder: self.id, edge: self.circuit.and(operands) }
    }

    /// True if any of `operands` is.
    pub fn or(&mut self, operands: impl IntoIterator<Item = Wire>) -> Wire {
        !self.and(operands.into_iter().map(Wire::not))
    }

    /// True if `a` and `b` differ.
    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        let [a, b] = [a, b].map(|wire| self.edge(wire));
        Wire { builder: self.id, edge: self.circuit.xor(a, b) }
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn ite(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        let [condition, then, otherwise] = [condition, then, otherwise].map(|wire| self.edge(wire));
        Wire { builder: self.id, edge: self.circuit.ite(condition, then, otherwise) }
    }

    /// The formula whose matrix is `output`.
    ///
    /// # Errors
    ///
    /// If a name was used twice or is none that QCIR allows, or a wire came from another builder.
    pub fn finish(mut self, output: Wire) -> Result<Qbf, Error> {
        let output = self.edge(output);
        let CircuitBuilder { circuit, prefix, names, mistake, .. } = self;
        if let Some(mistake) = mistake {
            return Err(Error::Argument(mistake));
        }
        let body = Body::Circuit(PrenexCircuit { prefix, circuit, output });
        Ok(Qbf::new(Instance::new(body, Names::text(names), Vec::new(), Format::Qcir)))
    }

    fn variable(&mut self, quantifier: Quantifier, name: String) -> Wire {
        if !qcir::is_name(&name) {
            let rule = "a name has no space, no leading `-` and none of `(),;=#`";
            self.mistake.get_or_insert_with(|| format!("{} is no name: {rule}", quoted(&name)));
        }
        if let Some(name) = self.names.replace(name) {
            self.mistake.get_or_insert_with(|| format!("{} is quantified twice", quoted(name)));
        }
        self.level = Prefix::level_for(quantifier, self.level);
        Wire { builder: self.id, edge: self.circuit.input(self.prefix.push(self.level)) }
    }

    fn edge(&mut self, wire: Wire) -> Edge {
        if wire.builder == self.id {
            return wire.edge;
        }
        self.mistake.get_or_insert_with(|| "a wire belongs to another builder".into());
        Edge::FALSE
    }
}
