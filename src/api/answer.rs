//! The result of a run, with its evidence under the input's own names.

use std::io::{self, BufWriter, Write};

use super::{CircuitFormat, Reason};
use crate::engine::Engine;
use crate::format::aiger::Encoding;
use crate::format::functions::Functions;
use crate::format::moves::Moves;
use crate::format::qrp::{self, Qrp};
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Edge, Names, Outcome, Prefix, Quantifier, Var, VarSet};
use crate::problem::DependentBody;
use crate::stats::Lane;
use crate::transform::to_circuit::to_circuit;

/// What a run found.
#[derive(Clone, Debug)]
#[must_use]
pub struct Answer {
    solved: Result<Solved, Reason>,
    stats: Vec<(&'static str, u64)>,
    lanes: Vec<Lane>,
}

#[derive(Clone, Debug)]
pub(super) struct Solved {
    pub(super) value: bool,
    pub(super) engine: Engine,
    pub(super) witness: Option<Vec<(String, bool)>>,
    pub(super) certificate: Option<Certificate>,
    pub(super) proof: Option<Proof>,
}

impl Answer {
    pub(super) fn new(solved: Result<Solved, Stop>, limits: &Limits) -> Answer {
        let (stats, lanes) = (limits.stats.nonzero().collect(), limits.stats.final_lanes());
        Answer { solved: solved.map_err(Reason::of), stats, lanes }
    }

    /// The truth value, or why it is unknown.
    pub fn value(&self) -> Result<bool, Reason> {
        self.solved.as_ref().map(|solved| solved.value).map_err(|&reason| reason)
    }

    /// The engine that answered.
    pub fn engine(&self) -> Option<Engine> {
        Some(self.solved.as_ref().ok()?.engine)
    }

    /// The winning first move: a value for every variable of the outermost block. There is one if
    /// [`Options::witness`](crate::Options::witness) asked for it and that block's player wins.
    pub fn witness(&self) -> Option<&[(String, bool)]> {
        self.solved.as_ref().ok()?.witness.as_deref()
    }

    /// The winner's whole strategy, if [`Options::certificate`](crate::Options::certificate) asked
    /// for it.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.solved.as_ref().ok()?.certificate.as_ref()
    }

    /// The proof, if the answer comes from [`Qbf::prove`](crate::Qbf::prove).
    pub fn proof(&self) -> Option<&Proof> {
        self.solved.as_ref().ok()?.proof.as_ref()
    }

    /// The counters of the run, by name. Which there are may change between versions.
    pub fn stats(&self) -> &[(&'static str, u64)] {
        &self.stats
    }

    /// The methods that took part, each with its time and how it ended.
    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }
}

/// A winning strategy: for each variable of the winner, a function of the loser's earlier ones.
///
/// These are Skolem functions if the formula is true and Herbrand functions if it is false. For a
/// formula that is not prenex they belong to the prenex form that [`Qbf::write`](crate::Qbf::write)
/// gives in QCIR.
///
/// That of a false DQBF has no functions, but a list of [`moves`](Certificate::moves).
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(super) outcome: Outcome,
    pub(super) prefix: Prefix,
    pub(super) names: Names,
}

impl Certificate {
    pub(super) fn new(of: &Instance, mut outcome: Outcome, budget: &Budget) -> Result<Self, Stop> {
        let (prefix, names) = match &*of.body {
            Body::Cnf(cnf) => (cnf.prefix.clone(), of.names.clone()),
            _ => {
                let (qbf, names) = to_circuit(of, budget)?;
                (qbf.prefix.clone(), names.into_owned())
            }
        };
        outcome.strategy.close(&prefix);
        Ok(Certificate { outcome, prefix, names })
    }

    pub(super) fn of_dependent(of: &Instance<DependentBody>, mut outcome: Outcome) -> Certificate {
        let dependencies = of.body.prefix();
        let strategy = &mut outcome.strategy;
        let is_always = |&var: &Var| strategy.function(var) == Edge::TRUE;
        let always = VarSet::from_iter(dependencies.universals().filter(is_always));
        strategy.moves.iter_mut().flatten().for_each(|ones| *ones = ones.union(&always));
        Certificate { outcome, prefix: dependencies.in_three_blocks(), names: of.names.clone() }
    }

    /// For a false DQBF, the moves of ∀ that no functions answer all at once. Each has a value for every
    /// universal variable.
    ///
    /// ```
    /// use qsplit::{Options, Qbf};
    ///
    /// // Variable 3 sees only 1, and should equal 2.
    /// let dqbf: Qbf = "p cnf 4 2\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 -2 0\n-3 2 0\n".parse()?;
    /// let answer = dqbf.solve(&Options::new().certificate(true));
    /// assert_eq!(answer.certificate().unwrap().moves().unwrap().len(), 2);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn moves(&self) -> Option<Vec<Vec<(String, bool)>>> {
        let Moves { names, moves } = self.listed()?;
        let value = |ones: &VarSet, place| ones.contains(Var::new(place));
        let spelled =
            |ones| names.iter().enumerate().map(|(at, it)| (it.clone(), value(ones, at))).collect();
        Some(moves.iter().map(spelled).collect())
    }

    fn listed(&self) -> Option<Moves> {
        let universals = self.prefix.vars().filter(|&var| !self.prefix.is_existential(var));
        Some(Moves::of(
            self.outcome.strategy.moves.as_ref()?,
            &Vec::from_iter(universals),
            &self.names,
        ))
    }

    /// Whose strategy it is.
    pub fn winner(&self) -> Quantifier {
        self.outcome.winner()
    }

    /// The turns of the game: each block's player and variables, the outermost first. In a DQBF, the
    /// existential variables that depend on anything come last.
    ///
    /// ```
    /// use qsplit::{Options, Qbf, Quantifier};
    ///
    /// let qbf: Qbf = "forall p. exists q. p <-> q".parse()?;
    /// let answer = qbf.solve(&Options::new().certificate(true));
    /// assert_eq!(answer.certificate().unwrap().prefix()[0], (Quantifier::Forall, vec!["p".into()]));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn prefix(&self) -> Vec<(Quantifier, Vec<String>)> {
        self.names.of_blocks(&self.prefix)
    }

    /// The value of each of the winner's variables when the loser plays `opponent(name)`. A list
    /// of [`moves`](Certificate::moves) cannot be played, and gives nothing.
    pub fn play(&self, opponent: impl Fn(&str) -> bool) -> Vec<(String, bool)> {
        let Certificate { outcome: Outcome { strategy, .. }, prefix, names } = self;
        if strategy.moves.is_some() {
            return Vec::new();
        }
        let vars: Vec<Var> = prefix.vars_of(self.winner()).collect();
        let functions: Vec<Edge> = vars.iter().map(|&var| strategy.function(var)).collect();
        let values = strategy.circuit.evaluate(&functions, |var| opponent(&names.of(var)));
        vars.into_iter().map(|var| names.of(var).into_owned()).zip(values).collect()
    }

    /// Writes it as ASCII AIGER (`.aag`).
    pub fn write_ascii(&self, out: impl Write) -> io::Result<()> {
        self.write(CircuitFormat::AsciiAiger, out)
    }

    /// Writes it as binary AIGER (`.aig`).
    pub fn write_binary(&self, out: impl Write) -> io::Result<()> {
        self.write(CircuitFormat::BinaryAiger, out)
    }

    /// Writes it in any format. Only the two with symbols have the last output, `result`. A list of
    /// [`moves`](Certificate::moves) has one format of its own, whichever is asked for.
    pub fn write(&self, format: CircuitFormat, out: impl Write) -> io::Result<()> {
        let Some(moves) = self.listed() else {
            return self.write_functions(format, Some(self.outcome.value), out);
        };
        let mut out = BufWriter::new(out);
        moves.write(&mut out)?;
        out.flush()
    }

    pub(super) fn write_functions(
        &self,
        format: CircuitFormat,
        result: Option<bool>,
        out: impl Write,
    ) -> io::Result<()> {
        let Certificate { outcome, prefix, names } = self;
        let (functions, mut out) = (
            Functions::of(&outcome.strategy, outcome.winner(), prefix, names),
            BufWriter::new(out),
        );
        match format {
            CircuitFormat::AsciiAiger => functions.write_aiger(result, Encoding::Ascii, &mut out),
            CircuitFormat::BinaryAiger => functions.write_aiger(result, Encoding::Binary, &mut out),
            CircuitFormat::Qbfcert => functions.write_qbfcert(&mut out),
            CircuitFormat::Verilog => functions.write_verilog(&mut out),
            CircuitFormat::Blif => functions.write_blif(&mut out),
        }?;
        out.flush()
    }
}

/// A Q-resolution refutation of a false formula, or a cube proof of a true one.
#[derive(Clone, Debug)]
pub struct Proof(pub(super) Qrp);

impl Proof {
    /// Writes it in QRP.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        qrp::write(&mut out, &self.0)?;
        out.flush()
    }
}
