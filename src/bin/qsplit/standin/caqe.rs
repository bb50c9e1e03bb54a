//! CAQE up to 4.0.2, by Leander Tentrup.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const CAQE: Program = Program {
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
    former: &[
        // The releases up to 2017, which were written in C.
        Row(WitnessOnOneLine, Nothing, "--partial-assignments"),
        Row(Certificate, Nothing, "-c"),
        Row(Tune, Nothing, "--sur --er --rls --alo"),
        Row(
            Tune,
            Number,
            "--abstraction-literal-optimization --collapse-empty-scopes --skip-levels",
        ),
    ],
    ..Program::plain("caqe", Style::Caqe)
};
