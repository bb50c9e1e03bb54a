//! One call of an engine: what it is asked for, within which limits, and by whom.

use crate::limits::Budget;
use crate::logic::{Argument, Circuit, Extent};
use crate::stats::magnitude;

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
    /// Whether a strategy may come with an open [`Argument`], which the caller then closes.
    pub(crate) lemmas: bool,
    /// A factor for the steps and nodes after which a method gives up. It is larger on a second try.
    pub(crate) allowance: u64,
}

impl<'a> Call<'a> {
    /// A first try, outside any schedule.
    pub(crate) fn new(request: Request, budget: &'a Budget) -> Call<'a> {
        Call { request, budget, host: &NoHost, pure_literals: true, lemmas: false, allowance: 1 }
    }

    /// Whether the strategy that `argument` defines in `circuit` is to get lemmas.
    pub(super) fn is_worth_lemmas(self, argument: &Argument, circuit: &Circuit) -> bool {
        self.lemmas && argument.gates(circuit) >= super::tuning::HINTED_GATES.of(self.budget)
    }

    /// Tells the host of a count.
    pub(super) fn observe_count(self, sign: Sign, count: usize) {
        self.host.observe(sign, magnitude(count));
    }

    /// Tells the host that the value is known, and only the evidence is left to build.
    pub(super) fn report_decided(self) {
        self.host.decided();
    }
}

/// A fact that bears on whether an engine will answer soon. A count is given as its [`magnitude`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sign {
    /// 1 once the engine has made what it searches on, and 0 before.
    Ready,
    /// The size of that.
    Size,
    /// The most layers of one turn of a game.
    LongestTurn,
    /// The bits of a position.
    PositionBits,
    /// The bits of choice that are still open where a search of moves has got to.
    OpenMoves,
    /// 1 if results hold for whole zones of positions.
    Zones,
    /// The greatest part of the bound variables that an attempt has eliminated.
    Eliminated,
    /// The nodes that the engine then has.
    Nodes,
    /// The rounds towards a fixed point.
    Rounds,
}

impl Sign {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Sign::Ready => "ready",
            Sign::Size => "size",
            Sign::LongestTurn => "longest_turn",
            Sign::PositionBits => "position_bits",
            Sign::OpenMoves => "open_moves",
            Sign::Zones => "zones",
            Sign::Eliminated => "eliminated",
            Sign::Nodes => "nodes",
            Sign::Rounds => "rounds",
        }
    }
}

/// Work that an engine can do without. It has to end soon after the engine does.
pub(crate) type Helper = Box<dyn FnOnce(&Budget) + Send>;

/// The schedule, as an engine in it can address it. An engine need not: its answer never depends on
/// its host.
pub(crate) trait Host {
    /// Takes a fact about the engine's work. What that is worth is the schedule's to judge.
    fn observe(&self, _sign: Sign, _value: f64) {}

    /// Takes word that only the evidence is left to build.
    fn decided(&self) {}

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
