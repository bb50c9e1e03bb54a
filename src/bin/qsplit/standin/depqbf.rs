//! DepQBF 1.0 to 6.03, by Florian Lonsing.

use qsplit::depqbf::{DOCUMENTED_TUNING, UNDOCUMENTED_TUNING};

use super::table::{Effect::*, Operands, Program, Row, Style, Takes::*};

pub(super) const DEPQBF: Program = Program {
    operands: Operands::FileAndSeconds,
    // ersatz chooses its options by the second word.
    release_on_stderr: Some("DepQBF 6.03"),
    documented: &[
        Row(Witness, Nothing, "--qdo"),
        Row(Proof, Nothing, "--trace --trace=qrp"),
        Row(BinaryProof, Nothing, "--trace=bqrp"),
        Row(Reprint, Nothing, "--pretty-print"),
        Row(Seconds, Number, "--max-secs"),
        Row(StepLimit, Number, "--max-dec --max-btracks"),
        Row(Verbose, Nothing, "-v"),
        Row(Tune, AsSpelled, DOCUMENTED_TUNING),
    ],
    undocumented: &[
        Row(Megabytes, Number, "--max-space"),
        Row(Refuse, Nothing, "--deps-only --print-deps --dump-dep-graph"),
        Row(Tune, AsSpelled, UNDOCUMENTED_TUNING),
    ],
    ..Program::plain("depqbf", Style::Depqbf)
};
