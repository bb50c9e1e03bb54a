//! DepQBF 5.01 and 6.03, by Florian Lonsing.

use super::table::{Effect::*, Operands, Program, Row, Style, Takes::*};

pub(super) const DEPQBF: Program = Program {
    name: "depqbf",
    operands: Operands::FileAndSeconds,
    style: Style::Depqbf,
    documented: &[
        Row(Witness, Nothing, "--qdo"),
        Row(Proof, Nothing, "--trace --trace=qrp"),
        Row(BinaryProof, Nothing, "--trace=bqrp"),
        Row(Reprint, Nothing, "--pretty-print"),
        Row(Seconds, Number, "--max-secs"),
        Row(StepLimit, Number, "--max-dec --max-btracks"),
        Row(Verbose, Nothing, "-v"),
        Row(Tune, Word, "--dep-man"),
        Row(
            Tune,
            Nothing,
            "--incremental-use --traditional-qcdcl --long-dist-res --no-lazy-qpup --no-qpup-cdcl
             --no-qpup-sdcl --no-cdcl --no-sdcl --no-pure-literals --no-spure-literals
             --no-unit-mtf --no-res-mtf --no-qbce-dynamic --qbce-preprocessing --qbce-inprocessing
             --no-empty-formula-watching --no-dynamic-nenofex --dyn-nenofex-ignore-sat
             --dyn-nenofex-ignore-unsat --no-trivial-falsity --no-trivial-truth",
        ),
        Row(
            Tune,
            Number,
            "--lclauses-init-size --lcubes-init-size --lclauses-resize-value --lcubes-resize-value
             --orestart-dist-init --orestart-dist-inc --irestart-dist-init --irestart-dist-inc
             --qbce-witness-max-occs --qbce-max-clause-size",
        ),
    ],
    undocumented: &[
        Row(Megabytes, Number, "--max-space"),
        Row(Refuse, Nothing, "--deps-only --print-deps --dump-dep-graph"),
        Row(Tune, Word, "--dec-heur --nenofex-option"),
        Row(
            Tune,
            Nothing,
            "--bump-vars-once --elim-univ-dynamic-switch --empty-formula-watching --no-exists-cache
             --no-univ-cache --no-lin-irestart-inc --no-lin-orestart-inc --no-lin-lclauses-inc
             --no-lin-lcubes-inc --qbcp-qbce-watcher-list-mtf --qdag-print-deps-by-search
             --trivial-falsity-partial-mus-assumptions",
        ),
        Row(
            Tune,
            Number,
            "--seed --soft-max-space --var-act-bias --var-act-inc --var-act-dec-ifactor
             --lclauses-min-init-size --lclauses-max-init-size --lclauses-delfactor
             --lcubes-min-init-size --lcubes-max-init-size --lcubes-delfactor
             --elim-univ-dynamic-switch-delay --elim-univ-dynamic-success-threshold
             --dyn-nenofex-pow2-call-interval --dyn-nenofex-disable-calls-threshold
             --dyn-nenofex-disable-time-threshold --dyn-nenofex-disable-cnf-threshold
             --trivial-falsity-pow2-call-interval --trivial-falsity-disable-calls-threshold
             --trivial-falsity-disable-time-threshold --trivial-falsity-disable-cnf-threshold
             --trivial-falsity-decision-limit
             --trivial-truth-pow2-call-interval --trivial-truth-disable-calls-threshold
             --trivial-truth-disable-time-threshold --trivial-truth-disable-cnf-threshold
             --trivial-truth-decision-limit",
        ),
    ],
};
