//! The terms in which another program's command line is described.

/// A program that qsplit stands in for.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) name: &'static str,
    pub(super) operands: Operands,
    pub(super) style: Style,
    /// Its name and release, if it prints those to standard error.
    pub(super) release_on_stderr: Option<&'static str>,
    /// Whether `-ab3` is `-a -b 3`.
    pub(super) bundles: bool,
    /// Turns an argument of its own syntax into one that the rows describe.
    pub(super) respells: Option<fn(&std::ffi::OsString) -> std::ffi::OsString>,
    /// The options that its help lists. qsplit takes these under its own name too.
    pub(super) documented: &'static [Row],
    /// Those that only its source shows.
    pub(super) undocumented: &'static [Row],
    /// Those that only its older releases have. They work as documented ones do, but no help lists
    /// them.
    pub(super) former: &'static [Row],
}

impl Program {
    /// One that takes a file and no option.
    pub(super) const fn plain(name: &'static str, style: Style) -> Program {
        Program {
            name,
            operands: Operands::File,
            style,
            release_on_stderr: None,
            bundles: false,
            respells: None,
            documented: &[],
            undocumented: &[],
            former: &[],
        }
    }
}

/// Options that are read alike and do the same. Blanks separate their names.
#[derive(Debug)]
pub(super) struct Row(pub(super) Effect, pub(super) Takes, pub(super) &'static str);

/// The arguments that are not options.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Operands {
    File,
    /// One that is all digits is a time limit.
    FileAndSeconds,
    InputAndOutput,
}

/// Whose standard output to imitate.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Style {
    Depqbf,
    Caqe,
    Quabs,
    Qfun,
    Bloqqer,
    Rareqs,
    Qute,
    Cadet,
    Hqspre,
    Cqesto,
    Z3,
    Yices,
}

/// How an option gets its value.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Takes {
    Nothing,
    /// After `=`, or as the next argument.
    Word,
    /// The same, or joined to a one-letter option as in `-S7`.
    Number,
    /// `--name=N`; a bare `--name` is 1, and `--no-name` is 0.
    Level,
    /// Each name says so itself: `--name`, `--name=WORD` or `--name=N`.
    AsSpelled,
}

/// What qsplit does for an option.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Effect {
    /// Nothing: it steers a method of the other program.
    Tune,
    /// Nothing but a warning: it limits steps that only the other program takes.
    StepLimit,
    /// Nothing but a warning: it asks for a log of such steps.
    Log,
    /// An error, because to pass it over would withhold the result that it asks for.
    Refuse,
    Help,
    Version,
    Verbose,
    /// 0 is [`Effect::Terse`], 1 the default, and more is [`Effect::Verbose`].
    Verbosity,
    /// Prints the result and no other line.
    Terse,
    Statistics,
    IgnoreHeader,
    Seconds,
    /// For each `check-sat`.
    SecondsEach,
    MillisecondsEach,
    /// Prints models as SMT-LIB does.
    StandardModels,
    Megabytes,
    Threads,
    Witness,
    WitnessOnOneLine,
    /// Prints a result line of QDIMACS, and makes the other lines comments.
    QdimacsOutput,
    Certificate,
    Proof,
    BinaryProof,
    /// Prints the formula instead of deciding it.
    Reprint,
    /// Prints every winning first move.
    Enumerate,
    /// Whether the preprocessed formula is printed.
    Output,
    NoOutput,
    /// Prints the preprocessed formula and nothing else.
    Pipe,
    InputFile,
    /// Writes the preprocessed formula there.
    OutputFile,
    /// Writes the certificate there, if the formula is true.
    SkolemFile,
    /// Writes there functions that serve every input that can be served.
    SynthesisFile,
    /// Writes there a circuit that says which inputs can be served.
    EliminationFile,
    /// Makes [`Effect::SkolemFile`] do what [`Effect::SynthesisFile`] does.
    Synthesize,
    /// The three layouts of such files. The last that is given counts.
    WithResult,
    WithoutResult,
    Qbfcert,
}
