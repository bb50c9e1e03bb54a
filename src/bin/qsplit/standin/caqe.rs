//! CAQE 4.0.1, by Leander Tentrup.

use super::table::{Effect::*, Operands, Program, Row, Style, Takes::*};

pub(super) const CAQE: Program = Program {
    name: "caqe",
    operands: Operands::File,
    style: Style::Caqe,
    documented: &[
        Row(Witness, Nothing, "--qdo"),
        Row(Version, Nothing, "-V"),
        Row(Tune, Word, "--preprocessor --config --expansion-refinement"),
        Row(
            Tune,
            Number,
            "--miniscoping --dependency-schemes --strong-unsat-refinement --abstraction-equivalence
             --refinement-literal-subsumption --build-conflict-clauses --conflict-clause-expansion",
        ),
    ],
    // Only some builds have these.
    undocumented: &[Row(Verbose, Nothing, "-v"), Row(Statistics, Word, "--statistics")],
};
