//! A diagram as the textbook draws it: a plain value with two leaves and no complement edges.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Bdd, Manager};
use crate::limits::Stop;
use crate::logic::Var;

/// Where an edge ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Target {
    Leaf(bool),
    /// An index into [`PlainDiagram::nodes`].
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
pub(crate) struct PlainDiagram {
    pub(crate) root: Target,
    /// From the top down: the nodes of one variable are together, and before their children.
    pub(crate) nodes: Vec<Decision>,
}

impl PlainDiagram {
    pub(crate) fn evaluate(&self, value: impl Fn(Var) -> bool) -> bool {
        let mut target = self.root;
        loop {
            match target {
                Target::Leaf(result) => return result,
                Target::Node(index) => {
                    let Decision { var, low, high } = self.nodes[index];
                    target = if value(var) { high } else { low };
                }
            }
        }
    }
}

impl Manager {
    /// The function of `diagram`, which has this manager's order.
    pub(crate) fn load(&mut self, diagram: &PlainDiagram) -> Result<Bdd, Stop> {
        let mut loaded = vec![Bdd::TRUE; diagram.nodes.len()];
        let function = |loaded: &[Bdd], target| match target {
            Target::Leaf(value) => Bdd::TRUE.negate_if(!value),
            Target::Node(index) => loaded[index],
        };
        for (index, &Decision { var, low, high }) in diagram.nodes.iter().enumerate().rev() {
            loaded[index] = self.integrate(function(&loaded, low), var, function(&loaded, high))?;
        }
        Ok(function(&loaded, diagram.root))
    }

    pub(crate) fn whole_diagram(&self, f: Bdd) -> PlainDiagram {
        self.diagram(f, usize::MAX).expect("no diagram has more nodes than that")
    }

    /// The diagram of `f`, unless it has more than `most` inner nodes.
    pub(crate) fn diagram(&self, f: Bdd, most: usize) -> Option<PlainDiagram> {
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
        Some(PlainDiagram { root: target(f), nodes })
    }
}
