//! Look-ahead: tries both values of the outermost variables, and splits where both simplify most.
//!
//! The matrix is propagated twice, once for each player, assuming that this player wins. A literal
//! that follows there is one that the player needs. If it is the player's own, it is forced; if it
//! is the opponent's, the opponent wins by its negation. Neither depends on where it is bound.

use std::cmp::Reverse;

use super::propagate::{Propagator, Readers};
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, Gate, Lit, PrenexCircuit, Quantifier, Var};

const PLAYERS: [Quantifier; 2] = [Quantifier::Exists, Quantifier::Forall];
const MOST_CANDIDATES: usize = 256;
/// Trying candidates ends after as many steps as this many passes over the circuit take.
const PASSES_PER_CHOICE: usize = 16;
/// After so many steps in all only one candidate is tried, since every worker waits meanwhile.
const CAREFUL_STEPS: u64 = 1 << 25;

pub(super) enum Choice {
    Decided(bool),
    SplitOn(Var),
}

struct Occurrence {
    var: Var,
    count: u32,
    /// The one sign in which the output reads it, if there is only one.
    pure: Option<Lit>,
}

pub(super) struct Lookahead<'a> {
    qbf: &'a PrenexCircuit,
    budget: &'a Budget,
    cone: Vec<usize>,
    readers: Readers,
    /// The input of each variable that occurs.
    inputs: Vec<Option<Edge>>,
    /// In the order of [`PLAYERS`].
    sides: [Propagator<'a>; 2],
    /// How much of each side's trail has been searched for needed literals.
    searched: [usize; 2],
    values: Vec<Option<bool>>,
    forced: Vec<Lit>,
    hurry_from: u64,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(qbf: &'a PrenexCircuit, budget: &'a Budget) -> Result<Lookahead<'a>, Stop> {
        let circuit = &qbf.circuit;
        budget.spend(4 * circuit.size())?;
        let cone = circuit.cone(&[qbf.output]);
        let mut inputs = vec![None; qbf.prefix.len()];
        for &node in &cone {
            if let Gate::Input(var) = circuit.gate(node) {
                inputs[var.index()] = Some(Edge::to(node));
            }
        }
        Ok(Lookahead {
            qbf,
            budget,
            readers: Readers::new(circuit, &cone),
            cone,
            inputs,
            sides: PLAYERS.map(|_| Propagator::new(circuit)),
            searched: [0; 2],
            values: vec![None; qbf.prefix.len()],
            forced: Vec::new(),
            hurry_from: budget.steps() + CAREFUL_STEPS,
        })
    }

    /// Starts over, with the literals of `cube` true.
    pub(super) fn enter(&mut self, cube: &[Lit]) -> Result<(), Stop> {
        self.budget.spend(self.values.len() + self.known_nodes())?;
        for (side, player) in self.sides.iter_mut().zip(PLAYERS) {
            side.backtrack(0, &self.readers);
            side.assume(self.qbf.output.negate_if(!player.goal()));
        }
        self.searched = [0; 2];
        self.values.fill(None);
        cube.iter().for_each(|&lit| self.play(lit));
        self.forced.clear();
        Ok(())
    }

    /// The literals played since [`Self::enter`]: forced ones, and the one that wins at once.
    pub(super) fn forced(&self) -> &[Lit] {
        &self.forced
    }

    pub(super) fn known_nodes(&self) -> usize {
        self.sides.iter().map(|side| side.trail().len()).sum()
    }

    /// What must hold once `lit` is played. For a variable that does not occur, that is nothing.
    fn edge(&self, lit: Lit) -> Edge {
        self.inputs[lit.var().index()].map_or(Edge::TRUE, |it| it.negate_if(!lit.is_positive()))
    }

    fn play(&mut self, lit: Lit) {
        let edge = self.edge(lit);
        self.values[lit.var().index()] = Some(lit.is_positive());
        self.forced.push(lit);
        self.sides.iter_mut().for_each(|side| side.assume(edge));
    }

    /// `player` cannot win without `lit`, so its owner plays for it or against it.
    fn need(&mut self, player: Quantifier, lit: Lit) {
        self.play(lit.negate_if(self.qbf.prefix.quantifier(lit.var()) != player));
    }

    /// Plays the forced literals, and returns the value if that decides it.
    pub(super) fn propagate(&mut self) -> Result<Option<bool>, Stop> {
        loop {
            for (side, player) in self.sides.iter_mut().zip(PLAYERS) {
                if side.propagate(&self.readers, self.budget)?.is_none() {
                    return Ok(Some(!player.goal()));
                }
            }
            // One at a time, since each is forced only as long as nobody has won.
            let Some((player, lit)) = self.next_needed() else { return Ok(None) };
            self.need(player, lit);
        }
    }

    fn next_needed(&mut self) -> Option<(Quantifier, Lit)> {
        for ((side, searched), player) in self.sides.iter().zip(&mut self.searched).zip(PLAYERS) {
            while let Some(edge) = side.trail().get(*searched) {
                *searched += 1;
                if let Gate::Input(var) = self.qbf.circuit.gate(edge.node())
                    && self.values[var.index()].is_none()
                {
                    return Some((player, var.lit(!edge.is_negated())));
                }
            }
        }
        None
    }

    /// The best variable to split on, unless forced and failed literals decide the formula.
    pub(super) fn choose(&mut self) -> Result<Choice, Stop> {
        loop {
            if let Some(value) = self.propagate()? {
                return Ok(Choice::Decided(value));
            }
            let candidates = self.candidates()?;
            // The pure-literal lemma: splitting on these would only double the jobs.
            let pure: Vec<Lit> = candidates.iter().filter_map(|c| c.pure).collect();
            if !pure.is_empty() {
                pure.into_iter().for_each(|lit| self.need(Quantifier::Exists, lit));
                continue;
            }
            let passes = if self.budget.steps() < self.hurry_from { PASSES_PER_CHOICE } else { 0 };
            let allowance = passes * self.qbf.circuit.size();
            let last_step = self.budget.steps() + allowance as u64;
            let mut scored = Vec::new();
            for Occurrence { var, .. } in candidates.into_iter().take(MOST_CANDIDATES) {
                if self.values[var.index()].is_none() {
                    scored.extend(self.score(var)?.map(|score| (score, var)));
                }
                if let Some(value) = self.propagate()? {
                    return Ok(Choice::Decided(value));
                }
                if self.budget.steps() > last_step && !scored.is_empty() {
                    break;
                }
            }
            scored.retain(|(_, var)| self.values[var.index()].is_none());
            if let Some((_, var)) = scored.into_iter().rev().max_by(|a, b| a.0.total_cmp(&b.0)) {
                return Ok(Choice::SplitOn(var));
            }
        }
    }

    /// The product of what both values of `var` gain; `None` if one fails and `var` got played.
    fn score(&mut self, var: Var) -> Result<Option<f64>, Stop> {
        let mut product = 1.0;
        for lit in [var.lit(false), var.lit(true)] {
            let edge = self.edge(lit);
            let mut sum = 0.0;
            for (side, player) in self.sides.iter_mut().zip(PLAYERS) {
                let len = side.trail().len();
                side.assume(edge);
                let gain = side.propagate(&self.readers, self.budget)?;
                side.backtrack(len, &self.readers);
                let Some(gain) = gain else {
                    self.need(player, !lit);
                    return Ok(None);
                };
                sum += gain;
            }
            product *= sum;
        }
        Ok(Some(product))
    }

    /// The outermost block of the variables that still occur, the most frequent first.
    fn candidates(&self) -> Result<Vec<Occurrence>, Stop> {
        let prefix = &self.qbf.prefix;
        let mut occurring = self.occurrences()?;
        let outermost = |player: Quantifier| {
            let vars = occurring.iter().map(|o| o.var).filter(|&v| prefix.quantifier(v) == player);
            vars.map(|var| prefix.level(var)).min().unwrap_or(u32::MAX)
        };
        let next_block = outermost(Quantifier::Exists).max(outermost(Quantifier::Forall));
        occurring.retain(|occurrence| prefix.level(occurrence.var) < next_block);
        occurring.sort_unstable_by_key(|occurrence| (Reverse(occurrence.count), occurrence.var));
        Ok(occurring)
    }

    /// The variables that the output still reads once constants are folded, and how often.
    fn occurrences(&self) -> Result<Vec<Occurrence>, Stop> {
        let circuit = &self.qbf.circuit;
        self.budget.spend(2 * circuit.size())?;
        let mut holds = vec![false; 2 * circuit.len()];
        for &node in &self.cone {
            let value = match circuit.gate(node) {
                Gate::Input(var) => self.values[var.index()],
                Gate::And(operands) if operands.iter().any(|&e| holds[(!e).index()]) => Some(false),
                Gate::And(operands) => operands.iter().all(|e| holds[e.index()]).then_some(true),
            };
            if let Some(value) = value {
                holds[Edge::to(node).negate_if(!value).index()] = true;
            }
        }
        // By edge.
        let mut reads = vec![0; 2 * circuit.len()];
        reads[self.qbf.output.index()] = 1;
        let mut occurring = Vec::new();
        for &node in self.cone.iter().rev() {
            let edge = Edge::to(node);
            let [plain, negated] = [edge, !edge].map(|edge| reads[edge.index()]);
            if plain + negated == 0 || holds[edge.index()] || holds[(!edge).index()] {
                continue;
            }
            if let Gate::Input(var) = circuit.gate(node) {
                let pure = (plain == 0 || negated == 0).then(|| var.lit(plain > 0));
                occurring.push(Occurrence { var, count: plain + negated, pure });
            }
            for &operand in circuit.operands(node) {
                reads[operand.index()] += u32::from(plain > 0);
                reads[(!operand).index()] += u32::from(negated > 0);
            }
        }
        Ok(occurring)
    }
}
