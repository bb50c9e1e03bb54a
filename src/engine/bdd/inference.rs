//! The log's entries: the changes to the factors that evidence is later made from.

use crate::bdd::Bdd;
use crate::logic::{Lit, Var};

pub(super) enum Inference {
    /// A new variable stands for a gate.
    Definition(Var, Bdd),
    Unit(Lit),
    /// The factors of `bucket` gave way to `∃vars` of their conjunction.
    Exists {
        vars: Vec<Var>,
        bucket: Vec<Bdd>,
    },
    /// The factor `body` gave way to `result`, which is `∀vars body`.
    Forall {
        vars: Vec<Var>,
        body: Bdd,
        result: Bdd,
    },
    /// `result` is what a factor is when the universal `lits` are true.
    Case {
        lits: Vec<Lit>,
        result: Bdd,
    },
}

impl Inference {
    pub(super) fn roots(&self, roots: &mut Vec<Bdd>) {
        match self {
            Inference::Definition(_, f) | Inference::Case { result: f, .. } => roots.push(*f),
            Inference::Unit(_) => {}
            Inference::Exists { bucket, .. } => roots.extend(bucket),
            Inference::Forall { body, result, .. } => roots.extend([body, result]),
        }
    }
}
