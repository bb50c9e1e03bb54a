//! Building a formula from clauses or from gates.

use std::ops::Not;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Error, Free, Qbf, unplaced_warning};
use crate::format::{qcir, quoted};
use crate::instance::{Body, Format, Instance};
use crate::logic::{
    Circuit, Clauses, Cnf, Edge, Level, Names, Prefix, PrenexCircuit, Quantifier, Var,
};

impl Qbf {
    /// A prefix, outermost block first, and clauses, numbered as in QDIMACS: a variable is a
    /// positive number and its negation the negative one. A variable in no block is free, and so
    /// existential and outermost. If the prefix has a ∀, one of the [`Qbf::warnings`] names such
    /// variables; [`Qbf::from_clauses_with_free`] says where they belong.
    ///
    /// ```
    /// use qsplit::Quantifier::{Exists, Forall};
    ///
    /// let qbf = qsplit::Qbf::from_clauses([(Forall, [1]), (Exists, [2])], [[1, 2], [-1, -2]])?;
    /// assert_eq!(qbf.solve(&qsplit::Options::new()).value(), Ok(true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a number is no variable or literal, or a variable is quantified twice.
    pub fn from_clauses(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
    ) -> Result<Qbf, Error> {
        Qbf::of_clauses(prefix, clauses, None)
    }

    /// The same, with the variables of no block where `free` says, and no warning.
    ///
    /// ```
    /// use qsplit::{Free, Options, Qbf, Quantifier::Forall};
    ///
    /// // Variable 2 is auxiliary: the clauses only say that it equals variable 1.
    /// let value = |free| {
    ///     let qbf = Qbf::from_clauses_with_free([(Forall, [1])], [[1, -2], [-1, 2]], free);
    ///     qbf.unwrap().solve(&Options::new()).value()
    /// };
    /// assert_eq!((value(Free::Innermost), value(Free::Outermost)), (Ok(true), Ok(false)));
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Qbf::from_clauses`].
    pub fn from_clauses_with_free(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
        free: Free,
    ) -> Result<Qbf, Error> {
        Qbf::of_clauses(prefix, clauses, Some(free))
    }

    fn of_clauses(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
        place: Option<Free>,
    ) -> Result<Qbf, Error> {
        let refuse = |cause| Err(Error::Argument(cause));
        let (mut levels, mut level) = (rustc_hash::FxHashMap::<u32, Option<Level>>::default(), 0);
        for (quantifier, block) in prefix {
            for number in block {
                level = Prefix::level_for(quantifier, level);
                if number <= 0 {
                    return refuse(format!("{number} is no variable: they count from 1"));
                }
                if levels.insert(number.unsigned_abs(), Some(level)).is_some() {
                    return refuse(format!("variable {number} is quantified twice"));
                }
            }
        }
        // Only a universal variable moves the level on from 0.
        let has_universal = level > 0;
        let unlisted =
            (place == Some(Free::Innermost)).then(|| Prefix::level_for(Quantifier::Exists, level));
        let (mut lits, mut ends) = (Vec::new(), Vec::new());
        for clause in clauses {
            for lit in clause {
                if lit == 0 || lit == i32::MIN {
                    return refuse(format!("{lit} in clause {} is no literal", ends.len() + 1));
                }
                levels.entry(lit.unsigned_abs()).or_insert(unlisted);
                lits.push(lit);
            }
            let Ok(end) = u32::try_from(lits.len()) else {
                return refuse(format!("the limit is {} literals", u32::MAX));
            };
            ends.push(end);
        }

        let mut numbers: Vec<u32> = levels.keys().copied().collect();
        numbers.sort_unstable();
        let var = |lit: i32| Var::new(numbers.partition_point(|&n| n < lit.unsigned_abs()));
        let lits = lits.into_iter().map(|lit| var(lit).lit(lit > 0)).collect();
        let prefix = Prefix::from_levels(numbers.iter().map(|n| levels[n].unwrap_or(0)).collect());
        let free: Vec<Var> =
            prefix.vars().filter(|var| levels[&numbers[var.index()]].is_none()).collect();
        let warning = (place.is_none() && has_universal)
            .then(|| unplaced_warning(free.iter().map(|var| numbers[var.index()])));
        let body = Body::Cnf(Cnf { prefix, clauses: Clauses::from_parts(lits, ends) });
        let instance = Instance::new(body, Names::Numbers(numbers), free, Format::Qdimacs);
        Ok(Qbf { warnings: Vec::from_iter(warning.flatten()), ..Qbf::new(instance) })
    }
}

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
