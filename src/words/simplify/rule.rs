//! What a rule sees of a block, and what it proposes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::words::term::Term;

/// What a rule proposes.
#[derive(Default)]
pub(super) struct Change {
    /// Nodes, and what takes their place. A replacement may have more to replace.
    pub(super) replacements: Vec<(Term, Term)>,
    /// The variables that go, each with a value that is as good as any.
    pub(super) definitions: Vec<(Term, Term)>,
    pub(super) added: Vec<Term>,
    /// Conjuncts, and what takes their place at the top of the body.
    pub(super) conjuncts: FxHashMap<Term, Term>,
}

impl Change {
    pub(super) fn define(&mut self, variable: Term, value: Term) {
        self.replacements.push((variable, value));
        self.definitions.push((variable, value));
    }
}

/// A block as the rules see it.
pub(super) struct View {
    pub(super) own: FxHashSet<Term>,
    pub(super) conjuncts: Vec<Term>,
    /// The nodes that read an own variable, operands first.
    pub(super) cone: Vec<Term>,
    pub(super) body: Term,
    /// Whether the definitions will be used.
    pub(super) needs_model: bool,
}

impl View {
    pub(super) fn reads_own(&self, term: Term) -> bool {
        self.cone.binary_search(&term.plain()).is_ok()
    }
}
