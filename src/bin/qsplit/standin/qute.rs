//! Qute 1.1 and 2.0, by Tomáš Peitl, Friedrich Slivovsky and Stefan Szeider.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const QUTE: Program = Program {
    bundles: true,
    documented: &[
        Row(Witness, Nothing, "--partial-certificate"),
        Row(Enumerate, Nothing, "-E --enumerate"),
        Row(Seconds, Number, "-t --time-limit"),
        Row(Verbose, Nothing, "-v --verbose"),
        Row(Statistics, Nothing, "--print-stats"),
        // Its trace is not QRP, and its table has a column for each counter of its own search.
        Row(Refuse, Nothing, "--trace --machine-readable --machine-readable-header"),
        // The second keeps only one of the solutions that are the same graph.
        Row(Refuse, Word, "--trace --sms-vertices"),
        Row(
            Tune,
            Nothing,
            "--use-activity-threshold --no-phase-saving --depscheme-term-learning-unsafe",
        ),
        Row(
            Tune,
            Word,
            "--decision-heuristic --restarts --model-generation --dependency-learning --depscheme
             --out-of-order-decisions --phase-heuristic --tiebreak",
        ),
        Row(
            Tune,
            Number,
            "--initial-clause-DB-size --initial-term-DB-size --clause-DB-increment
             --term-DB-increment --clause-removal-ratio --term-removal-ratio --LBD-threshold
             --constraint-activity-inc --constraint-activity-decay --watched-literals --exponent
             --scaling-factor --universal-penalty --var-activity-inc --var-activity-decay
             --initial-learning-rate --learning-rate-decay --learning-rate-minimum --lambda-factor
             --luby-restart-multiplier --alpha --minimum-distance --threshold-factor
             --inner-restart-distance --outer-restart-distance --restart-multiplier --sms-cutoff",
        ),
    ],
    former: &[Row(Tune, Word, "--rrs"), Row(Tune, Nothing, "--prefix-mode")],
    ..Program::plain("qute", Style::Qute)
};
