//! Values as bytes, for another process or a later day.
//!
//! Every file format loses something: QDIMACS the names, QCIR the nesting, notation the sharing,
//! AIGER the turns. These bytes lose nothing, so what comes back prints, plays and checks as the
//! original did.

mod bytes;
mod certificate;
mod diagram;
mod instance;
mod parts;
pub(super) mod plan;
#[cfg(test)]
mod tests;
mod tree;

use super::{Certificate, Diagram, Error, Qbf, Synthesis};
use bytes::{load, store};

impl Qbf {
    /// All of it but its warnings, in a versioned form that every later qsplit reads. Unlike
    /// [`Qbf::write`] it changes no name, and copies no shared part.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "p' | forall q. q".parse()?;
    /// let copy = qsplit::Qbf::from_bytes(&qbf.to_bytes())?;
    /// assert_eq!(copy.notation(80).unwrap(), "p' ∨ ∀q q");
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        store("formula", |out| {
            instance::write_problem(out, &self.problem);
            out.flag(self.is_verbatim);
        })
    }

    /// Reads what [`Qbf::to_bytes`] gave.
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] if the bytes are damaged, or of a newer version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Qbf, Error> {
        load("formula", bytes, |from| {
            let qbf = Qbf::of(instance::read_problem(from)?);
            Ok(Qbf { is_verbatim: from.flag()?, ..qbf })
        })
    }
}

impl Certificate {
    /// As [`Qbf::to_bytes`]. Unlike AIGER it keeps the [`prefix`](Certificate::prefix).
    pub fn to_bytes(&self) -> Vec<u8> {
        store("certificate", |out| certificate::write(out, self))
    }

    /// Reads what [`Certificate::to_bytes`] gave, without verifying that the strategy wins.
    ///
    /// # Errors
    ///
    /// As for [`Qbf::from_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate, Error> {
        load("certificate", bytes, certificate::read)
    }
}

impl Synthesis {
    /// As [`Qbf::to_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        store("synthesis", |out| {
            certificate::write(out, &self.functions);
            out.flag(self.is_total);
        })
    }

    /// Reads what [`Synthesis::to_bytes`] gave.
    ///
    /// # Errors
    ///
    /// As for [`Qbf::from_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Synthesis, Error> {
        load("synthesis", bytes, |from| {
            Ok(Synthesis { functions: certificate::read(from)?, is_total: from.flag()? })
        })
    }
}

impl Diagram {
    /// As [`Qbf::to_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        store("diagram", |out| diagram::write(out, self))
    }

    /// Reads what [`Diagram::to_bytes`] gave.
    ///
    /// # Errors
    ///
    /// As for [`Qbf::from_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Diagram, Error> {
        load("diagram", bytes, diagram::read)
    }
}
