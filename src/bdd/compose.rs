//! Composition: functions take the places of variables.

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::{Bdd, Manager, tuning, var_of};
use crate::limits::{Stop, deeper};
use crate::logic::Var;

struct Composition<'a> {
    functions: &'a FxHashMap<Var, Bdd>,
    made: FxHashMap<Bdd, Bdd>,
    /// Results of if-then-else, with the condition for a tag.
    choices: Cache,
}

impl Manager {
    /// `f` with each of `functions` in the place of its variable, all at once.
    pub(crate) fn compose(&mut self, f: Bdd, functions: &FxHashMap<Var, Bdd>) -> Result<Bdd, Stop> {
        let (made, choices) = (FxHashMap::default(), Cache::new(1 << 8));
        self.composed(f, &mut Composition { functions, made, choices })
    }

    fn composed(&mut self, f: Bdd, with: &mut Composition<'_>) -> Result<Bdd, Stop> {
        let plain = f.negate_if(f.is_negated());
        let Some((var, [low, high])) = self.branch(plain) else { return Ok(f) };
        if let Some(known) = with.made.get(&plain) {
            return Ok(known.negate_if(f.is_negated()));
        }
        self.budget.spend(4)?;
        let (low, high) = deeper(|| Ok((self.composed(low, with)?, self.composed(high, with)?)))?;
        let condition =
            with.functions.get(&var).map_or_else(|| self.lit(var.lit(true)), |&g| Ok(g))?;
        let slots = self.buckets.len() >> tuning::CACHE_SHIFT.of(&self.budget);
        with.choices.grow(slots.min(64 * with.made.len().next_power_of_two()));
        let result = self.ite(condition, high, low, &mut with.choices)?;
        with.made.insert(plain, result);
        Ok(result.negate_if(f.is_negated()))
    }

    fn ite(&mut self, c: Bdd, t: Bdd, e: Bdd, cache: &mut Cache) -> Result<Bdd, Stop> {
        let (c, t, e) = if c.is_negated() { (!c, e, t) } else { (c, t, e) };
        if c == Bdd::TRUE || t == e {
            return Ok(t);
        }
        let negate = t.is_negated();
        let (t, e) = (t.negate_if(negate), e.negate_if(negate));
        let result = if t == Bdd::TRUE {
            self.or(c, e)?
        } else if e.is_constant() {
            self.and(c, t.negate_if(e == Bdd::TRUE))?.negate_if(e == Bdd::TRUE)
        } else if let Some(known) = cache.get(c.0, t, e) {
            known
        } else {
            self.budget.spend(1)?;
            let first = [t, e]
                .into_iter()
                .fold(c, |a, b| if self.depth(b) < self.depth(a) { b } else { a });
            let top = self.nodes[first.node()].label;
            let [[c0, c1], [t0, t1], [e0, e1]] = [c, t, e].map(|f| self.cofactors(f, top));
            let (low, high) =
                deeper(|| Ok((self.ite(c0, t0, e0, cache)?, self.ite(c1, t1, e1, cache)?)))?;
            let result = self.integrate(low, var_of(top), high)?;
            cache.put(c.0, t, e, result);
            result
        };
        Ok(result.negate_if(negate))
    }
}
