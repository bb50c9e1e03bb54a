//! Unconstrained terms (Brummayer, 2010; for quantifiers, Jonáš and Strejček, 2017).
//!
//! If `x` is read nowhere but in `x + t`, that sum can have any value, and a new variable takes its
//! place. Then what reads the sum may be unconstrained in turn. The other operand `t` must be known
//! when `x` is chosen, so it reads no variable that is bound further in.
//!
//! A term such as `x % t` or `x << t` can have only some values. It gives way to a cheaper term with just
//! those, here "`u` if `u < t`" and `u` with its low `t` bits cleared.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::{Change, View};
use crate::limits::{Budget, Stop};
use crate::words::polynomial::inverse;
use crate::words::store::{Terms, Variable};
use crate::words::term::{Op, Term};

/// What takes the place of a node, given a new variable; and the values of its free operands.
type Found = (Term, Vec<(usize, Term)>);

pub(super) fn drop(terms: &mut Terms, view: &View, budget: &Budget) -> Result<Change, Stop> {
    let mut uses = FxHashMap::<Term, usize>::from_iter([(view.body.plain(), 1)]);
    for operand in view.cone.iter().flat_map(|&node| terms.reads(node)) {
        *uses.entry(operand.plain()).or_default() += 1;
    }
    let later = chosen_later(terms, view, budget)?;
    // The nodes that can have any value, each with the variable that says which.
    let mut free = FxHashMap::from_iter(view.own.iter().map(|&variable| (variable, variable)));
    let mut change = Change::default();
    for &node in view.cone.iter().filter(|node| !later.contains(node)) {
        let operands = terms.operands(node).to_vec();
        budget.spend(10 * operands.len())?;
        let variable =
            |term: &Term| free.get(&term.plain()).filter(|_| uses[&term.plain()] == 1).copied();
        let variables = Vec::from_iter(operands.iter().map(variable));
        let Some(&first) = variables.iter().flatten().next() else { continue };
        let like = terms.as_variable(first).cloned().unwrap_or_default();
        let new =
            terms.variable(Variable { is_bool: terms.width(node) == 1, ..like }, terms.width(node));
        let is_free = Vec::from_iter(variables.iter().map(Option::is_some));
        // Rewriting could open an operand that is itself replaced, so the rule gets a stand-in for it.
        let stand_ins =
            Vec::from_iter(operands.iter().map(|&operand| match terms.is_constant(operand) {
                true => operand,
                false => terms.variable(Variable::default(), terms.width(operand)),
            }));
        let Some((replacement, values)) =
            rule(terms, node, &stand_ins, &is_free, new, view.needs_model)
        else {
            continue;
        };
        for pair in
            stand_ins.into_iter().zip(operands.iter().copied()).filter(|(new, old)| new != old)
        {
            change.replacements.push(pair);
            change.definitions.push(pair);
        }
        for (place, value) in values {
            let variable = variables[place].expect("only a free operand gets a value");
            change.definitions.push((variable, value.negate_if(operands[place].is_negated())));
        }
        change.replacements.push((node, replacement));
        change.added.push(new);
        free.extend((replacement == new).then_some((node, new)));
    }
    Ok(change)
}

/// The nodes that have a quantifier or one of its variables.
fn chosen_later(terms: &Terms, view: &View, budget: &Budget) -> Result<FxHashSet<Term>, Stop> {
    let binders = terms.cone(&[view.body], |term| terms.has_binder(term));
    let bound = binders.iter().filter_map(|&node| terms.binder(node)).flat_map(|(bound, _)| bound);
    let mut later = FxHashSet::from_iter(bound.chain(&binders).copied());
    let Some(&oldest) = later.iter().min() else { return Ok(later) };
    for node in terms.cone(&[view.body], |node| node >= oldest) {
        budget.spend(20)?;
        if terms.reads(node).iter().any(|operand| later.contains(&operand.plain())) {
            later.insert(node);
        }
    }
    Ok(later)
}

/// At least one operand `is_free`.
fn rule(
    terms: &mut Terms,
    node: Term,
    operands: &[Term],
    is_free: &[bool],
    new: Term,
    needs_model: bool,
) -> Option<Found> {
    let (own, width) = (is_free.iter().position(|&is_free| is_free)?, terms.width(operands[0]));
    let (other, are_all_free) = (operands[operands.len() - 1 - own], !is_free.contains(&false));
    let values = match terms.op(node) {
        Op::Add => vec![(own, terms.subtract(new, other))],
        Op::Xor => vec![(own, terms.xor(new, other))],
        Op::Equal => vec![(own, terms.ite(new, other, !other))],
        Op::And if are_all_free => (0..operands.len()).map(|place| (place, new)).collect(),
        Op::Multiply | Op::Divide if are_all_free => vec![(0, new), (1, terms.one(width))],
        Op::Remainder | Op::ShiftLeft | Op::ShiftRight { .. } if are_all_free => {
            vec![(0, new), (1, terms.zero(width))]
        }
        Op::Concat if are_all_free => {
            let high = terms.extract(new, width, terms.width(operands[1]));
            vec![(0, terms.extract(new, 0, width)), (1, high)]
        }
        Op::Ite => match is_free {
            [_, true, true] => vec![(1, new), (2, new)],
            [true, true, _] => vec![(0, Term::TRUE), (1, new)],
            [true, _, true] => vec![(0, Term::FALSE), (2, new)],
            _ => return None,
        },
        // It can be made false, and true unless the other side is at the end of the range.
        Op::Less { is_signed } => {
            let best = terms.least(width, is_signed).negate_if(own == 1);
            let is_at_end = terms.equal(other, best);
            return Some((terms.and([new, !is_at_end]), vec![(own, terms.ite(new, best, !best))]));
        }
        op => return partly_free(terms, op, own, other, new, needs_model),
    };
    Some((new, values))
}

/// Only the operand `own` is free.
fn partly_free(
    terms: &mut Terms,
    op: Op,
    own: usize,
    other: Term,
    new: Term,
    needs_model: bool,
) -> Option<Found> {
    let width = terms.width(other);
    let (zero, one) = (terms.zero(width), terms.one(width));
    let (replacement, value) = match (op, own, terms.value(other)) {
        // The odd part of a factor only permutes the values.
        (Op::Multiply, _, Some(factor)) if factor.count_ones() > 1 => {
            let zeros = factor.trailing_zeros()?;
            let [power, undo] = [BigUint::from(1u8) << zeros, inverse(&(factor >> zeros), width)]
                .map(|value| terms.constant(value, width));
            (terms.multiply(power, new), terms.multiply(undo, new))
        }
        // No small term has the inverse of a variable, so this value is none that a model could use.
        (Op::Multiply, _, None) if !needs_model => {
            let negated = terms.negate(other);
            let from_lowest_one = terms.or([other, negated]);
            (terms.and([new, from_lowest_one]), zero)
        }
        (Op::ShiftLeft, 0, _) => {
            let kept = terms.shift_left(!zero, other);
            (terms.and([new, kept]), terms.shift_right(new, other, false))
        }
        (Op::ShiftRight { is_signed: false }, 0, _) => {
            let kept = terms.shift_right(!zero, other, false);
            (terms.and([new, kept]), terms.shift_left(new, other))
        }
        (Op::Remainder, 0, _) => {
            let greatest = terms.subtract(other, one);
            let is_beyond = terms.less(greatest, new, false);
            let remainder = terms.ite(is_beyond, greatest, new);
            (remainder, remainder)
        }
        // A remainder is the dividend, or less than half of it.
        (Op::Remainder, 1, _) => {
            let divisor = terms.subtract(other, new);
            let both = [terms.less(new, other, false), terms.less(new, divisor, false)];
            let is_small = terms.and(both);
            (terms.ite(is_small, new, other), terms.ite(is_small, divisor, zero))
        }
        (Op::Divide, 0, _) => {
            let (greatest, is_by_zero) = (terms.divide(!zero, other), terms.equal(other, zero));
            let is_beyond = terms.less(greatest, new, false);
            let is_greatest = terms.or([is_beyond, is_by_zero]);
            let quotient = terms.ite(is_greatest, greatest, new);
            (quotient, terms.multiply(quotient, other))
        }
        _ => return None,
    };
    Some((replacement, vec![(own, value)]))
}
