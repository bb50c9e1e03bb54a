//! Counting and listing the assignments that make a function true.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Bdd, Manager};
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

    /// The values of `vars`, among them all that `f` reads, in each assignment that makes `f` true.
    pub(crate) fn models(&self, f: Bdd, vars: &[Var]) -> impl Iterator<Item = Vec<bool>> {
        let mut top_down: Vec<usize> = (0..vars.len()).collect();
        top_down.sort_by_key(|&index| self.depth_of(vars[index]));
        let mut values = vec![false; vars.len()];
        // How many variables have values, the last of those values, and what is left of `f`.
        let mut open = vec![(0usize, false, f)];
        std::iter::from_fn(move || {
            loop {
                let (assigned, value, rest) = open.pop()?;
                if rest == Bdd::FALSE {
                    continue;
                }
                if let Some(last) = assigned.checked_sub(1) {
                    values[top_down[last]] = value;
                }
                let Some(&next) = top_down.get(assigned) else { return Some(values.clone()) };
                let [low, high] = self.cofactors(rest, super::label_of(vars[next]));
                open.extend([(assigned + 1, true, high), (assigned + 1, false, low)]);
            }
        })
    }
}
