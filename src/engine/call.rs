//! One call of an engine: what it is asked for, within which limits, and by whom.

use super::tuning;
use crate::limits::Budget;
use crate::logic::Extent;

/// What an engine is asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) evidence: Extent,
    pub(crate) seed: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub(crate) request: Request,
    pub(crate) budget: &'a Budget,
    pub(crate) host: &'a dyn Host,
    /// Whether the textbook's procedures use the pure-literal lemma.
    pub(crate) pure_literals: bool,
    /// A factor for the steps and nodes after which a method gives up. It is larger on a second try.
    pub(crate) allowance: u64,
}

impl<'a> Call<'a> {
    /// A first try, outside any schedule.
    pub(crate) fn new(request: Request, budget: &'a Budget) -> Call<'a> {
        Call { request, budget, host: &NoHost, pure_literals: true, allowance: 1 }
    }

    /// Tells the host that the value is known, and only the evidence is left to build.
    pub(super) fn report_decided(self) {
        self.host.promise(tuning::PROMISE.of(self.budget));
    }
}

/// Work that an engine can do without. It has to end soon after the engine does.
pub(crate) type Helper = Box<dyn FnOnce(&Budget) + Send>;

/// The schedule, as an engine in it can address it. An engine need not: its answer never depends on
/// its host.
pub(crate) trait Host {
    /// Takes word of how well the engine is doing: 1 as usual, and more for more time.
    fn promise(&self, _factor: f64) {}

    /// Takes word of how far the engine has got, if anybody listens.
    fn tell(&self, _news: &dyn Fn() -> String) {}

    /// How many cores the engine and its helpers can keep busy.
    fn cores(&self) -> usize {
        1
    }

    /// Starts `helper` on a thread with the engine's own claim on the time, or never.
    fn hire(&self, _helper: Helper) {}
}

/// Stands in where there is no schedule.
pub(super) struct NoHost;

impl Host for NoHost {}
