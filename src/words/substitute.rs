//! Putting terms in the place of nodes, and copying terms to another store.
//!
//! A quantifier whose body changes gets new variables, so that each variable keeps its one binder.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::Terms;
use super::term::{Op, Term};
use crate::limits::{Budget, Stop, deeper};

/// What making a node costs, with its hashing and its polynomial.
const STEPS_PER_NODE: usize = 40;

#[derive(Debug)]
pub(crate) struct Substitution {
    /// Replacements in which there is more to replace.
    pending: FxHashMap<Term, Term>,
    /// What has become of each node so far.
    images: FxHashMap<Term, Term>,
    /// No older node has anything to replace.
    oldest: Term,
}

impl Substitution {
    /// Replaces all at once.
    pub(crate) fn of(replacements: impl IntoIterator<Item = (Term, Term)>) -> Substitution {
        let Substitution { pending, images, oldest } = Substitution::repeated(replacements);
        Substitution { pending: images, images: pending, oldest }
    }

    /// Replaces within the replacements too. They must have no cycle.
    pub(super) fn repeated(replacements: impl IntoIterator<Item = (Term, Term)>) -> Substitution {
        let pending = FxHashMap::from_iter(replacements);
        debug_assert!(pending.keys().all(|node| !node.is_negated()), "nodes are replaced");
        let oldest = pending.keys().min().copied().unwrap_or(Term::FALSE);
        Substitution { pending, images: FxHashMap::default(), oldest }
    }

    /// One more, of a node that nothing has read so far.
    pub(crate) fn insert(&mut self, node: Term, replacement: Term) {
        self.images.insert(node, replacement);
        self.oldest = self.oldest.min(node);
    }

    pub(crate) fn apply(
        &mut self,
        terms: &mut Terms,
        term: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let node = term.plain();
        let image = match self.images.get(&node) {
            _ if node < self.oldest => node,
            Some(&image) => image,
            None => {
                let image = deeper(|| self.image(terms, node, budget))?;
                self.images.insert(node, image);
                image
            }
        };
        Ok(image.negate_if(term.is_negated()))
    }

    fn image(&mut self, terms: &mut Terms, node: Term, budget: &Budget) -> Result<Term, Stop> {
        if let Some(&replacement) = self.pending.get(&node) {
            return self.apply(terms, replacement, budget);
        }
        if let Some((variables, body)) = terms.binder(node) {
            if !self.changes(terms, body, budget)? {
                return Ok(node);
            }
            let variables = variables.to_vec();
            for variable in variables {
                self.images.insert(variable, terms.variable_like(variable, terms.width(variable)));
                self.oldest = self.oldest.min(variable);
            }
        }
        let mut operands = terms.operands(node).to_vec();
        budget.spend(STEPS_PER_NODE + 4 * operands.len() + terms.width(node) / 16)?;
        for operand in &mut operands {
            *operand = self.apply(terms, *operand, budget)?;
        }
        let is_same = operands == terms.operands(node);
        Ok(if is_same { node } else { terms.like(terms.op(node), terms.width(node), &operands) })
    }

    fn changes(&self, terms: &Terms, root: Term, budget: &Budget) -> Result<bool, Stop> {
        let (mut seen, mut open) = (FxHashSet::default(), vec![root]);
        while let Some(node) = open.pop().map(Term::plain) {
            budget.spend(4)?;
            match self.images.get(&node) {
                _ if node < self.oldest || !seen.insert(node) => {}
                Some(&image) if image == node => {}
                Some(_) => return Ok(true),
                None if self.pending.contains_key(&node) => return Ok(true),
                None => open.extend(terms.reads(node)),
            }
        }
        Ok(false)
    }
}

impl Terms {
    /// The body of the quantifier `binder` over new variables, and those.
    pub(super) fn opened(
        &mut self,
        binder: Term,
        budget: &Budget,
    ) -> Result<(Vec<Term>, Term), Stop> {
        let (variables, body) = self.binder(binder).expect("it is a quantifier");
        let variables = variables.to_vec();
        self.renamed(&variables, body, budget)
    }

    /// New variables for `variables`, and `body` over those.
    pub(super) fn renamed(
        &mut self,
        variables: &[Term],
        body: Term,
        budget: &Budget,
    ) -> Result<(Vec<Term>, Term), Stop> {
        let new =
            Vec::from_iter(variables.iter().map(|&old| self.variable_like(old, self.width(old))));
        let mut renaming = Substitution::of(variables.iter().copied().zip(new.iter().copied()));
        Ok((new, renaming.apply(self, body, budget)?))
    }

    /// A store with just `roots`, and what they are in it.
    pub(crate) fn excerpt(
        &self,
        roots: &[Term],
        budget: &Budget,
    ) -> Result<(Terms, Vec<Term>), Stop> {
        let (mut excerpt, mut copies) = (Terms::default(), FxHashMap::<Term, Term>::default());
        let copy = |copies: &FxHashMap<Term, Term>, term: &Term| {
            Some(copies.get(&term.plain())?.negate_if(term.is_negated()))
        };
        for node in self.cone(roots, |_| true) {
            let width = self.width(node);
            budget.spend(STEPS_PER_NODE + width / 16)?;
            let image = match self.op(node) {
                Op::Constant(_) => excerpt.constant(self.value(node).unwrap_or_default(), width),
                Op::Variable(_) => {
                    excerpt.variable(self.as_variable(node).cloned().unwrap_or_default(), width)
                }
                op => {
                    // Only a bound variable that nothing reads has no copy.
                    let operands =
                        self.operands(node).iter().filter_map(|term| copy(&copies, term));
                    excerpt.like(op, width, &Vec::from_iter(operands))
                }
            };
            copies.insert(node, image);
        }
        Ok((excerpt, roots.iter().filter_map(|root| copy(&copies, root)).collect()))
    }
}
