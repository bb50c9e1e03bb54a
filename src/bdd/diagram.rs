//! A diagram as the textbook draws it: a plain value with two leaves and no complement edges.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Bdd, Manager};
use crate::logic::Var;

/// Where an edge ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Target {
    Leaf(bool),
    /// An index into [`Diagram::nodes`].
    Node(usize),
}

/// An inner node: `low` is taken when `var` is false, `high` when it is true.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Decision {
    pub(crate) var: Var,
    pub(crate) low: Target,
    pub(crate) high: Target,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Diagram {
    pub(crate) root: Target,
    /// From the top down: the nodes of one variable are together, and before their children.
    pub(crate) nodes: Vec<Decision>,
}

impl Manager {
    /// The diagram of `f`, unless it has more than `most` inner nodes.
    pub(crate) fn diagram(&self, f: Bdd, most: usize) -> Option<Diagram> {
        let mut inner: IndexSet<Bdd, FxBuildHasher> = IndexSet::default();
        let mut open = vec![f];
        while let Some(f) = open.pop() {
            if let Some((_, [low, high])) = self.branch(f)
                && inner.insert(f)
            {
                open.extend([high, low]);
            }
            if inner.len() > most {
                return None;
            }
        }
        inner.sort_by_key(|&f| self.depth(f));
        let target =
            |f: Bdd| inner.get_index_of(&f).map_or(Target::Leaf(f == Bdd::TRUE), Target::Node);
        let decision = |(var, [low, high]): (Var, [Bdd; 2])| Decision {
            var,
            low: target(low),
            high: target(high),
        };
        let nodes = inner.iter().filter_map(|&f| self.branch(f)).map(decision).collect();
        Some(Diagram { root: target(f), nodes })
    }
}
