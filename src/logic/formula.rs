//! Formulas as the textbook writes them, in a `bumpalo` arena.
//!
//! Formulas are hash-consed: within one [`Formulas`], equal formulas are the same node, so a
//! formula is a dag and comparing two takes one step. Nothing is simplified on construction.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use bumpalo::Bump;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};
use self_cell::{MutBorrow, self_cell};

use super::{Block, Quantifier, Var};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Shape<'a> {
    Constant(bool),
    Atom(Var),
    Not(Formula<'a>),
    And(&'a [Formula<'a>]),
    Or(&'a [Formula<'a>]),
    Implies([Formula<'a>; 2]),
    Iff([Formula<'a>; 2]),
    Quantified(Quantifier, &'a [Var], Formula<'a>),
}

struct Node<'a> {
    id: u32,
    shape: Shape<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Formula<'a>(&'a Node<'a>);

impl<'a> Formula<'a> {
    /// Dense within its [`Formulas`], and larger than the id of any subformula.
    pub(crate) fn id(self) -> usize {
        self.0.id as usize
    }

    pub(crate) fn shape(self) -> Shape<'a> {
        self.0.shape
    }

    /// The immediate subformulas, in the order of their positions.
    pub(crate) fn children(self) -> &'a [Formula<'a>] {
        match &self.0.shape {
            Shape::Constant(_) | Shape::Atom(_) => &[],
            Shape::Not(body) | Shape::Quantified(_, _, body) => std::slice::from_ref(body),
            Shape::And(operands) | Shape::Or(operands) => operands,
            Shape::Implies(sides) | Shape::Iff(sides) => sides,
        }
    }

    /// The variables of the leading quantifiers of one kind.
    pub(crate) fn leading_block(mut self) -> Option<Block> {
        let Shape::Quantified(quantifier, ..) = self.shape() else { return None };
        let mut vars = Vec::new();
        while let Shape::Quantified(next, bound, body) = self.shape()
            && next == quantifier
        {
            vars.extend(bound);
            self = body;
        }
        Some(Block { quantifier, vars })
    }

    /// Every distinct subformula, each after its own subformulas.
    pub(crate) fn subformulas(self) -> Vec<Formula<'a>> {
        let mut seen = FxHashSet::default();
        let (mut found, mut open) = (Vec::new(), vec![self]);
        while let Some(formula) = open.pop() {
            if found.len() > 16 + self.id() / 64 {
                return self.subformulas_by_id();
            }
            found.push(formula);
            open.extend(formula.children().iter().filter(|child| seen.insert(child.0.id)));
        }
        found.sort_unstable_by_key(|formula| formula.id());
        found
    }

    /// The same by a pass over all older ids, which is faster unless it has few of them.
    fn subformulas_by_id(self) -> Vec<Formula<'a>> {
        let mut by_id = vec![None; self.id() + 1];
        by_id[self.id()] = Some(self);
        for id in (0..by_id.len()).rev() {
            for &child in by_id[id].map_or(&[][..], Formula::children) {
                by_id[child.id()] = Some(child);
            }
        }
        by_id.into_iter().flatten().collect()
    }
}

impl PartialEq for Formula<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Formula<'_> {}

impl Hash for Formula<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

impl fmt::Debug for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.shape.fmt(f)
    }
}

/// Builds formulas in one arena.
pub(crate) struct Formulas<'a> {
    arena: &'a Bump,
    nodes: HashTable<Formula<'a>>,
}

impl<'a> Formulas<'a> {
    pub(crate) fn new(arena: &'a Bump) -> Formulas<'a> {
        Formulas { arena, nodes: HashTable::new() }
    }

    /// The number of distinct formulas built, which is also the next id.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn constant(&mut self, value: bool) -> Formula<'a> {
        self.plain(Shape::Constant(value))
    }

    pub(crate) fn atom(&mut self, var: Var) -> Formula<'a> {
        self.plain(Shape::Atom(var))
    }

    pub(crate) fn not(&mut self, body: Formula<'a>) -> Formula<'a> {
        self.plain(Shape::Not(body))
    }

    /// The same, with no double negation.
    pub(crate) fn opposite(&mut self, formula: Formula<'a>) -> Formula<'a> {
        if let Shape::Not(body) = formula.shape() { body } else { self.not(formula) }
    }

    pub(crate) fn implies(&mut self, left: Formula<'a>, right: Formula<'a>) -> Formula<'a> {
        self.plain(Shape::Implies([left, right]))
    }

    pub(crate) fn iff(&mut self, left: Formula<'a>, right: Formula<'a>) -> Formula<'a> {
        self.plain(Shape::Iff([left, right]))
    }

    /// The conjunction; of no operands it is ⊤, and of one that operand.
    pub(crate) fn and(&mut self, operands: &[Formula<'a>]) -> Formula<'a> {
        match *operands {
            [] => self.constant(true),
            [only] => only,
            _ => self.intern(Shape::And(operands), |a| Shape::And(a.alloc_slice_copy(operands))),
        }
    }

    /// The disjunction; of no operands it is ⊥, and of one that operand.
    pub(crate) fn or(&mut self, operands: &[Formula<'a>]) -> Formula<'a> {
        match *operands {
            [] => self.constant(false),
            [only] => only,
            _ => self.intern(Shape::Or(operands), |a| Shape::Or(a.alloc_slice_copy(operands))),
        }
    }

    /// `quantifier vars. body`; with no variables, the body.
    pub(crate) fn quantified(
        &mut self,
        quantifier: Quantifier,
        vars: &[Var],
        body: Formula<'a>,
    ) -> Formula<'a> {
        if vars.is_empty() {
            return body;
        }
        self.intern(Shape::Quantified(quantifier, vars, body), |arena| {
            Shape::Quantified(quantifier, arena.alloc_slice_copy(vars), body)
        })
    }

    /// A formula with the connective of `pattern`, which may be of another arena, over `children`.
    pub(crate) fn like(&mut self, pattern: Formula<'_>, children: &[Formula<'a>]) -> Formula<'a> {
        match pattern.shape() {
            Shape::Constant(value) => self.constant(value),
            Shape::Atom(var) => self.atom(var),
            Shape::Not(_) => self.not(children[0]),
            Shape::And(_) => self.and(children),
            Shape::Or(_) => self.or(children),
            Shape::Implies(_) => self.implies(children[0], children[1]),
            Shape::Iff(_) => self.iff(children[0], children[1]),
            Shape::Quantified(quantifier, vars, _) => {
                self.quantified(quantifier, vars, children[0])
            }
        }
    }

    fn plain(&mut self, shape: Shape<'a>) -> Formula<'a> {
        self.intern(shape, |_| shape)
    }

    /// The node equal to `wanted`; `store` moves its slices into the arena if it is new.
    fn intern<'b>(
        &mut self,
        wanted: Shape<'b>,
        store: impl FnOnce(&'a Bump) -> Shape<'a>,
    ) -> Formula<'a>
    where
        'a: 'b,
    {
        let hash = FxBuildHasher.hash_one(wanted);
        if let Some(&known) = self.nodes.find(hash, |known| wanted == known.shape()) {
            return known;
        }
        let node = Node { id: self.nodes.len() as u32, shape: store(self.arena) };
        let formula = Formula(self.arena.alloc(node));
        self.nodes.insert_unique(hash, formula, |known| FxBuildHasher.hash_one(known.shape()));
        formula
    }
}

self_cell!(
    /// A formula together with its arena.
    pub(crate) struct OwnedFormula {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Formula,
    }
);

impl OwnedFormula {
    pub(crate) fn build<E>(
        make: impl for<'a> FnOnce(&mut Formulas<'a>) -> Result<Formula<'a>, E>,
    ) -> Result<OwnedFormula, E> {
        OwnedFormula::try_new(MutBorrow::new(Bump::new()), |arena| {
            make(&mut Formulas::new(arena.borrow_mut()))
        })
    }

    pub(crate) fn root(&self) -> Formula<'_> {
        *self.borrow_dependent()
    }
}

impl fmt::Debug for OwnedFormula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}
