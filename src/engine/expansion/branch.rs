//! A node of a player's tree of counter-moves.

use crate::logic::{Edge, Var};

/// A sequence of counter-moves, and the copy of the next block that answers it.
pub(super) struct Branch {
    pub(super) parent: usize,
    pub(super) depth: usize,
    /// The last counter-move: constants, or functions of the root's block.
    pub(super) reply: Vec<Edge>,
    pub(super) copies: Vec<Var>,
    /// In a leaf, the player's goal after all these moves.
    pub(super) instance: Edge,
}
