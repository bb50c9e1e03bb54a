//! What is to be explained, and how.

use crate::engine::selection::Selection;

/// The engines that can be explained.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Procedure {
    /// The splitting tree
    Split,
    /// The clause set, step by step
    Dll,
    /// The diagram before and after each block is eliminated
    Bdd,
}

/// How the engine is to run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules<'a> {
    pub(crate) selection: Selection<'a>,
    pub(crate) pure_literals: bool,
    pub(crate) shortcuts: bool,
}

/// Where an explanation is cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) lines: usize,
    /// The characters of one formula.
    pub(crate) width: usize,
}
