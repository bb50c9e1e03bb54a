//! Functions for a specification.

use std::io::{self, Write};

use super::{Certificate, CircuitFormat, Error, Evidence, Options, Qbf};
use crate::check::certificate::check_synthesis;
use crate::format::evidence::EvidenceFile;
use crate::instance::Instance;
use crate::limits::Budget;
use crate::project::synthesis::{specification, synthesize};
use crate::shrink::{Purpose, shrink};
use crate::transform::to_circuit::to_circuit;

/// A function of the inputs for each output of a specification.
#[derive(Clone, Debug)]
pub struct Synthesis {
    pub(super) functions: Certificate,
    pub(super) is_total: bool,
}

impl Synthesis {
    /// Whether the functions satisfy the specification on every input.
    pub fn is_total(&self) -> bool {
        self.is_total
    }

    /// The value of each output when each input has `input(name)`.
    pub fn play(&self, input: impl Fn(&str) -> bool) -> Vec<(String, bool)> {
        self.functions.play(input)
    }

    /// The names of the inputs.
    pub fn inputs(&self) -> Vec<String> {
        let blocks = self.functions.prefix().into_iter();
        blocks.filter(|(player, _)| !player.goal()).flat_map(|(_, names)| names).collect()
    }

    /// Writes the functions. Unlike a certificate, they have no output `result`.
    pub fn write(&self, format: CircuitFormat, out: impl Write) -> io::Result<()> {
        self.functions.write_functions(format, None, out)
    }
}

impl From<&Synthesis> for Evidence {
    fn from(synthesis: &Synthesis) -> Evidence {
        Evidence::from(&synthesis.functions)
    }
}

impl Qbf {
    /// For ∀ inputs ∃ outputs, functions that satisfy the matrix on every input for which any outputs
    /// do. Free variables are inputs here.
    ///
    /// ```
    /// let (qbf, options) = ("exists y. a & (y <-> !b)".parse::<qsplit::Qbf>()?, qsplit::Options::new());
    /// let synthesis = qbf.synthesize(&options)?;
    /// assert!(!synthesis.is_total());
    /// assert_eq!(synthesis.play(|name| name == "a"), [("y".to_string(), true)]);
    /// qbf.check_synthesis(&synthesis, &options)?;
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] for any other prefix, or [`Error::Stopped`] at a limit.
    pub fn synthesize(&self, options: &Options) -> Result<Synthesis, Error> {
        let (budget, settings) = (options.budget(), options.settings());
        let specification = self.specification(&budget)?;
        let (outcome, is_total) =
            synthesize(&specification.body, settings, &budget).map_err(Error::of)?;
        let mut functions =
            Certificate::new(&specification, outcome, &budget).map_err(Error::of)?;
        let Certificate { outcome, prefix, .. } = &mut functions;
        shrink(outcome, prefix, Purpose::Synthesis, settings.threads, budget.limits());
        Ok(Synthesis { functions, is_total })
    }

    /// Verifies functions in AIGER as [`Qbf::synthesize`] promises them.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] with an input that they fail on, or as for [`Qbf::synthesize`].
    pub fn check_synthesis(
        &self,
        functions: impl Into<Evidence>,
        options: &Options,
    ) -> Result<(), Error> {
        let EvidenceFile::Aiger(aiger) = functions.into().0 else {
            return Err(Error::Unsupported("synthesised functions are checked as AIGER".into()));
        };
        let budget = options.budget();
        let specification = self.specification(&budget)?;
        let (qbf, names) = to_circuit(&specification, &budget).map_err(Error::of)?;
        check_synthesis(&qbf, &names, &aiger, options.settings().threads, &budget)
            .map_err(Error::of_rejection)
    }

    fn specification(&self, budget: &Budget) -> Result<Instance, Error> {
        let rule = "synthesis needs the prefix ∀ inputs ∃ outputs, but here an ∃ comes before a ∀";
        specification(self.linear("synthesis")?, budget)
            .map_err(Error::of)?
            .ok_or_else(|| Error::Argument(rule.into()))
    }
}
