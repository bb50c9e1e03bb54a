//! The pure-literal lemma for words: a variable that can only gain by being smaller, or only by being
//! greater, gets the end of its range. So `∃x (x < a ∧ x < b)` is `0 < a ∧ 0 < b`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::{Change, View};
use crate::limits::{Budget, Stop};
use crate::words::store::Terms;
use crate::words::term::{Op, Term};

/// How the value of a term bears on the body. A complement reverses each order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Order {
    /// A one in place of a zero does no harm, in any bit.
    Bits,
    /// A greater number does no harm.
    Numbers {
        is_signed: bool,
    },
    Any,
}

pub(super) fn fix(terms: &mut Terms, view: &View, budget: &Budget) -> Result<Change, Stop> {
    let (mut seen, mut open) = (FxHashSet::default(), vec![(view.body, Order::Bits)]);
    // The best value of each variable, while it has one.
    let mut best = FxHashMap::<Term, Option<Term>>::default();
    while let Some((term, order)) = open.pop() {
        budget.spend(10)?;
        if !view.reads_own(term) || !seen.insert((term, order)) {
            continue;
        }
        let signed = |operand: &Term| operand.negate_if(term.is_negated());
        match (terms.op(term), terms.reads(term), order) {
            (Op::Variable(_), ..) => {
                let is_signed = order == Order::Numbers { is_signed: true };
                let value = terms.least(terms.width(term), is_signed).negate_if(!term.is_negated());
                let value = Some(value).filter(|_| order != Order::Any);
                let known = best.entry(term.plain()).or_insert(value);
                *known = known.filter(|_| *known == value);
            }
            (Op::And | Op::Exists | Op::Concat, operands, Order::Bits) => {
                open.extend(operands.iter().map(|operand| (signed(operand), order)));
            }
            (Op::Ite, [condition, branches @ ..], _) => {
                open.push((*condition, Order::Any));
                open.extend(branches.iter().map(|branch| (signed(branch), order)));
            }
            (Op::Less { is_signed }, [a, b], Order::Bits) => {
                open.extend(
                    [!signed(a), signed(b)].map(|side| (side, Order::Numbers { is_signed })),
                );
            }
            (_, operands, _) => open.extend(operands.iter().map(|&operand| (operand, Order::Any))),
        }
    }
    let mut change = Change::default();
    for &variable in view.cone.iter().filter(|node| view.own.contains(node)) {
        if let Some(&Some(value)) = best.get(&variable) {
            change.define(variable, value);
        }
    }
    Ok(change)
}
