//! Miniscoping: a quantifier covers no more than it must.
//!
//! `∃x y (A(x) ∧ B(y) ∧ C)` is `∃x A(x) ∧ ∃y B(y) ∧ C`. And `∃x (A ∨ B)` is `∃x A ∨ ∃x B`, but that copies
//! `x`, so a disjunct gets a quantifier of its own only if a rule then applies to it.

use indexmap::IndexMap;

use super::block::{Block, RULES, is_on};
use crate::limits::{Budget, Stop, deeper};
use crate::transform::components::Components;
use crate::words::store::Terms;
use crate::words::term::{Op, Term};

/// A reduced block as a term.
pub(super) fn bind(terms: &mut Terms, block: Block, budget: &Budget) -> Result<Term, Stop> {
    if !is_on(RULES.len(), budget) {
        return Ok(terms.exists(&block.variables, block.body));
    }
    let view = block.view(terms, budget)?;
    let place = |term: Term| view.cone.binary_search(&term.plain()).ok();
    let (mut components, mut parts) = (Components::new(view.cone.len()), Vec::new());
    for node in terms.cone(&view.conjuncts, |term| view.reads_own(term)) {
        let read = terms.reads(node).iter().filter_map(|&operand| place(operand));
        read.for_each(|operand| _ = components.join(place(node).unwrap_or(operand), operand));
    }
    let mut groups = IndexMap::<usize, (Vec<Term>, Vec<Term>)>::default();
    for &conjunct in &view.conjuncts {
        match place(conjunct) {
            Some(place) => groups.entry(components.find(place)).or_default().1.push(conjunct),
            None => parts.push(conjunct),
        }
    }
    for &variable in &block.variables {
        if let Some(group) =
            place(variable).and_then(|place| groups.get_mut(&components.find(place)))
        {
            group.0.push(variable);
        }
    }
    let is_whole = parts.is_empty() && groups.len() == 1;
    for (variables, conjuncts) in groups.into_values() {
        let body = if is_whole { block.body } else { terms.and(conjuncts) };
        parts.push(over_disjuncts(terms, &variables, body, budget)?);
    }
    Ok(terms.and(parts))
}

fn over_disjuncts(
    terms: &mut Terms,
    variables: &[Term],
    body: Term,
    budget: &Budget,
) -> Result<Term, Stop> {
    if terms.op(body) != Op::And || !body.is_negated() {
        return Ok(terms.exists(variables, body));
    }
    let (mut apart, mut together) = (Vec::new(), Vec::new());
    for disjunct in terms.conjuncts(!body).into_iter().map(|conjunct| !conjunct) {
        let (variables, body) = terms.renamed(variables, disjunct, budget)?;
        let mut block = Block::inner(variables, body);
        block.reduce(terms, budget)?;
        if block.definitions.is_empty() && !block.variables.is_empty() {
            together.push(disjunct);
        } else {
            apart.push(deeper(|| bind(terms, block, budget))?);
        }
    }
    if !together.is_empty() {
        let rest = if apart.is_empty() { body } else { terms.or(together) };
        apart.push(terms.exists(variables, rest));
    }
    Ok(terms.or(apart))
}
