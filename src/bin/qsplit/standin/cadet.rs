//! CADET 2.0 to 2.6, by Markus Rabe.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const CADET: Program = Program {
    documented: &[
        Row(SkolemFile, Word, "-c"),
        Row(SynthesisFile, Word, "-f"),
        Row(EliminationFile, Word, "-e"),
        Row(WithResult, Nothing, "--caqecert"),
        Row(Qbfcert, Nothing, "--qbfcert"),
        Row(WithoutResult, Nothing, "--qaiger"),
        Row(QdimacsOutput, Nothing, "--qdimacs_out"),
        Row(Verbose, Number, "-v"),
        Row(StepLimit, Number, "-l"),
        Row(
            Log,
            Nothing,
            "--miniscoping_info --trace_learnt_clauses --trace_for_vis --trace_for_profiling",
        ),
        // A dialogue about its decisions, and another formula for the same AIGER file.
        Row(Refuse, Nothing, "--rl"),
        Row(Refuse, Word, "--aiger_controllable_inputs"),
        Row(
            Tune,
            Nothing,
            "--no_colors --debugging --cegar --cegar_only --case_splits --sat_by_qbf --miniscoping
             --minimize --pure_literals --fresh_seed --print_variable_names --dontverify
             --rl_advanced_rewards --rl_vsids_rewards --rl_slim_state",
        ),
        Row(
            Tune,
            Number,
            "-s --rl_completion_reward --rl_reward_per_decision --rl_self_reward_factor
             --rl_vsids_similarity_reward_factor --rl_total_reward_for_necessary_conflicts",
        ),
    ],
    undocumented: &[
        Row(Statistics, Nothing, "--stats"),
        Row(Refuse, Nothing, "--selftest --rl_mock -r"),
        Row(Tune, Nothing, "--random_decisions --pg --enhanced_pure_literals --qbce -1 -2"),
        Row(Tune, Number, "-p"),
    ],
    former: &[
        Row(Synthesize, Nothing, "--functional-synthesis"),
        Row(Reprint, Nothing, "--print"),
        Row(Log, Nothing, "--trace_for_visualization"),
        Row(Refuse, Nothing, "--aiger_negated --reencode3QBF --reencode_existentials"),
        Row(
            Tune,
            Nothing,
            "--disable-preprocessing --minimize_conflicts --delay_conflicts
             --cegar_soft_conflict_limit",
        ),
    ],
    ..Program::plain("cadet", Style::Cadet)
};
