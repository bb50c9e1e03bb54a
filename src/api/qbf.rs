//! A formula, and what can be asked of it.

use std::io::{Read, Write};
use std::path::Path;
use std::str::FromStr;

use super::answer::Solved;
use super::convert::Converted;
use super::{Answer, Certificate, Error, Options, Proof};
use crate::format::{self, Diagnostic, Source};
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Outcome};
use crate::portfolio::{self, Engine};

/// A quantified Boolean formula. Its free variables count as existential and outermost.
///
/// Read one with [`Qbf::open`], [`Qbf::read`] or [`str::parse`], or build one with
/// [`Qbf::from_clauses`] or a [`CircuitBuilder`](crate::CircuitBuilder).
#[derive(Clone, Debug)]
pub struct Qbf {
    instance: Instance,
    warnings: Vec<Diagnostic>,
}

impl Qbf {
    pub(crate) fn new(instance: Instance) -> Qbf {
        Qbf { instance, warnings: Vec::new() }
    }

    /// Reads a file of any format, plain or compressed.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Qbf, Error> {
        let budget = Budget::new(options.limits());
        Qbf::parse(&Source::open(path.as_ref(), &budget).map_err(Error::of)?, options, &budget)
    }

    /// Reads a stream of any format, plain or compressed, to its end.
    pub fn read(stream: impl Read, options: &Options) -> Result<Qbf, Error> {
        let budget = Budget::new(options.limits());
        let source = Source::read("<input>", stream, |_| {}, &budget).map_err(Error::of)?;
        Qbf::parse(&source, options, &budget)
    }

    fn parse(source: &Source, options: &Options, budget: &Budget) -> Result<Qbf, Error> {
        let mut warnings = Vec::new();
        let instance =
            format::read(source, options.reading, &mut warnings, budget).map_err(Error::of)?;
        Ok(Qbf { instance, warnings })
    }

    /// The format that it was read from, or that fits how it was built.
    pub fn format(&self) -> Format {
        self.instance.format
    }

    /// What was odd about the input but did not keep it from being read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes a formula with the same truth value in `format`.
    pub fn write(&self, format: Format, out: impl Write) -> Result<(), Error> {
        let converted = Converted::of(&self.instance, format, &Budget::unlimited());
        let mut out = std::io::BufWriter::new(out);
        converted.map_err(Error::of)?.write(&mut out)?;
        Ok(out.flush()?)
    }

    /// Decides the formula. At a limit the answer has no value, and says why.
    pub fn solve(&self, options: &Options) -> Answer {
        self.solve_within(options, &options.limits())
    }

    /// Decides the formula and finds a Q-resolution proof: see [`Answer::proof`].
    ///
    /// # Errors
    ///
    /// Unless the formula consists of clauses and the engine is `auto`, `cdcl` or `dll`.
    pub fn prove(&self, options: &Options) -> Result<Answer, Error> {
        self.prove_within(options, &options.limits())
    }

    /// For a caller that shares `limits` with other work, or watches their counters.
    pub(crate) fn solve_within(&self, options: &Options, limits: &Limits) -> Answer {
        let decided = portfolio::solve(&self.instance.body, options.settings(), limits);
        let solved = decided.and_then(|(engine, outcome)| {
            self.evidence(engine, outcome, options, &Budget::new(limits.clone()))
        });
        Answer::new(solved, limits)
    }

    pub(crate) fn prove_within(&self, options: &Options, limits: &Limits) -> Result<Answer, Error> {
        let Body::Cnf(cnf) = &*self.instance.body else {
            let cause = "a proof needs a formula in clauses; convert it to QDIMACS first";
            return Err(Error::Argument(cause.into()));
        };
        match options.settings().engine {
            Engine::Auto | Engine::Cdcl | Engine::Dll => {
                Ok(Answer::new(self.proved(cnf, options, limits), limits))
            }
            other => Err(Error::Argument(format!(
                "the engine {other} gives no proof; auto, cdcl and dll do"
            ))),
        }
    }

    fn proved(&self, cnf: &Cnf, options: &Options, limits: &Limits) -> Result<Solved, Stop> {
        let budget = Budget::new(limits.clone());
        let (engine, proof) = portfolio::prove(cnf, options.settings(), limits)?;
        let outcome = if options.witness || options.certificate {
            proof.outcome(&cnf.prefix, &budget)?
        } else {
            Outcome::with_move(proof.value, [])
        };
        let proof = Some(Proof(proof.to_qrp(cnf, &self.instance.names, &budget)?));
        Ok(Solved { proof, ..self.evidence(engine, outcome, options, &budget)? })
    }

    /// Puts what `options` ask for under the input's names.
    fn evidence(
        &self,
        engine: Engine,
        outcome: Outcome,
        options: &Options,
        budget: &Budget,
    ) -> Result<Solved, Stop> {
        // No answer is better than one whose evidence may lose.
        if outcome.evidence < options.evidence() {
            return Err(Stop::Unfit("the evidence asked for is too large"));
        }
        let Instance { body, names, .. } = &self.instance;
        let block = options.witness.then(|| body.outermost_block()).flatten();
        let witness = block.filter(|block| block.quantifier == outcome.winner()).map(|block| {
            let lits = outcome.strategy.first_move(&block.vars).into_iter();
            lits.map(|lit| (names.of(lit.var()).into_owned(), lit.is_positive())).collect()
        });
        let value = outcome.value;
        let certificate =
            options.certificate.then(|| Certificate::new(&self.instance, outcome, budget));
        Ok(Solved { value, engine, witness, certificate: certificate.transpose()?, proof: None })
    }
}

impl FromStr for Qbf {
    type Err = Error;

    fn from_str(text: &str) -> Result<Qbf, Error> {
        Qbf::parse(&Source::new("<input>", text), &Options::new(), &Budget::unlimited())
    }
}
