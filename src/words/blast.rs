//! Bit-blasting: the gates of terms. Variables and quantifiers are the inputs.

use rustc_hash::FxHashMap;

use super::gates::arithmetic::{self as gates, complement};
use super::store::Terms;
use super::term::{Op, Term};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Var};

/// The most gates of one formula, as estimated before any is built.
const MAX_GATES: u64 = 50_000_000;
/// What a refusal says of that limit.
pub(crate) const TOO_LARGE: &str =
    "its words would take more than 50 million gates, which is the limit";

#[derive(Default)]
pub(crate) struct Blaster {
    pub(crate) circuit: Circuit,
    /// For each input of the circuit, its node and its bit of that.
    pub(crate) inputs: Vec<(Term, usize)>,
    bits: FxHashMap<Term, Vec<Edge>>,
    estimate: u64,
}

impl Blaster {
    /// Stops as [`TOO_LARGE`] if `roots` and all their quantifiers' bodies are beyond the limit.
    pub(crate) fn admit(terms: &Terms, roots: &[Term]) -> Result<(), Stop> {
        let gates: u64 =
            terms.cone(roots, |_| true).iter().map(|&node| estimate(terms, node)).sum();
        if gates > MAX_GATES { Err(Stop::Unfit(TOO_LARGE)) } else { Ok(()) }
    }

    /// The edge of a truth value.
    pub(crate) fn edge(
        &mut self,
        terms: &Terms,
        term: Term,
        budget: &Budget,
    ) -> Result<Edge, Stop> {
        debug_assert_eq!(terms.width(term), 1);
        Ok(self.blast(terms, term, budget)?[0])
    }

    pub(crate) fn blast(
        &mut self,
        terms: &Terms,
        root: Term,
        budget: &Budget,
    ) -> Result<Vec<Edge>, Stop> {
        let mut open = vec![root.plain()];
        while let Some(&node) = open.last() {
            let operands = if terms.op(node) == Op::Exists { &[] } else { terms.operands(node) };
            let waiting = open.len();
            if !self.bits.contains_key(&node) {
                let operands = operands.iter().rev().map(|term| term.plain());
                open.extend(operands.filter(|node| !self.bits.contains_key(node)));
                if open.len() > waiting {
                    continue;
                }
                self.estimate += estimate(terms, node);
                if self.estimate > MAX_GATES {
                    return Err(Stop::Unfit(TOO_LARGE));
                }
                let bits = self.node(terms, node, budget)?;
                debug_assert_eq!(bits.len(), terms.width(node));
                self.bits.insert(node, bits);
            }
            open.pop();
        }
        Ok(self.bits_of(root, 0..terms.width(root)))
    }

    fn bits_of(&self, term: Term, range: std::ops::Range<usize>) -> Vec<Edge> {
        let bits = &self.bits[&term.plain()][range];
        if term.is_negated() { complement(bits) } else { bits.to_vec() }
    }

    fn node(&mut self, terms: &Terms, node: Term, budget: &Budget) -> Result<Vec<Edge>, Stop> {
        let (op, width) = (terms.op(node), terms.width(node));
        budget.spend(10 * width)?;
        match op {
            Op::Constant(_) => {
                return Ok(gates::constant(&terms.value(node).unwrap_or_default(), width));
            }
            Op::Variable(_) | Op::Exists => {
                let first = self.inputs.len();
                self.inputs.extend((0..width).map(|bit| (node, bit)));
                return Ok((first..first + width)
                    .map(|var| self.circuit.input(Var::new(var)))
                    .collect());
            }
            Op::Extract { low } => {
                return Ok(self.bits_of(terms.operands(node)[0], low..low + width));
            }
            _ => {}
        }
        let operands = terms.operands(node).iter();
        let words = Vec::from_iter(operands.map(|&term| self.bits_of(term, 0..terms.width(term))));
        let (circuit, a, b) = (&mut self.circuit, &words[0], &words[words.len() - 1]);
        budget.spend(30 * words.len() * b.len())?;
        Ok(match op {
            Op::And => {
                (0..width).map(|bit| circuit.and(words.iter().map(|word| word[bit]))).collect()
            }
            Op::Xor => a.iter().zip(b).map(|(&a, &b)| circuit.xor(a, b)).collect(),
            Op::Ite => gates::select(circuit, a[0], &words[1], b),
            Op::Equal => vec![gates::equal(circuit, a, b)],
            Op::Less { is_signed } => vec![gates::less(circuit, a, b, is_signed)],
            Op::Add => gates::add(circuit, a, b),
            Op::Multiply => gates::multiply(circuit, a, b, budget)?,
            Op::Divide | Op::Remainder => {
                let [quotient, remainder] = gates::divide(circuit, a, b, budget)?;
                if op == Op::Divide { quotient } else { remainder }
            }
            Op::ShiftLeft => gates::shift_left(circuit, a, b),
            Op::ShiftRight { is_signed } => gates::shift_right(
                circuit,
                a,
                b,
                if is_signed { a[width - 1] } else { Edge::FALSE },
            ),
            Op::Concat => words.concat(),
            Op::SignExtend => (0..width).map(|bit| a[bit.min(a.len() - 1)]).collect(),
            Op::Constant(_) | Op::Variable(_) | Op::Exists | Op::Extract { .. } => {
                unreachable!("these have returned")
            }
        })
    }
}

/// About the gates of a node, where a wire counts as one.
fn estimate(terms: &Terms, node: Term) -> u64 {
    let operands = terms.operands(node);
    let inner = operands.last().map_or(0, |&last| terms.width(last)) as u64;
    let constant = |operands: &[Term]| operands.iter().find_map(|&term| terms.value(term));
    match terms.op(node) {
        Op::And | Op::Xor | Op::Ite | Op::Equal | Op::Less { .. } => {
            (2 + operands.len() as u64) * inner
        }
        Op::Add => 9 * inner,
        Op::Multiply => match constant(operands) {
            Some(factor) => 9 * inner * (&factor ^ (&factor << 1u8)).count_ones(),
            None => 5 * inner * inner,
        },
        Op::Divide | Op::Remainder => {
            12 * inner * constant(&operands[1..]).map_or(inner / 2, |divisor| divisor.bits())
        }
        Op::ShiftLeft | Op::ShiftRight { .. } => 3 * inner * u64::from(inner.ilog2() + 2),
        _ => terms.width(node) as u64,
    }
}
