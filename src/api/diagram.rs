//! Quantifier elimination, and the diagram that it gives.

use std::io::{BufWriter, Write};

use super::{Error, Options, Picture, Qbf};
use crate::bdd::{Manager, PlainDiagram};
use crate::engine::bdd::project;
use crate::format::{formula, qaiger, qcir, qdimacs, smtlib};
use crate::instance::{Body, Format, Instance};
use crate::logic::{Names, Prefix, Var};
use crate::project::circuit_over;
use crate::project::written::Function;
use crate::report::picture::{Drawing, MOST_NODES};
use crate::transform::to_formula::to_formula;

impl Qbf {
    /// Eliminates the quantifiers. The result is equivalent to the formula, over its free variables.
    ///
    /// ```
    /// use qsplit::{Format, Options, Qbf};
    ///
    /// let qbf: Qbf = "exists q. (p -> q) & (q -> r)".parse()?;
    /// let diagram = qbf.eliminate(&Options::new())?;
    /// assert!(!diagram.evaluate(|name| name == "p"));
    ///
    /// let mut text = Vec::new();
    /// diagram.write(Format::Formula, &mut text, &Options::new())?;
    /// assert_eq!(text, "¬p ∨ r\n".as_bytes());
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn eliminate(&self, options: &Options) -> Result<Diagram, Error> {
        let (instance, budget) = (self.linear("elimination")?, options.budget());
        let qbf = circuit_over(instance, &instance.free, &budget).map_err(Error::of)?;
        let (dag, f) = project(&qbf, &instance.free, &budget).map_err(Error::of)?;
        let mut free = instance.free.clone();
        free.sort_unstable();
        let (plain, order) = (dag.whole_diagram(f), dag.order().to_vec());
        Ok(Diagram { plain, order, free, names: instance.names.clone() })
    }
}

/// A function of a formula's free variables, as a reduced ordered binary decision diagram.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub(super) plain: PlainDiagram,
    pub(super) order: Vec<Var>,
    /// Sorted.
    pub(super) free: Vec<Var>,
    pub(super) names: Names,
}

impl Diagram {
    /// The number of its inner nodes.
    pub fn nodes(&self) -> usize {
        self.plain.nodes.len()
    }

    /// Its value when each variable has `value(name)`.
    pub fn evaluate(&self, value: impl Fn(&str) -> bool) -> bool {
        self.plain.evaluate(|var| value(&self.names.of(var)))
    }

    /// The same function as a circuit, all of whose variables are free.
    ///
    /// ```
    /// let (qbf, options) = ("exists q. p & q".parse::<qsplit::Qbf>()?, qsplit::Options::new());
    /// assert_eq!(qbf.eliminate(&options)?.to_qbf(&options)?.notation(80).unwrap(), "p");
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn to_qbf(&self, options: &Options) -> Result<Qbf, Error> {
        let (budget, names) = (options.budget(), self.names.selected(&self.free));
        let mut dag = Manager::new(self.order.clone(), usize::MAX, &budget);
        let f = dag.load(&self.plain).map_err(Error::of)?;
        let mut function = Function { dag: &mut dag, f, free: &self.free, budget: &budget };
        let qbf = function.circuit().map_err(Error::of)?;
        let free = qbf.prefix.vars().collect();
        Ok(Qbf::new(Instance::new(Body::Circuit(qbf), names, free, Format::Qcir)))
    }

    /// A drawing of it.
    ///
    /// # Errors
    ///
    /// If it has more than 200 nodes.
    pub fn picture(&self) -> Result<Picture, Error> {
        if self.nodes() > MOST_NODES {
            let cause = format!("no picture: the diagram has more than {MOST_NODES} nodes");
            return Err(Error::Argument(cause));
        }
        Ok(Picture(Drawing::of_diagram(&self.plain, &self.names)))
    }

    /// Writes it without quantifiers. Clauses get new variables only if they would be too many
    /// without, and then keep the number of models.
    ///
    /// # Errors
    ///
    /// [`Reason::TooLarge`](crate::Reason::TooLarge) if it is too long for [`Format::Formula`],
    /// which cannot share nodes. At that or at a limit nothing is written.
    pub fn write(&self, format: Format, out: impl Write, options: &Options) -> Result<(), Error> {
        let (budget, names) = (options.budget(), self.names.selected(&self.free));
        let mut dag = Manager::new(self.order.clone(), usize::MAX, &budget);
        let f = dag.load(&self.plain).map_err(Error::of)?;
        let mut function = Function { dag: &mut dag, f, free: &self.free, budget: &budget };
        let mut out = BufWriter::new(out);
        match format {
            Format::Formula => {
                let mut qbf = function.short_formula().map_err(Error::of)?;
                qbf.prefix = Prefix::default();
                let text = to_formula(&qbf, &budget).map_err(Error::of)?;
                formula::write(&mut out, text.root(), &names)?;
            }
            Format::Qcir | Format::Smtlib => {
                let qbf = function.circuit().map_err(Error::of)?;
                let write = if format == Format::Qcir { qcir::write } else { smtlib::write };
                write(&qbf, &names, &qbf.prefix.vars().collect::<Vec<_>>(), &mut out)?;
            }
            Format::Qaiger => {
                qaiger::write(&function.circuit().map_err(Error::of)?, &names, &mut out)?
            }
            Format::Qdimacs => {
                let cnf = function.clauses().map_err(Error::of)?;
                let added = cnf.prefix.len() - self.free.len();
                if added > 0 {
                    writeln!(out, "c the last {added} variables are defined by the others")?;
                }
                qdimacs::write(&cnf, &names, &cnf.prefix.vars().collect::<Vec<_>>(), &mut out)?;
            }
        }
        Ok(out.flush()?)
    }
}
