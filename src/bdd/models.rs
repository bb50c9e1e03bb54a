//! Counting and listing the assignments that make a function true.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Bdd, Manager, PlainDiagram, Target};
use crate::limits::{Stop, deeper};
use crate::logic::Var;

impl Manager {
    /// How many assignments to `vars` variables, among them all that `f` reads, make `f` true.
    pub(crate) fn count(&self, f: Bdd, vars: usize) -> Result<BigUint, Stop> {
        let (share, bits) = self.share(f, &mut FxHashMap::default())?;
        Ok(share << (vars - bits))
    }

    /// The share of all assignments that make `f` true, as `(n, k)` for `n / 2ᵏ`.
    fn share(
        &self,
        f: Bdd,
        known: &mut FxHashMap<Bdd, (BigUint, usize)>,
    ) -> Result<(BigUint, usize), Stop> {
        let Some((_, halves)) = self.branch(f) else {
            return Ok((u8::from(f == Bdd::TRUE).into(), 0));
        };
        if let Some(share) = known.get(&f) {
            return Ok(share.clone());
        }
        let [low, high] = halves.map(|half| deeper(|| self.share(half, known)));
        let ((low, low_bits), (high, high_bits)) = (low?, high?);
        let bits = low_bits.max(high_bits);
        self.budget.spend(4 + bits / 64)?;
        let share = ((low << (bits - low_bits)) + (high << (bits - high_bits)), bits + 1);
        known.insert(f, share.clone());
        Ok(share)
    }
}

/// The assignments to some variables that make a diagram true, each as their values.
#[derive(Debug)]
pub(crate) struct Assignments {
    diagram: PlainDiagram,
    /// The variables from the top down, each with its place among the values.
    top_down: Vec<(Var, usize)>,
    values: Vec<bool>,
    /// How many variables have values, the last of those values, and what is left of the diagram.
    open: Vec<(usize, bool, Target)>,
}

impl Manager {
    /// Among `vars` are all that `f` reads.
    pub(crate) fn models(&self, f: Bdd, vars: &[Var]) -> Assignments {
        let mut top_down: Vec<(Var, usize)> = vars.iter().copied().zip(0..).collect();
        top_down.sort_by_key(|&(var, _)| self.depth_of(var));
        let diagram = self.whole_diagram(f);
        let open = vec![(0, false, diagram.root)];
        Assignments { diagram, top_down, values: vec![false; vars.len()], open }
    }
}

impl Iterator for Assignments {
    type Item = Vec<bool>;

    fn next(&mut self) -> Option<Vec<bool>> {
        loop {
            let (assigned, value, rest) = self.open.pop()?;
            if rest == Target::Leaf(false) {
                continue;
            }
            if let Some(last) = assigned.checked_sub(1) {
                self.values[self.top_down[last].1] = value;
            }
            let Some(&(next, _)) = self.top_down.get(assigned) else {
                return Some(self.values.clone());
            };
            let [low, high] = match rest {
                Target::Node(index) if self.diagram.nodes[index].var == next => {
                    [self.diagram.nodes[index].low, self.diagram.nodes[index].high]
                }
                _ => [rest; 2],
            };
            self.open.extend([(assigned + 1, true, high), (assigned + 1, false, low)]);
        }
    }
}
