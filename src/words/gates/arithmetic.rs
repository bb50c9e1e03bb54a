//! Adders, comparators, multipliers, dividers and shifters.
//!
//! All work from the least significant bit upwards, with one carry between two bits. That is the
//! smallest circuit, and gives small BDDs and positions when the operands are interleaved.

use num_bigint::BigUint;

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge};

/// What building the gates for one bit of an adder costs.
pub(super) const STEPS_PER_BIT: usize = 100;

pub(crate) fn constant(value: &BigUint, width: usize) -> Vec<Edge> {
    (0..width as u64).map(|index| Edge::constant(value.bit(index))).collect()
}

pub(crate) fn complement(word: &[Edge]) -> Vec<Edge> {
    word.iter().map(|&bit| !bit).collect()
}

pub(crate) fn select(circuit: &mut Circuit, condition: Edge, a: &[Edge], b: &[Edge]) -> Vec<Edge> {
    a.iter().zip(b).map(|(&then, &otherwise)| circuit.ite(condition, then, otherwise)).collect()
}

pub(crate) fn equal(circuit: &mut Circuit, a: &[Edge], b: &[Edge]) -> Edge {
    let same = Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| !circuit.xor(a, b)));
    circuit.and(same)
}

/// Whether at least two are true.
fn majority(circuit: &mut Circuit, a: Edge, b: Edge, c: Edge) -> Edge {
    let mut three = [a, b, c];
    three.sort_by_key(|edge| edge.as_constant().is_none());
    match (three[0].as_constant(), three) {
        (Some(true), [_, p, q]) => circuit.or([p, q]),
        (Some(false), [_, p, q]) => circuit.and([p, q]),
        (None, _) if a == b => a,
        (None, _) if a == !b => c,
        (None, _) => {
            let (both, either) = (circuit.and([a, b]), circuit.or([a, b]));
            let carried = circuit.and([either, c]);
            circuit.or([both, carried])
        }
    }
}

/// The sum and the carry.
pub(super) fn full_adder(circuit: &mut Circuit, a: Edge, b: Edge, carry: Edge) -> (Edge, Edge) {
    let differ = circuit.xor(a, b);
    (circuit.xor(differ, carry), majority(circuit, a, b, carry))
}

/// Adds `b` and `carry` to `a`, and returns the last carry.
fn add_to(circuit: &mut Circuit, a: &mut [Edge], b: &[Edge], mut carry: Edge) -> Edge {
    for (a, &b) in a.iter_mut().zip(b) {
        (*a, carry) = full_adder(circuit, *a, b, carry);
    }
    carry
}

pub(crate) fn add(circuit: &mut Circuit, a: &[Edge], b: &[Edge]) -> Vec<Edge> {
    let mut sum = a.to_vec();
    add_to(circuit, &mut sum, b, Edge::FALSE);
    sum
}

/// `a < b` is the carry of `¬a + b`.
pub(crate) fn less(circuit: &mut Circuit, a: &[Edge], b: &[Edge], is_signed: bool) -> Edge {
    (0..a.len()).fold(Edge::FALSE, |less, index| {
        let is_sign = is_signed && index + 1 == a.len();
        majority(circuit, a[index].negate_if(!is_sign), b[index].negate_if(is_sign), less)
    })
}

pub(crate) fn multiply(
    circuit: &mut Circuit,
    a: &[Edge],
    b: &[Edge],
    budget: &Budget,
) -> Result<Vec<Edge>, Stop> {
    let is_constant = |word: &[Edge]| word.iter().all(|bit| bit.as_constant().is_some());
    let rows = |word: &[Edge]| word.iter().filter(|&&bit| bit != Edge::FALSE).count();
    let rank = |word: &[Edge]| (!is_constant(word), rows(word));
    let (a, factor) = if rank(a) < rank(b) { (b, a) } else { (a, b) };
    if is_constant(factor) {
        return multiply_by_constant(circuit, a, factor, budget);
    }
    let mut product = vec![Edge::FALSE; a.len()];
    for (shift, &bit) in factor.iter().enumerate().filter(|&(_, &bit)| bit != Edge::FALSE) {
        budget.spend(STEPS_PER_BIT * (a.len() - shift))?;
        let row = Vec::from_iter(a[..a.len() - shift].iter().map(|&a| circuit.and([a, bit])));
        add_to(circuit, &mut product[shift..], &row, Edge::FALSE);
    }
    Ok(product)
}

/// A run of three or more ones takes one subtraction and one addition (Booth's recoding), so a small
/// negative factor is as cheap as a small positive one.
fn multiply_by_constant(
    circuit: &mut Circuit,
    a: &[Edge],
    factor: &[Edge],
    budget: &Budget,
) -> Result<Vec<Edge>, Stop> {
    let is_one = |index: usize| factor.get(index) == Some(&Edge::TRUE);
    let (mut added, mut subtracted, mut carry) = (Vec::new(), Vec::new(), false);
    for shift in 0..a.len() {
        if is_one(shift) != carry {
            carry = is_one(shift + 1) && (carry || is_one(shift + 2));
            if carry { &mut subtracted } else { &mut added }.push(shift);
        }
    }
    let (mut product, complemented) = (vec![Edge::FALSE; a.len()], complement(a));
    for (shifts, row, carry) in [(added, a, Edge::FALSE), (subtracted, &complemented, Edge::TRUE)] {
        for shift in shifts {
            budget.spend(STEPS_PER_BIT * (a.len() - shift))?;
            add_to(circuit, &mut product[shift..], row, carry);
        }
    }
    Ok(product)
}

/// The quotient and the remainder, by restoring division. By zero they are all ones, and `a`.
pub(crate) fn divide(
    circuit: &mut Circuit,
    a: &[Edge],
    b: &[Edge],
    budget: &Budget,
) -> Result<[Vec<Edge>; 2], Stop> {
    let digits = b.iter().rposition(|&bit| bit != Edge::FALSE).map_or(0, |last| last + 1);
    // Whether the divisor has no one from each bit on.
    let mut ends = vec![Edge::TRUE; a.len() + 1];
    for index in (0..digits).rev() {
        ends[index] = circuit.and([!b[index], ends[index + 1]]);
    }
    let (mut quotient, mut rest, complemented) = (Vec::new(), Vec::new(), complement(b));
    for &bit in a.iter().rev() {
        rest.insert(0, bit);
        budget.spend(2 * STEPS_PER_BIT * rest.len())?;
        let mut reduced = rest.clone();
        let has_no_borrow = add_to(circuit, &mut reduced, &complemented, Edge::TRUE);
        let goes_in = circuit.and([has_no_borrow, ends[rest.len()]]);
        rest = select(circuit, goes_in, &reduced, &rest);
        // It is less than the divisor, unless that is zero.
        rest.truncate(digits);
        quotient.push(goes_in);
    }
    quotient.reverse();
    rest.extend(a[digits..].iter().map(|&bit| circuit.and([ends[0], bit])));
    Ok([quotient, rest])
}

/// A barrel shifter towards the most significant bit.
pub(crate) fn shift_left(circuit: &mut Circuit, a: &[Edge], distance: &[Edge]) -> Vec<Edge> {
    let reversed = Vec::from_iter(a.iter().rev().copied());
    shift_right(circuit, &reversed, distance, Edge::FALSE).into_iter().rev().collect()
}

/// The same towards the least significant bit, with `fill` coming in.
pub(crate) fn shift_right(
    circuit: &mut Circuit,
    a: &[Edge],
    distance: &[Edge],
    fill: Edge,
) -> Vec<Edge> {
    let (stages, beyond) = distance.split_at(a.len().next_power_of_two().ilog2() as usize);
    let mut word = a.to_vec();
    for (stage, &bit) in stages.iter().enumerate() {
        let mut moved = word[1 << stage..].to_vec();
        moved.resize(a.len(), fill);
        word = select(circuit, bit, &moved, &word);
    }
    let is_oversize = circuit.or(beyond.iter().copied());
    select(circuit, is_oversize, &vec![fill; a.len()], &word)
}
