//! The log's entries: the changes to the factors that evidence is later made from.

use crate::bdd::Bdd;
use crate::logic::{Edge, Lit, Var};

pub(super) enum Inference {
    /// A new variable stands for a part of a gate. The factor `equivalence` says so.
    Definition {
        var: Var,
        equivalence: Bdd,
        part: Part,
    },
    Unit(Lit),
    /// The factors of `bucket` gave way to `result`, which is `∃vars` of their conjunction.
    Exists {
        vars: Vec<Var>,
        bucket: Vec<Bdd>,
        result: Bdd,
    },
    /// The factor `body` gave way to `result`, which is `∀vars body`.
    Forall {
        vars: Vec<Var>,
        body: Bdd,
        result: Bdd,
    },
    /// `result` is what the factor `body` is when the universal `lits` are true.
    Case {
        lits: Vec<Lit>,
        body: Bdd,
        result: Bdd,
    },
    // Only lemmas need the others.
    /// A conjunct of the problem has become the factor `f`.
    Conjunct {
        edge: Edge,
        f: Bdd,
    },
    /// Where the `units` are true, the factors `old` have the same conjunction as the factors `new`.
    Restated {
        old: Vec<Bdd>,
        new: Vec<Bdd>,
        units: Vec<Lit>,
    },
    /// A factor gives way to all its cases.
    Cases(Bdd),
}

/// What is cut while the gate of a node is built.
pub(super) enum Part {
    Operand(usize, Edge),
    /// The conjunction so far. These operands have come since its last cut.
    SoFar(usize, Vec<Edge>),
}

impl Inference {
    pub(super) fn roots(&self, roots: &mut Vec<Bdd>) {
        match self {
            Inference::Definition { equivalence, .. } => roots.push(*equivalence),
            Inference::Unit(_) => {}
            Inference::Exists { bucket, result, .. } => roots.extend(bucket.iter().chain([result])),
            Inference::Forall { body, result, .. } | Inference::Case { body, result, .. } => {
                roots.extend([body, result]);
            }
            Inference::Conjunct { f, .. } | Inference::Cases(f) => roots.push(*f),
            Inference::Restated { old, new, .. } => roots.extend(old.iter().chain(new)),
        }
    }
}
