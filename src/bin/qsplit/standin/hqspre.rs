//! HQSpre up to 1.5, by Ralf Wimmer, Sven Reimer, Paolo Marin and Bernd Becker.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const HQSPRE: Program = Program {
    bundles: true,
    documented: &[
        Row(OutputFile, Word, "-o --outfile"),
        Row(Pipe, Nothing, "--pipe"),
        Row(Seconds, Number, "--timeout"),
        Row(Verbosity, Number, "-v --verbosity"),
        Row(Log, Word, "--logfile"),
        // A switch takes a word, such as `1`, `yes` or `off`.
        Row(
            Tune,
            Word,
            "--dqbf --to_qbf --compress --preserve_gates --univ_reduct --covered --ble --bla --bia
             --hse --hec --contra --substitute --equiv_gates --sem_gates --extend_gates --rewrite
             --self_sub --subsumption --resolution --sat_const --sat_impl --incomplete --cons_check
             --use_limits --upla --vivify --vivify_delete --vivify_fp",
        ),
        Row(
            Tune,
            Number,
            "--max_loops --bce --hidden --max_clause_size --ic --max_substitution_cost
             --max_substitution_loops --max_resolution_cost --pure_sat_timeout --univ_exp
             --random_patterns --vivify_min_size",
        ),
    ],
    undocumented: &[Row(InputFile, Word, "-i --infile")],
    former: &[
        // These ask for a formula with other dependencies.
        Row(Refuse, Nothing, "-a --add -r --remove --dc"),
        Row(Tune, Nothing, "--std --sstd --tri --quad --gate --rpath"),
        Row(Tune, Word, "--preprocess"),
    ],
    ..Program::plain("hqspre", Style::Hqspre)
};
