//! A formula, and what can be asked of it.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::answer::Solved;
use super::input;
use super::{Answer, Certificate, Error, Options, Proof};
use crate::engine::Engine;
use crate::format::{self, Diagnostic, Source, smtlib};
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Outcome};
use crate::portfolio::Settings;
use crate::portfolio::{self, terms::Opening};
use crate::problem::Problem;
use crate::shrink::{Purpose, shrink};
use crate::words::Statement;

/// A quantified Boolean formula. Its free variables count as existential and outermost. It may
/// have dependency quantifiers: see [`Qbf::dependencies`].
///
/// Read one with [`Qbf::open`], [`Qbf::read`] or [`str::parse`], or build one with
/// [`Qbf::from_clauses`] or a [`CircuitBuilder`](crate::CircuitBuilder).
#[derive(Clone, Debug)]
pub struct Qbf {
    pub(super) problem: Problem,
    pub(super) warnings: Vec<Diagnostic>,
    /// Whether its QDIMACS lists all its variables, used or not. That of a generated family does,
    /// since the text of its instances is promised.
    pub(super) is_verbatim: bool,
    /// For a built formula, the same with its variables numbered by first use, where that differs.
    /// Version 0.2 numbered them so, and a certificate in QBFcert's style has no names to go by.
    pub(super) by_first_use: Option<Instance>,
    /// The same before its words became bits, if that can help to solve it.
    pub(super) statement: Option<Arc<Statement>>,
}

impl Qbf {
    pub(crate) fn new(instance: Instance) -> Qbf {
        Qbf::of(Problem::Linear(instance))
    }

    pub(crate) fn of(problem: Problem) -> Qbf {
        Qbf {
            problem,
            warnings: Vec::new(),
            is_verbatim: false,
            by_first_use: None,
            statement: None,
        }
    }

    /// The formula, for a `job` that needs a linear prefix.
    pub(crate) fn linear(&self, job: &str) -> Result<&Instance, Error> {
        match &self.problem {
            Problem::Linear(instance) => Ok(instance),
            Problem::Dependent(_) => {
                Err(Error::Unsupported(format!("{job} takes no dependency quantifiers")))
            }
        }
    }

    /// Reads a file of any format, plain or compressed.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Qbf, Error> {
        let budget = options.budget();
        Qbf::parse(&input::open(path.as_ref(), options, &budget)?, options, &budget)
    }

    /// Reads a stream of any format, plain or compressed, to its end.
    pub fn read(stream: impl Read, options: &Options) -> Result<Qbf, Error> {
        let budget = options.budget();
        Qbf::parse(&input::read(stream, options, &budget)?, options, &budget)
    }

    pub(super) fn parse(source: &Source, options: &Options, budget: &Budget) -> Result<Qbf, Error> {
        let (mut warnings, mut statement) = (Vec::new(), None);
        let problem = match options.reading.format.unwrap_or_else(|| format::detect(source.bytes()))
        {
            Format::Smtlib => {
                smtlib::read(source, &mut warnings, budget).map(|(instance, words)| {
                    statement = Some(Arc::new(words));
                    Problem::Linear(instance)
                })
            }
            _ => format::read(source, options.reading, &mut warnings, budget),
        };
        let problem = problem.map_err(Error::of)?;
        log::debug!("read {}", problem.summary());
        Ok(Qbf { warnings, statement, ..Qbf::of(problem) })
    }

    /// The format that it was read from, or that fits how it was built.
    pub fn format(&self) -> Format {
        self.problem.format()
    }

    /// What was odd about the input but did not keep it from being read or built.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The numbers of variables and clauses that its `p cnf` line gave, if it was read from QDIMACS.
    pub fn header(&self) -> Option<(u64, u64)> {
        (self.format() == Format::Qdimacs).then(|| self.problem.header().into())
    }

    /// Its truth value, if that shows without any search, as it often does after [`Qbf::preprocess`].
    pub fn constant(&self) -> Option<bool> {
        match &*self.problem.matrix_or_qbf().body {
            Body::Cnf(cnf) => cnf.constant(),
            Body::Circuit(qbf) => qbf.output.as_constant(),
            Body::Formula(formula) => crate::transform::simplify::constant(formula.root()),
        }
    }

    /// Decides the formula. At a limit the answer has no value, and says why.
    ///
    /// It returns when all its threads have ended and freed their memory.
    pub fn solve(&self, options: &Options) -> Answer {
        self.solve_then(options, |answer| answer)
    }

    /// The same, but `then` gets the answer at once, while the methods that lost are still freeing
    /// their memory. That can take a while, which a program about to exit need not wait for.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "exists p. p".parse()?;
    /// qbf.solve_then(&qsplit::Options::new(), |answer| println!("{:?}", answer.value()));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn solve_then<T>(&self, options: &Options, then: impl FnOnce(Answer) -> T) -> T {
        let limits = &options.limits();
        let then = |decided: Result<(Engine, Outcome), Stop>| {
            let solved = decided.and_then(|(engine, outcome)| {
                self.evidence(engine, outcome, options, &Budget::new(limits.clone()))
            });
            then(Answer::new(solved, limits))
        };
        let settings = options.settings();
        let Instance { body, names, .. } = match &self.problem {
            Problem::Linear(instance) => instance,
            Problem::Dependent(dqbf) => {
                return portfolio::dependent::solve_then(&dqbf.body, settings, limits, then);
            }
        };
        match self.statement.as_deref().and_then(|statement| Opening::of(statement, body, settings))
        {
            Some(opening) => opening.solve_then(settings, limits, then),
            None => {
                let settings = Settings { lemmas: options.certificate, ..settings };
                portfolio::solve_then(body, Some(names), settings, limits, then)
            }
        }
    }

    /// Decides the formula and finds a Q-resolution proof: see [`Answer::proof`].
    ///
    /// # Errors
    ///
    /// Unless the formula is a QBF of clauses and the engine is `auto`, `cdcl` or `dll`.
    pub fn prove(&self, options: &Options) -> Result<Answer, Error> {
        let limits = &options.limits();
        let Body::Cnf(cnf) = &*self.linear("a Q-resolution proof")?.body else {
            let cause = "a proof needs a formula in clauses; convert it to QDIMACS first";
            return Err(Error::Argument(cause.into()));
        };
        let settings = options.settings();
        let Some(found) = portfolio::prove(cnf, settings, limits) else {
            let engine = settings.engine;
            let cause = format!("the engine {engine} gives no proof; auto, cdcl and dll do");
            return Err(Error::Argument(cause));
        };
        Ok(Answer::new(found.and_then(|found| self.proved(cnf, found, options, limits)), limits))
    }

    fn proved(
        &self,
        cnf: &Cnf,
        (engine, proof): (Engine, crate::proof::Proof),
        options: &Options,
        limits: &Limits,
    ) -> Result<Solved, Stop> {
        let budget = Budget::new(limits.clone());
        let outcome = if options.witness || options.certificate {
            proof.outcome(&cnf.prefix, &budget)?
        } else {
            Outcome::with_move(proof.value, [])
        };
        let proof = Some(Proof(proof.to_qrp(cnf, self.problem.names(), &budget)?));
        Ok(Solved { proof, ..self.evidence(engine, outcome, options, &budget)? })
    }

    /// Puts what `options` ask for under the input's names.
    pub(super) fn evidence(
        &self,
        engine: Engine,
        mut outcome: Outcome,
        options: &Options,
        budget: &Budget,
    ) -> Result<Solved, Stop> {
        // No answer is better than one whose evidence may lose.
        if outcome.evidence < options.evidence() {
            return Err(Stop::Unfit("the evidence asked for is too large"));
        }
        let (names, value, winner) = (self.problem.names(), outcome.value, outcome.winner());
        let block = options.witness.then(|| self.problem.outermost_block()).flatten();
        let witness = |outcome: &Outcome| {
            let lits =
                outcome.strategy.first_move(&block.filter(|it| it.quantifier == winner)?.vars);
            Some(
                lits.iter().map(|it| (names.of(it.var()).into_owned(), it.is_positive())).collect(),
            )
        };
        let (purpose, cores, limits) =
            (Purpose::Certificate, options.settings().threads, budget.limits());
        let (witness, certificate) = match &self.problem {
            _ if !options.certificate => (witness(&outcome), None),
            Problem::Linear(instance) => {
                let mut certificate = Certificate::new(instance, outcome, budget)?;
                shrink(&mut certificate.outcome, &certificate.prefix, purpose, cores, limits);
                (witness(&certificate.outcome), Some(certificate))
            }
            Problem::Dependent(dqbf) => {
                shrink(&mut outcome, dqbf.body.prefix(), purpose, cores, limits);
                (witness(&outcome), Some(Certificate::of_dependent(dqbf, outcome)))
            }
        };
        Ok(Solved { value, engine, witness, certificate, proof: None })
    }
}

impl FromStr for Qbf {
    type Err = Error;

    fn from_str(text: &str) -> Result<Qbf, Error> {
        Qbf::parse(&Source::new("<input>", text), &Options::new(), &Budget::unlimited())
    }
}
