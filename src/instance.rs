//! A formula as it was read: its body in the form that the file has, and its names.

use std::fmt;
use std::sync::Arc;

use crate::logic::{Block, Cnf, Names, OwnedFormula, PrenexCircuit, Var};

/// A way to write a formula down.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Format {
    /// A prefix and clauses: QDIMACS 1.1, DQDIMACS or DIMACS.
    Qdimacs,
    /// A circuit: QCIR-G14, prenex or not, or DQCIR.
    Qcir,
    /// Textbook notation, such as `forall p. exists q. p <-> q`.
    Formula,
    /// An and-inverter graph whose inputs have levels: QAIGER, ASCII or binary.
    Qaiger,
    /// A script of SMT-LIB 2.6 over `Bool` and bit-vectors. As a formula, it is the conjunction of
    /// its assertions.
    Smtlib,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] =
        &[Format::Qdimacs, Format::Qcir, Format::Formula, Format::Qaiger, Format::Smtlib];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Format::Qdimacs => "qdimacs",
            Format::Qcir => "qcir",
            Format::Formula => "formula",
            Format::Qaiger => "qaiger",
            Format::Smtlib => "smtlib",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.name() == name)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Debug)]
pub(crate) enum Body {
    /// QDIMACS.
    Cnf(Cnf),
    /// Prenex QCIR, or QAIGER.
    Circuit(PrenexCircuit),
    /// Textbook notation, SMT-LIB, or QCIR with quantifier gates. It is rectified, and closed by an
    /// outermost ∃ over its free variables.
    Formula(OwnedFormula),
}

impl Body {
    /// The variables of the first move. For a formula these are its leading quantifiers of one
    /// kind, as written.
    pub(crate) fn outermost_block(&self) -> Option<Block> {
        match self {
            Body::Cnf(Cnf { prefix, .. }) | Body::Circuit(PrenexCircuit { prefix, .. }) => {
                prefix.blocks().into_iter().next()
            }
            Body::Formula(formula) => formula.root().leading_block(),
        }
    }
}

/// The counts of a `p cnf` line, which the result line repeats.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug, serde::Serialize, serde::Deserialize)]
#[serde(from = "(u64, u64)", into = "(u64, u64)")]
pub(crate) struct Header {
    pub(crate) vars: u64,
    pub(crate) clauses: u64,
}

impl From<(u64, u64)> for Header {
    fn from((vars, clauses): (u64, u64)) -> Header {
        Header { vars, clauses }
    }
}

impl From<Header> for (u64, u64) {
    fn from(header: Header) -> (u64, u64) {
        (header.vars, header.clauses)
    }
}

#[derive(Debug)]
pub(crate) struct Instance<B = Body> {
    pub(crate) body: Arc<B>,
    pub(crate) names: Names,
    /// The variables that the input leaves free. `body` binds them, existential and outermost.
    pub(crate) free: Vec<Var>,
    pub(crate) format: Format,
    /// All zero unless the format is QDIMACS.
    pub(crate) header: Header,
}

impl Instance {
    /// Its format and size, in words.
    pub(crate) fn summary(&self) -> String {
        let size = match &*self.body {
            Body::Cnf(cnf) => cnf.summary(),
            Body::Circuit(qbf) => qbf.summary(),
            Body::Formula(formula) => {
                let subformulas = formula.root().subformulas().len();
                format!("{} variables, {subformulas} subformulas", self.names.len())
            }
        };
        format!("{}: {size}", self.format)
    }
}

impl<B> Clone for Instance<B> {
    fn clone(&self) -> Instance<B> {
        let Instance { ref body, ref names, ref free, format, header } = *self;
        Instance {
            body: Arc::clone(body),
            names: names.clone(),
            free: free.clone(),
            format,
            header,
        }
    }
}

impl<B> Instance<B> {
    /// The same but for its body.
    pub(crate) fn with<C>(&self, body: C) -> Instance<C> {
        let Instance { ref names, ref free, format, header, .. } = *self;
        Instance { body: Arc::new(body), names: names.clone(), free: free.clone(), format, header }
    }

    /// An instance with no header.
    pub(crate) fn new(body: B, names: Names, free: Vec<Var>, format: Format) -> Instance<B> {
        Instance { body: Arc::new(body), names, free, format, header: Header::default() }
    }
}
