//! What elimination tells an observer.

use crate::bdd::PlainDiagram;
use crate::logic::Block;

/// The matrix at one moment.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Snapshot {
    /// How many diagrams the engine holds, whose conjunction the matrix is.
    pub(crate) factors: usize,
    /// Their nodes, as stored: a function and its negation share theirs.
    pub(crate) nodes: usize,
    /// The whole matrix over the input's variables, if it is small enough.
    pub(crate) diagram: Option<PlainDiagram>,
}

/// Follows elimination block by block. The default does nothing and costs nothing.
pub(crate) trait EliminationTrace {
    /// The most nodes of a diagram worth drawing, or `None` for no snapshots at all. With
    /// snapshots, no variable goes before its block's turn.
    fn most_nodes(&self) -> Option<usize> {
        None
    }

    /// An attempt was given up, and the next starts again at the innermost block.
    fn restart(&mut self) {}

    /// `block` was eliminated. Blocks come innermost first, and every block comes.
    fn block(&mut self, _block: &Block, _before: Snapshot, _after: Snapshot) {}
}

impl EliminationTrace for () {}
