//! A formula in another format, or simplified.

use std::borrow::Cow;
use std::io::{BufWriter, Write};

use super::convert::{Converted, constant, preprocessed, trimmed};
use super::{Error, Options, Qbf};
use crate::format::spelling::spellable;
use crate::format::{qcir, qdimacs};
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Dependencies, Extent};
use crate::portfolio::tuning::MOST_COPIES;
use crate::preprocess::preprocess_dependent;
use crate::problem::{DependentBody, Problem};
use crate::transform::{encode::encode, linearize::linearize, to_circuit::to_circuit};

impl Qbf {
    /// Writes a formula with the same truth value in `format`. QDIMACS keeps strictly to version 1.1,
    /// for which it may lose unused variables and gain a new one.
    ///
    /// A DQBF is written as DQDIMACS or DQCIR. For the other formats it becomes a QBF, by copies of its
    /// variables; that fails if it takes more than a million.
    pub fn write(&self, format: Format, out: impl Write) -> Result<(), Error> {
        self.write_with(format, out, &Options::new())
    }

    /// The same within the limits of `options`. At a limit nothing is written.
    pub fn write_with(
        &self,
        format: Format,
        out: impl Write,
        options: &Options,
    ) -> Result<(), Error> {
        let (budget, mut out) = (options.budget(), BufWriter::new(out));
        match (&self.problem, format) {
            (Problem::Dependent(dqbf), Format::Qdimacs) => {
                let cnf = clauses_of(&dqbf.body, &budget).map_err(Error::of)?;
                qdimacs::write(&*cnf, &dqbf.names, &dqbf.free, &mut out)?;
            }
            (Problem::Dependent(dqbf), Format::Qcir) => {
                qcir::write(&*dqbf.body.to_circuit(), &dqbf.names, &dqbf.free, &mut out)?;
            }
            _ if self.is_verbatim => self.converted(format, options)?.write(&mut out)?,
            _ => self.converted(format, options)?.strict().write(&mut out)?,
        }
        Ok(out.flush()?)
    }

    pub(crate) fn converted(&self, format: Format, options: &Options) -> Result<Converted, Error> {
        let budget = options.budget();
        let converted = match &self.problem {
            Problem::Linear(instance) => Converted::of(instance, format, &budget),
            Problem::Dependent(dqbf) => {
                as_qbf(dqbf, &budget).and_then(|qbf| Converted::of(&qbf, format, &budget))
            }
        };
        converted.map_err(Error::of)
    }

    /// Writes it as cleansed QCIR, which is all that most circuit solvers read: variables and gates
    /// are the numbers from 1, and comments give the names. Free variables become existential. At a
    /// limit nothing is written.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "forall p. exists p'. p | p'".parse()?;
    /// let mut text = Vec::new();
    /// qbf.write_cleansed(&mut text, &qsplit::Options::new())?;
    /// assert_eq!(text, b"#QCIR-G14 3\n# 1 p\n# 2 p'\nforall(1)\nexists(2)\noutput(3)\n3 = or(1, 2)\n");
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn write_cleansed(&self, out: impl Write, options: &Options) -> Result<(), Error> {
        let mut out = BufWriter::new(out);
        match &self.problem {
            Problem::Linear(instance) => {
                let (qbf, names) = to_circuit(instance, &options.budget()).map_err(Error::of)?;
                qcir::write_cleansed(&*qbf, &names, &mut out)?;
            }
            Problem::Dependent(dqbf) => {
                qcir::write_cleansed(&*dqbf.body.to_circuit(), &dqbf.names, &mut out)?;
            }
        }
        Ok(out.flush()?)
    }

    /// Simpler clauses with the same truth value. The winning moves are not kept.
    ///
    /// ```
    /// use qsplit::{Options, Qbf};
    ///
    /// let qbf: Qbf = "forall p. exists q. p <-> q".parse()?;
    /// let simpler = qbf.preprocess(&Options::new())?;
    /// assert_eq!(simpler.constant(), Some(true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn preprocess(&self, options: &Options) -> Result<Qbf, Error> {
        let simpler = match &self.problem {
            Problem::Linear(instance) => preprocessed(instance, &options.budget()).map(Qbf::new),
            Problem::Dependent(dqbf) => {
                preprocessed_dependent(dqbf, &options.budget()).map(Qbf::of)
            }
        };
        simpler.map_err(Error::of)
    }
}

fn clauses_of<'a>(
    body: &'a DependentBody,
    budget: &Budget,
) -> Result<Cow<'a, Cnf<Dependencies>>, Stop> {
    Ok(match body {
        DependentBody::Cnf(cnf) => Cow::Borrowed(cnf),
        DependentBody::Circuit(dqbf) => Cow::Owned(encode(dqbf, budget)?),
    })
}

/// A QBF with the same value.
fn as_qbf(dqbf: &Instance<DependentBody>, budget: &Budget) -> Result<Instance, Stop> {
    let qbf = linearize(&dqbf.body.to_circuit(), MOST_COPIES.of(budget), budget)?.qbf;
    let names = spellable(&dqbf.names, qbf.prefix.len(), |_| true);
    Ok(Instance::new(Body::Circuit(qbf), names, dqbf.free.clone(), Format::Qcir))
}

/// What is left may be a QBF.
fn preprocessed_dependent(
    dqbf: &Instance<DependentBody>,
    budget: &Budget,
) -> Result<Problem, Stop> {
    let cnf = preprocess_dependent(&*clauses_of(&dqbf.body, budget)?, Extent::Value, budget)?.cnf;
    if let Some(value) = cnf.constant() {
        return Ok(Problem::Linear(constant(value)));
    }
    let (cnf, names) = trimmed(&cnf, &dqbf.names);
    let body = Body::Cnf(cnf.under(cnf.prefix.in_three_blocks()));
    Ok(Problem::under(cnf.prefix, Instance::new(body, names, Vec::new(), Format::Qdimacs)))
}
