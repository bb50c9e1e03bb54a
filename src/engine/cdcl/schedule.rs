//! When to restart, when to forget, and when to change the order of decisions.

use super::dependencies::Order;
use super::tuning;
use crate::limits::Budget;

/// The order of decisions over a whole run.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Orders {
    Only(Order),
    /// Both by turns, with equal shares of the steps.
    Alternating,
}

/// The settings of the search. [`tuning`] says what the numbers mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) orders: Orders,
    pub(super) restart_interval: u64,
    pub(super) forget_interval: u64,
    pub(super) slice: u64,
    pub(super) seed: u64,
}

impl Options {
    pub(super) fn new(seed: u64, budget: &Budget) -> Options {
        Options {
            orders: Orders::Alternating,
            restart_interval: tuning::RESTART_INTERVAL.of(budget),
            forget_interval: tuning::FORGET_INTERVAL.of(budget),
            slice: tuning::SLICE_STEPS.of(budget),
            seed,
        }
    }
}

pub(super) struct Schedule {
    options: Options,
    conflicts: u64,
    next_restart: u64,
    /// The state of Knuth's reluctant doubling, which gives the Luby sequence.
    luby: (u64, u64),
    next_forget: u64,
    forgets: u64,
    slices: u64,
    /// The steps left of this slice.
    slice_left: u64,
}

impl Schedule {
    pub(super) fn new(options: Options) -> Schedule {
        Schedule {
            options,
            conflicts: 0,
            next_restart: options.restart_interval,
            luby: (1, 1),
            next_forget: options.forget_interval,
            forgets: 1,
            slices: 0,
            slice_left: options.slice,
        }
    }

    /// Counts a conflict that took `steps` to find and analyse, and gave `len` literals.
    pub(super) fn conflict(&mut self, steps: u64, len: usize, budget: &Budget) {
        self.conflicts += 1;
        let extra = len / tuning::LITS_PER_CONFLICT.of(budget);
        self.next_forget = self.next_forget.saturating_sub(extra as u64);
        self.slice_left = self.slice_left.saturating_sub(steps);
    }

    pub(super) fn restart_is_due(&mut self) -> bool {
        let is_due = self.conflicts >= self.next_restart;
        if is_due {
            let (run, length) = self.luby;
            self.luby =
                if run & run.wrapping_neg() == length { (run + 1, 1) } else { (run, 2 * length) };
            self.next_restart = self.conflicts + self.options.restart_interval * self.luby.1;
        }
        is_due
    }

    pub(super) fn forgetting_is_due(&mut self) -> bool {
        let is_due = self.conflicts >= self.next_forget;
        if is_due {
            self.forgets += 1;
            let interval = self.options.forget_interval as f64 * (self.forgets as f64).sqrt();
            self.next_forget = self.conflicts + interval as u64;
        }
        is_due
    }

    /// The order to search in now.
    pub(super) fn order(&mut self) -> Order {
        if let Orders::Only(order) = self.options.orders {
            return order;
        }
        if self.slice_left == 0 {
            self.slices += 1;
            self.slice_left = self.options.slice * (self.slices / 2 + 1);
        }
        if self.slices.is_multiple_of(2) { Order::Prefix } else { Order::Learned }
    }
}
