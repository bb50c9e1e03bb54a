//! Abstraction on gates, as in QuAbS (Tentrup, 2016) and CQESTO (Janota, 2018). On a conjunction
//! of clauses it is the clausal abstraction of Qesto (Janota and Marques-Silva, 2015) and CAQE
//! (Rabe and Tentrup, 2015).
//!
//! Each scope has a SAT solver, which proposes a move and passes the turn inwards. Back comes the
//! winner and a *reason*: outer nodes, all true now, that make the winner win whatever else was
//! played. The loser rules the reason out and tries again. A scope without a move loses, with the
//! solver's core as the reason; a scope that wins puts its move into the reason, and hands on the
//! rest.
//!
//! In ours a reason is itself a node of the circuit, not a set of clauses. The prefix is a tree
//! (`scopes`), and the innermost scopes also refine by expansion.
//!
//! Invariant: every requirement of a solver holds in each position that its owner wins.

pub(crate) mod clauses;
mod scopes;
mod strategy;
#[cfg(test)]
mod tests;
mod tuning;

use std::rc::Rc;

use super::play::{Board, Player};
use super::{Call, Procedure, Solve, WarmSearch};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Extent, Lit, Outcome, PrenexCircuit, Quantifier};
use crate::sat::Calls;
use crate::stats::Counter;
use scopes::Scope;
use strategy::{Record, Rule, Won};

/// Who wins a scope, and why.
#[derive(Clone, Copy)]
struct Win {
    winner: Quantifier,
    reason: Edge,
}

#[derive(Default)]
struct State {
    player: Option<Player>,
    last_win: Option<Win>,
    /// Kept if a strategy is wanted.
    record: Record,
}

struct Abstraction {
    board: Board,
    /// The last is the root.
    scopes: Rc<[Scope]>,
    states: Vec<State>,
    evidence: Extent,
    looks_ahead: bool,
    solver_bytes: usize,
    /// The steps that went into expansion refinement.
    expansion_steps: u64,
}

pub(super) const PROCEDURE: Procedure = Procedure::new(Solve::Gates(solve), tuning::KNOBS)
    .warm(|qbf, budget| Ok(Box::new(Abstraction::new(qbf, Extent::Move, budget)?)));

fn solve(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let mut search = Abstraction::new(qbf, call.request.evidence, call.budget)?;
    let winner = search.decide(search.scopes.len() - 1)?.winner;
    let Abstraction { board, scopes, states, evidence, looks_ahead, .. } = search;
    if evidence < Extent::Strategy {
        let first_move = qbf.prefix.vars().map(|var| var.lit(board.value(var)));
        return Ok(Outcome::with_move(winner.goal(), first_move));
    }
    let records = states.into_iter().map(|state| state.record).collect();
    let won = Won { qbf, scopes: &scopes, records, winner, looks_ahead };
    Ok(Outcome::with_strategy(winner.goal(), won.strategy(board, call)?))
}

impl WarmSearch for Abstraction {
    fn first_move(
        &mut self,
        circuit: &Circuit,
        conditions: &[Edge],
    ) -> Result<Result<Outcome, Vec<usize>>, Stop> {
        let (root, conditions) = (self.scopes.len() - 1, self.board.import(circuit, conditions)?);
        let mut player = self.take_player(root)?;
        player.require_for_now(&self.board, &conditions)?;
        let wins = self.search(root, &mut player)?.winner.goal();
        let player = self.states[root].player.insert(player);
        Ok(if wins { Ok(self.board.won_by_first_move()) } else { Err(player.failed_conditions()) })
    }
}

impl Abstraction {
    fn new(qbf: &PrenexCircuit, evidence: Extent, budget: &Budget) -> Result<Abstraction, Stop> {
        let mut board = Board::new(qbf, budget)?;
        let scopes = scopes::build(&mut board)?;
        let height = scopes[scopes.len() - 1].height;
        Ok(Abstraction {
            looks_ahead: board.circuit.size() * height <= tuning::LOOK_AHEAD_SIZE.of(budget),
            board,
            states: scopes.iter().map(|_| State::default()).collect(),
            scopes: scopes.into(),
            evidence,
            solver_bytes: 0,
            expansion_steps: 0,
        })
    }

    fn decide(&mut self, index: usize) -> Result<Win, Stop> {
        if let Some(win) = self.states[index].last_win
            && self.board.holds(win.reason)
        {
            return Ok(win);
        }
        let mut player = self.take_player(index)?;
        let win = deeper(|| self.search(index, &mut player))?;
        debug_assert!(
            self.is_before(win.reason, &self.scopes[index]),
            "a reason is of outer moves"
        );
        debug_assert!(self.board.holds(win.reason), "a reason is true now");
        self.states[index].player = Some(player);
        self.states[index].last_win = Some(win);
        Ok(win)
    }

    fn search(&mut self, index: usize, player: &mut Player) -> Result<Win, Stop> {
        let scope = &Rc::clone(&self.scopes)[index];
        'moves: while player.try_move(&mut self.board)? {
            let mut reasons = Vec::new();
            for &child in &scope.children {
                let win = self.decide(child)?;
                if win.winner == scope.owner {
                    reasons.push(win.reason);
                } else if self.is_before(win.reason, scope) {
                    return Ok(win);
                } else {
                    self.note(index, |record| record.required.push(!win.reason));
                    self.refine(player, child, win.reason)?;
                    continue 'moves;
                }
            }
            let reason = if scope.children.is_empty() {
                scope.goal
            } else {
                self.board.and(reasons.into_iter().chain(scope.conjuncts.iter().copied()))
            };
            return Ok(Win { winner: scope.owner, reason: self.after_move(index, reason)? });
        }
        let reason = self.board.and(player.core());
        self.note(index, |record| record.cores.push(reason));
        Ok(Win { winner: !scope.owner, reason })
    }

    fn note(&mut self, index: usize, finding: impl FnOnce(&mut Record)) {
        if self.evidence == Extent::Strategy {
            finding(&mut self.states[index].record);
        }
    }

    fn is_before(&self, reason: Edge, scope: &Scope) -> bool {
        reason == Edge::TRUE || self.board.level(reason) < *scope.levels.start()
    }

    fn take_player(&mut self, index: usize) -> Result<Player, Stop> {
        if let Some(player) = self.states[index].player.take() {
            return Ok(player);
        }
        let scope = &self.scopes[index];
        let is_alone = *scope.levels.start() <= 1 && scope.height == 0;
        let calls = if is_alone { Calls::Long } else { Calls::Short };
        let mut player = Player::new(scope.levels.clone(), calls, &self.board.budget);
        let goal = if self.looks_ahead {
            self.board.optimistic(scope.goal, *scope.levels.end())?
        } else {
            self.board.and(scope.conjuncts.iter().copied())
        };
        player.require(&self.board, goal)?;
        self.note(index, |record| record.required.push(goal));
        self.solver_bytes += player.bytes();
        Ok(player)
    }

    /// What remains of `reason` once the scope's current move is made.
    fn after_move(&mut self, index: usize, reason: Edge) -> Result<Edge, Stop> {
        let mut played: Vec<Lit> = Vec::new();
        let first_level = *self.scopes[index].levels.start();
        let condition = self.board.substitute(reason, first_level, |board, var| {
            played.push(var.lit(board.value(var)));
            Edge::constant(board.value(var))
        })?;
        if played.is_empty() {
            self.note(index, |record| record.unconditional.push(reason));
        } else if self.evidence == Extent::Strategy {
            self.solver_bytes += size_of_val(&played[..]);
            self.states[index].record.rules.push(Rule { condition, played, reason });
        }
        Ok(condition)
    }

    fn refine(&mut self, player: &mut Player, child: usize, reason: Edge) -> Result<(), Stop> {
        let budget = self.board.budget.clone();
        budget.count(Counter::Refinements, 1);
        let before = player.bytes();
        player.require(&self.board, !reason)?;
        if self.may_expand(&self.scopes[child]) {
            let start = budget.steps();
            let goal = self.against_current_move(child)?;
            player.require(&self.board, goal)?;
            self.expansion_steps += budget.steps() - start;
        }
        self.solver_bytes += player.bytes() - before;
        budget.hold(self.solver_bytes + self.board.bytes());
        Ok(())
    }

    /// Copies get a share of the steps. They leave no rule behind, so a strategy does without.
    fn may_expand(&self, opponent: &Scope) -> bool {
        self.evidence < Extent::Strategy
            && opponent.height == 1
            && tuning::EXPANSION_PARTS.of(&self.board.budget) * self.expansion_steps
                <= self.board.budget.steps()
    }

    /// Expansion refinement: the game below `opponent` against the move that has just won it, on
    /// fresh copies of the answering variables.
    fn against_current_move(&mut self, opponent: usize) -> Result<Edge, Stop> {
        let opponent = &self.scopes[opponent];
        self.board.substitute(!opponent.goal, *opponent.levels.start(), |board, var| {
            if board.prefix.quantifier(var) == opponent.owner {
                return Edge::constant(board.value(var));
            }
            let copy = board.new_var(board.prefix.level(var));
            board.input(copy)
        })
    }
}
