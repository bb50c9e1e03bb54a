//! Certificates and proofs from any solver: reading them, checking them, and compressing proofs.

use std::fmt;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::{Certificate, Error, Options, Proof, Qbf, input};
use crate::check::{self, Rejection};
use crate::format::evidence::{self, EvidenceFile};
use crate::format::{Source, qrp, tracecheck};
use crate::limits::{Budget, Limits};
use crate::problem::Problem;
use crate::proof::compress::{Method, Sizes, compress_qrp, compress_tracecheck};

/// A certificate in AIGER, a list of moves, or a proof in QRP or TraceCheck, that is yet to be checked.
///
/// Read one from a file, or make one `from` a [`Certificate`] or a [`Proof`].
#[derive(Clone, Debug)]
pub struct Evidence(pub(super) EvidenceFile);

impl Evidence {
    /// Reads a file, plain or compressed. Its kind is found from the content.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Evidence, Error> {
        let budget = options.budget();
        Evidence::parse(&input::open(path.as_ref(), options, &budget)?, &budget)
    }

    /// Reads a stream to its end.
    pub fn read(stream: impl Read, options: &Options) -> Result<Evidence, Error> {
        let budget = options.budget();
        Evidence::parse(&input::read(stream, options, &budget)?, &budget)
    }

    fn parse(source: &Source, budget: &Budget) -> Result<Evidence, Error> {
        evidence::read(source, budget).map(Evidence).map_err(Error::of)
    }

    /// Makes a proof smaller. The time limit of `options` ends the search only, so there is always
    /// a result.
    ///
    /// ```
    /// use qsplit::{Evidence, Family, Options};
    ///
    /// let (qbf, options) = (Family::Kbkf.generate(3, 0)?, Options::new());
    /// let answer = qbf.prove(&options)?;
    /// let smaller = Evidence::from(answer.proof().unwrap()).compress(&options)?;
    /// assert!(smaller.resolutions_after() <= smaller.resolutions_before());
    /// assert!(!qbf.check(smaller, &options)?.value());
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] for a certificate, and [`Error::Invalid`] if a step does not follow.
    pub fn compress(&self, options: &Options) -> Result<Compressed, Error> {
        let (search, seed) = (options.budget(), options.seed);
        let budget = Budget::new(Limits { deadline: None, ..search.limits().clone() });
        let compressed = match &self.0 {
            EvidenceFile::Qrp(old) => compress_qrp(old, seed, &search, &budget).map(|new| {
                (EvidenceFile::Qrp(qrp::Qrp { trace: new.trace, ..old.clone() }), new.sizes)
            }),
            EvidenceFile::TraceCheck(old) => compress_tracecheck(old, seed, &search, &budget)
                .map(|new| (EvidenceFile::TraceCheck(new.trace), new.sizes)),
            EvidenceFile::Aiger(_) | EvidenceFile::Moves(_) => {
                let cause = "this is a certificate, and only proofs can be compressed";
                return Err(Error::Argument(cause.into()));
            }
        };
        let (proof, sizes) = compressed.map_err(Error::of_rejection)?;
        Ok(Compressed { proof, sizes })
    }
}

impl From<&Certificate> for Evidence {
    /// Goes through the file format, so that what is checked is what would be written.
    fn from(certificate: &Certificate) -> Evidence {
        let mut text = Vec::new();
        certificate.write_binary(&mut text).expect("memory can be written");
        Evidence::parse(&Source::new("", text), &Budget::unlimited())
            .expect("what we write reads back")
    }
}

impl From<&Proof> for Evidence {
    fn from(proof: &Proof) -> Evidence {
        Evidence(EvidenceFile::Qrp(proof.0.clone()))
    }
}

impl From<&Evidence> for Evidence {
    fn from(evidence: &Evidence) -> Evidence {
        evidence.clone()
    }
}

impl From<Compressed> for Evidence {
    fn from(compressed: Compressed) -> Evidence {
        Evidence(compressed.proof)
    }
}

impl Qbf {
    /// Verifies a certificate or a proof, without trusting the engine that made it.
    ///
    /// ```
    /// use qsplit::{Error, Options, Qbf};
    ///
    /// let (qbf, options) = ("forall p. exists q. p <-> q".parse::<Qbf>()?, Options::new());
    /// let answer = qbf.solve(&options.clone().certificate(true));
    /// let certificate = answer.certificate().unwrap();
    /// assert!(qbf.check(certificate, &options)?.value());
    ///
    /// let other: Qbf = "forall p. exists q. p <-> !q".parse()?;
    /// assert!(matches!(other.check(certificate, &options), Err(Error::Invalid(_))));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] with the reason, or [`Error::Stopped`] at a limit.
    pub fn check(
        &self,
        evidence: impl Into<Evidence>,
        options: &Options,
    ) -> Result<Verified, Error> {
        let (threads, budget) = (options.settings().threads, options.budget());
        let Evidence(evidence) = evidence.into();
        let verify = |instance| check::verify(instance, &evidence, threads, &budget);
        let checked = match &self.problem {
            Problem::Linear(instance) => verify(instance),
            Problem::Dependent(dqbf) => check::verify_dependent(dqbf, &evidence, threads, &budget),
        };
        let checked = match (checked, &self.by_first_use, &evidence) {
            (Err(refusal @ Rejection::Invalid(_)), Some(other), EvidenceFile::Aiger(aiger))
                if aiger.has_no_symbols() =>
            {
                verify(other)
                    .map_err(|it| if let Rejection::Stopped(_) = it { it } else { refusal })
            }
            (checked, ..) => checked,
        };
        let (value, grounds) = checked.map_err(Error::of_rejection)?;
        Ok(Verified { value, grounds })
    }
}

/// What valid evidence shows. It displays as a sentence.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Verified {
    value: bool,
    grounds: String,
}

impl Verified {
    /// The truth value of the formula.
    pub fn value(&self) -> bool {
        self.value
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the formula is {}, by {}", self.value, self.grounds)
    }
}

/// A proof that was made smaller. It displays as a table of what each method saved.
#[derive(Clone, Debug)]
pub struct Compressed {
    proof: EvidenceFile,
    sizes: Sizes,
}

impl Compressed {
    /// The resolution steps of the proof as it was read.
    pub fn resolutions_before(&self) -> usize {
        self.sizes.read.resolutions
    }

    /// The resolution steps that it has now.
    pub fn resolutions_after(&self) -> usize {
        self.sizes.written.resolutions
    }

    /// Writes it in the format that it was read in.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        match &self.proof {
            EvidenceFile::Qrp(proof) => qrp::write(&mut out, proof)?,
            EvidenceFile::TraceCheck(trace) => tracecheck::write(&mut out, trace)?,
            EvidenceFile::Aiger(_) | EvidenceFile::Moves(_) => {
                unreachable!("only proofs are compressed")
            }
        }
        out.flush()
    }
}

impl fmt::Display for Compressed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sizes { read, trimmed, written, saved } = &self.sizes;
        let mut lines = vec![format!("{:<8}{:>12}{:>13}", "", "steps", "resolutions")];
        for (name, size) in [("before", read), ("trimmed", trimmed), ("after", written)] {
            lines.push(format!("{name:<8}{:>12}{:>13}", size.steps, size.resolutions));
        }
        let row = |name: &str, saved: usize| {
            let percent = 100.0 * saved as f64 / trimmed.resolutions.max(1) as f64;
            format!("{name:<22}{saved:>11}{percent:>7.1}%")
        };
        lines.push(row("saved after trimming", trimmed.resolutions - written.resolutions));
        let by_method = Method::ALL.iter().zip(saved);
        lines.extend(by_method.map(|(method, &saved)| row(&format!("  {}", method.name()), saved)));
        f.write_str(&lines.join("\n"))
    }
}
