//! The formats that functions are written in.

use std::path::Path;

/// A way to write functions down.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum CircuitFormat {
    /// ASCII AIGER, with the formula's names as symbols.
    AsciiAiger,
    /// The same in binary.
    BinaryAiger,
    /// ASCII AIGER as QBFcert writes it: no symbols, and AIGER variable n is the formula's variable n.
    Qbfcert,
    /// A Verilog module called `strategy`.
    Verilog,
    /// A BLIF model called `strategy`.
    Blif,
}

impl CircuitFormat {
    /// The one for `.aig`, `.v` or `.blif`, and ASCII AIGER for any other name.
    pub fn of_path(path: impl AsRef<Path>) -> CircuitFormat {
        match path.as_ref().extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "aig" => CircuitFormat::BinaryAiger,
            Some(extension) if extension == "v" => CircuitFormat::Verilog,
            Some(extension) if extension == "blif" => CircuitFormat::Blif,
            _ => CircuitFormat::AsciiAiger,
        }
    }
}
