//! Removing quantified words before they become bits.
//!
//! Every rule is an equivalence for one block `∃x… A`, so it holds wherever that block stands, and
//! `∀` is `¬∃¬`. Every rule but miniscoping is a change of variables: it says which value a variable
//! that it removes should get. For the outermost block, that is how a model is carried back.
//!
//! Invariant: a definition reads only variables that stay, or that are defined with no cycle.

mod block;
mod equations;
mod miniscope;
mod monotone;
mod rule;
mod slices;
mod unconstrained;

use rustc_hash::FxHashMap;

use super::store::Terms;
use super::term::{Op, Term};
use super::tuning;
use crate::limits::{Budget, Stop};
pub(crate) use block::Block;
pub(super) use equations::solve;

/// An equivalent block. If the work outgrows the formula, it is what had been reached by then.
pub(crate) fn simplify(
    terms: &mut Terms,
    variables: Vec<Term>,
    body: Term,
    budget: &Budget,
) -> Result<Block, Stop> {
    let mut block = Block::outermost(variables, body);
    let steps =
        tuning::STEPS_PER_NODE.of(budget) * (100 + terms.cone(&[body], |_| true).len() as u64);
    budget.within(steps, || {
        for _ in 0..tuning::PASSES.of(budget) {
            let before = block.body;
            block.reduce(terms, budget)?;
            block.body = with_reduced_binders(terms, block.body, budget)?;
            if block.body == before {
                break;
            }
        }
        block.reduce(terms, budget)
    })?;
    let read = terms.cone(&[block.body], |_| true);
    block.variables.retain(|variable| read.binary_search(variable).is_ok());
    Ok(block)
}

/// `root` with each quantifier in it reduced once, the innermost first.
fn with_reduced_binders(terms: &mut Terms, root: Term, budget: &Budget) -> Result<Term, Stop> {
    let mut images = FxHashMap::<Term, Term>::default();
    let image = |images: &FxHashMap<Term, Term>, term: Term| {
        images.get(&term.plain()).map_or(term, |image| image.negate_if(term.is_negated()))
    };
    for node in terms.cone(&[root], |term| terms.has_binder(term)) {
        let mut operands = Vec::from_iter(terms.operands(node).iter().map(|&t| image(&images, t)));
        budget.spend(40 + operands.len())?;
        let reduced = match terms.op(node) {
            Op::Exists => {
                let body = operands.pop().expect("a quantifier has a body");
                let mut block = Block::inner(operands, body);
                block.reduce(terms, budget)?;
                miniscope::bind(terms, block, budget)?
            }
            op => terms.like(op, terms.width(node), &operands),
        };
        images.insert(node, reduced);
    }
    Ok(image(&images, root))
}
