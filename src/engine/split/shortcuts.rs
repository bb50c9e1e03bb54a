//! What goes beyond the textbook. Without [`Options::shortcuts`](super::Options), none of it runs.
//!
//! A formula that was decided before is looked up, and operands of the matrix that share no
//! variable are decided apart, as in model counters with component caching. A literal that is
//! itself an operand of the matrix needs only one value.

use super::plan::Solved;
use super::store::Handle;
use super::survey::Shortcut;
use super::{Event, Search, SplitTrace};
use crate::limits::Stop;
use crate::stats::Counter;
use crate::transform::simplify::constant;

impl<T: SplitTrace> Search<'_, T> {
    /// Looks `g` up, or else lets `decide` do the work and remembers the result.
    pub(super) fn cached(
        &mut self,
        g: Handle,
        decide: impl FnOnce(&mut Self, Handle) -> Result<Solved, Stop>,
    ) -> Result<Solved, Stop> {
        if !self.options.shortcuts || constant(self.store.get(g)).is_some() {
            return decide(self, g);
        }
        if let Some(solved) = self.store.recall(g) {
            self.budget.count(Counter::CacheHits, 1);
            self.trace.event(Event::Recalled(solved.value))?;
            return Ok(solved);
        }
        let started = self.budget.steps();
        let solved = decide(self, g)?;
        self.store.remember(g, &solved, self.budget.steps() - started);
        Ok(solved)
    }

    /// Decides `g`, which was just surveyed, if it has units or independent parts.
    pub(super) fn by_units_or_parts(&mut self, g: Handle) -> Result<Option<Solved>, Stop> {
        if !self.options.shortcuts {
            return Ok(None);
        }
        match self.store.shortcut(g) {
            Some(Shortcut::Units(units)) => self.force(g, &units).map(Some),
            Some(Shortcut::Parts(parts)) => {
                self.trace.event(Event::Separated(self.store.get(parts)))?;
                self.descend(parts).map(Some)
            }
            None => Ok(None),
        }
    }
}
