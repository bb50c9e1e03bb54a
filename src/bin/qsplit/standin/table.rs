//! The terms in which another program's command line is described. The descriptions are plain data
//! and need nothing but this file. The C library includes it, `depqbf.rs` and `option.rs` by path.

/// A program that qsplit stands in for.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) name: &'static str,
    pub(super) operands: Operands,
    pub(super) style: Style,
    /// The options that its help lists. qsplit takes these under its own name too.
    pub(super) documented: &'static [Row],
    /// Those that only its source shows.
    pub(super) undocumented: &'static [Row],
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
}

/// What qsplit does for an option.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Effect {
    /// Nothing: it steers a method of the other program.
    Tune,
    /// Nothing but a warning: it limits steps that only the other program takes.
    StepLimit,
    /// An error, because to pass it over would withhold the result that it asks for.
    Refuse,
    Help,
    Version,
    Verbose,
    Statistics,
    IgnoreHeader,
    Seconds,
    Megabytes,
    Threads,
    Witness,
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
}
