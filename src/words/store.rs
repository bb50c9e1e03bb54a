//! Hash-consed terms over bit-vectors, with quantifiers anywhere. A truth value is a word of one bit.
//!
//! Invariants: operands are older than their node. Within one formula a variable has at most one
//! binder, and is not also free; that binder may be shared. The only quantifier is ∃, since an edge
//! can complement its node.

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::polynomial::Polynomials;
use super::term::{Op, Term, mask};

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
struct Node {
    op: Op,
    width: usize,
    operands: Box<[Term]>,
    has_binder: bool,
}

/// What the input says of a variable.
#[derive(Clone, Default, Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    /// Whether it is a truth value, and not a word of one bit.
    pub(crate) is_bool: bool,
    /// Whether its binder was written `∀x A`, and not `¬∃x ¬A`. That is only how it is shown.
    pub(crate) is_universal: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    values: IndexSet<BigUint, FxBuildHasher>,
    variables: Vec<Variable>,
    pub(super) polynomials: Polynomials,
}

impl Default for Terms {
    fn default() -> Terms {
        let (nodes, values, variables, polynomials) = Default::default();
        let mut terms = Terms { nodes, values, variables, polynomials };
        assert_eq!(terms.zero(1), Term::FALSE);
        terms
    }
}

impl Terms {
    pub(crate) fn op(&self, term: Term) -> Op {
        self.nodes[term.node()].op
    }

    pub(crate) fn width(&self, term: Term) -> usize {
        self.nodes[term.node()].width
    }

    /// Those of its node, whether or not `term` is complemented.
    pub(crate) fn operands(&self, term: Term) -> &[Term] {
        &self.nodes[term.node()].operands
    }

    /// Whether there is a quantifier in it.
    pub(crate) fn has_binder(&self, term: Term) -> bool {
        self.nodes[term.node()].has_binder
    }

    /// The variables and the body, if its node is a quantifier.
    pub(crate) fn binder(&self, term: Term) -> Option<(&[Term], Term)> {
        let (&body, variables) = self.operands(term).split_last()?;
        (self.op(term) == Op::Exists).then_some((variables, body))
    }

    /// The operands whose values it depends on: all but the variables of a quantifier.
    pub(crate) fn reads(&self, term: Term) -> &[Term] {
        let operands = self.operands(term);
        if self.op(term) == Op::Exists { &operands[operands.len() - 1..] } else { operands }
    }

    pub(crate) fn is_constant(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Constant(_))
    }

    pub(crate) fn value(&self, term: Term) -> Option<BigUint> {
        let Op::Constant(number) = self.op(term) else { return None };
        let value = &self.values[number as usize];
        Some(if term.is_negated() { value ^ mask(self.width(term)) } else { value.clone() })
    }

    pub(super) fn is_zero(&self, term: Term) -> bool {
        self.op(term) == Op::Constant(0) && !term.is_negated()
    }

    pub(crate) fn as_variable(&self, term: Term) -> Option<&Variable> {
        let Op::Variable(number) = self.op(term) else { return None };
        Some(&self.variables[number as usize])
    }

    /// `value` modulo 2 to the `width`.
    pub(crate) fn constant(&mut self, value: BigUint, width: usize) -> Term {
        let is_odd = value.bit(0);
        let mut even = if value.bits() > width as u64 { value & mask(width) } else { value };
        if is_odd {
            even ^= mask(width);
        }
        let number = self.values.insert_full(even).0 as u32;
        self.intern(Op::Constant(number), width, &[]).negate_if(is_odd)
    }

    pub(crate) fn zero(&mut self, width: usize) -> Term {
        self.constant(BigUint::ZERO, width)
    }

    pub(crate) fn one(&mut self, width: usize) -> Term {
        self.constant(1u8.into(), width)
    }

    /// The least value. Its complement is the greatest.
    pub(crate) fn least(&mut self, width: usize, is_signed: bool) -> Term {
        self.constant(BigUint::from(u8::from(is_signed)) << (width - 1), width)
    }

    /// A new variable.
    pub(crate) fn variable(&mut self, variable: Variable, width: usize) -> Term {
        self.variables.push(variable);
        self.intern(Op::Variable(self.variables.len() as u32 - 1), width, &[])
    }

    /// A new variable that is named after `original`.
    pub(crate) fn variable_like(&mut self, original: Term, width: usize) -> Term {
        let like = self.as_variable(original).cloned().unwrap_or_default();
        self.variable(Variable { is_bool: like.is_bool && width == 1, ..like }, width)
    }

    /// The node as it is given, with no rewriting.
    pub(super) fn intern(&mut self, op: Op, width: usize, operands: &[Term]) -> Term {
        debug_assert!(width > 0, "a word has a bit");
        let has_binder = op == Op::Exists || operands.iter().any(|&term| self.has_binder(term));
        let node = Node { op, width, operands: operands.into(), has_binder };
        Term::of_node(self.nodes.insert_full(node).0)
    }

    /// The nodes that `roots` read, operands first. The walk takes only those that it `enters`.
    pub(crate) fn cone(&self, roots: &[Term], enters: impl Fn(Term) -> bool) -> Vec<Term> {
        let (mut seen, mut cone, mut open) = (FxHashSet::default(), Vec::new(), roots.to_vec());
        while let Some(term) = open.pop().map(Term::plain) {
            if enters(term) && seen.insert(term) {
                cone.push(term);
                open.extend(self.reads(term));
            }
        }
        cone.sort_unstable();
        cone
    }

    /// Sorted.
    pub(crate) fn free_variables(&self, root: Term) -> Vec<Term> {
        let cone = self.cone(&[root], |_| true);
        let bound = cone.iter().filter_map(|&node| self.binder(node)).flat_map(|(bound, _)| bound);
        let bound = FxHashSet::from_iter(bound);
        let is_free = |node: &&Term| self.as_variable(**node).is_some() && !bound.contains(node);
        cone.iter().filter(is_free).copied().collect()
    }

    /// The quantifiers in `root` that are in no other.
    pub(crate) fn outermost_binders(&self, root: Term) -> Vec<Term> {
        let is_binder = |term: Term| self.op(term) == Op::Exists;
        let above = self.cone(&[root], |term| self.has_binder(term) && !is_binder(term));
        let read = above.iter().flat_map(|&node| self.operands(node)).chain([&root]);
        let binders =
            IndexSet::<_>::from_iter(read.map(|term| term.plain()).filter(|&t| is_binder(t)));
        binders.into_iter().collect()
    }

    /// The largest set of truth values whose conjunction is `root`, from left to right.
    pub(crate) fn conjuncts(&self, root: Term) -> Vec<Term> {
        let (mut seen, mut conjuncts, mut open) = (FxHashSet::default(), Vec::new(), vec![root]);
        while let Some(term) = open.pop() {
            match self.op(term) {
                _ if term == Term::TRUE || !seen.insert(term) => {}
                Op::And if !term.is_negated() => open.extend(self.operands(term).iter().rev()),
                _ => conjuncts.push(term),
            }
        }
        conjuncts
    }
}
