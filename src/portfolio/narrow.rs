//! Narrow words first, as in Q3B (Jonáš and Strejček, 2016).
//!
//! One player may choose only the low bits of each word, and the others follow from those. That is a
//! handicap, so if the player still wins, the same strategy wins the real game. Small numbers are often
//! enough, and with them most of a multiplier or a divider falls away. If the player loses, nothing is
//! known, and the next try has more bits.

use super::form::Form;
use super::schedule::Decided;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, PrenexCircuit, Quantifier, Var};
use crate::stats::Counter;

/// What the bits that are not chosen are.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Extension {
    Zero,
    /// Copies of the last low bit, while the top bit is chosen too. That gives the numbers near zero on
    /// both sides, and those near the ends of the signed range.
    Sign,
}

pub(super) struct Narrowing {
    gates: Form<PrenexCircuit>,
    player: Quantifier,
    words: Vec<Vec<Var>>,
}

/// A lane for each player who has wide words.
pub(super) fn lanes(
    gates: &Form<PrenexCircuit>,
    words: &[Vec<Var>],
    budget: &Budget,
) -> Vec<(&'static str, Narrowing)> {
    if words.is_empty() {
        return Vec::new();
    }
    let (prefix, is_used) = (&gates.prefix, gates.used_vars());
    let is_wide = |bits: &&Vec<Var>| {
        bits.iter().filter(|bit| is_used[bit.index()]).count() > tuning::NARROW_WIDTH.of(budget)
            && bits.iter().all(|&bit| prefix.level(bit) == prefix.level(bits[0]))
    };
    let lane = |(name, player)| {
        let own = words.iter().filter(is_wide).filter(|bits| prefix.quantifier(bits[0]) == player);
        let words = Vec::from_iter(own.cloned());
        (!words.is_empty()).then(|| (name, Narrowing { gates: gates.clone(), player, words }))
    };
    let players = [("narrow-exists", Quantifier::Exists), ("narrow-forall", Quantifier::Forall)];
    players.into_iter().filter_map(lane).collect()
}

impl Narrowing {
    /// Narrowing saves most where there are many gates for each variable, as in a multiplier.
    pub(super) fn head_start(&self, budget: &Budget) -> f64 {
        let gates_each = self.gates.circuit.len() / self.gates.prefix.len();
        if gates_each >= tuning::ARITHMETIC_GATES.of(budget) {
            tuning::NARROW_START.of(budget)
        } else {
            0.0
        }
    }

    pub(super) fn run(
        &self,
        budget: &Budget,
        solve: impl Fn(PrenexCircuit) -> Result<Decided, Stop>,
    ) -> Result<Decided, Stop> {
        let widest = self.words.iter().map(Vec::len).max().unwrap_or(0);
        let widths = std::iter::successors(Some(1), |width| Some(2 * width));
        for width in widths.take_while(|width| 2 * width <= widest) {
            for extension in [Extension::Zero, Extension::Sign] {
                budget.count(Counter::NarrowedFormulas, 1);
                budget.spend(10 * self.gates.circuit.size())?;
                let (qbf, followers) = self.narrowed(width, extension);
                let (engine, mut outcome) = solve(qbf)?;
                log::debug!(
                    "with {width} bits and {extension:?} for {}: {}",
                    self.player,
                    outcome.value
                );
                if outcome.winner() == self.player {
                    for (var, leader) in followers {
                        let function = leader.map(|leader| outcome.strategy.function(leader));
                        outcome.strategy.set(var, function.unwrap_or(Edge::FALSE));
                    }
                    return Ok((engine, self.gates.decide(|_| Ok(outcome))?));
                }
            }
        }
        Err(Stop::Unfit("narrow words do not win"))
    }

    /// The formula, and each bit that it has lost with the one that it copies, if any.
    fn narrowed(
        &self,
        width: usize,
        extension: Extension,
    ) -> (PrenexCircuit, Vec<(Var, Option<Var>)>) {
        let mut followers = Vec::new();
        for bits in self.words.iter().filter(|bits| bits.len() > width) {
            let (end, leader) = match extension {
                Extension::Zero => (bits.len(), None),
                Extension::Sign => (bits.len() - 1, Some(bits[width - 1])),
            };
            followers.extend(bits[width..end].iter().map(|&bit| (bit, leader)));
        }
        let PrenexCircuit { prefix, circuit: source, output } = &*self.gates;
        let mut leaders = Vec::from_iter(prefix.vars().map(Some));
        followers.iter().for_each(|&(var, leader)| leaders[var.index()] = leader);
        let mut circuit = Circuit::default();
        let output = circuit.import(source, &[*output], |circuit, var| {
            leaders[var.index()].map_or(Edge::FALSE, |leader| circuit.input(leader))
        })[0];
        (PrenexCircuit { prefix: prefix.clone(), circuit, output }, followers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;
    use crate::logic::Extent;
    use crate::testing::{brute, for_seeds, random, tuned};

    #[test]
    fn a_win_with_narrow_words_is_a_win() {
        let (budget, mut wins, mut losses) =
            (Budget::new(tuned(&[("auto.narrow_width", 1.0)])), 0, 0);
        for_seeds(1500, |rng| {
            let qbf = random::circuit(rng, 10);
            let words = Vec::from_iter(qbf.prefix.blocks().into_iter().map(|block| block.vars));
            for (_, lane) in lanes(&Form::new(qbf.clone()), &words, &budget) {
                match lane.run(&budget, |narrowed| Ok((Engine::Split, brute::solve(&narrowed)))) {
                    Ok((_, outcome)) => {
                        brute::assert_wins(&qbf, &outcome, Extent::Strategy);
                        wins += 1;
                    }
                    Err(_) => losses += 1,
                }
            }
        });
        assert!(wins > 100 && losses > 100, "{wins}, {losses}");
    }
}
