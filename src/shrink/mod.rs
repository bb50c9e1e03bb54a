//! Makes the functions of a strategy smaller, by rounds of rewriting and SAT sweeping, and by collapsing.
//!
//! Invariant: each function stays the same, and reads no variable that it must not see. Its lemmas stay as they
//! are, and get a list of *twins*: for a gate that they speak of, the new gate that equals it.

mod collapse;
mod decompose;
mod graph;
mod rewrite;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;
mod version;
mod window;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::limits::{Budget, Instant, Limits, Stop};
use crate::logic::{AnyPrefix, Outcome, Var};
use version::Version;

/// With fewer steps for each operand, not even a part of a pass is worth its copying.
const LEAST_STEPS: u64 = 60;
/// At least. A pass that a deadline cuts short is lost, so one is planned to end before.
const STEPS_PER_SECOND: f64 = 3e7;

/// What the functions are for, which says how much their size is worth.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Certificate,
    Synthesis,
}

/// Shrinks the closed strategy of `outcome`, for steps in proportion to those that the run has taken on each of its
/// `cores`. A limit only ends that early.
pub(crate) fn shrink(
    outcome: &mut Outcome,
    prefix: &impl AnyPrefix,
    purpose: Purpose,
    cores: usize,
    limits: &Limits,
) {
    let (least, share) = match purpose {
        Purpose::Certificate => (tuning::CERTIFICATE_STEPS, tuning::CERTIFICATE_SHARE),
        Purpose::Synthesis => (tuning::SYNTHESIS_STEPS, tuning::SYNTHESIS_SHARE),
    };
    // The functions have yet to be written.
    let (now, winner, strategy) = (Instant::now(), outcome.winner(), &mut outcome.strategy);
    let left = limits.deadline.map(|end| end.saturating_duration_since(now) / 2);
    let taken = limits.stats.steps.load(Relaxed) as f64 / cores as f64;
    let steps = (least.of(limits) as f64 + share.of(limits) * taken)
        .min(left.map_or(f64::MAX, |left| STEPS_PER_SECOND * left.as_secs_f64()))
        as u64;
    if strategy.moves.is_some() || steps < LEAST_STEPS * strategy.circuit.size() as u64 {
        return;
    }
    let deadline = left.map(|left| now + left);
    let budget = Budget::new(Limits { deadline, ..limits.clone() });
    let (winners, losers): (Vec<Var>, Vec<Var>) =
        prefix.vars().partition(|&var| prefix.quantifier(var) == winner);
    let functions = Vec::from_iter(winners.iter().map(|&var| strategy.function(var)));
    let first = Version::new(&strategy.circuit, &losers, &functions);
    let mut best = first.clone();
    let ending = improve(&mut best, prefix, strategy.lemmas.is_some(), steps, &budget);
    let (ending, seconds) =
        (ending.map_or_else(|it| it.to_string(), |()| "done".into()), now.elapsed().as_secs_f64());
    log::debug!(
        "shrinking, after {seconds:.3} s: {ending}, with {} of {} gates",
        best.gates(),
        first.gates()
    );
    if best.gates() < first.gates() {
        let mut lemmas = strategy.lemmas.take();
        lemmas
            .iter_mut()
            .for_each(|it| Arc::make_mut(it).twins = best.needed_twins(&first.circuit));
        winners.into_iter().zip(best.roots).for_each(|(var, root)| strategy.set(var, root));
        (strategy.circuit, strategy.lemmas) = (best.circuit, lemmas);
    }
}

fn improve(
    best: &mut Version<'_>,
    prefix: &impl AnyPrefix,
    has_lemmas: bool,
    steps: u64,
    budget: &Budget,
) -> Result<(), Stop> {
    let share = |parts: u64| steps.saturating_sub(budget.steps()) / parts;
    let (least, mut idle) = (tuning::LEAST_SAVING.of(budget), 0);
    for round in 0.. {
        let before = best.gates();
        best.rewrite(false, steps, budget)?;
        if round == 0 && share(6) > 0 {
            budget.within(share(6), || try_collapsing(best, has_lemmas, budget))?;
        }
        best.sweep(prefix, if round % 2 == 0 { share(3) } else { 0 }, budget)?;
        best.rewrite(true, steps, budget)?;
        idle = if (before - best.gates()) as f64 <= least * before as f64 { idle + 1 } else { 0 };
        if idle == 2 {
            break;
        }
    }
    Ok(())
}

fn try_collapsing(best: &mut Version<'_>, has_lemmas: bool, budget: &Budget) -> Result<(), Stop> {
    let mut other = best.collapsed(budget)?;
    // Multiplexers lose up to half of their gates in the first pass.
    if other.gates() < 2 * best.gates() {
        other.rewrite(false, u64::MAX, budget)?;
    }
    if other.gates() < best.gates() {
        if has_lemmas {
            best.prove_equal(&other, budget)?;
        }
        *best = other;
    }
    Ok(())
}
