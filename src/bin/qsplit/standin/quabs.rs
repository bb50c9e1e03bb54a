//! QuAbS, by Leander Tentrup.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const QUABS: Program = Program {
    documented: &[
        Row(Witness, Nothing, "--partial-assignment"),
        Row(Certificate, Nothing, "-c"),
        Row(Threads, Number, "--num-threads"),
        Row(Verbose, Nothing, "-v"),
        Row(Statistics, Nothing, "--statistics"),
        Row(Tune, Number, "--preprocessing --miniscoping --assignment-minimization"),
    ],
    undocumented: &[Row(Tune, Number, "--num-variables --use-partial-deref")],
    ..Program::plain("quabs", Style::Quabs)
};
