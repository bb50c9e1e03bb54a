//! A certificate that was read from a file, to be played without its formula.
//!
//! AIGER keeps the functions, but not the turns of the game. So a move is played as soon as all that
//! its function reads is known, which is never later than its turn in a valid certificate.

use std::io::{Read, Write};
use std::path::Path;

use indexmap::IndexSet;

use super::{Certificate, CircuitFormat, Error, Evidence, Options};
use crate::format::aiger::Aiger;
use crate::format::evidence::EvidenceFile;
use crate::format::quoted;
use crate::logic::{Gate, Level, Names, Outcome, Prefix, Quantifier, Strategy, Var};

/// The functions of an AIGER file: a certificate in either style, or synthesised functions.
///
/// Nothing is verified until it is given to [`Qbf::check`](crate::Qbf::check). A file without
/// symbols has the variables' numbers for names.
///
/// ```
/// use qsplit::{CertificateFile, Options, Qbf};
///
/// let (qbf, options) = ("forall p. exists q. p <-> q".parse::<Qbf>()?, Options::new());
/// let mut file = Vec::new();
/// qbf.solve(&options.clone().certificate(true)).certificate().unwrap().write_ascii(&mut file)?;
///
/// let strategy = CertificateFile::read(&file[..], &options)?;
/// assert_eq!(strategy.play(|_| None), []);
/// assert_eq!(strategy.play(|_| Some(true)), [("q".to_string(), true)]);
/// assert!(qbf.check(&strategy, &options)?.value());
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CertificateFile {
    aiger: Aiger,
    /// Those of the inputs, and then those of the outputs but for the result.
    names: IndexSet<String>,
    result: Option<bool>,
}

impl CertificateFile {
    /// Reads a file, ASCII or binary, plain or compressed.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if it is malformed, [`Error::Argument`] if it has no functions, and
    /// [`Error::Invalid`] or [`Error::Unsupported`] if it does not tell which variables it means.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<CertificateFile, Error> {
        CertificateFile::of(Evidence::open(path, options)?)
    }

    /// Reads a stream to its end.
    ///
    /// # Errors
    ///
    /// As for [`CertificateFile::open`].
    pub fn read(stream: impl Read, options: &Options) -> Result<CertificateFile, Error> {
        CertificateFile::of(Evidence::read(stream, options)?)
    }

    fn of(evidence: Evidence) -> Result<CertificateFile, Error> {
        let aiger = match evidence.0 {
            EvidenceFile::Aiger(aiger) => aiger,
            EvidenceFile::Moves(_) => {
                return Err(Error::Argument(
                    "this is a list of moves, and only functions play".into(),
                ));
            }
            _ => {
                return Err(Error::Argument(
                    "this is a proof, and only a certificate plays".into(),
                ));
            }
        };
        let mut symbols = symbols(&aiger)?;
        let last = aiger.outputs.last().zip(symbols.last());
        let result = last
            .filter(|(_, name)| name.trim_end_matches('_') == "result")
            .and_then(|(output, _)| output.as_constant());
        symbols.truncate(symbols.len() - usize::from(result.is_some()));
        let mut names = IndexSet::new();
        for symbol in symbols {
            if let Some(name) = names.replace(symbol) {
                return Err(Error::Invalid(format!("the name {} is repeated", quoted(name))));
            }
        }
        Ok(CertificateFile { aiger, names, result })
    }

    /// Whose strategy it claims to be. Only a file with the output `result` says.
    pub fn winner(&self) -> Option<Quantifier> {
        self.result.map(Quantifier::winner_of)
    }

    /// The names of the loser's variables.
    pub fn inputs(&self) -> Vec<String> {
        self.names.iter().take(self.input_count()).cloned().collect()
    }

    /// The names of the winner's variables.
    pub fn outputs(&self) -> Vec<String> {
        self.names.iter().skip(self.input_count()).cloned().collect()
    }

    /// The winner's moves when the loser has played `opponent(name)`, or `None` if not yet. A
    /// variable is left out if its function reads one that has not been played.
    pub fn play(&self, opponent: impl Fn(&str) -> Option<bool>) -> Vec<(String, bool)> {
        let Aiger { circuit, outputs, .. } = &self.aiger;
        let moves = Vec::from_iter(self.names.iter().take(self.input_count()).map(|n| opponent(n)));
        let mut is_known = Vec::with_capacity(circuit.len());
        for node in 0..circuit.len() {
            is_known.push(match circuit.gate(node) {
                Gate::Input(var) => moves[var.index()].is_some(),
                Gate::And(operands) => operands.iter().all(|edge| is_known[edge.node()]),
            });
        }
        let values = circuit.evaluate(outputs, |var| moves[var.index()] == Some(true));
        let replies = self.outputs().into_iter().zip(values).zip(outputs);
        replies.filter(|(_, output)| is_known[output.node()]).map(|(reply, _)| reply).collect()
    }

    /// Writes it in any format.
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] for [`CircuitFormat::Qbfcert`] if its names are words, since only the
    /// formula knows their numbers.
    pub fn write(&self, format: CircuitFormat, out: impl Write) -> Result<(), Error> {
        let is_number = |name: &String| name.parse::<u32>().is_ok() && name.as_bytes()[0] > b'0';
        if format == CircuitFormat::Qbfcert && !self.names.iter().all(is_number) {
            let cause =
                "QBFcert's style needs the variables' numbers, and this file has only names";
            return Err(Error::Argument(cause.into()));
        }
        let mut strategy = Strategy::default();
        (strategy.circuit, strategy.hints) = (self.aiger.circuit.clone(), self.aiger.hints.clone());
        for (index, &output) in (self.input_count()..self.names.len()).zip(&self.aiger.outputs) {
            strategy.set(Var::new(index), output);
        }
        strategy.lemmas.clone_from(&self.aiger.lemmas);
        // A writer only asks whose each variable is, so two blocks do.
        let outcome = Outcome::with_strategy(self.result.unwrap_or(true), strategy);
        let first = Prefix::level_for(!outcome.winner(), 0);
        let levels = (0..self.names.len()).map(|i| first + Level::from(i >= self.input_count()));
        let prefix = Prefix::from_levels(levels.collect());
        let names = Names::text(self.names.iter().cloned().collect());
        Ok(Certificate { outcome, prefix, names }.write_functions(format, self.result, out)?)
    }

    fn input_count(&self) -> usize {
        self.aiger.input_names.len()
    }
}

impl From<&CertificateFile> for Evidence {
    /// Just as it was read, lemmas and hints included.
    fn from(file: &CertificateFile) -> Evidence {
        Evidence(EvidenceFile::Aiger(file.aiger.clone()))
    }
}

/// A name for each input, and then for each output.
fn symbols(aiger: &Aiger) -> Result<Vec<String>, Error> {
    if aiger.has_no_symbols() {
        // As QBFcert has it: AIGER variable n is variable n.
        if aiger.output_codes.iter().any(|&code| code % 2 == 1 || code == 0) {
            let cause = "a certificate without symbols, whose outputs are not variables";
            return Err(Error::Unsupported(cause.into()));
        }
        let outputs = aiger.output_codes.iter().map(|code| code / 2);
        let numbers = aiger.input_numbers.iter().copied().chain(outputs);
        return Ok(numbers.map(|number| number.to_string()).collect());
    }
    let mut symbols = Vec::new();
    for (kind, names) in [("input", &aiger.input_names), ("output", &aiger.output_names)] {
        for (position, name) in names.iter().enumerate() {
            let unnamed = || Error::Invalid(format!("{kind} {position} has no name"));
            symbols.push(name.clone().ok_or_else(unnamed)?);
        }
    }
    Ok(symbols)
}
