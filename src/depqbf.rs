//! The options that steer DepQBF's search, from its release 1.0 to 6.03. They mean nothing to
//! qsplit, so a program that takes DepQBF's place can pass them over, and still warn of a typing
//! mistake. The `depqbf` stand-in and the C library both do.
//!
//! White space separates the options. One that takes a value ends in `=N` or `=WORD`.
//!
//! ```
//! use qsplit::depqbf::DOCUMENTED_TUNING;
//!
//! assert!(DOCUMENTED_TUNING.split_whitespace().any(|usage| usage == "--dep-man=WORD"));
//! ```

/// Those that its help lists, or once did.
pub const DOCUMENTED_TUNING: &str = "
    --dep-man=WORD --incremental-use --traditional-qcdcl --long-dist-res --no-lazy-qpup
    --no-qpup-cdcl --no-qpup-sdcl --no-cdcl --no-sdcl --no-pure-literals --no-spure-literals
    --no-unit-mtf --no-res-mtf --no-qbce-dynamic --qbce-preprocessing --qbce-inprocessing
    --no-empty-formula-watching --no-dynamic-nenofex --dyn-nenofex-ignore-sat
    --dyn-nenofex-ignore-unsat --no-trivial-falsity --no-trivial-truth --lclauses-init-size=N
    --lcubes-init-size=N --lclauses-resize-value=N --lcubes-resize-value=N --orestart-dist-init=N
    --orestart-dist-inc=N --irestart-dist-init=N --irestart-dist-inc=N --qbce-witness-max-occs=N
    --qbce-max-clause-size=N --no-dynamic-bloqqer --dyn-bloqqer-ignore-sat
    --dyn-bloqqer-ignore-unsat";

/// Those that only its source shows.
pub const UNDOCUMENTED_TUNING: &str = "
    --dec-heur=WORD --nenofex-option=WORD --bump-vars-once --elim-univ-dynamic-switch
    --empty-formula-watching --no-exists-cache --no-univ-cache --no-lin-irestart-inc
    --no-lin-orestart-inc --no-lin-lclauses-inc --no-lin-lcubes-inc --qbcp-qbce-watcher-list-mtf
    --qdag-print-deps-by-search --trivial-falsity-partial-mus-assumptions --seed=N
    --soft-max-space=N --var-act-bias=N --var-act-inc=N --var-act-dec-ifactor=N
    --lclauses-min-init-size=N --lclauses-max-init-size=N --lclauses-delfactor=N
    --lcubes-min-init-size=N --lcubes-max-init-size=N --lcubes-delfactor=N
    --elim-univ-dynamic-switch-delay=N --elim-univ-dynamic-success-threshold=N
    --dyn-nenofex-pow2-call-interval=N --dyn-nenofex-disable-calls-threshold=N
    --dyn-nenofex-disable-time-threshold=N --dyn-nenofex-disable-cnf-threshold=N
    --trivial-falsity-pow2-call-interval=N --trivial-falsity-disable-calls-threshold=N
    --trivial-falsity-disable-time-threshold=N --trivial-falsity-disable-cnf-threshold=N
    --trivial-falsity-decision-limit=N --trivial-truth-pow2-call-interval=N
    --trivial-truth-disable-calls-threshold=N --trivial-truth-disable-time-threshold=N
    --trivial-truth-disable-cnf-threshold=N --trivial-truth-decision-limit=N --bloqqer-option=WORD
    --dyn-bloqqer-pow2-call-interval=N --dyn-bloqqer-disable-calls-threshold=N
    --dyn-bloqqer-disable-time-threshold=N --dyn-bloqqer-disable-cnf-threshold=N";
